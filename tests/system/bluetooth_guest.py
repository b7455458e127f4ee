#!/usr/bin/python3
"""Runs in the virtual machine: uses the package with an oximeter, and tells what it saw."""

import json
import sqlite3
import time
from pathlib import Path

from bluetooth_oximeter import FRAME
from guest import daemon_status, eventually, shell, tell, unit
from rigs.oximeters import INVALID, continuous, ring_answer, spot_check

MINUTE_S = 60
CONFIG = "sensor: {device: absent}\ntrust_clock: always\ntimezone: UTC\n"
# One bluetoothd is at both ends. Unlike an oximeter it would open Enhanced ATT channels and read
# the gateway's services, and in 5.66 the two ends' requests then get lost or each other's answers.
BLUEZ_CONFIG = "[General]\nReverseServiceDiscovery = false\n[GATT]\nChannels = 1\n"
NIGHT = "SELECT signal, value FROM slot_values JOIN slots USING (number) WHERE slot = 'night'"


def oximeter(pattern: str) -> object:
    return json.loads(eventually(lambda: json.dumps(daemon_status()["oximeter"]), pattern))


def send(frame: bytes) -> None:
    FRAME.with_suffix(".new").write_bytes(frame)
    FRAME.with_suffix(".new").replace(FRAME)


def play(kind: str) -> None:
    shell("systemctl stop oximeter; sleep 3")
    shell(f"systemd-run --collect --unit=oximeter python3 /opt/bluetooth_oximeter.py {kind}")


def leave() -> object:
    FRAME.unlink()
    return oximeter('"searching"')


def live_a_night() -> str:
    """32 minutes of valid readings, four of them at 86%. Gives the oximeter's address."""
    send(continuous(94, 70))
    play("continuous")
    found = json.loads(shell("breathctl oximeter find --format json"))
    tell("found", found)
    address = str(found[0]["address"])
    tell("paired", shell(f"breathctl oximeter pair {address}"))
    time.sleep(14 * MINUTE_S)
    send(continuous(70, 180, INVALID))
    time.sleep(3 * MINUTE_S)

    tell("out_of_range", leave())
    time.sleep(3 * MINUTE_S)
    tell("doctor", shell("breathctl doctor --no-wait"))
    send(continuous(86, 70))
    tell("back", oximeter('"worn": true'))
    time.sleep(4 * MINUTE_S)

    shell("systemctl kill --signal=KILL bluetooth; sleep 10")
    send(continuous(94, 70))
    play("continuous")
    tell("after_crash", oximeter('"worn": true.*: 94'))
    time.sleep(8 * MINUTE_S)
    shell("systemctl restart bluetooth; sleep 10")
    play("continuous")
    tell("after_restart", oximeter('"worn": true'))
    time.sleep(6 * MINUTE_S)

    leave()
    time.sleep(MINUTE_S)  # readings reach the slot a minute at a time
    shell("date --set=2026-03-10T08:10; sleep 30")
    database = sqlite3.connect("file:/var/lib/breathd/breathd.db?mode=ro", uri=True)
    tell("night", dict(database.execute(NIGHT)))
    return address


def try_another(address: str, kind: str, frame: bytes) -> None:
    send(frame)
    play(kind)
    seen = {"paired": shell(f"breathctl oximeter pair {address}")}
    leave()
    time.sleep(MINUTE_S)
    send(frame)
    tell(kind, {**seen, "back": oximeter('"worn": true'), "keys": keys()})


def keys() -> int:
    """How many devices the first controller has a bond with."""
    first = min(Path("/var/lib/bluetooth").iterdir())
    return sum("LongTermKey" in info.read_text() for info in first.glob("*/info"))


def main() -> None:
    Path("/etc/bluetooth/main.conf").write_text(BLUEZ_CONFIG)
    shell("date --set=2026-03-10T02:00; modprobe hci_vhci; systemd-run btvirt -L -l2; sleep 5")
    shell("dpkg --install /opt/breathd.deb")
    Path("/etc/breathd/breathd.yaml").write_text(CONFIG)
    shell("systemctl start bluetooth breathd; sleep 5")
    process = unit("MainPID")
    try:
        address = live_a_night()
        try_another(address, "ring", ring_answer(91, 83))
        leave()
        try_another(address, "spot_check", spot_check(89, 95))
        tell(
            "process", {"same": unit("MainPID") == process, "user": shell(f"ps -o user= {process}")}
        )
        shell("breathctl new-patient --yes; sleep 10")
        tell("new_patient", {"oximeter": daemon_status()["oximeter"], "keys": keys()})
    finally:
        units = "--unit=breathd --unit=bluetooth --unit=oximeter"
        tell("journal", shell(f"journalctl --output=short {units}"))


if __name__ == "__main__":
    main()
