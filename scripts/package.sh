#!/bin/bash
# Builds build/breathd_VERSION_ARCH.deb from a copy of the tree, and has lintian check it.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

need "${BUILD_PACKAGES[@]}" debhelper lintian

work=build/package
rm -rf "$work" build/breathd_*.deb
mkdir -p "$work/breathd"
tar --create --exclude=./build --exclude-vcs --exclude=node_modules --exclude=__pycache__ . |
    tar --extract --no-same-owner --directory "$work/breathd"
mv "$work/breathd/packaging/debian" "$work/breathd/debian"

echo "Building the package in $work/"
if ! (cd "$work/breathd" && dpkg-buildpackage --no-sign) >"$work/build.log" 2>&1; then
    tail -n 40 "$work/build.log"
    exit 1
fi

echo "Checking it with lintian"
lintian --allow-root --display-info --fail-on error,warning,info "$work"/breathd_*.changes
cp "$work"/breathd_*.deb build/
ls build/breathd_*.deb
