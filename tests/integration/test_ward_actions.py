"""What nurses do on the ward's pages, and how news is passed on."""

import json
import time
from pathlib import Path
from typing import Iterator

import pytest

from rigs.mail import MailServer
from rigs.programs import wait_for
from rigs.receiver import Answer, Receiver, sign, write_secret
from rigs.ward import Signer, Ward, named


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path) as running:
        yield running


@pytest.fixture
def gateway(ward: Ward) -> Signer:
    return ward.enrol("gw-1")


def test_an_acknowledgement_is_pending_until_its_own_gateway_confirms_it(
    ward: Ward, gateway: Signer
) -> None:
    nurse, other = ward.sign_in(name="Zoë"), ward.enrol("gw-2")
    alert = gateway.alert()
    gateway.send(alert)
    assert nurse.act(1, "acknowledge", note=" Rang her;\r\n visit at 3 ").status == 303
    assert "Seen by Zoë just now Pending" in nurse.get("/patients").text
    assert other.poll() == []

    poll, sent_s = gateway.message("poll", "summary", {}), int(time.time())
    answer = gateway.post(poll, sent_s)
    expected = sign(gateway.secret, f"answer-{poll['id']}", str(sent_s), answer.html.encode())
    assert answer.headers["webhook-signature"] == expected
    (command,) = json.loads(answer.html)["commands"]
    assert command == {
        "id": command["id"],
        "type": "acknowledge",
        "monitoring_id": named("gw-1"),
        "by": "Zoë",
        "note": "Rang her; visit at 3",
        "seen": [alert["id"]],
    }
    other.send(other.result(command))
    assert gateway.poll() == [command]
    assert gateway.send(gateway.result(command)) == []
    shown = nurse.get("/patients/1").text
    assert "Confirmed by the gateway" in shown and "Pending" not in shown

    gateway.send(gateway.fault(), gateway.fault("cleared"))  # which lit the lamp again
    assert nurse.act(1, "acknowledge").status == 303 and len(gateway.poll()) == 1

    gateway.send(gateway.alert("escalated", 2))
    assert "1 to acknowledge" in nurse.get("/patients").text


def test_news_that_came_after_the_page_was_drawn_is_not_acknowledged(
    ward: Ward, gateway: Signer
) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert())
    page = nurse.get("/patients/1")
    gateway.send(gateway.alert("escalated", 2))
    for action in "acknowledge", "rebaseline":
        again = nurse.act(1, action, page, note="What I typed")
        assert again.status == 409 and "What I typed" in again.text and "escalated" in again.text
    assert gateway.poll() == []
    assert nurse.act(1, "acknowledge", again).status == 303


def test_limits_are_checked_and_a_refusal_or_silence_is_shown(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.summary(hours_ago=1))
    for low, high in ("20", "15"), ("8", "300"), ("", "30"), ("nan", "30"):
        assert nurse.act(1, "limits", low=low, high=high).status == 422
    assert nurse.act(1, "rebaseline", note="é" * 128).status == 422
    assert nurse.act(1, "rebaseline").status == 422
    assert gateway.poll() == []

    nurse.act(1, "limits", low="6,5", high="26")
    (command,) = gateway.poll()
    assert command["limits"] == {"low_bpm": 6.5, "high_bpm": 26}
    assert "26/min since" in nurse.get("/patients/1").text
    assert "30/min default Pending" in nurse.get("/patients/1").text
    done = {"action": {"by": "nurse"}, "low_limit_bpm": 6.5, "high_limit_bpm": 26}
    gateway.send(gateway.message("action.limits", "clinical", done), gateway.result(command))
    shown = nurse.get("/patients/1").text
    assert "6.5/min" in shown and "Pending" not in shown and shown.count("by nurse") == 1

    nurse.act(1, "rebaseline", note="Home from hospital")
    refusal = gateway.result(gateway.poll()[0], "not_ready")
    gateway.send(refusal)
    nurse.act(1, "acknowledge", note="A note is no second try")
    assert "Not applied" in nurse.get("/patients").text
    assert refusal["sentence"] in nurse.get("/patients/1").text

    nurse.act(1, "rebaseline", note="Once more")
    ward.sql("UPDATE commands SET time_s = time_s - 25 * 3600")
    assert gateway.poll() == []
    wait_for(lambda: "did not confirm it" in nurse.get("/patients/1").text, "it to expire")


