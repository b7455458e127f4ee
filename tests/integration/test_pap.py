"""breathctl pap and breathctl calibrate venturi."""

import csv
import json
import math
from datetime import datetime
from pathlib import Path
from typing import Any

import pytest
from rigs.pap import (
    LEAK_L_S,
    PRESSURE_CMH2O,
    RATE_HZ,
    patient_flow,
    write_csv,
    write_events,
    write_session,
)
from rigs.programs import breathctl

FLOW = patient_flow(180, apneas_s=[100])
TOTAL = [flow + LEAK_L_S for flow in FLOW]
DROP = [(flow / 0.107) ** 2 for flow in TOTAL]
MASK_PA = PRESSURE_CMH2O * 98.0665


def steady(value: float) -> list[float]:
    return [value] * len(FLOW)


def pap(*arguments: object) -> Any:
    return json.loads(breathctl("pap", *arguments, "--format", "json").stdout)


@pytest.fixture
def total(tmp_path: Path) -> Path:
    columns = {"flow_l_s": TOTAL, "pressure_cmh2o": steady(PRESSURE_CMH2O)}
    return write_csv(tmp_path / "night.csv", columns)


@pytest.mark.parametrize(
    "inputs, columns",
    [
        ("total-flow", {"flow_l_s": TOTAL, "pressure_cmh2o": steady(PRESSURE_CMH2O)}),
        (
            "total-flow",
            {
                "Mask pressure (hPa)": steady(MASK_PA / 100),
                "Flow (L/min)": [60 * flow for flow in TOTAL],
            },
        ),
        ("patient-flow", {"patient_flow": FLOW, "pressure": steady(PRESSURE_CMH2O)}),
        ("differential", {"differential_pa": DROP, "pressure_pa": steady(MASK_PA)}),
        (
            "differential",
            {"Differential pressure (Pa)": DROP, "Mask pressure (Pa)": steady(MASK_PA)},
        ),
        (
            "venturi",
            {
                "upstream_pa": steady(MASK_PA),
                "throat_pa": [MASK_PA - drop for drop in DROP],
            },
        ),
        (
            "venturi",
            {
                "PU": steady(1e5 + MASK_PA),
                "PT": [1e5 + MASK_PA - drop for drop in DROP],
                "PA": steady(1e5),
            },
        ),
    ],
)
def test_each_arrangement_is_told_by_its_labels(
    tmp_path: Path, inputs: str, columns: dict[str, list[float]]
) -> None:
    got = pap(write_csv(tmp_path / "night.csv", columns))
    assert got["inputs"] == inputs
    assert got["rate_bpm"] == pytest.approx(15, abs=0.1)
    assert got["tidal_volume_l"] == pytest.approx(0.5, abs=0.01)
    assert got["ie_ratio"] == pytest.approx(1, abs=0.05)
    assert got["pressure_cmh2o"] == pytest.approx(PRESSURE_CMH2O)
    leak = None if inputs == "patient-flow" else pytest.approx(LEAK_L_S, rel=0.01)
    assert got["leak_l_s"] == leak
    assert got["ahi"] == pytest.approx(21, abs=1)
    [event] = got["events"]
    assert event["kind"] == "apnea" and event["start_time"] is None
    assert [event["start_s"], event["end_s"]] == pytest.approx([100, 116], abs=1)


def test_lists_and_formats_agree(total: Path) -> None:
    def rows(*options: str) -> list[dict[str, str]]:
        out = breathctl("pap", total, "--format", "csv", *options).stdout
        return list(csv.DictReader(out.splitlines()))

    document = pap(total, "--interval", 1)
    [night] = rows()
    assert float(night["ahi"]) == document["ahi"] and night["device_apneas"] == ""
    assert pap(total, "--interval", 1, "--list", "intervals") == document["intervals"]
    assert [interval["apneas"] for interval in document["intervals"]] == [0, 0, 1]
    reasons = [phase["reason"] for phase in rows("--list", "phases")]
    assert reasons == ["", "", "", "apnea", "", ""]
    assert float(rows("--list", "breaths")[9]["duration_s"]) == 4
    assert "apneas 1, hypopneas 0" in breathctl("pap", total).stdout


