"""The whole chain in the real daemon: from samples to rows in SQLite and a verified POST."""

import math
import socket
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from rigs.daemon import Gateway, simulated
from rigs.iio import IioRig, pressure_sensor
from rigs.programs import BREATHD, run, wait_for
from rigs.receiver import SECRET, Receiver, write_secret

PATIENT = {"id": "MRN-7731", "system": "https://clinic.example/id", "label": "Bed by the window"}


def breathing_pa(time_s: float, rate_bpm: float = 17) -> float:
    """Its pace wanders by a few percent, as a person's does and a machine's does not."""
    cycles = rate_bpm / 60 * time_s + 0.12 * math.sin(time_s / 3.7) + 0.1 * math.sin(time_s / 9.1)
    return 4 * math.sin(2 * math.pi * cycles) + 0.02 * math.sin(time_s**2)


def posting_to(receiver: Receiver, folder: Path) -> list[dict[str, object]]:
    return [{"url": receiver.url, "signing_secret_file": write_secret(folder)}]


def test_a_waveform_through_libiio_gives_its_rate_in_sqlite(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, sensor={"device": "hsc030pa"}, phases={"interval_s": 0})
    with IioRig(tmp_path, speed=60) as rig:
        rig.plug(pressure_sensor(breathing_pa))
        with gateway.running(wrap=rig.command):
            sql = "SELECT rate_bpm FROM phases WHERE rate_bpm NOT NULL"
            wait_for(lambda: len(gateway.rows(sql)) >= 4, "four phases")
    assert all(abs(rate_bpm - 17) < 1 for (rate_bpm,) in gateway.rows(sql))
    assert "buffered at 100 Hz" in gateway.lines("sampling")[0]


def test_a_worsening_patient_gives_one_verified_alert(tmp_path: Path) -> None:
    with Receiver() as receiver:
        gateway = Gateway(
            tmp_path,
            simulated(days=21, course="worsening"),
            patient=PATIENT,
            receivers=posting_to(receiver, tmp_path),
        )
        gateway.run()
        receiver.check_all()
        (alert,) = receiver.messages("breathing_alert.opened")
        assert len(receiver.messages("slot_summary")) == 21 * 3
    assert alert["id"] == gateway.alerts()[0]["id"]
    assert alert["sentence"] in gateway.lines("alert")[0]
    assert gateway.rows("SELECT date > '2026-01-19' FROM episodes") == [(1,)]
    assert gateway.rows("SELECT count(*) FROM outbox WHERE state <> 'delivered'") == [(0,)]
    assert not any(private in gateway.log() for private in [*PATIENT.values(), SECRET[6:]])


@pytest.mark.parametrize("course, states", [("steady", {"stable"}), ("improving", {"below_usual"})])
def test_other_patients_give_none(tmp_path: Path, course: str, states: set[str]) -> None:
    with Receiver() as receiver:
        gateway = Gateway(
            tmp_path, simulated(days=21, course=course), receivers=posting_to(receiver, tmp_path)
        )
        gateway.run()
        assert {message["type"] for message in receiver.messages()} == {"slot_summary"}
    last = gateway.rows("SELECT DISTINCT state FROM verdicts WHERE date > '2026-01-22'")
    assert {state for (state,) in last} == states


def test_a_recording_gives_a_phase_every_twenty_minutes_of_use(tmp_path: Path) -> None:
    def line(time_s: float) -> str:
        away = 1100 < time_s < 1500  # so also when the second phase is due
        return f"{time_s:.1f},{breathing_pa(time_s) if not away else 0.02 * math.sin(time_s**2)}\n"

    recording = tmp_path / "night.csv"
    recording.write_text("time_s,pressure_pa\n" + "".join(line(i / 10) for i in range(30000)))
    gateway = Gateway(tmp_path, recording={"file": recording, "start": "2026-03-01T01:00:00Z"})
    gateway.run()
    start_s = datetime.fromisoformat("2026-03-01T01:00:00+00:00").timestamp()
    phases = gateway.rows("SELECT start_s - ?, rate_bpm FROM phases WHERE rate_bpm", start_s)
    first_s, second_s, third_s = (phase[0] for phase in phases)
    assert first_s <= 120 and 1470 <= second_s <= 1560 and third_s == second_s + 1200
    assert all(abs(rate_bpm - 17) < 1 for _, rate_bpm in phases)


