"""A database that is damaged, newer than the program, or of an older format."""

import os
import random
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any, Callable

import pytest

from rigs.daemon import Gateway, preloading, simulated
from rigs.past import AFTER_THE_FIXTURE, AFTER_THE_UPGRADE, execute, restore
from rigs.programs import ROOT
from rigs.receiver import Receiver

PAGE = 4096
PHASES = 5000
FIXTURES = sorted((ROOT / "tests/fixtures").glob("format-*.sql"))


@pytest.fixture
def gateway(tmp_path: Path) -> Gateway:
    """With the fixture's rows, and enough phases to fill many pages."""
    gateway = Gateway(tmp_path, AFTER_THE_FIXTURE, patient={"id": "4711"})
    restore(gateway)
    execute(
        gateway,
        "DELETE FROM phases; WITH RECURSIVE t(s) AS (SELECT 1760000000 UNION ALL SELECT s + 1200 "
        f"FROM t LIMIT {PHASES}) INSERT INTO phases SELECT s, 30, 16.5, NULL, 0.9, '' FROM t",
    )
    for ending in "-wal", "-shm":  # as the daemon leaves them
        Path(f"{gateway.database}{ending}").touch()
    return gateway


def contents(database: Path) -> dict[str, list[dict[str, Any]]]:
    with closing(sqlite3.connect(f"file:{database}?mode=ro", uri=True)) as connection:
        connection.row_factory = sqlite3.Row
        tables = connection.execute("SELECT name FROM sqlite_schema WHERE type = 'table'")
        return {
            table: [dict(row) for row in connection.execute(f"SELECT * FROM {table}")]
            for (table,) in tables.fetchall()
        }


def scribble(gateway: Gateway, page: int) -> None:
    with gateway.database.open("r+b") as file:
        file.seek((page - 1) * PAGE)
        file.write(random.Random(page).randbytes(PAGE))


def pages(gateway: Gateway) -> int:
    return gateway.database.stat().st_size // PAGE


def root_page(gateway: Gateway, table: str) -> int:
    return int(gateway.rows("SELECT rootpage FROM sqlite_schema WHERE name = ?", table)[0][0])


def set_aside(gateway: Gateway) -> list[Path]:
    files = gateway.database.parent.glob("breathd.db.damaged-*")
    return sorted(file for file in files if file.name[-1].isdigit())


@pytest.mark.parametrize(
    "damage, least_phases",
    [
        pytest.param(lambda g: scribble(g, 1), 0, id="header"),
        pytest.param(lambda g: scribble(g, pages(g) - 10), PHASES - 200, id="middle page"),
        pytest.param(lambda g: os.truncate(g.database, (pages(g) - 5) * PAGE), 4000, id="cut"),
        pytest.param(lambda g: os.truncate(g.database, 0), 0, id="emptied"),
    ],
)
def test_a_damaged_file_is_set_aside_and_what_is_whole_is_saved(
    gateway: Gateway, damage: Callable[[Gateway], None], least_phases: int
) -> None:
    before = contents(gateway.database)
    damage(gateway)
    damaged = gateway.database.read_bytes()
    with Receiver() as receiver:
        gateway.configure(receivers=[{"url": receiver.url}])
        gateway.run()
        alert = receiver.wait_for("technical_alert.raised")
    (aside,) = set_aside(gateway)
    assert aside.read_bytes() == damaged and aside.name in alert["sentence"]
    assert gateway.rows("PRAGMA integrity_check") == [("ok",)]
    after = contents(gateway.database)
    assert least_phases <= len(after["phases"]) < PHASES
    assert {phase["rate_bpm"] for phase in after["phases"]} <= {16.5}
    if least_phases:
        for table in "slots", "verdicts", "episodes":
            rows = zip(before[table], after[table], strict=True)
            assert all(old.items() <= new.items() for old, new in rows), table


@pytest.mark.parametrize("page, least_phases", [(1, 0), (30, PHASES - 200)])
def test_a_sector_that_cannot_be_read_is_damage(
    gateway: Gateway, page: int, least_phases: int
) -> None:
    inode = gateway.database.stat().st_ino
    gateway.run(wrap=preloading("disk", SHIM_BAD_INODE=inode, SHIM_BAD_SECTOR=(page - 1) * PAGE))
    assert [file.stat().st_ino for file in set_aside(gateway)] == [inode]
    assert "database_damaged raised" in gateway.technical()
    assert least_phases <= len(gateway.rows("SELECT * FROM phases")) < PHASES


def test_a_file_that_is_deleted_under_the_daemon_is_written_again(gateway: Gateway) -> None:
    with gateway.running("--stay"):
        gateway.database.unlink()
        test = gateway.ask("test_alert")
        assert "deleted" in gateway.wait_for_log("disk_unwritable")
    assert test["id"] in [alert["id"] for alert in gateway.alerts()]
    assert gateway.rows("SELECT count(*) FROM phases") == [(PHASES,)]


def test_a_message_with_a_garbled_end_is_not_salvaged(gateway: Gateway) -> None:
    ((page,),) = gateway.rows("SELECT max(pageno) FROM dbstat WHERE pagetype = 'overflow'")
    before = gateway.alerts()
    scribble(gateway, page)
    gateway.run()
    assert before and [alert for alert in gateway.alerts() if alert["topic"] == "clinical"] == []


def test_a_garbled_verdict_costs_the_baseline_and_no_measurement(gateway: Gateway) -> None:
    before = contents(gateway.database)
    execute(gateway, "UPDATE verdicts SET state = 'stabme' WHERE number = 61390")
    gateway.configure(simulated(start="2026-01-12T17:00:00"))
    gateway.run()
    after = contents(gateway.database)
    assert (
        len(set_aside(gateway)) == 2 and gateway.technical().count("database_damaged raised") == 1
    )
    kept = [{key: slot[key] for key in before["slots"][0]} for slot in after["slots"][:-1]]
    assert (after["phases"], kept) == (before["phases"], before["slots"])
    assert [verdict["number"] for verdict in after["verdicts"]] == [after["slots"][-1]["number"]]
    assert gateway.alerts()[0]["type"] == "breathing_alert.opened"


