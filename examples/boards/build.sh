#!/usr/bin/env bash
# Builds boards into target/boards/NAME.elf: build.sh [--lint] [NAME...]
#
# An RP2040's image is also written as NAME.uf2. With no name, builds them all. --lint runs rustfmt and clippy on them
# instead, and on the code that serves them.
set -euo pipefail

boards=$(cd "$(dirname "$0")" && pwd)
root=$(cd "$boards/../.." && pwd)
# One folder for all, so that what the boards have in common is compiled once.
export CARGO_TARGET_DIR=$root/target/boards

lint=
if [[ ${1:-} == --lint ]]; then
    lint=1
    shift
fi

all=()
for main in "$boards"/*/src/main.rs; do
    all+=("$(basename "${main%/src/main.rs}")")
done
[[ ! $lint ]] || all+=(rp2040-port)
(($#)) || set -- "${all[@]}"
for name; do
    if [[ " ${all[*]} " != *" $name "* ]]; then
        echo "no board named '$name': choose from ${all[*]}" >&2
        exit 2
    fi
done

if ! command -v cargo >/dev/null; then
    echo "cargo is missing: install Rust from https://rustup.rs" >&2
    exit 1
fi

mkdir -p "$CARGO_TARGET_DIR"
uf2=$CARGO_TARGET_DIR/uf2
if [[ $lint ]]; then
    rustfmt --check --edition 2024 "$boards/uf2.rs"
    clippy-driver --edition 2024 --deny warnings --emit metadata -o "$uf2.rmeta" "$boards/uf2.rs"
elif [[ ! $uf2 -nt $boards/uf2.rs ]]; then
    rustc --edition 2024 -o "$uf2" "$boards/uf2.rs"
fi

for name; do
    cd "$boards/$name"
    target=$(sed -n 's/^target = "\(.*\)"$/\1/p' .cargo/config.toml)
    if [[ $lint ]]; then
        cargo fmt --check
        "$root/.ci/cross-cargo" "$target" lint --release --all-features -- --deny warnings
    else
        # A failed build must not leave an old image to be flashed or tested.
        rm -f "$CARGO_TARGET_DIR/$name".{elf,uf2}
        "$root/.ci/cross-cargo" "$target" build --release
        image=$CARGO_TARGET_DIR/$target/release/$name
        [[ $target != avr-none ]] || image+=.elf
        cp "$image" "$CARGO_TARGET_DIR/$name.elf"
        echo "target/boards/$name.elf"
        if [[ $name == rp2040-* ]]; then
            "$uf2" "$image" "$CARGO_TARGET_DIR/$name.uf2"
            echo "target/boards/$name.uf2"
        fi
    fi
done
