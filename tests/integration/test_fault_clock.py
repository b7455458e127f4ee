"""A gateway without a clock battery, wrong time servers, and a change of zone."""

from pathlib import Path
from typing import Any

import pytest

from rigs.bedside import DAY_S, HOUR_S, MINUTE_S, Bedside, breathing_pa, utc_s
from rigs.daemon import Gateway, simulated
from rigs.past import execute, forget_source
from rigs.programs import wait_for
from rigs.receiver import Receiver

START_S = utc_s("2026-03-10T07:50")
DAY_SLOT_S = utc_s("2026-03-10T08:00")
SLOTS = "SELECT date, slot FROM slots WHERE phases > 0"


def record_until_three_days_ago(folder: Path) -> None:
    earlier = simulated(start="2026-03-07T07:50:00", days=0.01, wearing="always")
    gateway = Gateway(folder, earlier, phases={"interval_s": 0})
    gateway.run()
    forget_source(gateway)


def wait_until_dated(bed: Bedside) -> None:
    wait_for(lambda: (s := bed.tick())["clock_trusted"] and not s["held_back"], "a trusted clock")


def assert_all_is_in_its_slot(bed: Bedside) -> None:
    bed.assert_no_phase_is_missing(START_S)
    sql = "SELECT count(rate_bpm) FROM phases WHERE start_s BETWEEN ? AND ?"
    (measured,) = bed.rows(sql, START_S, DAY_SLOT_S - 1)
    assert bed.rows("SELECT phases FROM slots WHERE date = '2026-03-10'") == [measured]
    assert bed.rows("SELECT * FROM misdated") == []


@pytest.mark.parametrize("wrong_by_s", [-START_S, -3 * DAY_S, 2 * DAY_S])
def test_what_is_measured_before_the_clock_is_set_gets_its_true_time(
    tmp_path: Path, wrong_by_s: int
) -> None:
    record_until_three_days_ago(tmp_path)
    with Bedside(tmp_path) as bed:
        bed.clocks.step(wrong_by_s, synchronised=False)
        with bed.running():
            bed.pass_time(16 * MINUTE_S)
            assert bed.technical() == ["clock_unsynchronised raised"]
            assert bed.rows("SELECT max(start_s) < ? FROM phases", START_S - 2 * DAY_S) == [(1,)]
            bed.clocks.step(0, synchronised=True)
            wait_until_dated(bed)
    assert_all_is_in_its_slot(bed)
    assert bed.rows(SLOTS) == [
        ("2026-03-07", "night"),
        ("2026-03-07", "day"),
        ("2026-03-10", "night"),
    ]
    assert bed.technical() == ["clock_unsynchronised raised", "clock_unsynchronised cleared"]
    assert len(bed.lines("clock_unsynchronised")) == len(bed.lines("clock_stepped")) == 1


@pytest.mark.parametrize("wrong_by_s", [-40 * DAY_S, 40 * DAY_S])
def test_a_time_server_that_is_briefly_wrong_does_no_harm(tmp_path: Path, wrong_by_s: int) -> None:
    with Bedside(tmp_path) as bed, bed.running():
        bed.pass_time(6 * MINUTE_S)
        bed.clocks.step(wrong_by_s, synchronised=True)
        bed.pass_time(8 * MINUTE_S)
        bed.clocks.step(0, synchronised=True)
        wait_until_dated(bed)
    assert_all_is_in_its_slot(bed)
    assert len(bed.lines("slot_closed")) == 1


def test_a_wrong_step_that_came_to_be_believed_is_undone(tmp_path: Path) -> None:
    with Bedside(tmp_path, "2026-03-10T04:00") as bed, bed.running():

        def step_and_insist(wrong_by_s: int) -> None:
            bed.clocks.step(wrong_by_s, synchronised=True)
            bed.pass_time(4 * MINUTE_S)
            bed.clocks.skip(HOUR_S)
            wait_until_dated(bed)

        bed.pass_time(6 * MINUTE_S)
        step_and_insist(3 * DAY_S)
        assert len(bed.rows("SELECT * FROM slots")) == 9
        step_and_insist(0)
    assert bed.rows("SELECT * FROM slots") == bed.rows("SELECT * FROM verdicts") == []
    assert bed.rows("SELECT * FROM phases WHERE start_s > ?", bed.clocks.true_s()) == []
    assert bed.rows("SELECT * FROM misdated WHERE kind = 'phase'")
    ((start_s, in_use_s),) = bed.rows("SELECT start_s, in_use_s FROM open_slot")
    assert start_s == utc_s("2026-03-10T00:00")
    assert [(in_use_s,)] == bed.rows("SELECT sum(duration_s) FROM phases")