@pytest.mark.parametrize("table", ["notices", "episodes", "patient", "messages"])
@pytest.mark.parametrize("is_migrated", [True, False])
def test_an_open_alert_keeps_its_id_whichever_table_is_lost(
    gateway: Gateway, table: str, is_migrated: bool
) -> None:
    ((opened,),) = gateway.rows(
        "SELECT body ->> '$.data.episode.id' FROM messages WHERE type = 'breathing_alert.opened'"
    )
    if is_migrated or table == "notices":
        gateway.run()
        execute(gateway, "PRAGMA wal_checkpoint(TRUNCATE)")
    scribble(gateway, root_page(gateway, table))
    with gateway.running("--stay"):
        gateway.wait_for_log("source_ended")
        assert gateway.tick()["status"]["tone"] == "alert"
        assert gateway.ask("rebaseline") == {}
    (closed,) = (alert for alert in gateway.alerts() if alert["type"] == "breathing_alert.closed")
    assert len(set_aside(gateway)) == 1 and closed["data"]["episode"]["id"] == opened


def test_a_card_that_keeps_failing_is_not_filled_with_copies(gateway: Gateway) -> None:
    with gateway.running("--stay"):
        gateway.wait_for_log("source_ended")
        for _ in range(3):
            execute(gateway, "DROP TABLE actions")
            assert gateway.ask("rebaseline") == {}
        assert len(set_aside(gateway)) == 2 and gateway.tick()["database_in_memory"]
    assert len(set_aside(gateway)) == 3
    assert gateway.rows("SELECT kind FROM actions") == [("rebaseline",)]


def test_an_alert_is_sent_although_its_queue_was_destroyed(gateway: Gateway) -> None:
    ((waiting,),) = gateway.rows(
        "SELECT id FROM messages JOIN outbox USING (serial) "
        "WHERE state = 'waiting' AND topic = 'clinical'"
    )
    scribble(gateway, root_page(gateway, "outbox"))
    with Receiver() as receiver:
        gateway.configure(receivers=[{"name": "clinic", "url": receiver.url}])
        gateway.run()
    assert waiting in [message["id"] for message in receiver.messages()]


def test_damage_while_it_runs_costs_no_write_and_an_ack_ends_the_alert(gateway: Gateway) -> None:
    page = root_page(gateway, "actions")
    with gateway.running("--stay"):
        gateway.wait_for_log("source_ended")
        execute(gateway, "PRAGMA wal_checkpoint(TRUNCATE)")  # the daemon then reads the file anew
        scribble(gateway, page)
        assert gateway.ask("rebaseline", by="a nurse") == {}
        gateway.wait_for_log("database_damaged")
        assert gateway.ask("ack") == {}
        gateway.wait_for_log("fault_cleared", count=2)  # the first was the fixture's
    assert len(set_aside(gateway)) == 1
    assert gateway.rows("SELECT kind FROM actions") == [("rebaseline",), ("ack",)]
    assert gateway.rows("SELECT count(*) FROM phases") == [(PHASES,)]
    assert gateway.technical()[-2:] == ["database_damaged raised", "database_damaged cleared"]


@pytest.mark.parametrize(
    "change, complaint",
    [("user_version = 99", "a newer breathd"), ("application_id = 7", "another program's")],
)
def test_a_file_that_is_not_for_this_version_is_refused_untouched(
    gateway: Gateway, change: str, complaint: str
) -> None:
    files = gateway.database, gateway.database.with_name("breathd.db-wal")
    with closing(sqlite3.connect(gateway.database)) as writer:
        writer.execute(f"PRAGMA {change}")
        before = [file.read_bytes() for file in files]  # as a crash leaves it: all in the log
    for file, content in zip(files, before):
        file.write_bytes(content)
    gateway.run(status=78)
    assert complaint in gateway.lines("cannot_start")[0]
    assert all(before) and [file.read_bytes() for file in files] == before


def test_each_format_before_the_newest_has_its_fixture(tmp_path: Path) -> None:
    fresh = Gateway(tmp_path, AFTER_THE_FIXTURE)
    fresh.run()
    assert fresh.rows("PRAGMA user_version") == [(len(FIXTURES) + 1,)]


@pytest.mark.parametrize("fixture", FIXTURES, ids=[path.stem for path in FIXTURES])
def test_each_format_opens_whole_and_ends_up_like_a_new_one(tmp_path: Path, fixture: Path) -> None:
    fresh, old = (Gateway(tmp_path / name, AFTER_THE_FIXTURE) for name in ("fresh", "old"))
    old.configure(patient={"id": "4711"})
    restore(old, fixture)
    before = contents(old.database)
    fresh.run()
    old.run()
    without_layout = "replace(replace(sql, char(10), ''), ' ', '')"
    for sql in f"SELECT {without_layout} FROM sqlite_schema ORDER BY name", "PRAGMA user_version":
        assert old.rows(sql) == fresh.rows(sql)
    after = contents(old.database)
    assert all(before.values()) and not set_aside(old)
    assert old.technical() == AFTER_THE_UPGRADE
    for moves_on in "sequence", "episode_epoch", "notice_epoch", "has_undated_alert":
        before["patient"][0].pop(moves_on, None)
    for table in before.keys() - {"open_slot", "open_rates", "presence", "faults"}:
        for row in before[table]:
            assert any(row.items() <= kept.items() for kept in after[table]), table
