# Fails unless each released line is still listed, or is named with a replacement that is.
#
#   awk -f guard.awk RELEASED CURRENT LOOSENED

function fail(problem) {
    print problem >"/dev/stderr"
    failed = 1
}

function fail_entry(problem) {
    fail(FILENAME ":" FNR ": " problem)
}

FILENAME == ARGV[1] { released[$0]; in_order[++count] = $0; next }
FILENAME == ARGV[2] { current[$0]; next }

{ line = substr($0, 3) }
pending != "" && !/^\+ / { fail_entry("the line before this has no replacement"); pending = "" }
/^$/ { has_reason = 0; next }
/^#/ { has_reason = 1; next }
/^- / {
    if (!has_reason) fail_entry("say in a comment why this breaks nobody")
    if (!(line in released)) fail_entry("this line was never released")
    if (line in current) fail_entry("this line is still listed")
    pending = line
    next
}
/^\+ / && pending != "" {
    if (line in released) fail_entry("this line was released too, so it replaces nothing")
    else if (line in current) replaced[pending]
    else fail_entry("this line is not in the API")
    pending = ""
    next
}
{ fail_entry("expected a comment, or a line with - and then one with +") }

END {
    if (pending != "") fail_entry("this line has no replacement")
    if (!count) fail("the released listing is empty")
    for (i = 1; i <= count; i++) {
        if (!(in_order[i] in current) && !(in_order[i] in replaced)) fail("gone: " in_order[i])
    }
    exit failed
}
