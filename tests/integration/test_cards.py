"""breathctl pap on whole ResMed cards: no night is lost in silence."""

import gzip
import json
import shutil
import zipfile
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any, Callable

import pytest
from pytest import approx

from rigs.pap import patient_flow, write_details, write_events, write_session
from rigs.pap import write_signals, write_summary
from rigs.programs import breathctl

FLOW = patient_flow(180, apneas_s=[100])
FIRST = date(2026, 1, 5)
BEDTIME = datetime(2026, 1, 5, 23)
DATES = ["2026-01-05", "2026-01-06", "2026-01-07"]


def write_night(card: Path, start: datetime) -> Path:
    folder = card / f"DATALOG/{start:%Y%m%d}"
    write_events(folder, start, ["Recording starts", "Obstructive Apnea"])
    write_details(folder, start, 3)
    return write_session(folder, start, FLOW)


@pytest.fixture
def card(tmp_path: Path) -> Path:
    for night in range(3):
        write_night(tmp_path / "card", BEDTIME + timedelta(night))
    return tmp_path / "card"


def read(path: Path) -> tuple[Any, str]:
    done = breathctl("pap", path, "--format", "json")
    return json.loads(done.stdout), done.stderr


def column(got: Any, name: str) -> list[Any]:
    return [night[name] for night in got["nights"]]


def test_the_summary_stands_in_for_nights_without_flow(card: Path) -> None:
    shutil.rmtree(card / "DATALOG/20260106")
    write_summary(card, FIRST - timedelta(2), [-1, 300, 3, 480, 400, 0, -1, -1])
    got, notes = read(card)
    assert notes == ""
    assert column(got, "night") == ["2026-01-04", *DATES]
    assert column(got, "source") == ["device", "flow", "device", "both"]
    assert column(got, "used_h") == approx([5, 0.05, 8, 6.667], abs=0.005)
    assert column(got, "device_leak_l_s") == [0.2] * 4 and column(got, "device_ahi") == [3.5] * 4
    assert column(got, "ahi") == approx([3.5, 21, 3.5, 21], abs=1)
    assert column(got, "rate_bpm") == approx([14, 15, 14, 15], abs=0.1)
    assert column(got, "apneas") == [None, 1, None, 1]
    adherence = got["adherence"]
    assert (adherence["nights"], adherence["nights_4h"], adherence["nights_unknown"]) == (6, 3, 0)
    text = breathctl("pap", card).stdout
    assert "4 of 6 with use" in text and "12 L/min beyond the vent, by the device" in text
    assert read(card / "DATALOG")[0] == got


@pytest.mark.parametrize("label, name", [("Duration", "STR.edf"), ("Maskendauer", "old.edf")])
def test_a_summary_alone_gives_adherence(tmp_path: Path, label: str, name: str) -> None:
    minutes = [240] * 21 + [239] * 9 + [0] * 20 + [60]
    path = write_summary(tmp_path, FIRST, minutes, label).rename(tmp_path / name)
    got = read(tmp_path)[0]
    assert got == read(path)[0] and got["ahi"] is None and got["device_ahi"] == 3.5
    wanted = {"outcome": "met", "best_30_percent": 70, "last_30_percent": 0, "nights": 51}
    assert wanted.items() <= got["adherence"].items()
    text = breathctl("pap", path, "--plot", tmp_path / "a.html").stdout
    assert "The last 30 days have 0 (0%), which is below it" in text


def test_detail_files_stand_in_where_there_is_no_summary(card: Path) -> None:
    write_details(card, datetime(2026, 1, 9, 7), 420, leak_label="Fuites")
    got = read(card)[0]
    assert column(got, "night") == [*DATES, "2026-01-08", "2026-01-09"]
    assert column(got, "device_h") == [0.05, 0.05, 0.05, 5, 2]
    assert column(got, "device_leak_l_s") == [0.1] * 5
    assert column(got, "pressure_cmh2o") == [10, 10, 10, 9, 9]


