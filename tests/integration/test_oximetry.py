"""breathctl oximetry on every form of file, and breathctl pap on a card with an oximeter."""

import csv
import json
import shutil
import struct
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, Callable
from xml.etree import ElementTree

import pytest
from pytest import approx

from rigs.pap import patient_flow, write_card_file, write_session
from rigs.programs import breathctl
from rigs.recordings import Edf, Signal

START = datetime(2026, 3, 4, 23, 30)  # its date can be read in either order
Reading = tuple[int, int] | None
Row = Callable[[datetime, object, object], str]


def reading_at(second: int) -> Reading:
    """An hour at 96%, with 12 dips to 93% and 12 to 89%, between two stretches with no finger."""
    if not 600 <= second < 4200:
        return None
    return {5: 93, 10: 89}.get(second % 300 // 20, 96), 60 if second % 60 < 40 else 80


NIGHT = [reading_at(second) for second in range(4500)]
FIGURES = {
    "valid_h": 1,
    "mean_spo2_percent": 95.33,
    "under_90_percent": 6.67,
    "odi3": 24,
    "odi4": 12,
    "pulse_bpm": 60,
    "lowest_spo2_percent": 89,
}
UNKNOWN = dict.fromkeys(FIGURES) | {"valid_h": 0}

# The header, a row, the seconds between rows, and what stands for no SpO2 and no pulse.
FORMS: dict[str, tuple[str, Row, int, tuple[object, object]]] = {
    "phone": (
        "Time,Oxygen Level,Pulse Rate,Motion,O2 Reminder,PR Reminder",
        lambda t, s, p: f"{t:%H:%M:%S %b %d %Y},{s},{p},0,0,0",
        2,
        ("--", "--"),
    ),
    "phone, day first": (
        "Time,Oxygen Level,Pulse Rate,Motion",
        lambda t, s, p: f"{t:%H:%M:%S %d/%m/%Y},{s},{p},0",
        4,
        ("--", "--"),
    ),
    "desktop": (
        "Time,SpO2(%),Pulse Rate(bpm),Motion,SpO2 Reminder,PR Reminder,",
        lambda t, s, p: f'"{t:%I:%M:%S%p %b %d, %Y}",{s},{p},0,0,0,',
        4,
        (255, 65535),
    ),
    "contec": (
        "DATE,TIME,SPO2,PULSE",
        lambda t, s, p: f"{t:%Y-%m-%d, %H:%M:%S}, {s}, {p}",
        1,
        (127, 255),
    ),
    "emay": (
        "Date,Time,SpO2(%),PR(bpm)",
        lambda t, s, p: f"{t.month}/{t.day}/{t.year},{t:%I:%M:%S %p},{s},{p}",
        1,
        ("", ""),
    ),
    "plain": (
        "time_s,spo2_percent,pulse_bpm",
        lambda t, s, p: f"{t.timestamp():.0f},{s},{p}",
        1,
        (0, 0),
    ),
}


def write(path: Path, form: str, night: list[Reading] = NIGHT, start: datetime = START) -> Path:
    header, row, step, none = FORMS[form]
    seconds = range(0, len(night), step)
    lines = [row(start + timedelta(seconds=i), *(night[i] or none)) for i in seconds]
    path.write_text("\n".join([header, *lines, ""]))
    return path


def read(path: Path, *options: object) -> Any:
    return json.loads(breathctl("oximetry", path, "--format", "json", *options).stdout)


def figures(got: Any) -> dict[str, Any]:
    return {key: got[key] for key in FIGURES}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_night_or_no_readings(tmp_path: Path, form: str) -> None:
    got = read(write(tmp_path / "night.csv", form))
    assert figures(got) == FIGURES
    assert got["start_time"].startswith("2026-03-04T23:30") and got["recorded_h"] == 1.25
    assert figures(read(write(tmp_path / "empty.csv", form, [None] * 2400))) == UNKNOWN


def test_a_date_that_nothing_settles_is_unknown_and_costs_no_figure(tmp_path: Path) -> None:
    path = write(tmp_path / "night.csv", "emay", start=datetime(2026, 3, 4, 1))
    done = breathctl("oximetry", path, "--format", "json")
    got = json.loads(done.stdout)
    assert figures(got) == FIGURES and got["start_time"] is None and "--date-order" in done.stderr
    assert read(path, "--date-order", "mdy")["start_time"].startswith("2026-03-04T01:00")


def test_uneven_rows_make_no_value_between_a_reading_and_a_code(tmp_path: Path) -> None:
    times = [i + (i > 5000) * 0.5 for i in range(7200)]
    rows = [f"{time},{0 if i % 50 == 49 else 96},70" for i, time in enumerate(times)]
    (tmp_path / "night.csv").write_text("\n".join(["time_s,spo2_percent,pulse_bpm", *rows]))
    got = read(tmp_path / "night.csv")
    assert (got["lowest_spo2_percent"], got["odi3"]) == (96, 0)


@pytest.mark.parametrize("label, none", [("SaO2", 127), ("SpO2", 0)])
def test_a_sleep_study_with_a_faster_pulse_channel(tmp_path: Path, label: str, none: int) -> None:
    spo2 = [reading[0] if reading else none for reading in NIGHT]
    pulse = [reading[1] if reading else 511 for reading in NIGHT for _ in range(4)]
    signals = [
        Signal("Flow", "", 10),
        Signal(label, "%", 1, [round(v * 32767 / 127) for v in spo2], (0, 127), (0, 32767)),
        Signal("Pulse", "bpm", 4, pulse, (0, 511), (0, 511)),
    ]
    assert figures(read(Edf(signals, len(NIGHT)).write(tmp_path / "study.edf"))) == FIGURES


def test_text_csv_and_the_page_agree(tmp_path: Path) -> None:
    path, page = write(tmp_path / "night.csv", "phone"), tmp_path / "night.svg"
    text = breathctl("oximetry", path, "--target", 94, "--plot", page).stdout
    for words in "mean 95.3%", "6.67% of the valid time", "Under 94%       13.33%", "24.0 an hour":
        assert words in text
    drawn = " ".join(ElementTree.parse(page).getroot().itertext())
    for words in "from 2026-03-04 23:30", "mean 95.3%, lowest 89%", "ODI3 24.0/h", "median 60/min":
        assert words in drawn
    (row,) = csv.DictReader(breathctl("oximetry", path, "--format", "csv").stdout.splitlines())
    assert {key: float(row[key]) for key in FIGURES} == FIGURES


@pytest.mark.parametrize(
    "header, step, cause",
    [
        ("time_s,pulse_bpm", 1, "the spo2 is needed"),
        ("time_s,purity", 1, "'purity' is not labelled as the spo2"),
        ("time_s,SpO2 alarm limit", 1, "give --channel spo2=2"),
        ("time_s,Max SpO2", 1, "give --channel spo2=2"),
        ("time_s,spo2", 3600, "3600 s apart"),
    ],
)
def test_what_is_no_night_is_refused(tmp_path: Path, header: str, step: int, cause: str) -> None:
    path = tmp_path / "other.csv"
    path.write_text("\n".join([header, *(f"{i * step},93" for i in range(100))]))
    said = breathctl("oximetry", path, status=1).stderr
    assert cause in said and "other.csv" in said


def test_a_reading_a_minute_counts_no_dips(tmp_path: Path) -> None:
    path = tmp_path / "watch.csv"
    path.write_text("\n".join(["time_s,spo2", *(f"{i * 60},{96 - i % 2 * 8}" for i in range(60))]))
    got = read(path)
    assert (got["valid_h"], got["under_90_percent"], got["odi3"]) == (1, 50, None)


def write_oximetry(folder: Path, start: datetime, night: list[Reading], kind: str = "SAD") -> Path:
    signals: list[tuple[object, ...]] = [
        ("Pulse.1s", "bpm", -10000, 10000, 60),
        ("SpO2.1s", "%", -10000, 10000, 60),
    ]
    minutes = [[r or (-1, -1) for r in night[i : i + 60]] for i in range(0, len(night), 60)]
    records = [struct.pack("<120h", *(r[1] for r in m), *(r[0] for r in m)) for m in minutes]
    return write_card_file(folder, start, kind, signals, records)


def test_a_card_shows_the_nights_that_had_an_oximeter(tmp_path: Path) -> None:
    card, flow = tmp_path / "card", patient_flow(180)
    write_session(card, START, flow)
    unplugged = write_oximetry(card, START, [None] * 600)
    assert "SpO2" not in breathctl("pap", card).stdout
    text = breathctl("oximetry", unplugged).stdout
    assert "no readings" in text and "0%" not in text

    second = START + timedelta(1)
    write_session(card, second, flow)
    first_half = write_oximetry(card, second, NIGHT[:2400], "SA2")
    shutil.copy(first_half, first_half.with_name(f"{first_half.stem} (1).edf"))
    write_oximetry(card, second + timedelta(seconds=2400), NIGHT[2400:], "SA2")
    nights = json.loads(breathctl("pap", card, "--format", "json").stdout)["nights"]
    shown = [figures(night | {"valid_h": night["oximetry_h"]}) for night in nights]
    assert shown == [UNKNOWN, approx(FIGURES)]
    assert "95.33" in breathctl("pap", card).stdout
    assert "breathctl pap" in breathctl("oximetry", card, status=1).stderr

    write_oximetry(card, second + timedelta(1), NIGHT)
    assert "oximetry but no use are left out (1)" in breathctl("pap", card).stderr


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("header", ["time_s,pulse,spo2", "time,pulse,spo2", "time_s,pulse,sats"])
@pytest.mark.parametrize("mark", ["", "# "])
def test_joined_files_must_keep_their_columns_in_place(
    tmp_path: Path, mark: str, header: str, separator: str
) -> None:
    path = tmp_path / "joined.csv"
    first, second = [f"{i},84,97" for i in range(500)], [f"{i},97,84" for i in range(500, 600)]
    rows = [f"{mark}time_s,spo2,pulse", *first, mark + header, *second]
    path.write_text("\n".join(rows).replace(",", separator))
    assert "line 502: the columns change places" in breathctl("oximetry", path, status=1).stderr


def test_the_zone_may_be_in_the_name_of_the_date(tmp_path: Path) -> None:
    path = tmp_path / "zoned.csv"
    rows = [f"2026-03-14,23:30:{second:02},93" for second in range(60)]
    path.write_text("\n".join(["Date (UTC+09:00),Time,SpO2", *rows]))
    start = datetime.fromisoformat(read(path)["start_time"])
    assert start == datetime.fromisoformat("2026-03-14T23:30:00+09:00")


@pytest.mark.parametrize("pulse", ["Pulse [min^-1]", "pulse_1_min", "Pulse (1 min avg)"])
def test_a_minute_in_a_name_is_no_minimum(pulse: str) -> None:
    text = f"time_s,spo2,{pulse}\n" + "".join(f"{i},93,71\n" for i in range(4000))
    assert ",71," in breathctl("oximetry", "-", "--format", "csv", stdin=text).stdout


@pytest.mark.parametrize("hour", [1, 23])
def test_a_time_in_parts_is_refused_with_the_way_to_read_it(hour: int) -> None:
    times = [divmod((hour * 3600 + 3000 + i) % 86400, 3600) for i in range(5000)]
    text = "Year,Month,Day,Hour,Minute,Second,SpO2\n"
    text += "".join(f"2026,3,14,{h},{s // 60},{s % 60},93\n" for h, s in times)
    assert "only a part of the time" in breathctl("oximetry", "-", stdin=text, status=1).stderr
    breathctl("oximetry", "-", "--sample-rate", 1, "--time-column", "none", stdin=text)


@pytest.mark.parametrize("remark", ["spo2 pulse sensor reset", "# spo2 and pulse"])
def test_a_remark_that_names_columns_is_no_header(remark: str) -> None:
    rows = [f"{i} 93 71" + f"\n{remark}" * (i == 500) for i in range(4000)]
    breathctl("oximetry", "-", stdin="\n".join(["time_s spo2 pulse", *rows]))
