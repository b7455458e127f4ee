#!/bin/bash
# Builds the .deb files from a copy of the tree, has lintian check them, and leaves them in build/.
# Usage: package.sh [--arch amd64|arm64|armhf] [--debian 12|13]
# For another architecture or release than this machine's, it builds in a root under build/roots/.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh
source scripts/roots.sh

this_arch=$(dpkg --print-architecture)
arch=$this_arch release=$THIS_RELEASE output=build

read -ra words <<<"${*//=/ }"
set -- "${words[@]}"
while [ $# -gt 0 ]; do
    case "$1 ${2:-}" in
    "--arch amd64" | "--arch arm64" | "--arch armhf") arch=$2 ;;
    "--debian 12") release=bookworm ;;
    "--debian 13") release=trixie ;;
    *) fail "'$1${2:+ $2}' is not one of: --arch amd64|arm64|armhf, --debian 12|13" ;;
    esac
    shift 2
done
# The files' names do not tell the releases apart.
[ "$release" = "$THIS_RELEASE" ] || output=build/$release

work=build/package/$release-$arch
if [ "$release-$arch" = "$THIS_RELEASE-$this_arch" ]; then
    need "${BUILD_PACKAGES[@]}" debhelper lintian
    builder=()
else
    make_build_root "$release" "$arch"
    builder=(in_root "$release-$arch" setpriv --reuid="$(id -u)" --regid="$(id -g)" --clear-groups)
fi

rm -rf "$work" "$output"/breathd{,-ward}_*_"$arch".deb
mkdir -p "$work/breathd" "$output"
tar --create --exclude=./build --exclude-vcs --exclude=node_modules --exclude=__pycache__ . |
    tar --extract --no-same-owner --directory "$work/breathd"
mv "$work/breathd/packaging/debian" "$work/breathd/debian"

echo "Building the packages in $work/"
quietly "${builder[@]}" env --chdir="$work/breathd" dpkg-buildpackage --no-sign --host-arch "$arch"

# One note is accepted on each release. The packaging follows Debian 12's policy, and needs systemd.
# An override in the package would not do, since Debian 13's lintian refuses one for a tag it lacks.
accepted=out-of-date-standards-version
[ "$release" != bookworm ] || accepted="package-supports-alternative-init-but-no-init.d-script"
echo "Checking them with lintian"
"${builder[@]}" lintian --allow-root --display-info --fail-on error,warning,info \
    --suppress-tags "$accepted" "$work"/*.changes
for package in "$work"/*.deb; do
    [[ $package != *-dbgsym_* ]] || continue
    cp "$package" "$output"
    echo "$output/${package##*/}"
done