@pytest.mark.parametrize(
    "kind, rate, volume",
    [
        ("PLD", "RespRate.2s", "TidVol.2s"),
        ("PLD", "RR", "Vt"),
        ("PLD", "AF", "Vt"),
        ("PLD", "FR", "VC"),
        ("STR", "RR Med", "Tid Vol Med"),
        ("STR", "AF Med", "TV Med"),
        ("STR", "FR Med", "VC Med"),
    ],
)
def test_rate_and_volume_are_found_in_each_language(
    tmp_path: Path, kind: str, rate: str, volume: str
) -> None:
    write_signals(tmp_path, BEDTIME, kind, {"Mask Dur": 480, rate: 14, volume: 0.45})
    got = read(tmp_path)[0]
    assert column(got, "rate_bpm") == [14] and column(got, "tidal_volume_l") == [0.45]


def test_events_of_a_session_without_flow_are_not_spread_over_the_rest(tmp_path: Path) -> None:
    write_events(tmp_path, BEDTIME - timedelta(hours=2), ["Recording starts", "Hypopnea"])
    write_events(tmp_path, BEDTIME, ["Recording starts", "Obstructive Apnea"])
    write_session(tmp_path, BEDTIME, FLOW)
    got, notes = read(tmp_path)
    assert column(got, "device_ahi") == [None]
    assert "1 of the device's events are from a session with no flow file" in notes

    write_events(tmp_path, BEDTIME + timedelta(1), ["Recording starts"])
    write_session(tmp_path, BEDTIME + timedelta(1), FLOW)
    got = read(tmp_path)[0]
    assert column(got, "device_ahi") == [None, 0] and got["device_ahi"] is None
    assert "Device's AHI    unknown" in breathctl("pap", tmp_path).stdout


def move_about(card: Path) -> Path:
    (card / "DATALOG/20260105").rename(card / "20260105")
    (card / "a/b/c").mkdir(parents=True)
    (card / "DATALOG/20260106").rename(card / "a/b/c/night")
    (card / "20260105/._20260105_230000_BRP.edf").write_bytes(b"\0\5\26\7" * 1024)
    return card


def rename_files(card: Path) -> Path:
    for path in list(card.rglob("*.edf")):
        path.rename(path.with_name(f"{path.stem.lower()} (1).EDF"))
    return card


def pack_files(card: Path) -> Path:
    for path in list(card.rglob("*.edf")):
        path.with_suffix(".edf.gz").write_bytes(gzip.compress(path.read_bytes()))
        path.unlink()
    return card


