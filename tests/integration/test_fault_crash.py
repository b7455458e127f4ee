"""kill -9 and power cuts, at seeded points inside the daemon's writes, syncs and sends."""

import itertools
import random
import shutil
import signal
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Any, Callable

from rigs.daemon import Gateway, preloading
from rigs.past import AFTER_THE_FIXTURE, AFTER_THE_UPGRADE, QUICK_TO_ALERT, day_of, restore
from rigs.programs import DEADLINE_S
from rigs.receiver import Receiver

KILLS = 200
CALLS_IN_A_RUN = 75  # enough to close slots, deliver alerts and store phases
CALLS_IN_THE_FIRST_RUN = 200  # which makes the tables too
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
    added = ',"commands":[]'  # for each receiver, as it is sent
    sent = {
        (r.headers["webhook-id"], r.body.decode().replace(added, "")) for r in receiver.requests
    }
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
        at = chance.randint(1, CALLS_IN_A_RUN if before else CALLS_IN_THE_FIRST_RUN)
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


def kill_at_each_call(gateway: Gateway, step: int, check: Callable[[], None]) -> int:
    """Each time from the same files, and then runs to the end. Gives the number of kills."""
    state = gateway.database.parent
    copy_folder(state, state.with_name("start"))
    for kills, at in enumerate(itertools.count(1, step)):
        copy_folder(state.with_name("start"), state)
        status = gateway.start(wrap=preloading("disk", SHIM_KILL_AT=at)).wait(DEADLINE_S)
        assert status in (0, -signal.SIGKILL), gateway.log()[-3000:]
        gateway.run()
        check()
        if status == 0:
            break
    return kills


def test_a_kill_during_the_upgrade_loses_nothing(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, AFTER_THE_FIXTURE, patient={"id": "4711"})
    restore(gateway)
    before = read_a_copy(gateway.database.parent)

    def check() -> None:
        assert before <= read_a_copy(gateway.database.parent)
        assert gateway.technical() == AFTER_THE_UPGRADE

    assert kill_at_each_call(gateway, 7, check) >= 10


def test_a_kill_during_a_salvage_costs_neither_the_rows_nor_the_alert(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, AFTER_THE_FIXTURE, patient={"id": "4711"})
    restore(gateway)
    before = read_a_copy(gateway.database.parent)
    ((page,),) = gateway.rows("SELECT rootpage FROM sqlite_schema WHERE name = 'misdated'")
    with gateway.database.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(random.Random(1).randbytes(4096))

    def check() -> None:
        assert before <= read_a_copy(gateway.database.parent)
        assert gateway.technical().count("database_damaged raised") == 1
        assert not gateway.database.with_name("breathd.db.salvaging").is_symlink()

    assert kill_at_each_call(gateway, 13, check) >= 10
    for at in range(1, 5):  # between the renames
        copy_folder(gateway.database.parent.with_name("start"), gateway.database.parent)
        gateway.run(status=-signal.SIGKILL, wrap=preloading("disk", SHIM_KILL_AT=at))
        gateway.run()
        check()
