"""The oxygen flow: its sensor under the real libiio, its faults, and the way to the nurse."""

import json
import math
import re
import subprocess
import time
from datetime import date, timedelta
from pathlib import Path
from typing import Any, Iterator

import pytest

from rigs.bedside import MINUTE_S, Bedside, breathing_pa
from rigs.daemon import Gateway, simulated
from rigs.flow import FLOW_AT, FLOW_SENSOR, flow_mv, record_simulation, record_waves
from rigs.iio import IioRig, Wave, adc
from rigs.programs import BREATHCTL, BREATHD, BUILD, ROOT, run, wait_for
from rigs.receiver import Receiver
from rigs.schema import check_message
from rigs.ward import Ward

PRESSURE = "role=signal device=1-0048 channel=voltage0 offset=1000"
WITH_FLOW = {"filtered": True, "channels": {"oxygen_flow": FLOW_SENSOR}}


@pytest.fixture
def rig(tmp_path: Path) -> Iterator[IioRig]:
    with IioRig(tmp_path, speed=math.inf) as rig:
        yield rig


def swing(time_s: float) -> float:
    return 1000 + 200 * math.sin(2 * time_s)


def read_both(rig: IioRig, flow: str, settings: str = "") -> tuple[list[Any], list[Any]]:
    """The blocks, and each sample of the pressure with its flow."""
    words = f"seconds=4 {settings} {PRESSURE} role=oxygen_flow gain=1 offset=1000 {flow}".split()
    lines = run(*rig.command(BUILD / "tests/read_sensor", *words)).stdout.splitlines()
    blocks = [json.loads(line) for line in lines]
    assert not any(block["gap"] or block["clipped"] for block in blocks)
    return blocks, [pair for block in blocks for pair in zip(*block["samples"])]


def plug_two(rig: IioRig, flow_wave: Wave = swing) -> Any:
    """The flow's chip comes first, so that the numbers in their ids would mislead."""
    flow = rig.plug(adc(flow_wave, name="ads1015", at=FLOW_AT))
    pressure = rig.plug(adc(swing, name="ads1015", at="1-0048"))
    flow.first_s = pressure.first_s = time.monotonic()
    return flow


def test_the_flow_of_a_second_chip_is_in_step_with_the_pressure(rig: IioRig) -> None:
    plug_two(rig).clock_error = 0.03
    blocks, pairs = read_both(rig, f"device={FLOW_AT}")
    assert blocks[0]["start_s"] == 0 and len(pairs) >= 400
    assert max(abs(pa - flow) for pa, flow in pairs) < 0.4  # the swing's in a millisecond
    assert blocks[0]["how"].count("buffered at 100 Hz, averaged from 400 Hz") == 2
    assert "the flow from ads1015 at 1-0049 voltage0" in blocks[0]["how"]


def test_the_flow_may_be_on_a_second_channel_of_the_same_chip(rig: IioRig) -> None:
    rig.plug(adc(swing, lambda time_s: 2000 - swing(time_s), at="1-0048"))
    blocks, pairs = read_both(rig, "device=ad7606 channel=voltage1")
    assert max(abs(pa + flow) for pa, flow in pairs) < 0.01 and "averaged" in blocks[0]["how"]
    assert {flow for _, flow in read_both(rig, "device=ad7606 channel=voltage5")[1]} == {None}
    both = f"{PRESSURE} role=oxygen_flow gain=1 device=ad7606 channel=voltage0".split()
    refused = run(*rig.command(BUILD / "tests/read_sensor", *both), status=1)
    assert "is set for both pressure and flow" in refused.stderr


@pytest.mark.parametrize("trouble", ["gap", "0 V"])
def test_flow_that_is_lost_or_out_of_range_is_unknown_and_costs_no_pressure(
    rig: IioRig, trouble: str
) -> None:
    def is_bad(time_s: float) -> bool:
        return time_s % 2 < 0.5

    flow = plug_two(rig, lambda t: 0 if is_bad(t) and trouble == "0 V" else swing(t))
    flow.lost = lambda time_s: is_bad(time_s) and trouble == "gap"
    pairs = read_both(rig, f"device={FLOW_AT}", "filtered=1")[1][:400]
    assert 100 <= [flow for _, flow in pairs].count(None) <= 106
    assert max(abs(pa - flow) for pa, flow in pairs if flow is not None) < 0.4


