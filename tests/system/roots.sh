# shellcheck shell=bash
# The Debian roots and the kernel that the system tests run in. Each is made once, under
# build/system/. Source it from the project's root.

SYSTEM=$PWD/build/system
KERNEL_PACKAGE=linux-image-6.12-amd64 # 6.1 has no hrtimer trigger

# This machine's own Debian mirrors, as lines of a sources.list.
debian_sources() {
    # shellcheck disable=SC2016 # apt expands these
    apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Origin: Debian' | sort -u
}

# make_root NAME [MMDEBSTRAP OPTION]...
make_root() {
    local root=$SYSTEM/$1
    shift
    [ ! -d "$root" ] || return 0
    echo "Making the root $root"
    rm -rf --one-file-system "$root.partial"
    mkdir -p "$SYSTEM"
    [ -n "$(debian_sources)" ] || apt-get update -qq
    debian_sources | unshare --mount mmdebstrap --quiet --variant=apt "$@" \
        "$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" "$root.partial" -
    mv "$root.partial" "$root"
}

# What a gateway has before the package is installed. The tests have no network to fetch more.
make_gateway_root() {
    local packages=(
        systemd systemd-sysv dbus udev kmod procps tzdata ca-certificates python3 libcurl4 libiio0
        libsqlite3-0 libjansson4 libkissfft-float131 libmicrohttpd12 libmodbus5 libssl3 libyaml-0-2
    )
    make_root gateway --include="${packages[*]}"
}

make_cross_root() {
    local package packages=(crossbuild-essential-arm64 pkgconf:arm64 check:arm64 qemu-user-static)
    for package in "${BUILD_PACKAGES[@]}"; do
        case $package in
        *-dev) packages+=("$package:arm64") ;;
        *) packages+=("$package") ;;
        esac
    done
    make_root cross --architectures=amd64,arm64 --skip=check/qemu --include="${packages[*]}"
}

# Unpacked, never installed.
fetch_kernel() {
    [ ! -d "$SYSTEM/kernel" ] || return 0
    local image work=$SYSTEM/kernel.partial
    image=$(apt-cache depends "$KERNEL_PACKAGE" | awk '/Depends: linux-image/ { print $2 }')
    echo "Fetching $image"
    rm -rf "$work"
    mkdir -p "$work"
    (cd "$work" && apt-get download -qq -o APT::Sandbox::User=root "$image")
    dpkg-deb --extract "$work"/*.deb "$work"
    rm "$work"/*.deb
    mv "$work" "$SYSTEM/kernel"
}
