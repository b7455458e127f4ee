"""A disk that is full or read-only."""

import signal
from pathlib import Path

import pytest

from rigs.bedside import MINUTE_S, Bedside, Clocks, utc_s
from rigs.daemon import Gateway, preloading, simulated, technical_news
from rigs.disk import SmallDisk
from rigs.past import QUICK_TO_ALERT, THE_DAY_OF_THE_ALERT, day_of, restore_the_eve_of_an_alert
from rigs.receiver import Receiver

FAILED_AND_MENDED = ["disk_unwritable raised", "disk_unwritable cleared"]


@pytest.mark.parametrize("how", ["full", "read_only"])
def test_started_on_a_bad_disk_it_still_alerts_and_later_saves_all(
    tmp_path: Path, how: str
) -> None:
    gateway = Gateway(tmp_path, QUICK_TO_ALERT | simulated(start="2026-01-11T23:00:00", days=0.001))
    restore_the_eve_of_an_alert(gateway)
    process = gateway.start("--stay")
    gateway.wait_for_log("source_ended")
    process.kill()  # so the slot that it has closed is only in the log
    gateway.wait(-signal.SIGKILL)
    gateway.database.with_name("breathd.db-shm").write_bytes(b"")

    with Receiver() as receiver, SmallDisk(gateway.database.parent) as disk:
        disk.fail(how)
        gateway.configure(THE_DAY_OF_THE_ALERT, receivers=[{"url": receiver.url}])
        with gateway.running("--stay", wrap=disk.wrap):
            alert = receiver.wait_for("breathing_alert.opened")
            gateway.wait_for_log("source_ended", count=2)
            assert gateway.tick()["database_in_memory"]
            disk.mend()
            receiver.wait_for("technical_alert.cleared")
    assert alert.pop("commands") == []  # added for each receiver, as it is sent
    assert alert in gateway.alerts() and gateway.technical() == FAILED_AND_MENDED
    assert gateway.rows("SELECT count(rate_bpm) FROM slots WHERE slot = 'night'") == [(8,)]
    assert len(gateway.lines("slot_closed")) == 3


@pytest.mark.parametrize("how", ["full", "read_only"])
def test_a_first_start_on_a_bad_disk_saves_all_when_it_stops(tmp_path: Path, how: str) -> None:
    gateway = Gateway(tmp_path, QUICK_TO_ALERT | day_of(0, rate_bpm=16))
    with SmallDisk(gateway.database.parent) as disk:
        disk.fail(how)
        gateway.run(wrap=disk.wrap)
        assert "is lost" in gateway.lines("data_dropped")[0]
        with gateway.running("--stay", wrap=disk.wrap):
            gateway.wait_for_log("source_ended", count=2)
            disk.mend()
    assert gateway.rows("SELECT round(rate_bpm) FROM slots") == [(pytest.approx(16, abs=3),)]
    assert len(gateway.lines("data_dropped")) == 1


def test_a_disk_that_fills_up_leaves_no_gap(tmp_path: Path) -> None:
    with Receiver() as receiver, Bedside(tmp_path, receivers=[{"url": receiver.url}]) as bed:
        with SmallDisk(bed.database.parent) as disk, bed.running(wrap=disk.wrap):
            bed.pass_time(4 * MINUTE_S)
            disk.fail("full")
            bed.pass_time(8 * MINUTE_S)
            assert "full" in receiver.wait_for("technical_alert.raised")["sentence"]
            bed.wait_until_idle()
            disk.mend()
            bed.pass_time(MINUTE_S)
            receiver.wait_for("technical_alert.cleared")
    bed.assert_no_phase_is_missing(utc_s("2026-03-10T07:50"))
    assert bed.technical() == FAILED_AND_MENDED and len(bed.lines("disk_unwritable")) == 1
    assert set(technical_news(receiver.messages())) == set(FAILED_AND_MENDED)
    assert bed.rows("SELECT rate_bpm NOT NULL FROM slots") == [(1,)]


def test_a_disk_that_turns_read_only_loses_nothing(tmp_path: Path) -> None:
    """Through a shim, since only the kernel can do that to a file that is open."""
    gateway = Gateway(tmp_path, simulated(days=0.001))
    clocks = Clocks(tmp_path, "2026-03-10T07:50")
    flag = tmp_path / "read-only"
    shims = preloading("disk", "clock", SHIM_READ_ONLY=flag, SHIM_CLOCK=clocks.file)
    with gateway.running("--stay", wrap=shims):
        ids = [gateway.ask("test_alert")["id"]]
        flag.touch()
        for _ in range(3):  # it tries the disk again each time, in vain
            ids.append(gateway.ask("test_alert")["id"])
            clocks.skip(6 * MINUTE_S)
            assert gateway.tick()["database_in_memory"]
        for command in "outbox", "limits":
            said = gateway.ctl(command, status=1)
            assert "in memory" in said.stderr and "Nothing is waiting" not in said.stdout
        assert "in memory" in gateway.ctl("export").stderr
        report = " ".join(gateway.ctl("report", "--format=text").stdout.split())
        assert "No current data" in report and "lack the newest data and alerts" in report
        flag.unlink()
        clocks.skip(6 * MINUTE_S)
        gateway.wait_for_log("fault_cleared")
    assert [alert["id"] for alert in gateway.alerts() if alert["type"] == "test_alert"] == ids
    assert gateway.technical() == FAILED_AND_MENDED


def test_a_report_beside_a_stuck_daemon_says_that_it_may_be_out_of_date(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(days=0.001))
    with gateway.running("--stay"):
        assert gateway.process
        gateway.wait_for_log("source_ended")
        gateway.process.send_signal(signal.SIGSTOP)
        said = gateway.ctl("report", "--format=text")
        gateway.process.send_signal(signal.SIGCONT)
    assert "does not answer" in said.stderr and "No current data" in said.stdout
