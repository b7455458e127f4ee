# shellcheck shell=bash
# Shared by ./run and the scripts it calls. Source it from the project's root.

BUILD_PACKAGES=(
    build-essential meson ninja-build pkgconf scdoc tzdata libcurl4-openssl-dev libiio-dev
    libjansson-dev libkissfft-dev libmicrohttpd-dev libmodbus-dev libsqlite3-dev libssl-dev
    libsystemd-dev libyaml-dev libcrypt-dev libzip-dev zlib1g-dev libicu-dev libutf8proc-dev
    libcsv-dev liboath-dev libqrencode-dev
    uuid-dev cmark
)

# A command that ends a script is named, since it may have printed nothing itself.
name_failure() {
    [ "$BASH_SUBSHELL" -gt 0 ] ||
        echo "${BASH_SOURCE[1]:-$0}, line ${BASH_LINENO[0]}: failed with status $1: $2" >&2
}
set -o errtrace
trap 'name_failure $? "$BASH_COMMAND"' ERR

fail() {
    echo "$*" >&2
    exit 1
}

# quietly COMMAND...: shows the end of its output, but only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || fail "$(tail -n 60 <<<"$output")"$'\n'"This command failed: $*"
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    else
        command -v sudo >/dev/null || fail "This step needs root, and sudo is not installed: $*"
        sudo "$@"
    fi
}

# need PACKAGE...: installs those that are missing, and says so first.
need() {
    local package missing=()
    command -v apt-get >/dev/null || fail "./run needs Debian, to install these packages: $*"
    for package in "$@"; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing these Debian packages with apt-get: ${missing[*]}"
    as_root apt-get update -qq
    quietly as_root env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 \
        install -y -qq --no-install-recommends "${missing[@]}"
}

# borrow PACKAGE: puts the server of that name on the PATH. It is unpacked into build/, since
# installing it would start it, now and at every boot.
borrow() {
    local folder=$PWD/build/borrowed
    PATH=$PATH:/usr/sbin:$folder/usr/sbin
    ! command -v "$1" >/dev/null || return 0
    echo "Unpacking Debian's $1 into build/borrowed/"
    mkdir -p "$folder"
    as_root apt-get update -qq
    quietly env -C "$folder" apt-get download "$1"
    dpkg-deb --extract "$folder/$1"_*.deb "$folder"
    rm "$folder/$1"_*.deb
}

# build FOLDER [MESON OPTION]...: configures the folder the first time, then builds it.
build() {
    local folder=$1
    shift
    need "${BUILD_PACKAGES[@]}"
    echo "Building in $folder/"
    if [ ! -f "$folder/build.ninja" ]; then
        quietly meson setup "$folder" -Dwerror=true "$@"
    fi
    ninja -C "$folder" --quiet
}

build_sanitized() {
    need check
    build build/test -Dtests=true -Db_sanitize=address,undefined -Doptimization=g
}

# As released, with the tests' tools and shims beside the programs.
build_tools() {
    need check
    build build/tools -Dtests=true
}

need_test_packages() {
    need dbus-daemon python3-dbusmock python3-gi
    need ca-certificates iiod iproute2 mount openssl python3-cryptography python3-jsonschema \
        python3-pymodbus python3-pytest python3-pytest-xdist python3-serial \
        python3-serial-asyncio python3-jwt socat tmux util-linux
}
