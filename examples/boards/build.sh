#!/usr/bin/env bash
# Builds boards into target/boards/NAME.elf: build.sh [--lint] [NAME...]
#
# With no name, builds them all. --lint runs rustfmt and clippy on them instead.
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
for manifest in "$boards"/*/Cargo.toml; do
    all+=("$(basename "$(dirname "$manifest")")")
done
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

for name; do
    cd "$boards/$name"
    target=$(sed -n 's/^target = "\(.*\)"$/\1/p' .cargo/config.toml)
    if [[ $lint ]]; then
        cargo fmt --check
        "$root/.ci/cross-cargo" "$target" lint --release -- --deny warnings
    else
        # A failed build must not leave an old image to be flashed or tested.
        rm -f "$CARGO_TARGET_DIR/$name.elf"
        "$root/.ci/cross-cargo" "$target" build --release
        image=$CARGO_TARGET_DIR/$target/release/$name
        [[ $target != avr-none ]] || image+=.elf
        cp "$image" "$CARGO_TARGET_DIR/$name.elf"
        echo "target/boards/$name.elf"
    fi
done
