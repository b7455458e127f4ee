# shellcheck shell=bash
# Shared by ./run and the scripts it calls. Source it from the project's root.

BUILD_PACKAGES=(
    build-essential meson ninja-build pkgconf scdoc tzdata libcurl4-openssl-dev libiio-dev
    libjansson-dev libkissfft-dev libmicrohttpd-dev libmodbus-dev libsqlite3-dev libssl-dev
    libsystemd-dev libyaml-dev
)

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    else
        sudo "$@"
    fi
}

# need PACKAGE...: installs those that are missing, and says so first.
need() {
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing these Debian packages with apt-get: ${missing[*]}"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# build FOLDER [MESON OPTION]...: configures the folder the first time, then builds it.
build() {
    local folder=$1
    shift
    need "${BUILD_PACKAGES[@]}"
    echo "Building in $folder/"
    if [ ! -f "$folder/build.ninja" ]; then
        mkdir -p "$folder"
        meson setup "$folder" -Dwerror=true "$@" >"$folder/setup.log" || {
            cat "$folder/setup.log"
            return 1
        }
    fi
    ninja -C "$folder" --quiet
}

build_sanitized() {
    need check
    build build/test -Dtests=true -Db_sanitize=address,undefined -Doptimization=1
}

need_test_packages() {
    need ca-certificates iiod iproute2 mount openssl python3-cryptography python3-jsonschema \
        python3-pymodbus python3-pytest python3-pytest-xdist python3-serial \
        python3-serial-asyncio socat tmux util-linux
}
