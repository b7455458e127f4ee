"""CSV recordings as spreadsheets and loggers save them."""

import math
import random
from datetime import datetime, timedelta
from pathlib import Path
from typing import Callable, Iterable

import pytest
from pytest import approx

from rigs.recordings import Samples, inspect, refusal, refusal_of_each, samples, samples_of_each

COUNT = 60
TIMES_S = [i / 25 for i in range(COUNT)]
FLOW = [round(math.sin(i / 5), 4) for i in range(COUNT)]
PRESSURE = [round(8 + math.cos(i / 5), 2) for i in range(COUNT)]
HEADER = "time_s,flow_l_s,pressure_cmh2o\n"
BODY = "".join(f"{t:.2f},{f},{p}\n" for t, f, p in zip(TIMES_S, FLOW, PRESSURE))
PLAIN = HEADER + BODY
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")
START = datetime(2026, 3, 14, 23, 59, 59)


def table(header: str, row: Callable[[float, float, float], str]) -> str:
    return "\n".join([header, *map(row, TIMES_S, FLOW, PRESSURE)]) + "\n"


def stamped(header: str, form: str, suffix: str = "") -> str:
    def row(time_s: float, flow: float, pressure: float) -> str:
        return f"{(START + timedelta(seconds=time_s)).strftime(form)}{suffix},{flow},{pressure}"

    return table(header + ",flow,pressure", row)


def save(folder: Path, content: str | bytes, name: object = "recording") -> Path:
    path = folder / f"{name}.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def assert_is_the_recording(read: Samples) -> None:
    assert read.rate_hz == 25
    assert read.time_s == approx(TIMES_S, abs=1e-5)
    assert read.flow == approx(FLOW, abs=1e-4)
    assert read.pressure == approx(PRESSURE, abs=1e-3)
    assert read.after_gaps_s == []


FORMS: dict[str, str | bytes] = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "Excel's Unicode text": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": PLAIN.encode("utf-16-be"),
    "Windows-1252": ("Gerät – Nacht\n" + PLAIN).encode("cp1252"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "no last line end": PLAIN.rstrip(),
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": '"' + EUROPEAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "separator line": "sep=|\n" + PLAIN.replace(",", "|"),
    "aligned": table("time (s)  flow  pressure", lambda t, f, p: f"{t:8.2f} {f:9.4f} {p:7.2f}"),
    "spaces and a last separator": PLAIN.replace(",", ", ").replace("\n", ",\n"),
    "quoted names": '"Time (s)","FLOW [L/s]","Mask Pressure, cmH2O"\n' + BODY,
    "title": "Night report\n\nExported,2026-03-15\nRate,25\n2026\n,,\n" + PLAIN,
    "no header": BODY,
    "title and no header": "Night report\n" + BODY,
    "NumPy": table("# time_s flow pressure", lambda t, f, p: f"{t:.18e} {f:.18e} {p:.18e}"),
    "pandas": table(",t,flow,pressure", lambda t, f, p: f"{t * 25:.0f},{t},{f},{p}"),
    "row of units": table(
        "Time,Flow,Pressure\nms,L/min,Pa", lambda t, f, p: f"{t * 1000},{f * 60},{p * 98.0665}"
    ),
    "units in cells": table("time_s,flow_l_s,pressure", lambda t, f, p: f"{t} s,{f} L/s,{p}"),
    "thousands": table("time_ms,flow,pressure", lambda t, f, p: f'"{t * 1000:,.0f}",{f},{p}'),
    "typographic minus": PLAIN.replace("-", "\u2212"),
    "blank rows and comments": PLAIN.replace("\n0.40", '\n\n  \n,,\n# a " remark\n0.40') + "\n\n",
    "header again": PLAIN.replace("\n0.40", "\n" + HEADER + "0.40"),
    "totals": PLAIN + "Total,1.5,480\n",
    "torn last line": PLAIN + "2",
    "zeros after a power cut": PLAIN + "\0" * 100,
    "other columns": table(
        "note,pressure,flow,time", lambda t, f, p: f'"a, ""b""\nc",{p},{f},{t + 100:.2f}'
    ),
    "milliseconds": table("millis,flow,pressure", lambda t, f, p: f"{t * 1000:.0f},{f},{p}"),
    "Unix milliseconds": table(
        "timestamp,flow,pressure", lambda t, f, p: f"{1.77e12 + t * 1000:.0f},{f},{p}"
    ),
    "ISO 8601": stamped("timestamp", "%Y-%m-%dT%H:%M:%S.%f", "+05:30"),
    "local time": stamped("when", "%Y-%m-%d %H:%M:%S.%f"),
    "American time": stamped("when", "%m/%d/%Y %I:%M:%S.%f %p"),
    "date and time apart": stamped("Date,Time", "%d.%m.%Y,%H:%M:%S.%f"),
    "time over midnight": stamped("Time", "%H:%M:%S.%f"),
    "minutes over the hour": stamped("Time", "%M:%S.%f"),
}