def test_true_summaries_do_not_take_the_ids_of_those_that_a_wrong_step_caused(
    tmp_path: Path,
) -> None:
    with Receiver() as receiver, Bedside(tmp_path, "2026-03-10T04:00") as bed:
        bed.configure(receivers=[{"url": receiver.url, "topics": ["summary"]}])

        def nights() -> list[Any]:
            bed.ask("retry")  # summaries otherwise wait for their moment
            summaries = (m for m in receiver.messages() if m["type"] == "slot_summary")
            return [m for m in summaries if m["data"]["slot"]["start"].startswith("2026-03-10T00")]

        with bed.running():
            bed.unplug()
            for wrong_by_s in DAY_S, 0:
                bed.clocks.step(wrong_by_s, synchronised=True)
                assert not bed.tick()["clock_trusted"]
                bed.clocks.skip(HOUR_S)
                wait_until_dated(bed)
                wait_for(nights, "the summary of the empty night")
            bed.pass_time(3 * HOUR_S)
            wait_for(lambda: len({m["id"] for m in nights()}) == 2, "the true summary")
            assert len({m["id_scope"] for m in nights()}) == 2


def test_a_flat_clock_battery_does_not_wipe_the_record(tmp_path: Path) -> None:
    record_until_three_days_ago(tmp_path)
    with Bedside(tmp_path, trust_clock="always") as bed:
        bed.clocks.step(-30 * DAY_S, synchronised=False)
        with bed.running():
            bed.pass_time(12 * MINUTE_S)
            assert bed.lines("clock_unsynchronised")
            bed.clocks.step(0, synchronised=False)  # by hand
            wait_until_dated(bed)
    assert_all_is_in_its_slot(bed)


def test_a_clock_stays_trusted_through_an_outage_and_a_restart(tmp_path: Path) -> None:
    with Bedside(tmp_path) as bed:
        for synchronised in (True, False):
            bed.clocks.step(0, synchronised)
            with bed.running():
                assert bed.tick()["clock_trusted"]
        execute(bed, "UPDATE patient SET trusted_boot = 'an earlier one'")
        with bed.running():
            assert not bed.tick()["clock_trusted"]


def test_a_fault_that_returns_at_each_boot_in_1970_is_told_each_time(tmp_path: Path) -> None:
    record_until_three_days_ago(tmp_path)
    with Bedside(tmp_path) as bed:
        for _ in range(2):
            bed.clocks.step(-bed.clocks.true_s(), synchronised=False)
            with bed.running():
                bed.wave = lambda time_s: 1
                bed.pass_time(6 * MINUTE_S)
                bed.wave = breathing_pa
                bed.pass_time(2 * MINUTE_S)
    assert bed.technical() == ["sensor_stuck raised", "sensor_stuck cleared"] * 2


@pytest.mark.parametrize(
    "change, end",
    [
        ({"timezone": "Asia/Tokyo"}, "07:56"),  # where it ended hours ago, so it ends at once
        ({"slots": {"day": "07:00"}}, "07:56"),
        ({"slots": {"day": "08:03"}}, "08:03"),
        ({"timezone": "America/New_York"}, None),
    ],
)
def test_new_slot_times_move_only_the_end_of_the_open_slot(
    tmp_path: Path, change: dict[str, object], end: str | None
) -> None:
    with Bedside(tmp_path) as bed, bed.running():
        bed.pass_time(6 * MINUTE_S)
        bed.configure(change)
        bed.reload()
        bed.wait_for_log("reloaded")
        bed.pass_time(10 * MINUTE_S)
    bed.assert_no_phase_is_missing(START_S)
    ends = bed.rows("SELECT end_s FROM slots WHERE slot = 'night'")
    assert ends == ([(pytest.approx(utc_s(f"2026-03-10T{end}"), abs=90),)] if end else [])
    inside = (
        "SELECT total(duration_s) FROM phases p WHERE p.start_s BETWEEN s.start_s AND end_s - 1"
    )
    assert bed.rows(f"SELECT * FROM slots s WHERE in_use_s <> ({inside})") == []
