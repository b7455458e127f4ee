"""The package's life under real systemd. The tests share one gateway, and run in this order."""

import math
import re
from pathlib import Path
from typing import Iterator

import pytest

from rigs.machines import PACKAGE, Container, booted, eventually, new_gateway
from rigs.iio import IioRig, pressure_sensor


CONFIG_FILE = "/etc/breathd/breathd.yaml"
CONFIG = """
sensor: {device: hsc030pa}
trust_clock: always
receivers:
  - {url: "http://127.0.0.1:8642/", signing_secret_file: "credential:signing"}
"""
DROP_IN = """
[Service]
LoadCredential=signing:/etc/breathd/signing.secret
WatchdogSec=20
RestartSec=1
"""
FIRST_PHASE = """python3 -c 'import sqlite3
database = sqlite3.connect("file:/var/lib/breathd/breathd.db?mode=ro", uri=True)
print(*database.execute("SELECT start_s FROM phases ORDER BY start_s").fetchone() or [])'
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("container")


@pytest.fixture(scope="module")
def rig(folder: Path) -> Iterator[IioRig]:
    with IioRig(folder) as rig:
        yield rig


@pytest.fixture(scope="module")
def gateway(folder: Path, rig: IioRig) -> Iterator[Container]:
    with booted(new_gateway(folder), rig.root) as gateway:
        gateway.shell("mount --bind /mnt/sys/bus /sys/bus; ln -s /mnt/dev/iio:device0 /dev")
        yield gateway


def breathing_pa(time_s: float) -> float:
    return 20 * math.sin(2 * math.pi * (time_s * 18 / 60 + 0.1 * math.sin(time_s / 2.3)))


def wait_for_status(gateway: Container, pattern: str) -> None:
    eventually(lambda: re.search(pattern, gateway.unit("StatusText")), pattern)


def test_it_installs_and_says_what_to_do_next(gateway: Container) -> None:
    assert "cannot start until it has a sensor" in gateway.shell(f"dpkg --install {PACKAGE}")
    assert gateway.unit("UnitFileState") == "enabled"
    assert gateway.shell("stat -c '%U %G %a' /etc/breathd") == "root breathd 750"
    assert gateway.shell("systemd-analyze verify --man=no breathd.service") == ""


def test_without_a_sensor_in_the_config_it_stays_stopped(gateway: Container) -> None:
    gateway.shell("systemctl start breathd", status=1)
    assert (gateway.unit("ExecMainStatus"), gateway.unit("SubState")) == ("78", "failed")


def test_its_exposure(gateway: Container) -> None:
    verdict = gateway.shell("systemd-analyze security --threshold=20 breathd").splitlines()[-1]
    print(f"\n{verdict}")
    assert float(re.findall(r"\d\.\d", verdict)[0]) <= 2.0


def test_it_waits_for_a_missing_sensor_and_then_reads_it(gateway: Container, rig: IioRig) -> None:
    gateway.write(CONFIG_FILE, CONFIG)
    gateway.write("/etc/systemd/system/breathd.service.d/test.conf", DROP_IN)
    gateway.shell(
        "umask 077; echo whsec_$(head -c 32 /dev/urandom | base64) >/etc/breathd/signing.secret\n"
        "systemctl daemon-reload; systemctl start breathd"
    )
    wait_for_status(gateway, "sensor_lost")
    explained = gateway.shell("journalctl --catalog BREATHD_EVENT=sensor_lost")
    assert "no IIO device hsc030pa" in explained and "Defined-By: breathd" in explained

    rig.plug(pressure_sensor(breathing_pa))
    wait_for_status(gateway, "connected and breathing, (17|18|19)/min")
    assert gateway.shell(f"ps -o user= {gateway.unit('MainPID')}") == "breathd"
    assert gateway.unit("NRestarts") == "0"


def test_a_signed_test_alert_is_delivered(gateway: Container) -> None:
    gateway.shell(
        "systemd-run --unit=receiver breathctl listen --secret-file /etc/breathd/signing.secret "
        "--format json"
    )

    def received() -> str:
        return gateway.shell("journalctl --output=cat --unit=receiver")

    eventually(lambda: "127.0.0.1" in received(), "the receiver")
    gateway.shell("breathctl test-alert")
    eventually(lambda: re.search(r'"type": ?"[^"]*test', received()), "the alert")


def test_a_reload_with_a_bad_config_fails_and_changes_nothing(gateway: Container) -> None:
    process = gateway.unit("MainPID")
    gateway.write(CONFIG_FILE, CONFIG + "colour: blue\n")
    gateway.shell("systemctl reload breathd", status=1)
    refusals = "journalctl BREATHD_EVENT=reload_refused"
    eventually(lambda: "unknown key 'colour'" in gateway.shell(refusals), "the refusal")
    gateway.write(CONFIG_FILE, CONFIG + "use: {prescribed_h: 16}\n")
    gateway.shell("systemctl reload breathd")
    eventually(lambda: gateway.shell("journalctl -q BREATHD_EVENT=reloaded"), "a reload")
    assert (gateway.unit("MainPID"), gateway.unit("SubState")) == (process, "running")


def test_the_watchdog_replaces_a_daemon_that_hangs(gateway: Container) -> None:
    process = gateway.unit("MainPID")
    gateway.shell(f"kill -STOP {process}")
    eventually(lambda: gateway.unit("MainPID") not in ("0", process), "a restart")
    assert "Watchdog timeout" in gateway.shell("journalctl --unit=breathd")
    wait_for_status(gateway, "Measuring|breathing")


def test_it_is_restarted_however_often_it_dies(gateway: Container) -> None:
    for _ in range(7):
        process = gateway.unit("MainPID")
        gateway.shell(f"kill -KILL {process}")
        eventually(lambda: gateway.unit("MainPID") not in ("0", process), "a restart")
    wait_for_status(gateway, "Measuring|breathing")


@pytest.mark.parametrize("before", ["true", "dpkg --remove breathd; ! pgrep -x breathd"])
def test_a_reinstall_keeps_config_and_data(gateway: Container, before: str) -> None:
    kept = f"cat {CONFIG_FILE}; {FIRST_PHASE}"
    eventually(lambda: gateway.shell(FIRST_PHASE), "a stored phase")
    expected, process = gateway.shell(kept), gateway.unit("MainPID")
    gateway.shell(before)
    gateway.shell(f"dpkg --install {PACKAGE}")
    wait_for_status(gateway, "Measuring|breathing")
    assert gateway.unit("MainPID") != process
    assert gateway.shell(kept) == expected


def test_a_purge_keeps_the_patients_data_and_says_so(gateway: Container) -> None:
    phase = gateway.shell(FIRST_PHASE)
    assert "has been kept in /var/lib/breathd" in gateway.shell("dpkg --purge breathd")
    gateway.shell(f"test ! -e {CONFIG_FILE}; ! pgrep -x breathd")
    assert gateway.shell(FIRST_PHASE) == phase
