"""Broken equipment is never "the machine is off", and a typo in the config stops nothing."""

import json
import math
import random
import shutil
import subprocess
from pathlib import Path
from typing import Any

import pytest

from rigs.bedside import MINUTE_S, Bedside, breathing_pa
from rigs.daemon import Gateway
from rigs.iio import IioRig, Wave, adc, pressure_sensor, write
from rigs.programs import BREATHCTL, BREATHD, BUILD, ROOT, run, wait_for
from rigs.receiver import Receiver

READ = [BUILD / "tests/read_sensor", "role=signal", "device=ads1015"]
ADC = {"device": "ads1015", "channel": "voltage0", "rate_hz": 10, "filtered": True}
RANGE = {"gain": 0.38, "offset": 1650, "min_reading": 330, "max_reading": 2970}


def noisy(level: float) -> Wave:
    noise = random.Random(1)
    return lambda time_s: level + noise.gauss(0, 0.1)


def blocks_of(rig: IioRig, *settings: str) -> list[Any]:
    lines = run(*rig.command(*READ, *settings)).stdout.splitlines()
    return [json.loads(line) for line in lines]


def doctor(gateway: Gateway, *wrapper: object) -> dict[str, Any]:
    command = [*wrapper, BREATHCTL, "doctor", "--config", gateway.config]
    command += ["--format=json", "--no-wait"]
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    found = {check["check"]: check for check in json.loads(done.stdout)}
    assert done.returncode == any(check["result"] == "failed" for check in found.values())
    return found


def wait_for_minutes(gateway: Gateway, minutes: int) -> None:
    wait_for(lambda: int(gateway.ask("status")["source"]["samples"]) > 600 * minutes, "the samples")


@pytest.mark.parametrize(
    "millivolts, settings, fault",
    [
        (2, {}, "sensor_saturated"),
        (3290, {}, "sensor_saturated"),
        (3000, RANGE, "sensor_saturated"),
        (590, RANGE, "sensor_stuck"),
        (590, {"gain": 0.38, "offset": 1650}, "sensor_stuck"),
        (1660, RANGE, None),
    ],
    ids=["0 V", "rail", "past its range", "loose wire", "loose wire and no range", "at rest"],
)
def test_only_a_sensor_at_rest_means_that_the_machine_is_off(
    tmp_path: Path, millivolts: float, settings: dict[str, float], fault: str | None
) -> None:
    gateway = Gateway(tmp_path, sensor={**ADC, **settings})
    with IioRig(tmp_path, speed=1000) as rig:
        rig.plug(adc(noisy(millivolts), name="ads1015"))
        with gateway.running(wrap=rig.command):
            wait_for_minutes(gateway, 6)
            found = doctor(gateway)
    assert gateway.technical() == ([f"{fault} raised"] if fault else [])
    assert ("The machine is off" in gateway.log()) == (not fault)
    assert found["level"]["result"] == ("failed" if fault else "ok")
    assert found["signal"]["result"] == "failed"  # at rest too, as it has never shown a breath


def test_an_adc_that_a_dip_has_frozen_is_left_closed_and_then_read_again(tmp_path: Path) -> None:
    with IioRig(tmp_path, speed=100) as rig:
        device, live = rig.plug(adc(lambda t: 0, name="ads1015")), noisy(1650)
        device.channels[0].counts = lambda t: 1000 * live(t) if device.starts > 1 else 0
        blocks = blocks_of(rig, "rate_hz=10", "filtered=1", "seconds=30")
    (after,) = (block for block in blocks if block["gap"])
    assert after["now_s"] - blocks[0]["origin_s"] > 2.5
    assert blocks[0]["clipped"] and after["samples"][0][-1] == pytest.approx(1650, abs=1)


@pytest.mark.parametrize("bound, state, told", [(1, "error", 2), (0, "", 1), (1, "suspended", 0)])
def test_a_driver_that_has_given_up_is_bound_again(
    tmp_path: Path, bound: int, state: str, told: int
) -> None:
    with IioRig(tmp_path) as rig:
        chip, driver = rig.root / "sys/bus/i2c/devices/1-0048", rig.root / "sys/bus/i2c/drivers"
        files = [driver / "ads1015/bind", driver / "ads1015/unbind"]
        write(chip / "name", "ads1115")
        write(chip / "power/runtime_status", state)
        for file in files + [chip / "driver"] * bound:
            write(file, "")
        run(*rig.command(*READ), status=1)
    assert [file.read_text() for file in files] == ["1-0048"] * told + ["\n"] * (2 - told)


@pytest.mark.parametrize("filtered, least, most", [(0, 0, 0.1), (1, 90, 101)])
def test_a_compressors_harmonic_does_not_fold_into_the_breathing_band(
    tmp_path: Path, filtered: int, least: float, most: float
) -> None:
    def millivolts(time_s: float) -> float:
        return 1650 + 10 * time_s + 100 * math.sin(2 * math.pi * 4 * 1494 / 60 * time_s)

    with IioRig(tmp_path, speed=math.inf) as rig:
        device = rig.plug(adc(millivolts, name="ads1015"))
        device.lost = lambda time_s: 4.2001 < time_s < 4.2049 and not filtered
        blocks = blocks_of(rig, f"filtered={filtered}", "seconds=5")
    assert device.first_s and not any(block["gap"] for block in blocks)
    assert ("averaged from 400 Hz" in blocks[0]["how"]) != filtered
    samples = [sample for block in blocks for sample in block["samples"][0]]
    first_s = blocks[0]["origin_s"] - device.first_s
    errors = [abs(samples[i] - 1650 - 10 * (first_s + i / 100)) for i in range(1, 400)]
    assert least <= max(errors) <= most


