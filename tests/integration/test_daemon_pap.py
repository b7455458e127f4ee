"""The daemon's pap profile, from samples to the messages at a receiver."""

import math
from pathlib import Path
from typing import Any

import pytest

from rigs.daemon import Gateway, simulated
from rigs.iio import IioRig, adc
from rigs.pap import LEAK_L_S, PRESSURE_CMH2O, patient_flow, write_csv
from rigs.programs import breathctl, wait_for
from rigs.receiver import Receiver, write_secret


def reports(receiver: Receiver, span: str) -> list[Any]:
    found = (message["data"] for message in receiver.messages("pap_report"))
    return sorted((data for data in found if data["span"] == span), key=lambda d: str(d["start"]))


def test_simulated_nights_reach_the_receiver(tmp_path: Path) -> None:
    night = {"mode": "bilevel", "bedtime_h": 1, "night_h": 2, "apneas_per_h": 10}
    with Receiver() as receiver:
        hook = {"url": receiver.url, "signing_secret_file": write_secret(tmp_path)}
        gateway = Gateway(
            tmp_path,
            simulated(start="2026-01-06T00:00:00Z", days=1.4, rate_bpm=14),
            profile="pap",
            pap={"simulator": night | {"hypopneas_per_h": 10}},
            receivers=[hook],
        )
        gateway.run()
        receiver.check_all()

    nights, intervals = reports(receiver, "night"), reports(receiver, "interval")
    assert [n["start"][:16] for n in nights] == ["2026-01-06T01:00", "2026-01-07T01:00"]
    for report in nights:
        assert report["observed_h"] == pytest.approx(1.96, abs=0.02)
        assert report["ahi"] == pytest.approx(20, abs=6)
    adherence = nights[-1]["adherence"]
    assert (adherence["first_night"], adherence["nights"]) == ("2026-01-05", 2)
    assert (adherence["nights_4h"], adherence["outcome"]) == (0, "too_early")
    assert "adherence" not in intervals[0]
    for form in "text", "html":
        page = breathctl("report", "--config", gateway.config, "--format", form, "--output", "-")
        assert "4 h or more on 0 of" in page.stdout
    assert 12 <= len(intervals) <= 14
    assert sum(i["apneas"] for i in intervals) == sum(n["apneas"] for n in nights)
    rates = gateway.rows("SELECT rate_bpm FROM slots WHERE rate_bpm IS NOT NULL")
    assert rates and all(rate == pytest.approx(14, abs=2.5) for (rate,) in rates)


def test_a_rising_rate_raises_the_same_alert_as_on_oxygen(tmp_path: Path) -> None:
    """To be quick, each night has only the minutes from which the trend takes its phases."""
    lines = ["time_s,flow,pressure"]
    for day, rate_bpm in enumerate([15, 15.3, 14.8, 15.1] * 4 + [17, 19, 21, 22]):
        for start_s in range(day * 86400, day * 86400 + 8 * 1200, 1200):
            for i in range(320):
                flow = LEAK_L_S + 0.4 * math.sin(math.tau * rate_bpm * i / 600)
                lines.append(f"{start_s + i / 10:.1f},{flow:.3f},10")
    path = tmp_path / "nights.csv"
    path.write_text("\n".join(lines) + "\n")
    recording = {"file": path, "start": "2026-01-05T00:00:00Z"}
    gateway = Gateway(
        tmp_path, profile="pap", recording=recording, pap={"report_interval_min": 720}
    )
    gateway.run()
    assert [alert["type"] for alert in gateway.alerts()].count("breathing_alert.opened") == 1


def test_only_a_whole_night_is_reported_as_unused(tmp_path: Path) -> None:
    """Two short stretches with the blower off, 26 hours apart."""
    times = [start + i / 10 for start in (0, 26 * 3600) for i in range(3000)]
    path = tmp_path / "off.csv"
    path.write_text("time_s,flow,pressure\n" + "".join(f"{t:.1f},0,0\n" for t in times))
    recording = {"file": path, "start": "2026-01-05T11:00:00Z"}
    gateway = Gateway(tmp_path, profile="pap", recording=recording)
    gateway.run()
    sql = "SELECT night, observed_s, end_s - start_s, rate_bpm FROM pap_reports"
    assert gateway.rows(sql) == [(1, 0, 24 * 3600, None)]


def test_a_recording_is_read_as_breathctl_reads_it(tmp_path: Path) -> None:
    flow = [value + LEAK_L_S for value in patient_flow(300, apneas_s=[100])]
    columns = {"flow": flow, "pressure": [PRESSURE_CMH2O] * len(flow)}
    recording = {"file": write_csv(tmp_path / "a.csv", columns), "start": "2026-01-05T23:00:00Z"}
    gateway = Gateway(tmp_path, profile="pap", recording=recording)
    gateway.run()
    sql = "SELECT apneas, rate_bpm, leak_l_s, pressure_cmh2o FROM pap_reports WHERE night"
    assert gateway.rows(sql) == [pytest.approx((1, 15, LEAK_L_S, PRESSURE_CMH2O), rel=0.01)]


def total_l_s(time_s: float) -> float:
    return LEAK_L_S + math.pi / 8 * math.sin(math.pi / 2 * time_s)


def drop_pa(time_s: float) -> float:
    return (total_l_s(time_s) / 0.107) ** 2


LIVE_WAVES = {
    "differential": drop_pa,
    "flow": total_l_s,
    "mask": lambda time_s: 981,
    "upstream": lambda time_s: 3981,
    "throat": lambda time_s: 3981 - drop_pa(time_s),
    "ambient": lambda time_s: 3000,
}


@pytest.mark.parametrize("roles", ["differential mask", "flow mask", "upstream throat ambient"])
def test_live_sensors_give_reports(tmp_path: Path, roles: str) -> None:
    channels = {
        role: {"device": "ad7606", "channel": f"voltage{number}", "gain": 1}
        for number, role in enumerate(roles.split())
    }
    gateway = Gateway(
        tmp_path,
        profile="pap",
        sensor={"rate_hz": 25, "channels": channels},
        pap={"report_interval_min": 1},
    )
    sql = "SELECT rate_bpm, tidal_volume_l, leak_l_s, pressure_cmh2o FROM pap_reports"
    with IioRig(tmp_path, speed=100) as rig:
        rig.plug(adc(*(LIVE_WAVES[role] for role in channels)))
        with gateway.running(wrap=rig.command):
            first = wait_for(lambda: gateway.rows(sql + " WHERE NOT night"), "a report")[0]
    assert first == pytest.approx((15, 0.5, LEAK_L_S, PRESSURE_CMH2O), rel=0.02)
