"""A sensor that is missing, loose, stuck or saturated, under the real libiio."""

import os
from pathlib import Path

from rigs.bedside import HOUR_S, MINUTE_S, Bedside, breathing_pa
from rigs.daemon import technical_news
from rigs.iio import read, write
from rigs.programs import wait_for
from rigs.receiver import Receiver
from test_broken_equipment import doctor


def assert_it_measures(bed: Bedside) -> None:
    bed.pass_time(4 * MINUTE_S)
    bed.assert_the_rate_is_right()
    assert bed.tick()["faults"] == []


def plug_in(bed: Bedside) -> None:
    bed.clocks.skip(2)  # until it is looked for again
    bed.plug()
    bed.wait_for_sensor()


def test_a_sensor_missing_at_start_or_unplugged_is_told_and_taken_up_again(tmp_path: Path) -> None:
    with Receiver() as receiver, Bedside(tmp_path, receivers=[{"url": receiver.url}]) as bed:
        bed.unplug()
        with bed.running():
            assert "hsc030pa" in bed.wait_for_log("sensor_lost")
            bed.pass_time(2 * HOUR_S)
            bed.wait_until_idle()
            assert bed.rows("SELECT rate_bpm, in_use_s + off_s FROM slots") == [(None, 0)]
            plug_in(bed)
            assert_it_measures(bed)
            bed.unplug()
            assert "unplugged" in bed.wait_for_log("sensor_lost", count=2)
            bed.pass_time(MINUTE_S)
            wait_for(
                lambda: "no IIO device" in bed.tick()["faults"][0]["sentence"], "its new cause"
            )
            bed.pass_time(MINUTE_S)
            plug_in(bed)
            assert doctor(bed)["signal"]["result"] == "skipped"  # not judged by the old phase
            assert "Last phase    2026-03-10 09:" in bed.ctl("status").stdout
            assert_it_measures(bed)
            bed.wait_for_log("delivered", count=4)
    assert bed.technical() == ["sensor_lost raised", "sensor_lost cleared"] * 2
    assert set(technical_news(receiver.messages())) == set(bed.technical())
    assert len(bed.lines("sensor_lost")) == 2


def test_an_alert_open_across_a_restart_is_not_repeated_and_ends(tmp_path: Path) -> None:
    with Bedside(tmp_path) as bed:
        bed.unplug()
        for starts in (1, 2):
            with bed.running():
                bed.wait_for_log("sensor_lost", count=starts)
                bed.pass_time(MINUTE_S)
        assert bed.technical() == ["sensor_lost raised"]
        bed.plug()
        with bed.running():
            bed.wait_for_log("fault_cleared")
    raised, cleared = bed.alerts()
    assert raised["data"]["fault"] == cleared["data"]["fault"]
    assert bed.rows("SELECT * FROM faults") == []


def test_a_stuck_or_saturated_sensor_gives_an_alert_and_no_rate(tmp_path: Path) -> None:
    with Bedside(tmp_path) as bed:
        bed.wave = lambda time_s: 2.5
        with bed.running():
            bed.pass_time(7 * MINUTE_S)
        assert bed.technical() == ["sensor_stuck raised"]
        bed.wave = lambda time_s: 10000
        with bed.running():
            bed.pass_time(7 * MINUTE_S)
            assert bed.technical()[1:] == ["sensor_stuck cleared", "sensor_saturated raised"]
            assert bed.rows("SELECT * FROM phases WHERE rate_bpm NOT NULL") == []
            bed.wave = breathing_pa
            assert_it_measures(bed)
    assert bed.technical()[3:] == ["sensor_saturated cleared"]


def test_a_loose_wire_floods_neither_the_journal_nor_the_receiver(tmp_path: Path) -> None:
    with Bedside(tmp_path, sensor={"mode": "polled"}) as bed, bed.running():
        for _ in range(7):
            bed.unplug()
            bed.wait_for_sensor()
            bed.pass_time(15)
            plug_in(bed)
            bed.clocks.skip(10)
            bed.tick()
        bed.clocks.skip(MINUTE_S)
        assert bed.tick()["faults"] == []
    lines = len(bed.lines("sensor_lost"))
    assert 1 <= lines <= 3 and len(bed.lines("sampling")) <= 4
    assert bed.technical() == ["sensor_lost raised", "sensor_lost cleared"] * lines


def test_a_driver_that_hangs_is_a_lost_sensor(tmp_path: Path) -> None:
    with Bedside(tmp_path, sensor={"mode": "polled"}) as bed, bed.running():
        raw, pipe = bed.sensor.folder / "in_pressure_raw", tmp_path / "pipe"
        bed.wave = lambda time_s: 77
        wait_for(lambda: read(raw) == "77000", "the rig to stop writing")
        os.mkfifo(pipe)
        with open(pipe, "r+b", buffering=0) as answer:
            pipe.rename(raw)
            for _ in range(30):
                bed.clocks.skip(2)
                status = bed.tick()
            assert bed.technical() == ["sensor_lost raised"]
            assert status["summary"].startswith("No samples") and not status["source"]["sampling"]
            write(raw, 0)
            answer.write(b"0\n")
        bed.wait_for_log("fault_cleared")
    assert bed.technical() == ["sensor_lost raised", "sensor_lost cleared"]
