"""breathctl belts and breathctl calibrate belts, as a user runs them."""

import csv
import json
import math
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pytest

from rigs.programs import breathctl

RATE_HZ = 40
HEADER = "breathd-belts-calibration 1\n"


def record(path: Path, seconds: int = 90, mix: float = 0.2) -> Path:
    """Breaths of 0.5 L at 12/min and a heart at 77, where K1 is 0.01 and K2 is 0.02."""
    rows = ["time_s,thorax,abdomen,flow_l_s"]
    for i in range(seconds * RATE_HZ):
        time_s = i / RATE_HZ
        speed = 2 * math.pi / 5
        volume = 0.25 * math.sin(speed * time_s)
        chest = volume * (0.5 + mix * math.sin(time_s / 4))
        heart = 0.005 * math.sin(2 * math.pi * 77 / 60 * time_s)
        flow = 0.25 * speed * math.cos(speed * time_s)
        thorax, abdomen = 300 + (chest + heart) / 0.02, (volume - chest) / 0.01 - 80
        rows.append(f"{time_s},{thorax:.4f},{abdomen:.4f},{flow:.5f}")
    path.write_text("\n".join(rows) + "\n")
    return path


def as_json(*arguments: object) -> Any:
    return json.loads(breathctl(*arguments, "--format", "json").stdout)


@pytest.fixture
def belts(tmp_path: Path) -> Path:
    return record(tmp_path / "belts.csv")


def test_uncalibrated_output_has_rates_and_no_litres(belts: Path) -> None:
    summary = as_json("belts", belts, "--uncalibrated")
    assert summary["rate_bpm"] == pytest.approx(12, abs=0.2)
    assert summary["heart_rate_bpm"] == pytest.approx(77, abs=1)
    assert (summary["tidal_volume_l"], summary["calibrated"]) == (None, False)
    text = breathctl("belts", belts, "--uncalibrated").stdout
    assert "not calibrated" in text and "(L" not in text
    waves = breathctl("belts", belts, "--uncalibrated", "--waveforms", "-").stdout
    assert {row["unit"] for row in csv.DictReader(waves.splitlines())} == {"arbitrary"}


def test_calibrating_gives_litres(belts: Path, tmp_path: Path) -> None:
    kept = ["--calibration", tmp_path / "kept"]
    [found] = as_json("calibrate", "belts", belts, *kept)
    assert (found["posture"], found["method"]) == ("back", "least-squares")
    assert (found["k_abdomen"], found["k_thorax"]) == pytest.approx((0.01, 0.02), 0.02)

    waves, plot = tmp_path / "waves.csv", tmp_path / "plot.svg"
    summary = as_json("belts", belts, *kept, "--waveforms", waves, "--plot", plot)
    assert summary["tidal_volume_l"] == pytest.approx(0.5, 0.02)
    rows = {row["time_s"]: row for row in csv.DictReader(waves.read_text().splitlines())}
    assert float(rows["40.00"]["flow"]) == pytest.approx(math.pi / 10, 0.1)
    assert (rows["40.00"]["unit"], rows["1.00"]["flow"]) == ("L", "")
    assert "(L/s)" in "".join(ElementTree.parse(plot).getroot().itertext())
    assert not as_json("belts", belts, *kept, "--posture", "left")["calibrated"]


def test_a_posture_is_added_to_those_kept(belts: Path, tmp_path: Path) -> None:
    kept = tmp_path / "kept"
    kept.write_text(HEADER + "front ratio 1 2 3 4\n")
    chamber = ["--chamber-radius", 100, "--chamber-travel", 47.75]
    [found] = as_json(
        "calibrate", "belts", belts, "--calibration", kept, "--posture=left", *chamber
    )
    assert found["k_abdomen"] == pytest.approx(0.01, 0.02)
    assert "front ratio 1 2 3 4\nleft known-volume" in kept.read_text()
    assert sorted(tmp_path.iterdir()) == [belts, kept]


def test_belts_that_move_alike_are_said_to(tmp_path: Path) -> None:
    alike = record(tmp_path / "alike.csv", mix=0)
    done = breathctl("calibrate", "belts", alike, "--dry-run", "--format", "csv")
    assert "too much alike" in done.stderr
    assert done.stdout.splitlines()[1].startswith("back,ratio,")


@pytest.mark.parametrize(
    "text, complaint",
    [
        ("breathd-belts-calibration 2\n", "line 1: format version 2"),
        ("time_s,thorax\n", "line 1: not a calibration"),
        (HEADER + "\nback ratio 1 nan 0 0\n", "line 3: 'nan' is not a number"),
        (HEADER + "back ratio 1 2\n", "line 2: needs a posture"),
    ],
)
def test_a_bad_calibration_is_named_and_left_alone(
    belts: Path, tmp_path: Path, text: str, complaint: str
) -> None:
    kept = tmp_path / "kept"
    kept.write_text(text)
    for command in (["belts"], ["calibrate", "belts"]):
        done = breathctl(*command, belts, "--calibration", kept, status=1)
        assert f"{kept}: {complaint}" in done.stderr
    assert kept.read_text() == text


def test_each_phase_has_a_row_and_a_gap_has_no_rate(belts: Path) -> None:
    lines = belts.read_text().splitlines()
    del lines[1 + 32 * RATE_HZ : 1 + 58 * RATE_HZ]
    done = breathctl("belts", "-", "--format", "csv", stdin="\n".join(lines))
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert [(row["start_s"], row["reason"]) for row in rows] == [
        ("0", ""),
        ("30", "gap"),
        ("60", ""),
    ]
    assert rows[1]["rate_bpm"] == rows[1]["heart_rate_bpm"] == ""


def test_a_short_recording_has_no_rate(tmp_path: Path) -> None:
    done = breathctl("belts", record(tmp_path / "short.csv", 5), "--format", "json")
    assert json.loads(done.stdout)["rate_bpm"] is None
    assert "too short" in done.stderr


def test_mistakes_lose_nothing(belts: Path) -> None:
    before = belts.read_text()
    refusal = breathctl("belts", belts, "--waveforms", belts, status=2).stderr
    assert "overwrite" in refusal and belts.read_text() == before
    assert "--dry-run" in breathctl("calibrate", "belts", "--simulate", status=2).stderr
    slow = "time_s,thorax,abdomen\n0,1,1\n1,2,2\n2,1,1\n"
    assert "belts need 10" in breathctl("belts", "-", stdin=slow, status=1).stderr
