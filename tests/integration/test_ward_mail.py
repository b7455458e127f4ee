"""Notifications against real mail and webhook servers that refuse, dawdle or are strict."""

import csv
import shutil
import subprocess
from pathlib import Path
from typing import Iterator

import pytest

from rigs.iio import UNSHARE, has_user_namespaces
from rigs.mail import NURSE, TAKEN, TECHNICIAN, MailServer
from rigs.programs import wait_for
from rigs.receiver import Answer, Receiver
from rigs.tls import Authority
from rigs.wall_clock import WallClock
from rigs.ward import Ward

GONE = "gone@example.org"


@pytest.fixture
def mail() -> Iterator[MailServer]:
    with MailServer() as server:
        yield server


def backlog(ward: Ward) -> list[tuple[str, str]]:
    rows = csv.DictReader(ward.ctl("notifications").splitlines())
    return [(row["recipient"], row["state"]) for row in rows]


@pytest.mark.parametrize("answer, state", [("550 Who?", "refused"), ("452 Full", "waiting")])
def test_one_refused_address_stops_no_other_and_is_named(
    tmp_path: Path, mail: MailServer, answer: str, state: str
) -> None:
    mail.refusals[GONE] = answer
    with Ward(tmp_path, **mail.settings | {"mail_nurses": f"{GONE}, {NURSE}"}) as ward:
        gateway, nurse = ward.enrol("gw-1"), ward.sign_in()
        for count, stage in enumerate(("opened", "escalated"), 1):
            gateway.send(gateway.alert(stage, count))
            ward.hurry_until(lambda: len(mail.mails_for(NURSE)) == count, "the other's mail")
        wait_for(lambda: backlog(ward) == [(GONE, state)] * 2, "only that address to be left")
        assert f"passed on to {GONE} : the server answered {answer[:3]}" in (
            nurse.get("/patients").text
        )
        assert ward.health() == (200, ["recipient"])

        assert "1 of 3" in ward.ctl("test-notification", status=1)
        mail.refusals.clear()
        assert f"mail_nurses, {GONE}: taken" in ward.ctl("test-notification")
        ward.hurry_until(lambda: ward.health() == (200, []), "the warning to end")


def test_what_is_refused_for_good_blocks_nothing_later(tmp_path: Path, mail: MailServer) -> None:
    with Receiver() as webhook, Ward(tmp_path, webhook_url=webhook.url, **mail.settings) as ward:
        webhook.script(Answer(400))
        mail.text_answers.append("554 Taken for spam")
        gateway = ward.enrol("gw-1")
        gateway.send(gateway.alert())
        both = [(NURSE, "refused"), ("the webhook", "refused")]
        ward.hurry_until(lambda: sorted(backlog(ward)) == both, "the refusals")
        assert ward.health() == (503, ["notifications", "recipient"])
        gateway.send(gateway.alert("escalated", 2))
        ward.hurry_until(lambda: ward.health() == (200, ["recipient"]), "the next news")
        assert "getting worse" in mail.text_for(NURSE) and len(webhook.requests) == 2


def test_a_refused_sender_is_mended_and_loses_nothing(tmp_path: Path, mail: MailServer) -> None:
    mail.sender_answer = "550 Relaying denied"
    with Ward(tmp_path, **mail.settings) as ward:
        gateway = ward.enrol("gw-1")
        gateway.send(gateway.alert())
        ward.hurry_until(lambda: ward.health()[0] == 503, "the failure")
    mail.sender_answer = TAKEN
    ward.configure(mail_nurses="new@example.org")
    with ward:
        wait_for(lambda: "Alert" in mail.text_for("new@example.org"), "the mail that waited")