def test_no_breathing_gives_nulls_and_advice(tmp_path: Path) -> None:
    path = write_csv(tmp_path / "off.csv", {"flow": steady(0), "pressure": steady(0)})
    done = breathctl("pap", path, "--format", "json", "--plot", tmp_path / "off.svg")
    got = json.loads(done.stdout)
    assert got["ahi"] is None and got["rate_bpm"] is None and got["events"] == []
    assert "check the channels" in done.stderr


def test_flow_without_a_leak_is_pointed_out(tmp_path: Path) -> None:
    path = write_csv(tmp_path / "a.csv", {"flow": FLOW, "pressure": steady(10)})
    assert "--inputs patient-flow" in breathctl("pap", path).stderr
    assert pap(path, "--inputs", "patient-flow")["leak_l_s"] is None


@pytest.mark.parametrize(
    "flow, pressure, inputs, complaint, unit",
    [
        ([60 * q for q in FLOW], 10, "patient-flow", "L a breath", "flow=L/min"),
        ([1000 * q for q in FLOW], 10, "patient-flow", "L a breath", "flow=mL/s"),
        ([60 * q for q in TOTAL], 10, "total-flow", "no blower gives", "flow=L/min"),
        (TOTAL, MASK_PA, "total-flow", "no device gives 981 cmH2O", "pressure=Pa"),
        (TOTAL, MASK_PA / 1000, "total-flow", "stays under 2 cmH2O", "pressure=kPa"),
    ],
)
def test_an_impossible_value_names_the_unit_that_mends_it(
    tmp_path: Path, flow: list[float], pressure: float, inputs: str, complaint: str, unit: str
) -> None:
    path = write_csv(tmp_path / "a.csv", {"flow": flow, "pressure": steady(pressure)})
    advice = breathctl("pap", path, "--inputs", inputs).stderr
    assert complaint in advice and f"--unit {unit}" in advice
    done = breathctl("pap", path, "--inputs", inputs, "--unit", unit, "--format", "json")
    assert done.stderr == ""
    assert json.loads(done.stdout)["tidal_volume_l"] == pytest.approx(0.5, abs=0.01)


def test_a_flow_limit_is_no_flow_and_a_set_pressure_no_venturi(tmp_path: Path) -> None:
    others = {"Flow Limit": steady(0), "Pressure (cmH2O)": steady(12), "Mask Pressure": steady(10)}
    flow = {"Flow Mask (L/min)": [60 * q for q in TOTAL]}
    got = pap(write_csv(tmp_path / "a.csv", flow | others))
    assert (got["inputs"], got["pressure_cmh2o"], round(got["rate_bpm"])) == ("total-flow", 10, 15)
    tied = write_csv(tmp_path / "b.csv", {"Flow Mask": TOTAL} | others)
    assert "'Flow Mask', 3 'Flow Limit'" in breathctl("pap", tied, status=1).stderr


def test_a_channel_that_is_absent_is_not_asked_for(tmp_path: Path) -> None:
    path = write_csv(tmp_path / "a.csv", {"flow": TOTAL, "SpO2 (%)": steady(97)})
    complaint = breathctl("pap", path, status=1).stderr
    assert "pressure is needed, and the file has no channel" in complaint and "--" not in complaint


def test_bad_input_is_refused(tmp_path: Path) -> None:
    slow = "time_s,flow,pressure\n" + "".join(f"{i},0.5,10\n" for i in range(50))
    assert "10 are needed" in breathctl("pap", "-", stdin=slow, status=1).stderr
    assert "no *_BRP.edf files" in breathctl("pap", tmp_path, status=1).stderr
    (tmp_path / "20260105_230000_BRP.edf").touch()
    assert "holds any samples" in breathctl("pap", tmp_path, status=1).stderr
    assert "--simulate" in breathctl("pap", status=2).stderr


@pytest.fixture
def card(tmp_path: Path) -> Path:
    """Two nights. The first has a mask break and a nap, and begins with empty files."""
    root = tmp_path / "card [1]"
    first, second = root / "DATALOG/20260105", root / "DATALOG/20260106"
    write_session(first, datetime(2026, 1, 5, 22), [])
    write_events(first, datetime(2026, 1, 5, 22), [])
    (first / "20260105_210000_EVE.edf").touch()
    (first / "20260105_210000_BRP.edf").touch()
    start = datetime(2026, 1, 5, 23, 58)
    write_session(first, start, FLOW)
    write_events(first, start, ["Recording starts", "Obstructive Apnea", "Hypopnea"])
    write_session(first, datetime(2026, 1, 6, 0, 3), patient_flow(180), "Débit")
    write_session(first, datetime(2026, 1, 6, 11, 50), patient_flow(180))
    write_session(second, datetime(2026, 1, 6, 12, 10), patient_flow(120))
    return root


