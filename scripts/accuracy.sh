#!/bin/bash
# Prints the simulated figures, and fails where docs/figures.md differs.
# Usage: accuracy.sh [--update] [TOPIC]...    --update writes them into the page instead.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

need_test_packages
build_tools
BREATHD_BUILD=build/tools PYTHONPATH=tests/integration PYTHONDONTWRITEBYTECODE=1 \
    exec /usr/bin/python3 tests/accuracy/accuracy.py "$@"
