#!/bin/bash
# Changes each constant and condition of trend/ in turn, and counts what its unit tests catch.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

need gcc libc6-dev pkgconf tzdata check python3
PYTHONDONTWRITEBYTECODE=1 exec /usr/bin/python3 tests/mutation/mutate.py "$@"
