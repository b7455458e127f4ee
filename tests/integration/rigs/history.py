"""Weeks of a patient in a moment: phases go in by SQL, and the real daemon judges their slots."""

import math
import sqlite3
import uuid
from contextlib import closing
from datetime import datetime, timedelta, timezone
from typing import Sequence

from rigs.daemon import Gateway, simulated

START = datetime(2026, 1, 5, tzinfo=timezone.utc)
START_S = int(START.timestamp())
DAY_S = 86400

# A day's rate over the usual one, or None for a day away.
Course = Sequence[float | None]
STEADY: list[float | None] = [1.0] * 18
WORSENING = [*STEADY, 1.06, 1.13, 1.22, 1.3]
RECOVERED = [*WORSENING, 1.2, 1.0, 1.0, 1.0]


def change(gateway: Gateway, script: str) -> None:
    with closing(sqlite3.connect(gateway.database)) as database:
        database.executescript(script)


def wake_on(gateway: Gateway, day: float) -> None:
    """Sets the next run to the first minutes of a day, counted from 0."""
    start = (START + timedelta(days=day)).isoformat(timespec="seconds")
    gateway.configure(simulated(start=start, days=0.002, wearing="machine_off"))


def live(gateway: Gateway, course: Course, first_day: int = 0, hours: range = range(24)) -> None:
    """With a phase in each of the `hours`, and the therapy in use for two thirds of their slots."""
    if first_day == 0:
        wake_on(gateway, 0)
        gateway.run()
    phases = [
        f"({START_S + day * DAY_S + hour * 3600 + 600}, 30, "
        f"{share * (16 + hour // 8 % 2 + 0.4 * math.sin(day * 2.3 + hour // 8))}, NULL, 0.9, '')"
        for day, share in enumerate(course, first_day)
        for hour in hours
        if share
    ]
    if phases:
        change(gateway, f"INSERT INTO phases VALUES {', '.join(phases)}")
    wake_on(gateway, first_day + len(course))
    gateway.run()
    change(gateway, "UPDATE slots SET in_use_s = 19200, off_s = 9600 WHERE rate_bpm > 0")


def add_notice(gateway: Gateway, kind: str, sentence: str) -> None:
    topic, since_s = "clinical" if kind == "use" else "technical", START_S + 17 * DAY_S
    change(
        gateway,
        f"INSERT INTO notices VALUES ('{kind}', '{topic}', '{uuid.UUID(int=len(kind))}', 1, "
        f"{since_s}, '1970-01-01', {since_s}, '{sentence}', '', '')",
    )


def add_fault(gateway: Gateway, code: str = "low_purity") -> None:
    add_notice(gateway, code, "The oxygen purity is low: 78%.")


def add_instruments(gateway: Gateway) -> None:
    """A concentrator, a heart rate, PAP with 7 h and 21 events a night, and shutter tests."""
    change(
        gateway,
        """
        INSERT INTO slot_values (number, signal, value) SELECT number, key, value
            FROM slots, json_each(json_object('purity_percent', 93 + number % 5 * 0.2,
                'flow_l_min', 2, 'running_h', 812.5, 'lowest_purity_percent', 91 - number % 4,
                'alarm_bits', (date = '2026-01-12') * 4,
                'heart_rate_bpm', 64 + number % 3 * 6 + number % 4)) WHERE phases > 0;
        INSERT INTO pap_reports SELECT night, start_s - 43200, start_s + 43200, 25200, 7, 14,
            15, 15.2, 0.48, 0.4, 10, 0.7, 0.0127, 0
            FROM slots, (SELECT 0 AS night UNION SELECT 1) WHERE slot = 'night' AND phases > 0;
        INSERT INTO shutter_tests SELECT start_s, 5, 1, 410, 20, 380 + number % 4 * 15, 18,
            0.0011, 0.0001, 250, 130, 900 FROM slots WHERE number % 21 = 1;
        """,
    )
