# shellcheck shell=bash
# What the system tests run in. Source it from the project's root, after scripts/roots.sh.

RELEASE_COMMIT=bdb5534 # 1.0.0, from which the upgrade is tried

# make_gateway_root NAME [PACKAGE]...: with all that our packages depend on, since the tests have no
# network to fetch it.
make_gateway_root() {
    local package depends=()
    for package in build/breathd*_amd64.deb; do
        depends+=("$(dpkg-deb --field "$package" Depends)")
    done
    make_root "$1" "$THIS_RELEASE"
    root_needs "$1" systemd-sysv dbus python3 "${depends[@]}" "${@:2}"
}

make_emulated_root() {
    make_build_root "$1" "$2"
    root_needs "$1-$2" "check:$2" faketime qemu-user
}

# unpack NAME PACKAGE...: into build/roots/NAME, without installing them.
unpack() {
    [ ! -d "$ROOTS/$1" ] || return 0
    local package work=$ROOTS/$1.partial
    echo "Fetching ${*:2}"
    rm -rf "$work"
    mkdir -p "$work"
    quietly env --chdir="$work" apt-get download "${@:2}"
    for package in "$work"/*.deb; do
        dpkg-deb --extract "$package" "$work"
        rm "$package"
    done
    mv "$work" "$ROOTS/$1"
}

unpack_kernel() {
    local kernel=linux-image-amd64
    [ "$THIS_RELEASE" != bookworm ] || kernel=linux-image-6.12-amd64 # 6.1 has no hrtimer trigger
    unpack kernel "$(apt-cache depends "$kernel" | awk '/Depends: linux-image/ { print $2 }')"
}

# The released package, as build/system/release.deb.
build_release() {
    [ ! -f build/system/release.deb ] || return 0
    local work=build/system/release
    git cat-file -e "$RELEASE_COMMIT" ||
        fail "The upgrade test needs a clone with the project's history: git fetch --unshallow"
    echo "Building the release, from commit $RELEASE_COMMIT"
    rm -rf "$work"
    mkdir -p "$work/breathd"
    git archive "$RELEASE_COMMIT" | tar --extract --directory "$work/breathd"
    mv "$work/breathd/packaging/debian" "$work/breathd/debian"
    quietly env --chdir="$work/breathd" dpkg-buildpackage --no-sign --build=binary
    mv "$work"/breathd_*.deb build/system/release.deb
    rm -rf "$work"
}