def test_a_missing_notice_an_ended_alert_and_an_ended_record_are_passed_on(tmp_path: Path) -> None:
    with Receiver() as webhook, Ward(tmp_path, webhook_url=webhook.url, start_grace_min=0) as ward:
        absent, swapped, told = (ward.enrol(f"gw-{number}") for number in range(3))
        notice = {"notice": {"id": named("notice")}}
        opened = told.alert()
        told.send(told.alert("resolved"), opened)
        told.send(told.message("use_notice.opened", "clinical", notice, "use_changed"))
        absent.send(absent.summary("no_breathing"))
        old = swapped.summary(hours_ago=10)
        swapped.patient["monitoring_id"] = named("a new card")
        swapped.send(swapped.summary("learning"), old)

        def kinds() -> list[str]:
            return sorted(item["kind"] for r in webhook.accepted() for item in r.json()["items"])

        wait_for(lambda: "not_monitored" in kinds(), "the last news")
    assert kinds() == ["breathing_alert", "no_breathing", "not_monitored", "use_notice"]


def test_news_is_passed_on_once_through_an_outage_and_names_nobody(tmp_path: Path) -> None:
    with Receiver() as webhook, MailServer() as smtp:
        webhook.answer = Answer(503)
        ward = Ward(
            tmp_path,
            url="https://ward.example.org",
            webhook_url=webhook.url,
            webhook_secret_file=write_secret(tmp_path),
            smtp_url=f"smtp://127.0.0.1:{smtp.port}",
            mail_from="ward@example.org",
            mail_nurses="a@example.org, b@example.org",
            mail_technicians="t@example.org",
            start_grace_min=0,
        )
        with ward:
            nurse, ill, silent = ward.sign_in(), ward.enrol("gw-1"), ward.enrol("gw-2")
            alert = ill.alert()
            ill.send(alert)
            silent.send(silent.summary(hours_ago=30))
            wait_for(lambda: "could not be passed on" in nurse.get("/patients").text, "a banner")
            wait_for(lambda: smtp.mails_for("t@example.org"), "the technicians' mail")
        webhook.answer = Answer()
        with ward:
            ill.send(alert, ill.alert("escalated", 2))
            silent.send(silent.summary(hours_ago=20))
            queue = (
                "SELECT 1 FROM notifications UNION SELECT 1 FROM concerns WHERE notified_level<2"
            )
            wait_for(lambda: not ward.sql(queue), "the queue to empty")
            assert "could not be passed on" not in nurse.get("/patients").text

    taken = [request for request in webhook.requests if request.status == 204]
    assert all(request.is_signed() for request in taken)
    assert [(item["title"], item["link"]) for r in taken for item in r.json()["items"]] == [
        ("Alert: raised breathing rate", "https://ward.example.org/patients/1"),
        ("Gateway overdue", "https://ward.example.org/patients/2"),
        ("Alert: raised breathing rate, getting worse", "https://ward.example.org/patients/1"),
    ]
    mails = {address: smtp.text_for(address) for address in ("b@example.org", "t@example.org")}
    assert mails["b@example.org"].count("https://ward.example.org/patients/") == 3
    assert "/equipment" in mails["t@example.org"] and "rate" not in mails["t@example.org"]
    everything = str(smtp.mails) + str([request.body for request in webhook.requests]) + ward.log()
    assert not any(word in everything for word in ("Patient of", "P-1", "gw-", "The sentence"))
