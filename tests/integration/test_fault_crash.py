"""kill -9 and power cuts, at seeded points inside the daemon's writes, syncs and sends."""

import random
import shutil
import signal
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Any

from rigs.daemon import Gateway, preloading
from rigs.past import QUICK_TO_ALERT, day_of
from rigs.programs import DEADLINE_S
from rigs.receiver import Receiver

KILLS = 200
CALLS_IN_A_RUN = 75  # enough to close slots, deliver alerts and store phases
KEPT = {
    "phase": "SELECT * FROM phases",
    "slot": "SELECT date, slot, rate_bpm FROM slots",
    "alert": "SELECT id, body FROM messages WHERE topic <> 'summary'",
}
Rows = set[tuple[Any, ...]]


def copy_folder(source: Path, target: Path) -> None:
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(source, target)


def read_a_copy(state: Path) -> Rows:
    """A copy, so that recovering the original is left to the daemon."""
    copy_folder(state, state.with_name("copy"))
    with closing(sqlite3.connect(state.with_name("copy") / "breathd.db")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        if database.execute("PRAGMA user_version").fetchone() == (0,):
            return set()
        return {(kind, *row) for kind, sql in KEPT.items() for row in database.execute(sql)}


def assert_what_was_told_is_stored(gateway: Gateway, receiver: Receiver, rows: Rows) -> None:
    logged = {tuple(line.split(":")[1].split()) for line in gateway.lines("slot_closed")}
    assert logged <= {row[1:3] for row in rows if row[0] == "slot"}
    sent = {(r.headers["webhook-id"], r.body.decode()) for r in receiver.requests}
    assert sent <= {row[1:] for row in rows if row[0] == "alert"}


def crash_repeatedly(gateway: Gateway, receiver: Receiver) -> None:
    """Every third kill is a power cut, which also takes all that was not synced."""
    state = gateway.database.parent
    synced = state.with_name("synced")
    synced.mkdir()
    chance = random.Random(1)
    before: Rows = set()
    day = kills = 0
    while kills < KILLS:
        gateway.configure(day_of(day, rate_bpm=26 if day % 9 >= 6 else 16))
        at = chance.randint(1, CALLS_IN_A_RUN)
        process = gateway.start(wrap=preloading("disk", SHIM_KILL_AT=at, SHIM_SYNCED=synced))
        assert process.wait(DEADLINE_S) in (0, -signal.SIGKILL), gateway.log()[-3000:]
        kills += process.returncode != 0
        rows = written = read_a_copy(state)
        assert before <= written
        if kills % 3 == 0:
            copy_folder(synced, state)
            rows = read_a_copy(state)
            assert sum(row[0] != "alert" for row in written - rows) <= 1  # the commit under way
        assert_what_was_told_is_stored(gateway, receiver, rows)
        day += any(row[0] == "phase" for row in rows - before) or process.returncode == 0
        before = rows


def test_kills_and_power_cuts_lose_nothing_and_give_no_alert_a_second_id(tmp_path: Path) -> None:
    with Receiver() as receiver:
        to_the_nurse = {"url": receiver.url, "topics": ["clinical", "technical"]}
        gateway = Gateway(tmp_path, QUICK_TO_ALERT, receivers=[to_the_nurse])
        crash_repeatedly(gateway, receiver)
        gateway.run()
    received = {message["id"]: message["type"] for message in receiver.messages()}
    assert received == {alert["id"]: alert["type"] for alert in gateway.alerts()}
    events = gateway.rows("SELECT event FROM verdicts WHERE event <> 'no_change'")
    assert Counter(received.values()) == Counter(f"breathing_alert.{e}" for (e,) in events)
    assert len(received) >= 10
    assert gateway.rows("SELECT max(number) - min(number) + 1 - count(*) FROM verdicts") == [(0,)]
