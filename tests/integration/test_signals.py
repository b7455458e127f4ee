"""Signals by their keys: through the upgrade of both databases, and from a summary to the ward."""

import csv
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Iterator

import pytest

from rigs import stories
from rigs.frozen import KEEP_EVERYTHING
from rigs.history import change
from rigs.stories import CONCENTRATOR, FROZEN, Story
from rigs.ward import Ward

RELEASED = ["heart_rate_bpm", *CONCENTRATOR]
DAYS_AGO_H = 48


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path) as running:
        yield running


def stored(ward: Ward) -> dict[str, float]:
    return dict(ward.sql("SELECT signal, value FROM slot_values"))


def test_an_upgrade_keeps_the_signals_of_closed_slots_and_of_the_open_one(tmp_path: Path) -> None:
    before: list[tuple[float, ...]] = []

    def upgrade(story: Story) -> None:
        change(story, (FROZEN / "gateway.sql").read_text())
        change(
            story,
            """
            UPDATE open_slot SET flow_l_min = 3, flow_readings = 7, purity_percent = 90,
                purity_readings = 8, lowest_purity_percent = 85, running_h = 900, alarm_bits = 5;
            INSERT INTO phases SELECT start_s + value, 30, NULL, 60, 0, ''
                FROM open_slot, json_each('[1, 2, 3]');
            INSERT INTO open_rates SELECT start_s + value, 30, NULL, 80
                FROM open_slot, json_each('[4, 5, 6]');
            """,
        )
        before.extend(story.rows(f"SELECT {', '.join(RELEASED)} FROM slots ORDER BY number"))
        story.now_s = stories.EVERYTHING_OPEN_S
        story.wake(600)
        assert story.rows("SELECT flow_readings, purity_readings FROM open_slot") == [(7, 8)]
        story.wake(8 * stories.HOUR_S)

    gateway = stories.tell(upgrade, tmp_path)
    rows = csv.DictReader(gateway.ctl("export").stdout.splitlines())
    exported = [tuple(float(row[key]) if row[key] else None for key in RELEASED) for row in rows]
    assert all(before[0][:-1]) and exported == [*before, (70, 90, 85, 3, 900, 5)]
    assert gateway.rows(f"SELECT {', '.join(RELEASED)} FROM slots ORDER BY number") == exported
    assert gateway.rows("SELECT * FROM open_readings") == []


def test_the_wards_upgrade_keeps_its_signals(tmp_path: Path) -> None:
    ward = Ward(tmp_path, **KEEP_EVERYTHING)
    with closing(sqlite3.connect(ward.database)) as database:
        database.executescript((FROZEN / "ward.sql").read_text())
        database.executescript("UPDATE slots SET alarm_bits = number % 2 * 4")
        columns = {
            key: list(database.execute(f"SELECT patient, number, {key} FROM slots WHERE {key} > 0"))
            for key in set(RELEASED) - {"running_h"}
        }
    with ward:
        for key, column in columns.items():
            rows = ward.sql("SELECT stretch, number, value FROM slot_values WHERE signal = ?", key)
            assert column and sorted(rows) == sorted(column), key


def test_the_ward_shows_the_same_from_a_new_gateway_and_an_old_one(ward: Ward) -> None:
    signals = CONCENTRATOR | {"heart_rate_bpm": 72, "alarm_bits": 4}
    new, old = ward.enrol("new"), ward.enrol("old")
    new.send(new.summary(hours_ago=DAYS_AGO_H, signals=signals))
    machine = CONCENTRATOR | {"alarm_bits": 4}
    old.send(old.summary(hours_ago=DAYS_AGO_H, heart_rate_bpm=72, concentrator=machine))
    nurse = ward.sign_in()
    for patient in 1, 2:
        shown = nurse.get(f"/patients/{patient}").text
        for words in "Heart rate", "latest: 2.0 L/min", "latest: 93.5%", "Lowest", "Device alarm":
            assert words in shown
        rows = csv.DictReader(nurse.get(f"/patients/{patient}/summary.csv").html.splitlines())
        days = [{key: float(row[key]) for key in signals if row[key]} for row in rows]
        assert [day for day in days if day] == [signals]


def test_the_ward_keeps_the_newest_value_that_is_known_and_possible(ward: Ward) -> None:
    gateway = ward.enrol("gateway")
    first = gateway.summary(signals={"heart_rate_bpm": 72, "flow_l_min": 1})
    odd = {"flow_l_min": 2, "purity_percent": 101, "running_h": "1", "of_a_later_release": 1}
    second = gateway.summary(signals=odd)
    second["data"]["slot"] = first["data"]["slot"]
    gateway.send(first)
    assert stored(ward) == {"heart_rate_bpm": 72, "flow_l_min": 1}
    gateway.send(second, first)
    assert stored(ward) == {"heart_rate_bpm": 72, "flow_l_min": 2}
