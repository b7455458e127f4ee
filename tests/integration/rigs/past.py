"""A patient's past in little time: three minutes of breathing stand for each day."""

import sqlite3
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

from rigs.daemon import Gateway, Settings, simulated
from rigs.programs import ROOT

FIRST_DAY = date(2026, 1, 5)
QUICK_TO_ALERT: Settings = {
    "phases": {"interval_s": 0},
    "slots": {"min_phases": 1},
    "trend": {"window_days": 4, "min_baseline_days": 3, "recovery_days": 1, "rise_spreads": 0},
}
AFTER_THE_FIXTURE = simulated(start="2026-01-12T09:00:00", days=0.001, wearing="machine_off")
# The fixture has an open fault.
AFTER_THE_UPGRADE = ["sensor_stuck cleared"]
FORMAT_1 = ROOT / "tests/fixtures/format-1.sql"


def day_of(day: int, rate_bpm: float) -> Settings:
    """The last minutes of the night slot, and the first of the next."""
    start = f"{FIRST_DAY + timedelta(day)}T07:57:00"
    machine = {"cycle_pa": 0}  # finding one would take all of these minutes
    return simulated(
        start=start, days=0.0025, wearing="always", rate_bpm=rate_bpm, seed=day, machine=machine
    )


THE_DAY_OF_THE_ALERT = day_of(7, rate_bpm=26)


def execute(gateway: Gateway, script: str) -> None:
    with closing(sqlite3.connect(gateway.database)) as database:
        database.executescript(script)


def forget_source(gateway: Gateway) -> None:
    """Lets a past that one kind of source made go on under another, as format 1 does."""
    execute(gateway, "UPDATE patient SET source = 'unknown'")


def restore(gateway: Gateway, fixture: Path = FORMAT_1) -> None:
    execute(gateway, fixture.read_text())


def restore_the_eve_of_an_alert(gateway: Gateway) -> None:
    """The fixture's patient, up to the night before THE_DAY_OF_THE_ALERT."""
    restore(gateway)
    tables = "phases", "episodes", "faults", "messages", "outbox"
    execute(
        gateway,
        "DELETE FROM slots WHERE number > 61392; DELETE FROM verdicts WHERE number > 61392;"
        "UPDATE open_slot SET number = 61393, start_s = 1768118400, until_s = 1768118400, "
        "phase_due_s = 0; UPDATE patient SET identifier = '';"
        + "".join(f"DELETE FROM {table};" for table in tables),
    )