def pack_card(card: Path) -> Path:
    with zipfile.ZipFile(card.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(card.rglob("*"), reverse=True):
            archive.write(path, path.relative_to(card.parent))
    return card.with_suffix(".zip")


@pytest.mark.parametrize(
    "change",
    [move_about, rename_files, pack_files, pack_card, lambda card: pack_card(pack_files(card))],
)
def test_however_a_card_was_copied_it_reads_the_same(
    card: Path, change: Callable[[Path], Path]
) -> None:
    write_summary(card, FIRST, [3, 3, 3, 300])
    before = read(card)
    assert len(before[0]["nights"]) == 4
    assert read(change(card)) == before


def test_a_backup_counts_once_and_completes_a_file_that_was_cut(card: Path) -> None:
    before = read(card)[0]
    shutil.copytree(card / "DATALOG", card / "Backup of card")
    cut = card / "DATALOG/20260106/20260106_230000_BRP.edf"
    cut.write_bytes(cut.read_bytes()[:8000])
    got, notes = read(card)
    assert got == before | {"damaged_files": 9}
    assert notes.count("it is a copy") == 8 and f"{cut}: it is shorter" in notes


def test_every_recording_that_is_left_out_is_named(card: Path) -> None:
    packed = gzip.compress(write_night(card, BEDTIME + timedelta(3)).read_bytes())
    files = {
        "20260108_230001_BRP.edf.gz": packed[:-40],
        "20260109_230000_BRP.edf": b"<html>" * 200,
        "20260110_230000_PLD.edf": b"",
        "STR.edf": b"0       " + b"?" * 900,
        "night.edf": b"x",
        "older.zip": b"PK\3\4",
    }
    for name, content in files.items():
        (card / name).write_bytes(content)
    (card / "20260111_230000_BRP.edf").symlink_to("nowhere")
    got, notes = read(card)
    assert [name for name in [*files, "20260111_230000_BRP.edf"] if name not in notes] == []
    assert column(got, "night") == [*DATES, "2026-01-08"]
    assert "cut short or damaged" in breathctl("pap", card / "older.zip", status=1).stderr


@pytest.mark.parametrize("year, nights", [(1970, 1), (2008, 5), (2014, 2), (2050, 1)])
def test_a_wrong_clock_costs_no_other_night(card: Path, year: int, nights: int) -> None:
    wrong = [write_night(card, datetime(year, 1, 1 + i, 0, 10)) for i in range(nights)]
    got, notes = read(card)
    assert column(got, "night") == DATES and got["adherence"]["nights"] == 3
    assert all(f"{path}: its date" in notes for path in wrong)
    alone, _ = read(wrong[0].parent)
    assert len(alone["nights"]) == 1


@pytest.mark.parametrize(
    "starts",
    [
        (datetime(2026, 3, 8, 2, 10), datetime(2026, 3, 8, 2, 40), datetime(2026, 3, 8, 3)),
        (datetime(2025, 11, 2, 1, 10), datetime(2025, 11, 2, 1, 58), datetime(2025, 11, 2, 2, 2)),
    ],
)
def test_the_devices_clock_ignores_daylight_saving(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, starts: tuple[datetime, ...]
) -> None:
    monkeypatch.setenv("TZ", "America/New_York")
    for start in starts:
        write_night(tmp_path, start)
    got, notes = read(tmp_path)
    assert (notes, column(got, "apneas"), column(got, "device_apneas")) == ("", [3], [3])
    wanted_s = [(start - starts[0]).total_seconds() + 100 for start in starts]
    assert [event["start_s"] for event in got["events"]] == approx(wanted_s, abs=1)


def test_a_clock_that_is_set_back_loses_no_session(tmp_path: Path) -> None:
    write_session(tmp_path, BEDTIME, patient_flow(600))
    write_session(tmp_path, BEDTIME + timedelta(minutes=2), patient_flow(300), serial=2)
    got, notes = read(tmp_path)
    assert got["observed_h"] * 60 == approx(15, abs=0.3)
    assert "clock is set back" in notes and "another device" in notes


def test_a_session_across_noon_has_its_events_in_both_nights(tmp_path: Path) -> None:
    start = datetime(2026, 1, 6, 11, 56)
    write_session(tmp_path, start, patient_flow(480))
    write_events(tmp_path, start, ["Recording starts", "Apnea", "Hypopnea", "Central Apnea"])
    got = read(tmp_path)[0]
    assert column(got, "night") == DATES[:2]
    assert (column(got, "device_apneas"), column(got, "device_hypopneas")) == ([1, 1], [1, 0])
    assert column(got, "device_ahi") == approx([30, 15], rel=0.05)


def test_a_night_in_the_future_does_not_stretch_the_card(card: Path) -> None:
    wrong = write_night(card, datetime.now().replace(microsecond=0) + timedelta(400))
    got, notes = read(card)
    assert got["adherence"]["nights"] == 3 and f"{wrong}: its date" in notes


def test_a_night_that_lacks_an_event_file_has_no_ahi(card: Path) -> None:
    for day, hour, events in (9, 21, True), (10, 21, True), (10, 23, False):
        write_details(card, datetime(2026, 1, day, hour), 60)
        if events:
            write_events(card, datetime(2026, 1, day, hour), ["Obstructive Apnea"])
    assert column(read(card)[0], "device_ahi")[-2:] == [1, None]


def test_a_summary_that_is_cut_short_is_named(card: Path) -> None:
    (card / "STR.edf").write_bytes(b"0".ljust(300))
    assert "STR.edf: it is cut short" in read(card)[1]
