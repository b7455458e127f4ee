"""The daemon's belts profile, from each kind of source."""

import math
from pathlib import Path

import pytest

from rigs.daemon import Gateway, simulated
from rigs.iio import IioRig, adc
from rigs.programs import wait_for
from rigs.receiver import Receiver

RATES = "SELECT rate_bpm, heart_rate_bpm FROM phases WHERE rate_bpm IS NOT NULL"


def abdomen_mv(time_s: float) -> float:
    return 900 + 40 * math.sin(2 * math.pi * 18 / 60 * time_s)


def thorax_mv(time_s: float) -> float:
    return abdomen_mv(time_s) + 1.2 * math.sin(2 * math.pi * 81 / 60 * time_s)


def belts_gateway(folder: Path, calibration: str) -> Gateway:
    file = folder / "calibration"
    file.write_text(calibration)
    return Gateway(
        folder, profile="belts", belts={"calibration_file": file}, phases={"interval_s": 0}
    )


def test_the_heart_rate_goes_out_with_the_summary(tmp_path: Path) -> None:
    gateway = belts_gateway(tmp_path, "")
    gateway.configure(simulated(start="2026-03-02T07:45:00Z", days=0.012))
    with Receiver() as receiver:
        gateway.configure(
            belts={"simulator": {"heart_rate_bpm": 95}}, receivers=[{"url": receiver.url}]
        )
        gateway.run()
        [summary] = receiver.messages("slot_summary")
    assert summary["data"]["heart_rate_bpm"] == pytest.approx(95, abs=3)


def test_a_damaged_calibration_does_not_stop_the_rates(tmp_path: Path) -> None:
    recording = tmp_path / "belts.csv"
    rows = [f"{i / 25},{abdomen_mv(i / 25)},{thorax_mv(i / 25)}\n" for i in range(1500)]
    recording.write_text("Time,Abdo,Chest\n" + "".join(rows))
    gateway = belts_gateway(tmp_path, "rubbish\n")
    gateway.configure(recording={"file": recording})
    gateway.run()
    assert "uncalibrated" in gateway.log()
    assert gateway.rows(RATES) == [pytest.approx((18, 81), abs=0.5)] * 2


def test_live_belts_use_the_calibration_of_their_posture(tmp_path: Path) -> None:
    gateway = belts_gateway(tmp_path, "breathd-belts-calibration 1\nleft ratio 0.002 0.004 0 0\n")
    channels = {
        role: {"device": "ad7606", "channel": f"voltage{number}"}
        for number, role in enumerate(["thorax", "abdomen", "posture"])
    }
    levels = {"back": 0, "front": 1100, "left": 2200, "right": 3300}
    gateway.configure(
        sensor={"rate_hz": 50, "channels": channels}, belts={"posture_levels": levels}
    )
    with IioRig(tmp_path, speed=60) as rig:
        rig.plug(adc(thorax_mv, abdomen_mv, lambda time_s: 2150))
        with gateway.running(wrap=rig.command):

            def measured() -> dict[str, object] | None:
                phase = gateway.ask("stream")["phase"]
                return phase if phase and phase["heart_rate_bpm"] else None

            phase = wait_for(measured, "a heart rate")
    assert (phase["rate_bpm"], phase["heart_rate_bpm"]) == pytest.approx((18, 81), abs=1)
    assert (phase["posture"], phase["tidal_volume_l"]) == ("left", pytest.approx(0.48, 0.03))
