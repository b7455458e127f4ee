#!/bin/bash
# Runs each parser under libFuzzer: for SECONDS each, or else a fixed number of seeded inputs.
# Usage: fuzz.sh [SECONDS [TARGET]...]    What a long run learns is kept in build/fuzz/corpus.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

need clang libclang-rt-dev
CC=clang build build/fuzz -Dfuzzers=true -Db_sanitize=address,undefined -Db_lundef=false \
    -Doptimization=1 -Dc_args='-fsanitize=fuzzer-no-link -fno-sanitize-recover=all'

seconds=${1:-}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || mapfile -t targets < <(ls tests/fuzz/seeds)

fuzz() {
    local target=$1 corpus limits log
    corpus=build/fuzz/corpus/$target
    limits=(-max_total_time="$seconds")
    if [ -z "$seconds" ]; then
        corpus=build/fuzz/short/$target
        limits=(-seed=1 -runs=4000)
        rm -rf "$corpus"
    fi
    mkdir -p "$corpus"
    log=build/fuzz/$target.log
    if ! "build/fuzz/tests/fuzz/fuzz_$target" "${limits[@]}" -timeout=60 -rss_limit_mb=1024 \
        -artifact_prefix="build/fuzz/$target-" "$corpus" "tests/fuzz/seeds/$target" 2>"$log"; then
        tail -n 60 "$log"
        return 1
    fi
    echo "fuzz: $target: $(grep '^Done' "$log")"
}

export -f fuzz
export seconds
# shellcheck disable=SC2016 # the inner shell expands it
printf '%s\n' "${targets[@]}" | xargs -n 1 -P "$(nproc)" bash -euc 'fuzz "$0"'
