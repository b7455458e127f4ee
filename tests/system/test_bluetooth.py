"""The package under systemd with the real bluetoothd and kernel, on two virtual controllers.

The service has its own user and its whole sandbox. See bluetooth_guest.py.
"""

import json
import re
import shutil
from typing import Any

import pytest

from rigs.machines import new_gateway, run_in_vm
from rigs.programs import ROOT

Seen = dict[str, Any]


@pytest.fixture(scope="module")
def seen(tmp_path_factory: pytest.TempPathFactory) -> Seen:
    root = new_gateway(tmp_path_factory.mktemp("vm"), "bluetooth")
    for name in ("guest.py", "bluetooth_guest.py", "bluetooth_oximeter.py"):
        shutil.copy(ROOT / "tests/system" / name, root / "opt")
    (root / "opt/rigs").mkdir()
    shutil.copy(ROOT / "tests/integration/rigs/oximeters.py", root / "opt/rigs")
    seen = dict(map(json.loads, run_in_vm(root, "/opt/bluetooth_guest.py").splitlines()))
    print(seen["journal"])
    return seen


def test_it_is_found_and_paired(seen: Seen) -> None:
    (device,) = seen["found"]
    assert device["kind"] == "standard"
    assert device["signal_dbm"] is None  # a virtual controller measures none
    assert re.match("Paired.*SpO2 94% and pulse 70/min; battery 55%", seen["paired"])
    assert seen["process"] == {"same": True, "user": "breathd"}


def test_out_of_range_is_no_fault_and_it_comes_back(seen: Seen) -> None:
    assert seen["out_of_range"]["state"] == "searching"
    assert re.search(r"^ok +oximeter .* is off or out of range", seen["doctor"], re.MULTILINE)
    assert seen["back"]["worn"] and seen["back"]["battery_percent"] == 55


def test_it_outlasts_a_crash_and_a_restart_of_bluetoothd(seen: Seen) -> None:
    assert seen["after_crash"]["worn"] and seen["after_restart"]["worn"]
    assert "bluetoothd has stopped" in seen["journal"]


def test_the_night_has_the_valid_readings_and_no_others(seen: Seen) -> None:
    """Each of its four stretches begins and ends up to a reading, or 8 s, early or late."""
    print(f"\nThe night: {seen['night']}")
    assert seen["night"]["oximetry_h"] * 60 == pytest.approx(32, abs=0.5)
    assert seen["night"]["under_target_h"] * 60 == pytest.approx(4, abs=0.3)
    assert seen["night"]["spo2_percent"] == pytest.approx(93, abs=0.1)
    assert seen["night"]["pulse_bpm"] == pytest.approx(70)


def test_a_ring_is_polled(seen: Seen) -> None:
    assert re.match("Paired.*SpO2 91% and pulse 83/min; battery 80%", seen["ring"]["paired"])
    assert seen["ring"]["back"]["worn"] and seen["ring"]["keys"] == 0


def test_an_encrypted_spot_check_bonds_and_a_new_patient_drops_the_bond(seen: Seen) -> None:
    assert re.match("Paired.*SpO2 89% and pulse 95/min", seen["spot_check"]["paired"])
    assert seen["spot_check"]["back"]["worn"] and seen["spot_check"]["keys"] == 1
    assert seen["new_patient"] == {"oximeter": None, "keys": 0}