def test_sensors_names_two_chips_by_address_and_its_flow_lines_work(
    rig: IioRig, tmp_path: Path
) -> None:
    rig.plug(adc(lambda t: 1650, name="ads1015", at=FLOW_AT))
    rig.plug(adc(lambda t: 1600, name="ads1015", at="1-0048"))
    shown = run(*rig.command(BREATHCTL, "sensors")).stdout
    assert "do not show which" in shown and 'sensor:\n  device: "1-0048"' in shown
    lines = re.sub(r"(?m)^  #(?! With)", "  ", shown[shown.index("\nsensor:") :])
    assert 'oxygen_flow:\n      device: "1-0049"' in lines
    config = (ROOT / "config/breathd.yaml").read_text() + lines
    (tmp_path / "breathd.yaml").write_text(config)
    run(BREATHD, "--check-config", tmp_path / "breathd.yaml")


def doctor_on_flow(gateway: Gateway) -> Any:
    command = [BREATHCTL, "doctor", "--config", gateway.config, "--no-wait", "--format=json"]
    checks = json.loads(subprocess.run(list(map(str, command)), capture_output=True).stdout)
    return next(check for check in checks if check["check"] == "flow")


def test_a_flow_sensor_that_is_lost_and_back_costs_no_pressure(tmp_path: Path) -> None:
    pressure, flow = record_waves(tmp_path, 1200, 10, flow_sensor=True)
    with Bedside(tmp_path, sensor=WITH_FLOW) as bed:
        bed.wave = pressure
        chip = adc(bed.when_due(lambda t: flow_mv(flow(t))), name="ads1015", at=FLOW_AT)
        bed.connect(chip)
        with bed.running():
            bed.pass_time(6 * MINUTE_S)
            assert "Oxygen flow   2.0 L/min, by the flow sensor" in bed.ctl("status").stdout
            assert doctor_on_flow(bed)["finding"] == "The flow sensor gives 2.0 L/min."
            assert "Live: oxygen_flow_l_min" in bed.ctl("watch", "--duration", 1).stdout

            bed.rig.unplug(chip)
            assert "was unplugged" in bed.wait_for_log("flow_sensor_lost")
            header, row, *_ = bed.ctl("record", "-", "--duration", 1).stdout.splitlines()
            assert header == "time_s,pressure_pa,oxygen_flow_l_min" and row.endswith(",")
            bed.pass_time(8 * MINUTE_S)
            status = bed.tick()
            assert status["phase"]["flow_l_min"] is None and status["phase"]["state"] == "in_use"
            assert doctor_on_flow(bed)["result"] == "failed"

            bed.connect(chip)
            bed.clocks.skip(5)  # until it is looked for again
            wait_for(lambda: not bed.tick()["faults"], "the flow sensor to be back")
            bed.pass_time(2 * MINUTE_S)
            status = bed.tick()
    assert status["phase"]["flow_l_min"] == pytest.approx(2, abs=0.03)
    assert status["source"]["gaps"] == 0 and bed.sensor.starts == 1
    assert bed.technical() == ["flow_sensor_lost raised", "flow_sensor_lost cleared"]
    sql = "SELECT avg(rate_bpm) FROM phases WHERE start_s BETWEEN ? AND ? + 480"
    lost_s = bed.rows("SELECT min(time_s) FROM messages WHERE topic = 'technical'")[0][0]
    assert bed.rows(sql, lost_s - 120, lost_s - 120)[0][0] == pytest.approx(16, abs=2.5)


@pytest.mark.parametrize("millivolts, cause", [(1340, "one value"), (3300, "ends of its range")])
def test_a_stuck_flow_sensor_is_a_fault_and_gives_no_flow(
    tmp_path: Path, millivolts: float, cause: str
) -> None:
    with Bedside(tmp_path, sensor=WITH_FLOW) as bed:
        wave: list[Wave] = [lambda time_s: millivolts]
        bed.connect(adc(bed.when_due(lambda time_s: wave[0](time_s)), at=FLOW_AT))
        with bed.running():
            bed.pass_time(6 * MINUTE_S)
            assert cause in bed.wait_for_log("flow_sensor_stuck")
            bed.assert_the_rate_is_right()
        assert bed.rows("SELECT flow_l_min FROM open_slot") == [(None,)]
        with bed.running():
            wave[0] = lambda time_s: flow_mv(0) + math.sin(time_s**2)
            bed.pass_time(6 * MINUTE_S)
            assert bed.technical() == ["flow_sensor_stuck raised"]
            wave[0] = lambda time_s: flow_mv(2) + math.sin(time_s**2)
            bed.pass_time(7 * MINUTE_S)
    assert bed.technical() == ["flow_sensor_stuck raised", "flow_sensor_stuck cleared"]


