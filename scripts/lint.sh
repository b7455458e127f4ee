#!/bin/bash
# Checks the named files, or all of them. With --fix it formats them first.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

need black clang-format clang-tidy cppcheck flake8 git mypy shellcheck
need_test_packages # mypy reads their types
build_sanitized

fix=false
if [ "${1:-}" = --fix ]; then
    fix=true
    shift
fi
if [ $# -gt 0 ]; then
    files=("$@")
else
    mapfile -t files < <(git ls-files --cached --others --exclude-standard)
    [ ${#files[@]} -gt 0 ] || fail "Outside a git clone, name the files to check."
fi

c_files=() units=() product=() python=() shell=()
for file in "${files[@]}"; do
    case $file in
    tests/*.c) c_files+=("$file") units+=("$file") ;;
    *.c) c_files+=("$file") units+=("$file") product+=("$file") ;;
    *.h) c_files+=("$file") ;;
    *.py) python+=("$file") ;;
    *.sh | *.bash | run | .ci/run | *.postinst | *.postrm | *.prerm | packaging/breathd-provision) shell+=("$file") ;;
    esac
done

export PATH=/usr/bin:$PATH # the versions that Debian ships
failed=0
# check FILES COMMAND...: runs the command on the files of that array, if there are any.
check() {
    local -n list=$1
    shift
    [ ${#list[@]} -gt 0 ] || return 0
    echo "lint: $1, ${#list[@]} files"
    "$@" "${list[@]}" || failed=1
}

# shellcheck disable=SC2317 # called through check
clang_tidy() {
    printf '%s\0' "$@" | xargs -0 -n 4 -P "$(nproc)" clang-tidy --quiet -p build/test \
        --extra-arg=-Wno-unknown-warning-option 2>&1 |
        sed '/warnings\? generated\.$/d'
}

if $fix; then
    check c_files clang-format -i
    check python black --quiet --line-length 100
fi
check c_files clang-format --dry-run --Werror
check units clang_tidy
# cppcheck does not see cleanup attributes, so leaks are left to LeakSanitizer.
check product cppcheck --quiet --error-exitcode=1 --enable=warning,performance,portability \
    --suppress=resourceLeak --suppress=memleak \
    --std=c11 --inline-suppr -j "$(nproc)" -I . -D__GNUC__ -DBREATHD_VERSION='"0"'
[ $# -gt 0 ] || scripts/cycles.sh build/test || failed=1
if [ $# -eq 0 ] && git grep --untracked -hoE '^struct \w+ \{' -- '*.[ch]' ':!tests' ':!demo' | sort | uniq -d | grep .; then
    echo "lint: each of those names is that of two structs"
    failed=1
fi
check shell shellcheck --external-sources
check python black --quiet --check --diff --line-length 100
check python flake8
check python mypy --no-error-summary
exit $failed
