"""breathctl trend, on histories of slots and of phases."""

import csv
import io
import json
import random
from datetime import date, datetime, timedelta, timezone
from pathlib import Path
from typing import Callable
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import pytest
from rigs.programs import breathctl

FIRST = date(2026, 1, 1)
HEADER = "date,slot,rate_bpm\n"
RATES = [16 + 0.2 * (day % 2) for day in range(30)] + [17, 18, 19, 20, 20, 20, 16, 16]
ROWS = [f"{FIRST + timedelta(day)},night,{rate}\n" for day, rate in enumerate(RATES)]
HISTORY = HEADER + "".join(ROWS)


def trend(text: str, *options: object) -> list[dict[str, str]]:
    done = breathctl("trend", "-", "--format", "csv", *options, stdin=text)
    return list(csv.DictReader(io.StringIO(done.stdout)))


def alerts(rows: list[dict[str, str]]) -> list[str]:
    return [row["date"] for row in rows if row["alert"] == "1"]


def test_a_rise_opens_one_episode_which_resolves() -> None:
    rows = trend(HISTORY)
    assert list(rows[0])[:6] == ["date", "slot", "rate_bpm", "baseline_bpm", "c", "alert"]
    assert (rows[0]["state"], rows[0]["baseline_bpm"], rows[0]["c"]) == ("learning", "", "")
    assert alerts(rows) == ["2026-02-03"]
    opened = rows[33]
    assert (opened["rule"], opened["event"], opened["baseline_bpm"]) == ("trend", "opened", "16.10")
    assert float(opened["c_over_se"]) == pytest.approx(float(opened["c"]) / 0.3086, abs=0.01)
    assert (rows[-1]["event"], rows[-1]["outcome"]) == ("resolved", "recovered")


def test_a_verdict_does_not_depend_on_later_rows() -> None:
    assert trend(HEADER + "".join(ROWS[:34])) == trend(HISTORY)[:34]


def test_order_repeats_and_spreadsheet_habits_change_nothing() -> None:
    rows = ROWS + ROWS[:5]
    random.Random(1).shuffle(rows)
    text = (
        "Date;Slot;Rate (bpm)\n;;1/min\n"
        + "".join(rows).replace(",", ";").replace(".", ",").upper()
    )
    assert trend(text) == trend(HISTORY)


@pytest.mark.parametrize("header, cell", [("date,rate_bpm\n", ","), (HEADER, ",,"), ("", ",")])
def test_the_slot_is_optional(header: str, cell: str) -> None:
    rows = trend(header + "".join(ROWS).replace(",night,", cell))
    assert alerts(rows) == ["2026-02-03"]
    assert {row["slot"] for row in rows} == {""}


@pytest.mark.parametrize("unknown", ["", "NA", "0"])
def test_an_unknown_rate_is_not_stable_and_not_zero(unknown: str) -> None:
    text = HEADER + "".join(ROWS[:25]) + f"2026-01-26,night,{unknown}\n"
    last = json.loads(breathctl("trend", "-", "--format", "json", stdin=text).stdout)[-1]
    assert (last["rate_bpm"], last["state"]) == (None, "not_enough_data")


@pytest.mark.parametrize(
    "header, write",
    [
        ("time", lambda at: at.isoformat()),
        ("time", lambda at: f"{at.timestamp():.0f}"),
        ("date,time", lambda at: f"{at.astimezone(ZoneInfo('Europe/Paris')):%d/%m/%Y,%H:%M:%S}"),
    ],
)
def test_phases_fall_into_local_slots_on_a_daylight_saving_day(
    header: str, write: Callable[[datetime], str]
) -> None:
    midnight = datetime(2026, 10, 24, 22, tzinfo=timezone.utc)
    text = f"{header},rate_bpm\n"
    for hour, rate in enumerate([12, 12, 12, 12, 13, 14, 14, 14, 14] + [18] * 8 + [20] * 3):
        text += f"{write(midnight + timedelta(hours=hour))},{rate}\n"
    rows = trend(text, "--timezone", "Europe/Paris")
    assert [(row["date"], row["slot"], row["rate_bpm"]) for row in rows] == [
        ("2026-10-25", "night", "13.00"),
        ("2026-10-25", "day", "18.00"),
        ("2026-10-25", "evening", ""),
    ]


def test_a_history_longer_than_the_sorting_buffer_may_be_in_any_order() -> None:
    phases = [1767225600 + 300 * n for n in range(96 * 450)]
    for _ in "in order", "shuffled":
        text = "time,rate_bpm\n" + "".join(f"{at},{15 + at // 28800 % 3}\n" for at in phases)
        assert [row["rate_bpm"] for row in trend(text)] == ["15.00", "16.00", "17.00"] * 150
        random.Random(1).shuffle(phases)


def test_thresholds_are_compared_over_several_patients(tmp_path: Path) -> None:
    (tmp_path / "steady.csv").write_text(HEADER + "".join(ROWS[:30]))
    rows = trend(
        HISTORY, tmp_path / "steady.csv", "--rise-percent", "10,40", "--rule", "standard,plain"
    )
    assert [(row["rule"], row["rise_percent"], row["alerts"]) for row in rows] == [
        ("standard", "10.0", "1"),
        ("standard", "40.0", "0"),
        ("plain", "10.0", "1"),
        ("plain", "40.0", "1"),
    ]
    assert (rows[0]["days"], rows[0]["alerts_per_year"]) == ("62", "5.89")


def test_options_override_a_gateways_config(tmp_path: Path) -> None:
    config = tmp_path / "breathd.yaml"
    config.write_text("trend:\n  rise_percent: 40\n")
    assert not alerts(trend(HISTORY, "--config", config))
    assert alerts(trend(HISTORY, "--config", config, "--rise-percent", 5)) == ["2026-02-01"]


def test_the_plot_shows_the_episode(tmp_path: Path) -> None:
    trend(HISTORY, "--plot", tmp_path / "trend.svg")
    words = set(ElementTree.parse(tmp_path / "trend.svg").getroot().itertext())
    assert {"Alert", "Episode", "Resolution"} <= words


@pytest.mark.parametrize(
    "text, complaint",
    [
        ("date,pulse\n2026-01-01,60\n", "no rate_bpm column"),
        (HEADER + "2026-01-01,lunch,16\n", "line 2, column 2 (slot): 'lunch' is not"),
        (HEADER + "2026-02-30,day,16\n", "line 2, column 1"),
        (HEADER + "2026-01-01,day,16\n2026-01-01,day,17\n", "2026-01-01 has two rates"),
        ("time,rate_bpm\n30,16\n", "'30' is not a date or time"),
        (HEADER, "no rows"),
    ],
)
def test_bad_input_is_named(text: str, complaint: str) -> None:
    done = breathctl("trend", "-", stdin=text, status=1)
    assert complaint in done.stderr and not done.stdout


@pytest.mark.parametrize(
    "options, complaint",
    [
        (["--c-threshold", "0.4,2"], "--c-threshold: '2' is not a number from 0 to 1"),
        (["--rule", "best"], "standard or plain"),
        (["--timezone", "Mars/Olympus"], "unknown time zone"),
        (["--baseline-days", "5"], "min_baseline_days (7)"),
        (["--summary", "--plot", "trend.svg"], "--plot takes one file"),
    ],
)
def test_bad_usage_is_named(options: list[str], complaint: str) -> None:
    assert complaint in breathctl("trend", "-", *options, stdin=HISTORY, status=2).stderr