def test_a_card_is_read_by_nights_from_noon_to_noon(card: Path) -> None:
    done = breathctl("pap", card, "--format", "json")
    [note] = done.stderr.splitlines()
    assert "empty: 20260105_210000_BRP.edf, 20260105_210000_EVE.edf, 20260105_220000_BRP" in note
    got = json.loads(done.stdout)
    first, second = got["nights"]
    assert [first["night"], second["night"]] == ["2026-01-05", "2026-01-06"]
    assert first["observed_h"] * 60 == pytest.approx(9, abs=0.5)
    assert second["observed_h"] * 60 == pytest.approx(2, abs=0.2)
    assert (first["device_apneas"], first["device_hypopneas"]) == (1, 1)
    assert second["device_apneas"] is None
    assert got["leak_l_s"] is None and got["rate_bpm"] == pytest.approx(15, abs=0.1)
    [event] = got["events"]
    assert event["start_time"].startswith("2026-01-05T23:59:")
    assert "2 of 2 with use" in breathctl("pap", card).stdout


def test_parts_of_a_card_read_alike(card: Path) -> None:
    whole = pap(card)
    assert pap(card / "DATALOG") == whole
    assert pap(card / "DATALOG/20260105")["nights"] == whole["nights"][:1]
    session = pap(card / "DATALOG/20260105/20260105_235800_BRP.edf")
    assert session["inputs"] == "patient-flow" and session["events"] == whole["events"]


def test_damaged_and_copied_files_are_named_and_cost_nothing_else(card: Path) -> None:
    before = pap(card)
    night = card / "DATALOG/20260105"
    (night / "20260106_030000_BRP.edf").write_bytes(b"0       " + b"\xff" * 2000)
    copied = (night / "20260105_235800_BRP.edf").read_bytes()
    (night / "20260105_235801_BRP.edf").write_bytes(copied)
    done = breathctl("pap", card, "--format", "json")
    assert "030000_BRP.edf" in done.stderr and "235801_BRP.edf" in done.stderr
    assert json.loads(done.stdout) == before | {"damaged_files": 2}


def test_a_simulated_night_is_scored_and_drawn(tmp_path: Path) -> None:
    got = pap("--simulate", "bilevel", "--plot", tmp_path / "night.html")
    [night] = got["nights"]
    assert 4 < got["ahi"] < 10
    assert night["observed_h"] == pytest.approx(7.46, abs=0.02)
    assert night["unusual_leak_s"] == pytest.approx(900, abs=30)
    assert (tmp_path / "night.html").read_text().count("<figure") == 5


def bench(sign: int = 1, still_s: int = 5) -> dict[str, list[float]]:
    """Three strokes of 3 L through a Venturi of alpha 0.12, whose sensor reads 7 Pa high."""
    strokes = range(12 * RATE_HZ)
    flow = [0.0] * still_s * RATE_HZ
    flow += [3 * math.pi / 8 * abs(math.sin(math.pi * i / 100)) for i in strokes]
    return {"differential": [7 + sign * (q / 0.12) ** 2 for q in flow], "flow": flow}


@pytest.mark.parametrize("options", [[], ["--volume", 9]])
def test_a_venturi_is_calibrated(tmp_path: Path, options: list[object]) -> None:
    path = write_csv(tmp_path / "bench.csv", bench())
    done = breathctl("calibrate", "venturi", path, "--format", "json", *options)
    got = json.loads(done.stdout)
    assert got["venturi_alpha"] == pytest.approx(0.12, rel=0.005)
    assert got["venturi_zero_pa"] == pytest.approx(7)


@pytest.mark.parametrize(
    "columns, advice",
    [
        (bench(sign=-1), "swap"),
        (bench(sign=0), "too little air"),
        (bench(still_s=0), "begin with no flow"),
        (bench() | {"flow": steady(1)}, "square root"),
    ],
)
def test_a_bad_calibration_is_refused(
    tmp_path: Path, columns: dict[str, list[float]], advice: str
) -> None:
    path = write_csv(tmp_path / "bench.csv", columns)
    assert advice in breathctl("calibrate", "venturi", path, status=1).stderr