@pytest.fixture(scope="module")
def read_forms(tmp_path_factory: pytest.TempPathFactory) -> dict[str, Samples]:
    folder = tmp_path_factory.mktemp("forms")
    return dict(zip(FORMS, samples_of_each([save(folder, FORMS[form], form) for form in FORMS])))


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_samples(read_forms: dict[str, Samples], form: str) -> None:
    assert_is_the_recording(read_forms[form])


@pytest.mark.parametrize("header", ["flow,pressure", ""])
def test_no_time_column_needs_a_sample_rate(tmp_path: Path, header: str) -> None:
    path = save(tmp_path, table(header, lambda t, f, p: f"{f},{p}"))
    assert "--sample-rate" in refusal(path)
    assert_is_the_recording(samples(path, "--sample-rate", 25))


@pytest.mark.parametrize("header", ["Fluss", ""])
def test_one_column_with_decimal_commas_is_not_two(tmp_path: Path, header: str) -> None:
    path = save(tmp_path, table(header, lambda t, f, p: str(f).replace(".", ",")))
    assert samples(path, "--sample-rate", 25).flow == approx(FLOW)


def test_a_time_unit_that_is_assumed_is_said_and_one_in_doubt_is_asked(tmp_path: Path) -> None:
    def counted(step: int) -> Path:
        return save(
            tmp_path, table("time,flow,pressure", lambda t, f, p: f"{t * 25 * step:.0f},{f},{p}")
        )

    read = samples(counted(40))
    assert_is_the_recording(read)
    assert "taken as milliseconds" in read.note
    assert "--time-unit" in refusal(counted(40000))
    assert_is_the_recording(samples(counted(40000), "--time-unit", "us"))
    assert_is_the_recording(samples(counted(1), "--sample-rate", 25))
    assert_is_the_recording(samples(counted(7), "--time-column", "none", "--sample-rate", 25))


def test_a_sample_rate_that_contradicts_the_time_is_refused(tmp_path: Path) -> None:
    assert "25 samples a second, not 100" in refusal(save(tmp_path, PLAIN), "--sample-rate", 100)


def test_a_date_that_reads_both_ways_is_asked_about(tmp_path: Path) -> None:
    path = save(tmp_path, "time,flow\n03/04/2026 10:00:00,1\n03/04/2026 10:00:01,2\n")
    assert "line 2, column 1 (time)" in refusal(path)
    assert "--date-order" in refusal(path)
    assert inspect(path, "--date-order", "dmy")["start"] == "2026-04-03T10:00:00+00:00"
    assert inspect(path, "--date-order", "mdy")["start"] == "2026-03-04T10:00:00+00:00"