def test_a_slow_server_gets_each_mail_once_and_holds_up_no_other_channel(
    tmp_path: Path, mail: MailServer
) -> None:
    clock, mail.holds = WallClock(tmp_path), True
    with Receiver() as webhook:
        ward = Ward(tmp_path, webhook_url=webhook.url, **mail.settings)
        ward.wrap = clock.wrap
        with ward:
            gateway = ward.enrol("gw-1")
            gateway.send(gateway.alert())
            ward.hurry_until(lambda: mail.mails and webhook.accepted(), "the first news")
            clock.skip(90)
            gateway.send(gateway.alert("escalated", 2))
            wait_for(lambda: len(webhook.accepted()) == 2, "the loop's next turn")
            mail.holds = False
            ward.hurry_until(lambda: not backlog(ward), "the next mail")
    assert ["worse" in str(each.parsed["Subject"]) for each in mail.mails] == [False, True]


def test_a_strict_server_finds_nothing_wrong(tmp_path: Path) -> None:
    names = {
        "url": "https://wärd.example.org",
        "mail_from": "Station Süd <ward@example.org>",
        "mail_nurses": 'Ann Lee <ann@example.org>; "Roe, Bo" <bo@example.org>, ann@example.org',
    }
    with MailServer(starttls=Authority(tmp_path).server()) as server:
        Ward(tmp_path, **server.settings | names).ctl("test-notification")
        Ward(tmp_path, **server.settings).ctl("test-notification")
    first, last = server.mails[0], server.mails[-1]
    sent_to = [address for each in server.mails[:3] for address in each.recipients]
    assert sent_to == ["ann@example.org", "bo@example.org", TECHNICIAN]
    assert (first.greeting, last.greeting) == ("example.org", "ward.example.org")
    assert first.sender == "ward@example.org" and first.parsed["From"] == names["mail_from"]
    assert first.has_tls and first.raw.isascii() and names["url"] in first.parsed.get_content()
    assert len({each.parsed["Message-ID"] for each in server.mails}) == len(server.mails)


def test_the_test_says_when_nobody_would_be_told(tmp_path: Path) -> None:
    assert "nobody would be told" in Ward(tmp_path).ctl("test-notification", status=1)


def test_the_webhook_is_left_alone_for_as_long_as_it_asks(tmp_path: Path) -> None:
    clock = WallClock(tmp_path)
    with Receiver() as webhook:
        webhook.script(Answer(429, headers={"Retry-After": "900"}))
        ward = Ward(tmp_path, webhook_url=webhook.url)
        ward.wrap = clock.wrap
        with ward:
            gateway = ward.enrol("gw-1")
            gateway.send(gateway.alert())
            ward.hurry_until(lambda: ward.health()[0] == 503, "the refusal")
            for _ in range(2):
                ((worked_s,),) = ward.sql("SELECT worked_s FROM service")
                clock.skip(300)
                turned = "SELECT 1 FROM service WHERE worked_s >= ? + 300"
                ward.hurry_until(lambda: ward.sql(turned, worked_s), "a turn of the loop")
            clock.skip(301)
            ward.hurry_until(webhook.accepted, "the second try")
    first, second = (int(request.headers["webhook-timestamp"]) for request in webhook.requests)
    assert second - first >= 900


@pytest.mark.skipif(not has_user_namespaces(), reason="needs user namespaces")
def test_with_ca_file_the_systems_authorities_do_not_count(tmp_path: Path) -> None:
    public, private = Authority(tmp_path, "public"), Authority(tmp_path, "private")
    (system := tmp_path / "certs").mkdir()
    shutil.copy(public.file, system / "ca-certificates.crt")
    subprocess.run(["openssl", "rehash", system], check=True)
    script = 'mount --bind "$0" /etc/ssl/certs && exec "$@"'
    with Receiver(public.server()) as webhook:
        ward = Ward(tmp_path, webhook_url=webhook.url)
        ward.wrap = lambda *command: [*UNSHARE, "sh", "-c", script, system, *command]
        ward.ctl("test-notification")
        ward.configure(ca_file=private.file)
        ward.ctl("test-notification", status=1)
    assert len(webhook.requests) == 1
