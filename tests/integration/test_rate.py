"""breathctl rate, as a user runs it."""

import csv
import json
import math
from pathlib import Path

import pytest

from rigs.programs import breathctl


def recording(
    seconds: float, hz: float = 25, bpm: float = 15, size: float = 5, unit: str = "pa"
) -> str:
    times = (i / hz for i in range(round(seconds * hz)))
    rows = (f"{t:.4f},{size * math.sin(math.tau * bpm / 60 * t):.6f}\n" for t in times)
    return f"time_s,pressure_{unit}\n" + "".join(rows)


def phases(text: str, *options: object) -> list[dict[str, str]]:
    done = breathctl("rate", "-", "--format", "csv", *options, stdin=text)
    return list(csv.DictReader(done.stdout.splitlines()))


@pytest.mark.parametrize("sensor", ["derivative", "direct"])
@pytest.mark.parametrize("hz", [10, 30, 100])
def test_every_whole_phase_has_its_rate(sensor: str, hz: int) -> None:
    rows = phases(recording(90, hz, bpm=22), "--sensor", sensor)
    assert [row["start_s"] for row in rows] == ["0", "30", "60"]
    assert [float(row["rate_bpm"]) for row in rows] == pytest.approx([22] * 3, abs=0.25)
    assert {row["state"] for row in rows} == {"in_use"}


def test_later_samples_change_no_earlier_row() -> None:
    assert phases(recording(75)) == phases(recording(300))[:2]


def test_a_gap_has_no_rate_and_says_why() -> None:
    lines = recording(90).splitlines(keepends=True)
    done = breathctl("rate", "-", "--format=json", stdin="".join(lines[:800] + lines[1400:]))
    first, lost, last = json.loads(done.stdout)
    assert (lost["rate_bpm"], lost["state"], lost["reason"]) == (None, "unusable", "gap")
    assert [first["rate_bpm"], last["rate_bpm"]] == pytest.approx([15, 15], abs=0.25)


def test_text_ends_with_a_summary() -> None:
    text = breathctl("rate", "-", "--phase", 60, stdin=recording(120)).stdout
    assert "Phases: 2 (2 in use, 0 idle, 0 off, 0 unusable)" in text
    assert "Mean rate: 15.0/min" in text


def test_units_are_converted() -> None:
    assert phases(recording(30, size=0.005, unit="kpa")) == phases(recording(30))


def test_a_faint_signal_gets_advice_that_works() -> None:
    faint = recording(30, size=0.01)
    assert "--min-amplitude" in breathctl("rate", "-", stdin=faint).stderr
    assert phases(faint, "--min-amplitude", 0.002)[0]["state"] == "in_use"


def test_a_short_recording_says_so() -> None:
    assert "shorter than one phase" in breathctl("rate", "-", stdin=recording(20)).stderr


@pytest.mark.parametrize("hz", [5, 5000])
def test_a_sample_rate_out_of_range_is_refused(tmp_path: Path, hz: int) -> None:
    path = tmp_path / "tube.csv"
    path.write_text(recording(1000 / hz, hz))
    message = breathctl("rate", path, status=1).stderr
    assert f"tube.csv: has {hz} samples a second, and 10 to 2000 are needed" in message


def triangle(seconds: int) -> str:
    """What a smooth, silent concentrator gives a direct sensor, at 16.5 turns a minute."""
    rows = (f"{i / 25},{20 * abs(i / 25 * 16.5 / 60 % 1 - 0.5):.3f}\n" for i in range(seconds * 25))
    return "time_s,pressure_pa\n" + "".join(rows)


def test_a_clock_is_a_machine_and_the_summary_drops_its_first_rates() -> None:
    rows = phases(triangle(300), "--sensor", "direct")
    assert {(row["state"], row["machine_period_s"]) for row in rows[4:]} == {("idle", "3.64")}
    assert float(rows[-1]["machine_pa"]) == pytest.approx(9, abs=1.5)
    done = breathctl("rate", "-", "--sensor", "direct", stdin=triangle(300))
    assert "Mean rate" not in done.stdout
    assert "some rates from 0 s to 30 s may be its own" in done.stderr


def test_with_a_cylinder_no_machine_is_looked_for() -> None:
    rows = phases(triangle(300), "--sensor", "direct", "--supply", "cylinder")
    assert [float(row["rate_bpm"]) for row in rows] == pytest.approx([16.5] * 10, abs=0.2)


def with_column(text: str, label: str, cells: list[str]) -> str:
    """Each cell stands for a phase."""
    header, *rows = text.splitlines()
    rows = [f"{row},{cells[i * len(cells) // len(rows)]}\n" for i, row in enumerate(rows)]
    return f"{header},{label}\n" + "".join(rows)


@pytest.mark.parametrize(
    "label, cell, options",
    [
        ("oxygen_flow_l_min", "3", []),
        ("O2 Flow (L/s)", "0.05", []),
        ("Outlet", "3", ["--channel", "oxygen_flow=Outlet"]),
    ],
)
def test_empty_flow_cells_are_no_gap(label: str, cell: str, options: list[str]) -> None:
    rows = phases(with_column(recording(120), label, ["", cell, "", cell]), *options)
    assert [row["oxygen_flow_l_min"] for row in rows] == ["", "3.00", "", "3.00"]
    assert [float(row["rate_bpm"]) for row in rows] == pytest.approx([15] * 4, abs=0.25)


def test_no_other_column_is_taken_for_the_oxygen_flow() -> None:
    alone = phases(recording(30))
    assert phases(with_column(recording(30), "Flow (L/min)", ["3"])) == alone
    unlabelled = with_column(recording(30), "", ["3"]).split("\n", 1)[1]
    assert phases(unlabelled, "--channel", 2) == alone


def test_an_unknown_sensor_is_bad_usage() -> None:
    assert "direct" in breathctl("rate", "-", "--sensor", "flow", status=2).stderr
