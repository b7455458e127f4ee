"""Cross-built for ARM and run under QEMU. There char is unsigned, and on armhf long has 32 bits."""

import csv
import functools
import re
import shutil
import subprocess

import pytest

from rigs.machines import ROOTS
from rigs.programs import ROOT

IN_ROOT = 'source scripts/common.sh; source scripts/roots.sh; in_root "$0" sh -ec "$1"'
PROCESSORS = {"arm64": ("aarch64", "aarch64-linux-gnu"), "armhf": ("arm", "arm-linux-gnueabihf")}
CROSS_FILE = """
[binaries]
c = '{triplet}-gcc'
ar = '{triplet}-ar'
strip = '{triplet}-strip'
pkgconfig = '{triplet}-pkg-config'
exe_wrapper = 'qemu-{cpu}'

[host_machine]
system = 'linux'
cpu_family = '{cpu}'
cpu = '{cpu}'
endian = 'little'
"""
UNIT_TESTS = """
rm -rf /opt/build
meson setup /opt/build /mnt --cross-file /opt/cross.ini -Dwerror=true -Dtests=true -Ddebug=false
meson test -C /opt/build --print-errorlogs --timeout-multiplier 20
"""
# The 32-bit time_t ends at 03:14 on 19 January 2038.
ACROSS_2038 = """
simulator: {rate_hz: 10, start: "2038-01-18T00:00:00Z", days: 3}
timezone: Europe/Madrid
trust_clock: always
storage: {database: /opt/trial/breathd.db}
control_socket: /opt/trial/control
"""


def output_of(*command: str) -> str:
    """With no deadline, since compilers and emulators are slow."""
    done = subprocess.run(
        command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    assert done.returncode == 0, done.stdout[-6000:]
    return done.stdout


def in_root(root: str, script: str) -> str:
    return output_of("bash", "-c", IN_ROOT, root, script)


@functools.cache
def unpacked(debian: int, arch: str) -> str:
    """Makes the package as a user would, unpacks it in its root's /opt/package, and names that."""
    printed = output_of("./run", "package", "--arch", arch, "--debian", str(debian))
    (package,) = re.findall(rf"^build/\S*breathd_\S+_{arch}\.deb$", printed, re.MULTILINE)
    root = f"{'bookworm' if debian == 12 else 'trixie'}-{arch}"
    in_root(root, f"rm -rf /opt/package; dpkg-deb --extract {package} /opt/package")
    return root


def slots_across_2038(debian: int, arch: str, clock: str = "") -> list[dict[str, str]]:
    root = unpacked(debian, arch)
    trial = ROOTS / root / "opt/trial"
    shutil.rmtree(trial, ignore_errors=True)
    trial.mkdir()
    (trial / "breathd.yaml").write_text(ACROSS_2038)
    programs = f"{clock} qemu-{PROCESSORS[arch][0]} -U LD_PRELOAD /opt/package/usr"
    config = "--config /opt/trial/breathd.yaml"
    in_root(root, f"{programs}/sbin/breathd {config}")
    if clock:
        in_root(root, f"{clock} touch --date=now /opt/trial/*")
    listed = in_root(root, f"{programs}/bin/breathctl export {config} --list slots --to 2038-01-21")
    return list(csv.DictReader(listed.splitlines()))


def assert_measured_after_2038(slots: list[dict[str, str]]) -> None:
    measured = {slot["date"] for slot in slots if slot["rate_bpm"]}
    assert {"2038-01-18", "2038-01-19", "2038-01-20"} <= measured


@pytest.mark.parametrize("debian, arch", [(12, "arm64"), (12, "armhf"), (13, "armhf")])
def test_the_package_records_dates_after_2038(debian: int, arch: str) -> None:
    assert_measured_after_2038(slots_across_2038(debian, arch))


def test_on_debian_13_the_clock_itself_may_be_after_2038() -> None:
    """Debian 12's own armhf libraries cannot read such a clock, or a file that it has dated."""
    assert_measured_after_2038(slots_across_2038(13, "armhf", clock="faketime 2040-06-01"))


@pytest.mark.parametrize("arch", PROCESSORS)
def test_the_unit_tests_pass(arch: str) -> None:
    cpu, triplet = PROCESSORS[arch]
    root = f"bookworm-{arch}"
    (ROOTS / root / "opt/cross.ini").write_text(CROSS_FILE.format(cpu=cpu, triplet=triplet))
    passed = int(re.findall(r"^Ok: +(\d+)", in_root(root, UNIT_TESTS), re.MULTILINE)[0])
    print(f"\n{passed} unit test programs passed on {arch}")
    assert passed == len(list(ROOT.glob("tests/unit/test_*.c")))