@pytest.mark.parametrize(
    "readings",
    [
        ["03-29 01:59:58", "03-29 01:59:59", "03-29 03:00:00", "03-29 03:00:01"],
        ["03-29 01:59:58", "03-29 01:59:59", "03-29 02:00:00", "03-29 02:00:01"],
        ["10-25 02:59:58", "10-25 02:59:59", "10-25 02:00:00", "10-25 02:00:01"],
        ["10-25 02:59:58", "10-25 02:59:59", "10-25 03:00:00", "10-25 03:00:01"],
    ],
)
def test_daylight_saving_is_no_gap_whether_or_not_the_logger_follows_it(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, readings: list[str]
) -> None:
    monkeypatch.setenv("TZ", "Europe/Berlin")
    path = save(tmp_path, "time,flow\n" + "".join(f"2026-{text},1\n" for text in readings))
    assert samples(path).time_s == [0, 1, 2, 3]


def test_an_unknown_cell_is_a_gap(tmp_path: Path) -> None:
    cells = ["", "NaN", "-inf", "1e999", "9.9e37", "n/a", "#DIV/0!"]
    tables = [PLAIN.replace(f"0.40,{FLOW[10]}", f"0.40,{cell}") for cell in cells]
    reads = samples_of_each([save(tmp_path, text, i) for i, text in enumerate(tables)])
    for cell, read in zip(cells, reads, strict=True):
        assert read.after_gaps_s == [0.44], cell
        assert read.time_s == approx(TIMES_S[:10] + TIMES_S[11:])
        assert read.flow == approx(FLOW[:10] + FLOW[11:])


def wave(time_s: float) -> float:
    return math.sin(2 * math.pi * 0.3 * time_s)


def logged(folder: Path, rows: Iterable[tuple[str, float]]) -> Path:
    """From each row's timestamp, and the time at which it was really taken."""
    return save(folder, "time_s,flow\n" + "".join(f"{s},{wave(t):.5f}\n" for s, t in rows))


def worst_error(read: Samples) -> float:
    return max(abs(flow - wave(time_s)) for time_s, flow in zip(read.time_s, read.flow))


def test_one_lost_sample_and_a_long_break_stay_gaps(tmp_path: Path) -> None:
    kept = [i / 100 for i in range(17000) if i != 500 and not 2000 <= i < 14000]
    path = logged(tmp_path, ((f"{t:.2f}", t) for t in kept))
    read = samples(path)
    assert read.after_gaps_s == [5.01, 140]
    assert read.time_s == approx(kept)
    summary = inspect(path)
    assert (summary["duration_s"], summary["gaps"], summary["gap_s"]) == (170, 2, 120.01)


@pytest.mark.parametrize(
    "rate_hz, decimals", [(256, 6), (128, 2), (80, 2), (60, 2), (100, 0), (4000, 3), (12.8, 1)]
)
def test_rounded_timestamps_give_the_true_rate(
    tmp_path: Path, rate_hz: float, decimals: int
) -> None:
    times = [i / rate_hz for i in range(6000)]
    read = samples(logged(tmp_path, ((f"{t:.{decimals}f}", t) for t in times)))
    assert (read.rate_hz, read.after_gaps_s, len(read.flow)) == (rate_hz, [], 6000)
    assert worst_error(read) < 1e-4


def test_jitter_leaves_the_samples_alone_and_hides_no_gap(tmp_path: Path) -> None:
    jitter = random.Random(1)
    times = [i / 100 for i in range(9000) if not 5000 <= i < 5020]
    read = samples(logged(tmp_path, ((f"{t + jitter.uniform(0, 0.008):.6f}", t) for t in times)))
    assert read.rate_hz == 100
    assert read.after_gaps_s == approx([50.2], abs=0.01)
    assert read.flow == approx([wave(t) for t in times], abs=1e-4)


def test_samples_that_arrive_in_bursts_are_spread_out(tmp_path: Path) -> None:
    rows = ((f"{i // 10 / 10 + i % 10 * 2e-5:.6f}", i / 100) for i in range(6000))
    read = samples(logged(tmp_path, rows))
    assert (read.rate_hz, read.after_gaps_s) == (100, [])
    assert worst_error(read) < 1e-4


def test_a_logger_that_slows_down_does_not_drift(tmp_path: Path) -> None:
    delay = random.Random(2)
    times = [0.0]
    for i in range(20000):
        times.append(times[-1] + 0.01 + i * 5e-8 + delay.expovariate(2000))
    read = samples(logged(tmp_path, ((f"{t:.6f}", t) for t in times)))
    assert read.after_gaps_s == []
    assert read.time_s[-1] == approx(times[-1], abs=0.02)
    assert worst_error(read) < 0.01


