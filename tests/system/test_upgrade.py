"""The released package, running under systemd, upgraded to this one."""

import json
import re
import shutil
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any, Iterator

import pytest

from rigs.iio import IioRig, pressure_sensor
from rigs.machines import PACKAGE, SYSTEM, Container, booted, eventually, new_gateway
from test_service import CONFIG_FILE, breathing_pa, wait_for_status

DATABASE = "var/lib/breathd/breathd.db"
SETTINGS = """
# A technician's comment
trust_clock: always
gateway_id: gw-1
patient: {id: "4711"}
receivers:
  - {name: clinic, url: "http://127.0.0.1:8642/"}
"""
CONFIG = "sensor: {device: hsc030pa}" + SETTINGS
# Rows that a running daemon only adds to.
HISTORY = ["phases", "slots", "verdicts", "episodes", "actions", "messages"]

Tables = dict[str, list[dict[str, Any]]]


@pytest.fixture
def gateway(tmp_path: Path) -> Iterator[Container]:
    """With the release installed and configured, but not yet started."""
    root = new_gateway(tmp_path)
    shutil.copy(SYSTEM / "release.deb", root / "opt")
    with IioRig(tmp_path) as rig, booted(root, rig.root) as gateway:
        rig.plug(pressure_sensor(breathing_pa))
        gateway.shell("mount --bind /mnt/sys/bus /sys/bus; ln -s /mnt/dev/iio:device0 /dev")
        # The fake device is not under /sys/devices, where alone the release may write.
        drop_in = "[Service]\nReadWritePaths=/sys/bus\n"
        gateway.write("/etc/systemd/system/breathd.service.d/test.conf", drop_in)
        gateway.shell("dpkg --install /opt/release.deb")
        gateway.write(CONFIG_FILE, CONFIG)
        yield gateway


def record_a_month(gateway: Container) -> None:
    """Of a patient who worsens, up to an hour ago, with a receiver that never answers."""
    start = datetime.now(timezone.utc) - timedelta(days=30, hours=1)
    simulator = f"{{rate_hz: 10, days: 30, course: worsening, start: '{start:%FT%TZ}'}}"
    gateway.write("/opt/month.yaml", f"simulator: {simulator}\ncontrol_socket: /tmp/c{SETTINGS}")
    gateway.shell(
        "install -d -m 700 -o breathd -g breathd /var/lib/breathd\n"
        "setpriv --reuid=breathd --regid=breathd --clear-groups breathd --config /opt/month.yaml"
    )


def read(gateway: Container, *tables: str) -> Tables:
    with closing(sqlite3.connect(f"file:{gateway.root / DATABASE}?mode=ro", uri=True)) as database:
        database.row_factory = sqlite3.Row
        return {name: list(map(dict, database.execute(f"SELECT * FROM {name}"))) for name in tables}


def lost(before: list[dict[str, Any]], after: list[dict[str, Any]]) -> set[tuple[Any, ...]]:
    """Rows are compared in the columns that they had before."""
    kept = {tuple(row[column] for column in before[0]) for row in after}
    return {tuple(row.values()) for row in before} - kept


def running_version(gateway: Container) -> str:
    return gateway.shell(f"/proc/{gateway.unit('MainPID')}/exe --version").split()[-1]


def packaged_version(gateway: Container) -> str:
    return gateway.shell(f"dpkg-deb --field {PACKAGE} Version")


def test_a_month_of_data_is_upgraded_with_nothing_lost(gateway: Container) -> None:
    record_a_month(gateway)
    gateway.shell("systemctl start breathd; breathctl ack --by 'A nurse' --note 'Visited'")
    assert running_version(gateway) == "1.0.0"
    before = read(gateway, *HISTORY, "patient")
    assert len(before["slots"]) >= 89 and all(before.values())

    # With no terminal, dpkg would fail if it had a question about the edited config.
    gateway.shell(f"dpkg --install {PACKAGE}")
    assert running_version(gateway) == packaged_version(gateway) != "1.0.0"
    assert gateway.shell(f"cat {CONFIG_FILE}") == CONFIG.strip()
    after = read(gateway, *HISTORY, "patient")
    for table in HISTORY:
        assert not lost(before[table], after[table]), table
    for column in "epoch", "identifier", "baseline_from_s":
        assert after["patient"][0][column] == before["patient"][0][column]
    wait_for_status(gateway, "(17|18|19)/min")

    gateway.shell("systemd-run --unit=receiver breathctl listen --format json")
    queued = {message["id"] for message in before["messages"]}

    def undelivered() -> set[str]:
        gateway.shell("breathctl outbox retry")
        printed = gateway.shell("journalctl --all --output=cat --unit=receiver")
        return {name for name in queued if name not in printed}

    eventually(lambda: not undelivered(), "every message that the release had queued")
    print(f"\nKept: {json.dumps({table: len(before[table]) for table in HISTORY})}")
    assert "</svg>" in gateway.shell("breathctl report --output -")

    gateway.shell(f"dpkg --purge breathd; test ! -e {CONFIG_FILE}; test -e /{DATABASE}")


def test_a_typo_in_the_config_does_not_stop_a_running_gateway(gateway: Container) -> None:
    gateway.shell("systemctl start breathd")
    process = gateway.unit("MainPID")
    gateway.write(CONFIG_FILE, CONFIG + "timezome: UTC\n")

    printed = gateway.shell(f"dpkg --install {PACKAGE}")
    assert re.search(r"line 8.*timezome", printed) and "left running" in printed
    assert (gateway.unit("MainPID"), gateway.unit("SubState")) == (process, "running")
    wait_for_status(gateway, "(17|18|19)/min")

    gateway.write(CONFIG_FILE, CONFIG)
    gateway.shell("systemctl restart breathd")
    assert running_version(gateway) == packaged_version(gateway)

    # From now on there is a last good config to restart with.
    process = gateway.unit("MainPID")
    gateway.write(CONFIG_FILE, CONFIG + "timezome: UTC\n")
    assert "last good config" in gateway.shell(f"dpkg --install {PACKAGE}")
    assert gateway.unit("MainPID") != process and gateway.unit("SubState") == "running"
