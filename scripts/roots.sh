# shellcheck shell=bash
# Debian roots to build and test in. Each is made once, under build/roots/, and gains packages as
# they are needed. Source it from the project's root, after common.sh.

ROOTS=$PWD/build/roots
THIS_RELEASE=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)

# debian_sources RELEASE: this machine's own Debian mirrors, as lines of a sources.list.
debian_sources() {
    # shellcheck disable=SC2016 # apt expands these
    apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Origin: Debian' |
        sed "/-backports /d; s/ $THIS_RELEASE/ $1/" | sort -u
}

# make_root NAME RELEASE: the least Debian that has apt.
make_root() {
    local root=$ROOTS/$1 sources
    [ ! -d "$root" ] || return 0
    need debian-archive-keyring mmdebstrap
    [ -n "$(debian_sources "$2")" ] || as_root apt-get update -qq
    sources=$(debian_sources "$2")
    [ -n "$sources" ] || fail "apt on this machine knows no Debian mirror to make a root from."

    echo "Making the root build/roots/$1"
    mkdir -p "$ROOTS"
    as_root rm -rf --one-file-system "$root.partial"
    quietly as_root unshare --mount mmdebstrap --variant=apt --dpkgopt=force-unsafe-io \
        --aptopt='APT::Install-Recommends "false"' "$2" "$root.partial" - <<<"$sources"
    as_root mv "$root.partial" "$root"
}

# in_root NAME COMMAND...: runs it there as root, in /mnt, which is the project's folder.
in_root() {
    # shellcheck disable=SC2016 # the inner shell expands these
    as_root unshare --mount sh -ec '
        mount --bind . "$0/mnt"; mount --rbind /dev "$0/dev"; mount -t proc none "$0/proc"
        exec chroot "$0" env --ignore-environment --chdir=/mnt PATH=/usr/sbin:/usr/bin \
            LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive "$@"' "$ROOTS/$1" "${@:2}"
}

# root_needs NAME DEPENDENCY...: each is written as in a control file.
root_needs() {
    local root=$1 plan
    shift
    plan=$(in_root "$root" apt-get --simulate satisfy "$@" 2>&1 || true)
    [[ $plan != *" 0 newly installed"* ]] || return 0
    echo "Installing packages in build/roots/$root"
    quietly in_root "$root" apt-get update
    quietly in_root "$root" apt-get --yes satisfy "$@"
    in_root "$root" apt-get clean
}

# make_build_root RELEASE ARCHITECTURE: the root RELEASE-ARCHITECTURE, whose tools run on this machine.
make_build_root() {
    local root=$1-$2 package packages=(debhelper lintian)
    make_root "$root" "$1"
    if [ "$2" != "$(dpkg --print-architecture)" ]; then
        in_root "$root" dpkg --add-architecture "$2"
        packages+=("crossbuild-essential-$2" "pkgconf:$2")
    fi
    for package in "${BUILD_PACKAGES[@]}"; do
        [[ $package != *-dev ]] || package+=:$2
        packages+=("$package")
    done
    root_needs "$root" "${packages[@]}"
}
