"""Everything cross-built for arm64, where char is unsigned, and the unit tests run under QEMU."""

import re
import subprocess

from rigs.machines import SYSTEM
from rigs.programs import ROOT

CROSS_FILE = """
[binaries]
c = 'aarch64-linux-gnu-gcc'
ar = 'aarch64-linux-gnu-ar'
strip = 'aarch64-linux-gnu-strip'
pkgconfig = 'aarch64-linux-gnu-pkg-config'
exe_wrapper = 'qemu-aarch64-static'

[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
"""
ENTER = """
mount --bind -o ro "$1" "$0/mnt" && mount --rbind /dev "$0/dev" && mount -t proc none "$0/proc" &&
exec chroot "$0" env --ignore-environment PATH=/usr/bin sh -ec "$2"
"""
BUILD_AND_TEST = """
rm -rf /opt/build
meson setup /opt/build /mnt --cross-file /opt/arm64.ini -Dwerror=true -Dtests=true
ninja -C /opt/build --quiet
readelf --file-header /opt/build/breathd | grep Machine
meson test -C /opt/build --no-rebuild --print-errorlogs --timeout-multiplier 20
"""


def test_the_unit_tests_pass_on_arm64() -> None:
    root = SYSTEM / "cross"
    (root / "opt/arm64.ini").write_text(CROSS_FILE)
    command = ["unshare", "--mount", "sh", "-c", ENTER, str(root), str(ROOT), BUILD_AND_TEST]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert done.returncode == 0, done.stdout[-6000:]
    assert "AArch64" in done.stdout
    passed = int(re.findall(r"^Ok: +(\d+)", done.stdout, re.MULTILINE)[0])
    print(f"\n{passed} unit test programs passed on arm64")
    assert passed == len(list(ROOT.glob("tests/unit/test_*.c")))
