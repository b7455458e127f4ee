#!/bin/bash
# Checks what breathd sends and shows against other people's implementations, which come from npm.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

# Debian's npm cannot be installed beside a Node.js from elsewhere, which brings its own.
command -v npm >/dev/null || need nodejs npm
need_test_packages
need chromium chromium-driver python3-selenium
build_sanitized

export BREATHD_BUILD=$PWD/build/test
cd tests/interop
echo "Installing the reference tools into tests/interop/node_modules with npm"
npm ci --include=dev --prefer-offline --loglevel=error
node_modules/.bin/tsc
node --test compiled/*.test.js
PYTHONDONTWRITEBYTECODE=1 /usr/bin/python3 -m pytest -q test_accessibility.py