@pytest.mark.parametrize("clock_error, complaint", [(-0.5, ""), (-0.9, "lower the sensor's rate")])
def test_a_bus_too_slow_for_400_hz_need_only_keep_the_rate_asked_for(
    tmp_path: Path, clock_error: float, complaint: str
) -> None:
    with IioRig(tmp_path, speed=math.inf) as rig:
        rig.plug(adc(noisy(1650), name="ads1015")).clock_error = clock_error
        done = run(*rig.command(*READ, "seconds=60"), status=bool(complaint))
    assert complaint in done.stderr if complaint else '"gap": 1' not in done.stdout


def test_a_typo_stops_neither_the_daemon_nor_the_patients_commands(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, sensor={"device": "hsc030pa", "rate_hz": 10})
    good = gateway.config.read_text()
    with IioRig(tmp_path) as rig:
        rig.plug(pressure_sensor(breathing_pa))
        gateway.config.write_text(good.replace("rate_hz", "rate_hx"))
        gateway.run(status=78, wrap=rig.command)  # it has never run a good one
        gateway.config.write_text(good)
        with gateway.running(wrap=rig.command):
            pass
        gateway.config.write_text(good.replace("rate_hz", "rate_hx").replace('"UTC"', "[UTC"))
        with gateway.running(wrap=rig.command):
            assert "from line 3" in gateway.wait_for_log("config_invalid")
            wait_for(lambda: bool(gateway.ask("status")["source"]["rate_hz"] == 10), "samples")
            assert [doctor(gateway)[name]["result"] for name in ("config", "daemon")] == [
                "failed"
            ] * 2
            assert "The config has a mistake" in gateway.ctl("status").stderr
            (gateway.database.parent / "breathd.yaml.last-good").unlink()  # release 1.0.0 kept none
            for command in "status", "ack", "report":
                assert "The config has a mistake" in gateway.ctl(command).stderr
            gateway.config.write_text(good)
            gateway.reload()
            gateway.wait_for_log("fault_cleared")
        assert gateway.technical() == ["config_invalid raised", "config_invalid cleared"]
        gateway.configure(sensor={"device": None})
        gateway.run(status=78, wrap=rig.command)  # a sensor that was removed stays so


def test_doctor_fails_an_edit_until_the_daemon_has_read_it(tmp_path: Path) -> None:
    with Receiver() as old, Receiver() as new:
        gateway = Gateway(tmp_path, sensor=ADC, receivers=[{"url": old.url}])
        with IioRig(tmp_path) as rig, gateway.running(wrap=rig.command):
            assert doctor(gateway)["patient"]["result"] == "warning"
            gateway.configure(receivers=[{"url": new.url}], patient={"id": "1"})
            assert "changes to patient, receivers" in doctor(gateway)["daemon"]["finding"]
            assert gateway.ask("reload") == {}
            assert [doctor(gateway)[name]["result"] for name in ("daemon", "patient")] == ["ok"] * 2


@pytest.mark.parametrize("size_pa, result", [(4, "ok"), (4000, "failed"), (0.004, "failed")])
def test_doctor_fails_a_sensor_that_is_a_thousand_times_off(
    tmp_path: Path, size_pa: float, result: str
) -> None:
    with Bedside(tmp_path, sensor={"filtered": True}) as bed:
        bed.wave = lambda time_s: size_pa / 4 * breathing_pa(time_s)
        with bed.running():
            bed.pass_time(12 * MINUTE_S)  # a machine would have shown by then
            found = doctor(bed)["signal"]
    assert found["result"] == result, found


def test_doctor_sees_a_folder_that_a_reboot_wipes_and_ntpsec(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, sensor=ADC)
    ntpd = shutil.copy("/bin/sleep", tmp_path / "ntpd")
    script = f'mount -t tmpfs none {gateway.database.parent}; {ntpd} 60 >&- 2>&- & sleep 0.2; "$@"'
    with IioRig(tmp_path) as rig:
        alone = ["unshare", "--pid", "--fork", "--mount-proc", "sh", "-c", script, "sh"]
        found = doctor(gateway, *rig.command(*alone))
    assert "tmpfs" in found["disk"]["finding"] and found["disk"]["result"] == "failed"
    assert found["ntpsec"]["result"] == "warning"


def test_the_lines_of_sensors_can_be_pasted_into_the_shipped_config(tmp_path: Path) -> None:
    with IioRig(tmp_path) as rig:
        rig.plug(adc(lambda t: 590, lambda t: 1655, name="ads1015"))
        shown = run(*rig.command(BREATHCTL, "sensors")).stdout
    lines = shown[shown.index("sensor:") :]
    assert 'channel: "voltage1"' in lines and "offset: 1655" in lines
    shipped = (ROOT / "config/breathd.yaml").read_text()
    for text in shipped + lines, lines + shipped:
        (tmp_path / "breathd.yaml").write_text(text)
        run(BREATHD, "--check-config", tmp_path / "breathd.yaml")
