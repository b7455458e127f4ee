#!/bin/bash
# The packages under real systemd and on a real kernel, and the programs on emulated ARM.
# Arguments go to pytest, such as -k upgrade. It needs root, and keeps about 8 GB under build/.
# With "bluetooth" first, it makes and runs only what the test of the oximeter needs.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh
source scripts/roots.sh
source tests/system/roots.sh

need busybox-static cpio dosfstools e2fsprogs git mtools python3-pytest qemu-system-x86 \
    systemd-container xz-utils
[ "$(dpkg --print-architecture)" = amd64 ] || fail "The system tests need an x86-64 machine."

scripts/package.sh
unpack_kernel
make_gateway_root bluetooth bluez bluez-test-tools python3-dbusmock python3-gi
tests=tests/system
if [ "${1:-}" = bluetooth ]; then
    shift
    tests=tests/system/test_bluetooth.py
else
    build_release
    build_tools
    make_gateway_root gateway
    make_gateway_root fleet apt-utils e2fsprogs gpg gpg-agent openssh-server unattended-upgrades
    unpack ntpsec ntpsec libbsd0
    make_emulated_root bookworm arm64
    make_emulated_root bookworm armhf
    make_emulated_root trixie armhf
fi

as_root env BREATHD_BUILD=build/tools PYTHONDONTWRITEBYTECODE=1 /usr/bin/python3 -m pytest \
    --capture=tee-sys --basetemp=build/system/work "$tests" "$@"
