#!/bin/bash
# The package under real systemd and on a real kernel driver, and the unit tests on arm64.
# Arguments go to pytest. It needs root, and keeps about 3 GB under build/system/.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

need busybox-static cpio e2fsprogs mmdebstrap python3-pytest qemu-system-x86 systemd-container \
    xz-utils
scripts/package.sh
[ -f build/system/tools/build.ninja ] || meson setup build/system/tools -Dtests=true >/dev/null
ninja -C build/system/tools --quiet tests/read_sensor

as_root bash -ec 'source scripts/common.sh; source tests/system/roots.sh
    make_gateway_root; make_cross_root; fetch_kernel'
as_root env PYTHONDONTWRITEBYTECODE=1 /usr/bin/python3 -m pytest --capture=tee-sys \
    --basetemp=build/system/work tests/system "$@"
