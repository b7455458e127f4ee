#!/bin/bash
# Prints each figure of speed and size beside its target. Name parts to run only those.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

need_test_packages
need time python3-aiosmtpd
build_tools
BREATHD_BUILD=build/tools PYTHONPATH=tests/integration PYTHONDONTWRITEBYTECODE=1 \
    exec /usr/bin/python3 tests/bench/bench.py "$@"