def test_time_running_backwards_far_into_a_file_names_the_line(tmp_path: Path) -> None:
    times = [i / 100 for i in range(5000)] + [49.5]
    path = logged(tmp_path, ((f"{t:.2f}", t) for t in times))
    assert "line 5002: the time runs backwards, by 0.49 s" in refusal(path)


def test_a_rate_that_halves_is_reported(tmp_path: Path) -> None:
    times = [i / 100 for i in range(5000)] + [50 + i / 50 for i in range(500)]
    path = logged(tmp_path, ((f"{t:.2f}", t) for t in times))
    assert "fallen from 100 Hz to about 50 Hz" in refusal(path)


def test_bad_input_is_named(tmp_path: Path) -> None:
    cases: list[tuple[str | bytes, str]] = [
        (PLAIN.replace("\n0.40,", "\n0.30,"), "line 12: the time runs backwards"),
        (PLAIN + "99999999,0,0\n", "line 62: the time jumps ahead"),
        (PLAIN.replace("\n0.40,", "\n0.40,about "), "line 12, column 2 (flow_l_s): 'about"),
        (PLAIN.replace("\n0.00,", "\n0.00,about "), "line 2, column 2 (flow_l_s): 'about"),
        (PLAIN.replace("\n0.40,", "\n0.4.0,"), "line 12, column 1 (time_s): '0.4.0'"),
        (PLAIN.replace("\n0.40,", '\n0.40,"'), "line 12: a quote is opened"),
        (PLAIN.replace(".", ","), "line 2: 6 cells in a table of 3 columns"),
        ("time_s\tflow\n0\t1,234\n1\t1,235\n", "decimal comma or a thousands comma"),
        ("time_s,flow\n0,1\n0,2\n0,3\n", "stands still"),
        ("time_s,flow\n0,1\n0.000001,2\n", "the limit is 100000"),
        (HEADER, "too few rows"),
        ("t,flow\n2,0\n1,0\n0,0\n", "line 3: the time runs backwards"),
        ("time_s,flow\n0,\n0.5,\n", "no row has a number"),
        ("", "the file is empty"),
        ("\n\n", "the file has no rows"),
        (b"PK\x03\x04\x14\x00", "save the sheet as CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
    ]
    paths = [save(tmp_path, content, i) for i, (content, _) in enumerate(cases)]
    for (_, complaint), message in zip(cases, refusal_of_each(paths)):
        assert complaint in message


def test_an_ambiguous_channel_lists_the_candidates(tmp_path: Path) -> None:
    path = save(tmp_path, "t,Nasal flow,Oral flow,SpO2\n0,1,2,97\n0.5,3,4,98\n")
    assert "any of 2 'Nasal flow', 3 'Oral flow'; choose with --channel flow=" in refusal(path)
    for choice in ("oral flow", "flow=Oral", "3"):
        assert samples(path, "--channel", choice).flow == [2, 4]
    assert "the channels are 2 'Nasal flow'" in refusal(path, "--channel", "thorax")
    assert "one channel each for flow or pressure" in refusal(path, "--channel", "flux=2")


def test_units_are_converted_or_asked_for(tmp_path: Path) -> None:
    path = save(tmp_path, "t,flow (counts),pressure (kPa)\n0,60,0.980665\n0.5,30,0\n")
    assert "'flow (counts)' is in 'counts'" in refusal(path)
    read = samples(path, "--unit", "L/min")
    assert (read.flow, read.pressure) == ([1, 0.5], [10, 0])


def test_a_channel_chosen_by_its_unit_alone_is_said(tmp_path: Path) -> None:
    read = samples(save(tmp_path, "t,Débit (mL/s),SpO2\n0,500,97\n0.5,250,98\n"))
    assert read.flow == [0.5, 0.25]
    assert "'Débit (mL/s)' is taken as the flow" in read.note
