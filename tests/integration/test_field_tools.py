"""The technician's commands, against the running daemon."""

import csv
import io
import json
import signal
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from typing import Any

from rigs.daemon import Gateway, simulated
from rigs.iio import IioRig, pressure_sensor
from rigs.programs import BREATHCTL, DEADLINE_S, breathctl, run, wait_for
from rigs.receiver import Answer, Receiver, accept

ON_THE_TUBING = simulated(days=30, wearing="always")
A_MORNING = simulated(days=0.4, wearing="always")


def checks(output: str) -> dict[str, Any]:
    return {check["check"]: check for check in json.loads(output)}


def wait_for_a_rate(gateway: Gateway) -> None:
    wait_for(lambda: bool(gateway.ask("status")["last_rate"]), "a rate")


def test_status_shows_the_daemon_and_without_it_what_is_stored(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, A_MORNING)
    with gateway.running("--stay"):
        gateway.wait_for_log("source_ended")
        status = json.loads(gateway.ctl("status", "--format", "json").stdout)
        assert status["running"] and status["phase"]["state"] == "in_use"
        assert abs(status["slots"][0]["rate_bpm"] - 16) < 2
        assert "Patient       Still learning what is usual" in gateway.ctl("status").stdout
    stopped = gateway.ctl("status", status=1)
    assert "breathd is not running" in stopped.stderr and "No current data" in stopped.stdout


def test_doctor_passes_a_healthy_gateway(tmp_path: Path) -> None:
    with Receiver() as receiver:
        gateway = Gateway(tmp_path, ON_THE_TUBING, receivers=[{"url": receiver.url}])
        with gateway.running("--speed", 200):
            wait_for_a_rate(gateway)
            found = checks(gateway.ctl("doctor", "--format", "json").stdout)
        assert receiver.messages("test_alert") == []
    assert [found[name]["result"] for name in ("config", "daemon", "database", "uplink")] == [
        "ok"
    ] * 4
    assert found["signal"]["result"] != "skipped" and found["sensor"]["result"] == "warning"


def test_doctor_says_how_to_mend_each_thing(tmp_path: Path) -> None:
    with Receiver() as receiver:
        closed_port = receiver.server_port
    gateway = Gateway(
        tmp_path,
        sensor={"device": "sdp500"},
        receivers=[{"url": receiver.url}],
        modbus={"host": "127.0.0.1", "port": closed_port, "registers": {"flow": {"address": 0}}},
    )
    gateway.database.write_text("not a database, " * 500)
    with IioRig(tmp_path) as rig:
        rig.plug(pressure_sensor(lambda time_s: time_s % 1))
        doctor = rig.command(BREATHCTL, "doctor", "--config", gateway.config, "--format", "json")
        found = checks(run(*doctor, status=1).stdout)
        for name in "daemon", "sensor", "database", "modbus", "uplink":
            assert found[name]["result"] == "failed" and found[name]["remedy"], name
        gateway.configure(sensor={"device": "hsc030pa"})
        assert checks(run(*doctor, status=1).stdout)["sensor"]["result"] == "ok"
    gateway.configure(sensor={"rate": 5})
    assert "unknown key 'rate'" in gateway.ctl("doctor", status=1).stdout


def test_a_recording_of_the_live_signal_gives_the_patients_rate(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, ON_THE_TUBING)
    file = tmp_path / "live.csv"
    with gateway.running("--speed", 300):
        gateway.ctl("record", file, "--duration", 300)
        assert "File exists" in gateway.ctl("record", file, status=1).stderr
    assert len(file.read_text().splitlines()) == 1 + 3000
    assert file.stat().st_mode & 0o077 == 0
    phases = json.loads(breathctl("rate", file, "--format", "json").stdout)
    rates_bpm = [phase["rate_bpm"] for phase in phases if phase["rate_bpm"]]
    assert len(rates_bpm) >= 4 and all(abs(rate_bpm - 16) < 3 for rate_bpm in rates_bpm)


def test_ctrl_c_ends_a_recording_well(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, ON_THE_TUBING)
    file = tmp_path / "live.csv"
    with gateway.running("--speed", 300):
        with subprocess.Popen([BREATHCTL, "record", file, "--config", gateway.config]) as record:
            wait_for(lambda: file.exists() and file.stat().st_size, "samples")
            record.send_signal(signal.SIGINT)
            assert record.wait(DEADLINE_S) == 0
    assert file.read_text().endswith("\n")


def test_watch_marks_the_breaths(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, ON_THE_TUBING)
    with gateway.running("--speed", 300):
        wait_for_a_rate(gateway)
        screen = gateway.ctl("watch", "--duration", 300).stdout
    for words in "Live: pressure_pa", "breaths/min", "as the breath detector saw it":
        assert words in screen


