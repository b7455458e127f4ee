"""SpO2 and pulse, from a simulated oximeter to the receivers, the report and the ward."""

import csv
import re
import time
from datetime import date, timedelta
from pathlib import Path

from pytest import approx

from rigs.daemon import Gateway, Settings, simulated
from rigs.programs import breathctl, wait_for
from rigs.receiver import Receiver, write_secret
from rigs.schema import check_message
from rigs.ward import HOUR_S, Ward, iso, simulated_messages


def test_a_low_night_reaches_receivers_export_and_report(tmp_path: Path) -> None:
    with Receiver() as hook, Receiver() as fhir:
        topics = ["clinical", "technical", "summary"]
        commands: Settings = {
            "accept_commands": True,
            "signing_secret_file": write_secret(tmp_path),
        }
        gateway = Gateway(
            tmp_path,
            simulated(days=0.34, wearing="always", oximeter=True, spo2_percent=85, pulse_bpm=80),
            patient={"id": "P-1", "system": "urn:example:ward"},
            receivers=[
                {"name": "hook", "url": hook.url, "topics": topics, **commands},
                {"name": "fhir", "url": fhir.url, "topics": topics, "format": "fhir"},
            ],
        )
        gateway.run()
    alert, summary = hook.messages("low_spo2_alert") + hook.messages("slot_summary")
    check_message(alert)
    check_message(summary)
    assert alert["timestamp"] < "2026-01-05T01:00"
    assert alert["data"]["beyond_limit"]["median"] == approx(85, abs=1)
    assert alert["status"]["headline"] == "Alert: SpO2 under the target"
    signals = summary["data"]["signals"]
    assert signals["spo2_percent"] == approx(85, abs=1)
    for key in ("oximetry_h", "oximetry_on_oxygen_h", "under_target_h"):
        assert signals[key] == approx(7, abs=0.2)
    assert summary["data"]["verdict"]["combined_state"] == "beyond_limit"

    resources = [e["resource"] for sent in fhir.accepted() for e in sent.json()["entry"]]
    coded = {tuple(c["code"] for c in r["code"]["coding"]): r for r in resources if "code" in r}
    assert coded["2708-6", "59408-5"]["valueQuantity"]["value"] == signals["spo2_percent"]
    assert coded[("low_spo2_alert",)]["severity"] == "high"

    (night,) = csv.DictReader(gateway.ctl("export").stdout.splitlines())
    assert float(night["pulse_bpm"]) == signals["pulse_bpm"]
    report = " ".join(gateway.ctl("report", "--format", "text").stdout.split())
    assert f"5 January: SpO2 {signals['spo2_percent']:.1f}%" in report
    assert "h of it on oxygen" in report
    assert "Target now" in gateway.ctl("report", "--format", "html").stdout

    with Ward(tmp_path / "ward") as ward:
        ward.enrol("test-gateway").send(alert, summary)
        nurse = ward.sign_in()
        assert nurse.act(1, "rebaseline", note="Home from hospital").status == 303
        assert ward.sql("SELECT seen_level FROM concerns WHERE kind = 'low_spo2'") == [(0,)]


def test_the_ward_shows_an_alert_whose_rate_is_usual(tmp_path: Path) -> None:
    since = iso(time.time() - 6 * 24 * HOUR_S)
    messages = [
        message
        for message in simulated_messages(9)
        if message["patient"]["label"] == "Teak" and message["timestamp"] > since
    ]
    for message in messages:
        check_message(message)
    opened = next(m for m in messages if m["type"] == "breathing_alert.opened")
    assert opened["data"]["verdict"]["rule"] == "combined"
    assert "raised" not in opened["notice"]["title"]
    with Receiver() as hook, Ward(tmp_path, webhook_url=hook.url, start_grace_min=0) as ward:
        ward.enrol("gw-09").send(*messages)
        passed_on = wait_for(hook.accepted, "the ward to pass it on")[0].json()["items"][0]
        assert passed_on["title"].startswith("Alert: worse by SpO2, pulse and rate together")
        nurse = ward.sign_in()
        assert list(nurse.listed().values()) == [["Teak"]]
        row, page = nurse.get("/patients").text, nurse.get("/patients/1").text
    assert "SpO2, pulse and rate together" in row and re.search(r"SpO2 (89|9[01])%, pulse", row)
    assert "over 7.0 h, 7.0 h of it on oxygen" in page and "Target now" in page


def test_trend_reads_the_two_columns_by_their_usual_names(tmp_path: Path) -> None:
    nights = ["16,94,70"] * 20 + ["16,,", "16,127,70"] + ["16,92,80"] * 3
    rows = [f"{date(2026, 1, 1) + timedelta(i)},night,{night}" for i, night in enumerate(nights)]
    path = tmp_path / "nights.csv"
    path.write_text("\n".join(["Date,Slot,Resp rate,Sats (%),Heart rate", *rows]))
    done = breathctl("trend", path, "--format", "csv")
    judged = list(csv.DictReader(done.stdout.splitlines()))
    assert [(r["date"], r["rule"]) for r in judged if r["event"]] == [("2026-01-24", "combined")]
    assert [r["combined_state"] for r in judged[19:22]] == ["usual", "no_reading", "unjudged"]
    assert (judged[-1]["usual_spo2_percent"], judged[-1]["usual_pulse_bpm"]) == ("94.0", "70.0")
    assert "'127' on line 23" in done.stderr

    alone = breathctl("trend", path, "--format", "csv", "--spo2-column", "none").stdout
    assert "combined" not in alone and "opened" not in alone


def test_trend_does_not_let_no_alerts_hide_a_low_spo2(tmp_path: Path) -> None:
    rows = [f"{date(2026, 1, 1) + timedelta(i)},16,84" for i in range(20)]
    path = tmp_path / "nights.csv"
    path.write_text("\n".join(["date,rate_bpm,spo2_percent", *rows]))
    done = breathctl("trend", path)
    assert "Alerts: 0" in done.stdout
    assert "SpO2 under the target or a pulse beyond a limit: 20." in done.stderr