@pytest.mark.parametrize("date, night_h", [("2026-03-29", 7), ("2026-10-25", 9)])
def test_slots_follow_daylight_saving(tmp_path: Path, date: str, night_h: int) -> None:
    start = datetime.fromisoformat(date) - timedelta(hours=4)
    patient = simulated(start=start.isoformat(), days=0.55, wearing="always")
    gateway = Gateway(tmp_path, patient, timezone="Europe/Paris")
    gateway.run()
    sql = "SELECT end_s - start_s, phases FROM slots WHERE date = ? AND slot = 'night'"
    ((length_s, phases),) = gateway.rows(sql, date)
    assert length_s == night_h * 3600
    assert abs(phases - night_h * 3) <= 1


def test_slots_that_ended_while_it_was_down_are_closed_at_start(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(start="2026-01-05", days=0.2, wearing="always"))
    gateway.run()
    assert gateway.rows("SELECT * FROM slots") == []
    with Receiver() as receiver:
        gateway.configure(
            simulated(start="2026-01-06T09:00:00", days=0.01),
            receivers=posting_to(receiver, tmp_path),
        )
        gateway.run()
        receiver.check_all()
        assert len(receiver.messages("slot_summary")) == 4
    slots = gateway.rows("SELECT slot, rate_bpm NOT NULL FROM slots")
    assert slots == [("night", 1), ("day", 0), ("evening", 0), ("night", 0)]


def test_playing_the_same_samples_again_changes_nothing(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(days=0.5))
    tables = "SELECT * FROM phases", "SELECT * FROM slots", "SELECT * FROM open_slot"
    gateway.run()
    before = [gateway.rows(sql) for sql in tables]
    gateway.run()
    assert all(before) and before == [gateway.rows(sql) for sql in tables]


def test_systemd_hears_of_readiness_status_and_a_clean_stop(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(days=1))
    address = gateway.socket.with_name("notify")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(address))
        manager.settimeout(120)
        variables = f"NOTIFY_SOCKET={address}", "WATCHDOG_USEC=1000000"
        heard: list[str] = []
        with gateway.running("--speed", 300, wrap=lambda *words: ["env", *variables, *words]):
            while heard.count("WATCHDOG=1") < 2 or not any("/min" in line for line in heard):
                heard.append(manager.recv(1000).decode())
            gateway.reload()
            while "RELOADING=1" not in heard:
                heard.append(manager.recv(1000).decode())
        while "STOPPING=1" not in heard:
            heard.append(manager.recv(1000).decode())
    assert heard.count("READY=1") == 2
    assert not gateway.socket.exists()


def test_a_reload_takes_a_good_config_and_keeps_the_old_over_a_bad(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(days=0.01))
    with Receiver() as receiver, gateway.running("--stay"):
        gateway.configure(receivers=posting_to(receiver, tmp_path))
        gateway.reload()
        gateway.wait_for_log("reloaded")
        gateway.configure(receivers=[], trend={"window_days": 99})
        gateway.reload()
        assert "from 4 to 14" in gateway.wait_for_log("reload_refused")
        assert gateway.ask("test_alert")["id"] == receiver.wait_for("test_alert")["id"]


def test_a_second_daemon_leaves_the_first_alone(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(days=0.01))
    with gateway.running("--stay"):
        second = run(BREATHD, "--config", gateway.config, status=1)
        assert "another breathd is using it" in second.stderr
        assert gateway.ask("status")["profile"] == "oxygen"


def test_without_a_sensor_it_says_what_to_set(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    gateway.run(status=78)
    assert "needs sensor.device" in gateway.log()
    assert not gateway.database.exists()