def test_a_test_alert_says_who_has_it_and_can_be_retried(tmp_path: Path) -> None:
    with Receiver() as good, Receiver() as bad:
        bad.answer = Answer(422)
        receivers = [{"name": "good", "url": good.url}, {"name": "=bad", "url": bad.url}]
        gateway = Gateway(tmp_path, simulated(days=0.01), receivers=receivers)
        with gateway.running("--stay"):
            said = gateway.ctl("test-alert", status=1).stdout
            assert "good: delivered" in said and "=bad: not delivered" in said and "422" in said
            (row,) = csv.DictReader(io.StringIO(gateway.ctl("outbox", "--format", "csv").stdout))
            assert (row["receiver"], row["state"]) == ("'=bad", "rejected")
            assert "no undelivered" in gateway.ctl("outbox", "retry", "nothing", status=1).stderr
            bad.answer = accept
            gateway.ctl("outbox", "retry")
            assert bad.wait_for("test_alert")["id"] == row["id"]
            wait_for(
                lambda: "Nothing is waiting" in gateway.ctl("outbox").stdout, "an empty outbox"
            )
            assert len(json.loads(gateway.ctl("outbox", "--all", "--format", "json").stdout)) == 2


def test_a_backup_is_whole_and_a_daemon_goes_on_from_it(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, A_MORNING)
    restored = Gateway(tmp_path / "other", simulated(days=0.7, wearing="always"))
    with gateway.running("--stay"):
        gateway.wait_for_log("source_ended")
        gateway.ctl("backup", restored.database)
        assert "File exists" in gateway.ctl("backup", restored.database, status=1).stderr
    assert [file.name for file in restored.database.parent.iterdir()] == ["breathd.db"]
    restored.run()
    assert restored.rows("SELECT * FROM slots")[:-1] == gateway.rows("SELECT * FROM slots") != []


def open_an_episode(gateway: Gateway) -> None:
    with closing(sqlite3.connect(gateway.database)) as database, database:
        database.execute(
            "INSERT INTO episodes (number, open, since, level, reported, reported_rise_percent) "
            "VALUES (61374, 1, '2026-01-05', 1, '2026-01-05', 25)"
        )
        database.execute(
            "INSERT INTO notices VALUES ('raised_rate', 'clinical', "
            "'00000000-0000-5000-8000-000000000001', 1, 0, '2026-01-05', 1767600000, "
            "'A rise.', '', '')"
        )


def test_a_new_patient_inherits_nothing_and_no_alert_is_dropped_silently(tmp_path: Path) -> None:
    with Receiver() as receiver:
        patient = {"id": "MRN-OLD", "label": "OLD-LABEL"}
        gateway = Gateway(tmp_path, A_MORNING, patient=patient, receivers=[{"url": receiver.url}])
        gateway.run()
        open_an_episode(gateway)
        receiver.answer = Answer(503)
        with gateway.running("--stay"):
            gateway.wait_for_log("source_ended", count=2)
            assert "--yes" in gateway.ctl("new-patient", status=1).stderr
            assert "still names the last" in gateway.ctl("new-patient", "--yes", status=1).stderr
            gateway.configure(patient={"id": "MRN-NEW", "label": "NEW-LABEL"})
            gateway.reload()
            gateway.wait_for_log("patient_changed")
            refused = gateway.ctl("new-patient", "--yes", "--wait", 0, status=1)
            assert "alerts are undelivered" in refused.stderr and gateway.rows(
                "SELECT * FROM slots"
            )
            receiver.answer = accept
            gateway.ctl("new-patient", "--yes", "--wait", DEADLINE_S)
            left = b"".join(file.read_bytes() for file in gateway.database.parent.iterdir())
        farewell = json.dumps(receiver.wait_for("breathing_alert.closed"))
    assert "MRN-OLD" in farewell and "NEW" not in farewell
    assert b"OLD" not in left
    for table in "phases", "slots", "verdicts", "episodes":
        assert gateway.rows(f"SELECT * FROM {table}") == []
    assert gateway.rows("SELECT kind FROM actions") == [("new_patient",)]


def test_undelivered_alerts_can_be_given_up_aloud(tmp_path: Path) -> None:
    with Receiver() as receiver:
        receiver.answer = Answer(503)
        gateway = Gateway(tmp_path, simulated(days=0.01), receivers=[{"url": receiver.url}])
        with gateway.running("--stay"):
            gateway.ask("test_alert")
            said = gateway.ctl("new-patient", "--yes", "--wait", 0, "--discard-undelivered").stdout
    assert "Discarded undelivered: 1 alerts" in said and gateway.lines("data_dropped")


def test_a_corrected_identifier_keeps_the_data_and_what_was_held_back(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, A_MORNING, patient={"id": "MRN-12"})
    gateway.run()
    gateway.configure(simulated(days=0.7), patient={"id": "MRN-21"})
    with gateway.running("--stay"):
        gateway.wait_for_log("source_ended", count=2)
        assert len(gateway.rows("SELECT * FROM slots")) == 1
        gateway.ctl("new-patient", "--same-person")
        gateway.wait_for_log("slot_closed", count=2)
    assert gateway.rows("SELECT phases > 20 FROM slots") == [(1,), (1,)]
    assert "MRN" not in gateway.log()
