"""The package on a real kernel, with its ADS1015 driver, udev and systemd. See guest.py."""

import json
import lzma
import re
import shutil
from pathlib import Path
from typing import Any

import pytest

from rigs.machines import ROOTS, new_gateway, run_in_vm
from rigs.programs import BUILD

Seen = dict[str, Any]


def stub_with_a_cable() -> bytes:
    """The kernel's i2c-stub, with its address made writable. That is how guest.py pulls the cable.

    A parameter's entry is three pointers, which are still zero in the file, and then its mode.
    """
    (packed,) = (ROOTS / "kernel").glob("**/i2c-stub.ko.xz")
    module = lzma.decompress(packed.read_bytes()).removesuffix(b"~Module signature appended~\n")
    read_only, writable = (
        bytes(24) + mode.to_bytes(2, "little") + b"\xff" for mode in (0o444, 0o644)
    )
    assert read_only in module
    return module.replace(read_only, writable)


@pytest.fixture(scope="module")
def seen(tmp_path_factory: pytest.TempPathFactory) -> Seen:
    root = new_gateway(tmp_path_factory.mktemp("vm"))
    shutil.copy(Path(__file__).with_name("guest.py"), root / "opt")
    shutil.copy(BUILD / "tests/read_sensor", root / "usr/bin")
    shutil.copytree(ROOTS / "ntpsec", root / "opt/ntpsec", symlinks=True)
    (root / "opt/i2c-stub.ko").write_bytes(stub_with_a_cable())
    return dict(json.loads(line) for line in run_in_vm(root, "/opt/guest.py").splitlines())


def shows_the_rate(status: str) -> bool:
    return bool(re.search(r"connected and breathing, (16|17|18|19|20)/min", status))


def test_the_service_captures_as_its_own_user(seen: Seen) -> None:
    assert 'device: "ads1015"\n  channel: "voltage0"' in seen["sensors"]
    assert shows_the_rate(seen["status"])
    assert (seen["user"], seen["clock"]) == ("breathd", "monotonic")
    assert "Reading ads1015 voltage0, buffered at 100 Hz, averaged from 400 Hz." in seen["journal"]
    assert not re.search("WARNING|ERROR", seen["journal"])


def test_a_second_reader_does_not_disturb_it(seen: Seen) -> None:
    assert "another program is using it" in seen["second_reader"][0]
    assert seen["source"]["samples"] > 6000 and seen["source"]["gaps"] == 0


def test_it_wakes_seldom(seen: Seen) -> None:
    print(f"\nAt one instruction a nanosecond: {seen['cost']}")
    assert 1 <= seen["cost"]["wakeups_per_s"] <= 3


def test_it_recovers_a_buffer_that_was_left_running(seen: Seen) -> None:
    assert seen["buffer_after_kill"] == "1"
    assert shows_the_rate(seen["status_after_kill"])


def test_an_unplugged_sensor_lights_the_lamp_and_is_found_again(seen: Seen) -> None:
    assert "sensor_lost" in seen["status_unplugged"]
    assert "ads1015 was unplugged" in seen["journal"]
    assert seen["lamp"] == "1"
    assert shows_the_rate(seen["status_replugged"]) and seen["same_process"]


def test_monitoring_resumes_after_a_dip_in_the_adcs_supply(seen: Seen) -> None:
    print(f"\nAfter a dip: {seen['dip']}")
    assert seen["dip"]["frozen"] and seen["dip"]["back_after_s"] and seen["same_process"]


@pytest.mark.parametrize("fault", ["cable", "cable_for_long"])
def test_monitoring_resumes_after_the_adcs_cable_was_out(seen: Seen, fault: str) -> None:
    print(f"\nAfter {fault}: {seen[fault]}")
    assert seen[fault]["gave_up"] and seen[fault]["lost"]
    assert seen[fault]["back_after_s"] and seen["same_process"]


def test_a_clock_that_ntpsec_has_not_yet_set_is_not_trusted(seen: Seen) -> None:
    assert seen["timedatectl"] == "yes"
    assert not seen["ntpsec"]["trusted"]
    assert re.search(r"^warning +ntpsec", seen["ntpsec_doctor"], re.MULTILINE)


def test_the_sandbox_lets_it_use_a_serial_port(seen: Seen) -> None:
    assert "/dev/ttyS2: no valid answer from unit 1" in seen["doctor"]


def test_a_kilohertz_without_a_gap(seen: Seen) -> None:
    samples = [sample for block in seen["fast"] for sample in block["samples"][0]]
    assert len(samples) >= 5000 and not any(block["gap"] for block in seen["fast"])
    assert (min(samples), max(samples)) == (800, 1200)


def test_a_control_loop_gets_fresh_samples(seen: Seen) -> None:
    ages_s = [block["now_s"] - block["origin_s"] - block["start_s"] for block in seen["prompt"]]
    print(f"\nOldest sample at 500 Hz: {max(ages_s) * 1000:.1f} ms")
    assert len(ages_s) > 200 and 0 < min(ages_s) and max(ages_s) < 0.01


def test_two_channels_are_polled(seen: Seen) -> None:
    assert "polled at 100 Hz" in seen["two"][0]["how"]
    assert len(seen["two"][0]["samples"]) == 2 and not any(block["gap"] for block in seen["two"])