@pytest.mark.parametrize(
    "swing_pa, faults",
    [(500, ["tube_blocked"]), (20000, ["tube_blocked"]), (0, [])],
    ids=["kink", "kink past the sensor's range", "switched off"],
)
def test_a_blocked_tube_is_told_as_that(tmp_path: Path, swing_pa: float, faults: list[str]) -> None:
    with Bedside(tmp_path, sensor=WITH_FLOW) as bed:
        l_min = [2]
        bed.connect(adc(bed.when_due(lambda t: flow_mv(l_min[0]) + math.sin(t**2)), at=FLOW_AT))
        with bed.running():
            bed.pass_time(2 * MINUTE_S)
            l_min[0] = 0
            bed.wave = lambda t: swing_pa * math.sin(t * 1.73) + 0.02 * math.sin(t**2)
            bed.pass_time(10 * MINUTE_S)
            assert [fault["code"] for fault in bed.tick()["faults"]] == faults
            l_min[0], bed.wave = 2, breathing_pa
            bed.pass_time(2 * MINUTE_S)
            assert bed.tick()["faults"] == []


def test_the_pulses_of_a_demand_valve_are_no_low_flow(tmp_path: Path) -> None:
    home = simulated(days=0.1, rate_hz=25, wearing="always", pulse_dose=True, flow_sensor=True)
    gateway = Gateway(tmp_path, home, prescription={"flow_l_min": 2})
    gateway.run()
    assert gateway.alerts() == []
    assert gateway.rows("SELECT in_use_s > 8000, flow_l_min FROM open_slot") == [(1, None)]
    ((phases, rate_bpm),) = gateway.rows("SELECT count(rate_bpm), avg(rate_bpm) FROM phases")
    assert phases >= 7 and rate_bpm == pytest.approx(16, abs=1.5)


@pytest.mark.parametrize("columns, rate_bpm", [(3, pytest.approx(12, abs=0.2)), (2, None)])
def test_a_ventilated_patient_has_a_rate_only_with_a_flow_sensor(
    tmp_path: Path, columns: int, rate_bpm: object
) -> None:
    home = {"wearing": "never", "time_constant_s": 60, "flow_sensor": True}
    ripple, flow = record_simulation(tmp_path, 2 * 3600, 10, **home)
    rows = [["time_s", "pressure_pa", "oxygen_flow_l_min"]]
    for i, (pa, l_min) in enumerate(zip(ripple, flow)):
        turn = 2 * math.pi * i / 50
        breath_pa = 10 * math.sin(turn) + 3 * math.sin(2 * turn)
        rows.append([f"{i / 10}", f"{pa + breath_pa:.3f}", f"{l_min}"])
    file = tmp_path / "ventilated.csv"
    file.write_text("".join(",".join(row[:columns]) + "\n" for row in rows))
    recording = {"file": str(file), "start": "2026-01-05T06:05:00Z"}
    gateway = Gateway(tmp_path, recording=recording, sensor={"response": "direct"})
    gateway.run()
    assert gateway.rows("SELECT rate_bpm FROM slots") == [(rate_bpm,)]
    assert bool(gateway.technical()) == (rate_bpm is None)


def test_a_flow_above_the_prescription_reaches_every_reader(tmp_path: Path) -> None:
    day = date.today() - timedelta(days=2)
    home = simulated(
        start=f"{day}T00:00:00Z",
        days=0.35,
        wearing="always",
        flow_sensor=True,
        machine={"flow_l_min": 5},
    )
    patient = {"id": "1", "system": "https://clinic.example/"}
    gateway = Gateway(tmp_path, home, prescription={"flow_l_min": 2}, patient=patient)
    with Receiver() as receiver:
        gateway.configure(receivers=[{"url": receiver.url}])
        gateway.run()
        summary = receiver.wait_for("slot_summary")
    (notice,) = gateway.alerts()
    check_message(notice)
    assert notice["type"] == "high_flow_notice.opened" and notice["timestamp"] < f"{day}T01:05"
    assert notice["data"]["notice"]["flow_l_min"] == pytest.approx(5, abs=0.05)
    assert summary["data"]["signals"]["flow_l_min"] == pytest.approx(5, abs=0.05)
    assert summary["status"]["headline"] == "Oxygen flow is above the prescription"
    assert "3151-8" in gateway.ctl("export", "--format", "fhir").stdout
    assert "Oxygen flow" in gateway.ctl("report").stdout
    with Ward(tmp_path / "ward") as ward:
        ward.enrol("test-gateway").send(notice, summary)
        page = ward.sign_in().get("/patients/1").text
    assert "above the prescription since" in page and "latest: 5.0 L/min" in page
