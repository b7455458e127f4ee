"""The ward knows when it is blind, and says so: on its pages, to monitors, and by mail."""

import re
import time
from pathlib import Path
from typing import Iterator

import pytest
from prometheus_client.parser import text_string_to_metric_families

from rigs.daemon import Gateway, simulated
from rigs.disk import SmallDisk
from rigs.mail import NURSE, TECHNICIAN, MailServer
from rigs.receiver import Receiver, write_secret
from rigs.wall_clock import WallClock
from rigs.ward import Signer, Visitor, Ward, iso, named


@pytest.fixture
def mail() -> Iterator[MailServer]:
    with MailServer() as server:
        yield server


@pytest.fixture
def ward(tmp_path: Path, mail: MailServer) -> Iterator[Ward]:
    with Ward(tmp_path / "ward", **mail.settings) as running:
        yield running


def metrics(ward: Ward) -> dict[str, float]:
    families = text_string_to_metric_families(ward.request("GET", "/metrics").html)
    return {
        " ".join([sample.name.removeprefix("breathd_ward_"), *sample.labels.values()]): sample.value
        for family in families
        for sample in family.samples
    }


def test_a_full_disk_shows_no_green_stops_the_heartbeat_and_is_mailed(
    tmp_path: Path, mail: MailServer
) -> None:
    (state := tmp_path / "state").mkdir()
    clock = WallClock(tmp_path)
    with Receiver() as monitor, SmallDisk(state) as disk:
        ward = Ward(tmp_path, database=state / "ward.db", keep_backups=0, **mail.settings)
        ward.configure(heartbeat_url=monitor.url)
        ward.wrap = lambda *command: disk.wrap(*clock.wrap(*command))
        ward.ctl("add-user", "ann", "nurse")
        with ward:
            gateway, nurse = ward.enrol("gw-1"), Visitor(ward)
            gateway.send(gateway.summary())
            nurse.sign_in("ann")
            assert nurse.groups() == ["Stable"] and ward.health() == (200, [])
            ward.hurry_until(lambda: monitor.requests, "a heartbeat")

            disk.fail("full")
            assert ward.health() == (503, ["storage"])
            assert metrics(ward)["healthy"] == metrics(ward)["disk_free_bytes"] == 0
            for path in "/login", "/patients", "/patients/1":
                page = nurse.request("GET", path)
                assert page.status == 503 and "Stable" not in page.text
            ward.hurry_until(lambda: "database_failed" in ward.log(), "the failure's line")
            clock.set_ahead(100)
            ward.hurry_until(lambda: mail.mails_for(TECHNICIAN), "the alarm")
            assert "cannot store" in mail.text_for(NURSE) and len(monitor.requests) == 1

            disk.mend()
            ward.hurry_until(lambda: len(monitor.requests) == 2, "the next heartbeat")
            assert nurse.groups() == ["Stable"] and ward.health()[0] == 200
    assert len(mail.mails_for(NURSE)) == 1


def test_a_message_that_was_not_stored_takes_the_green_away_until_it_is(ward: Ward) -> None:
    gateway, nurse = ward.enrol("gw-1"), ward.sign_in()
    gateway.send(gateway.summary())
    ward.sql("CREATE TRIGGER full BEFORE INSERT ON events BEGIN SELECT raise(FAIL, 'x'); END")
    backlog, alert = gateway.summary(hours_ago=0.1), gateway.alert()
    assert gateway.post(alert).status == 503
    assert nurse.groups() == ["Equipment"] and ward.health() == (503, ["messages"])
    gateway.poll()
    gateway.send(backlog)
    assert nurse.groups() == ["Equipment"] and ward.health() == (503, ["messages"])
    ward.sql("DROP TRIGGER full")
    gateway.send(alert)
    assert nurse.groups() == ["Breathing alerts"] and ward.health() == (200, [])


@pytest.mark.parametrize("off_s, words", [(360, "6 min ahead of"), (-7200, "120 min behind")])
def test_a_wrong_clock_takes_the_green_away_and_keeps_no_alert_back(
    ward: Ward, mail: MailServer, off_s: int, words: str
) -> None:
    gateway, nurse = ward.enrol("gw-1"), ward.sign_in()
    gateway.send(gateway.summary())
    assert gateway.post(gateway.summary(), time.time() + off_s).status == 401
    assert nurse.groups() == ["Equipment"] and ward.health() == (200, ["gateways"])
    shown = ward.sign_in("technician").get("/equipment").text
    assert re.search(f"Refused messages gw-1 .* clock is wrong: it is {words}", shown)
    ward.hurry_until(lambda: "clock is wrong" in mail.text_for(TECHNICIAN), "a mail")

    assert gateway.post(gateway.alert(), time.time() + off_s).status == 204
    assert nurse.groups() == ["Breathing alerts"]
    gateway.send(gateway.summary(open_episode={}))
    assert "clock" not in nurse.get("/patients/1").text and ward.health() == (200, [])


def test_a_replay_changes_nothing_and_gets_no_commands(tmp_path: Path) -> None:
    clock, ward = WallClock(tmp_path), Ward(tmp_path)
    ward.wrap = clock.wrap
    with ward:
        gateway, nurse, sent_s = ward.enrol("gw-1"), ward.sign_in(), time.time()
        recorded = [gateway.summary(), gateway.alert(), gateway.message("poll", "summary", {})]
        assert [gateway.post(message, sent_s).status for message in recorded] == [204] * 3
        nurse.act(1, "acknowledge")
        tables = "gateways", "stretches", "losses WHERE is_certain", "events"
        before = [ward.sql(f"SELECT * FROM {table}") for table in tables]
        clock.set_ahead(400)
        assert [gateway.post(message, sent_s).status for message in recorded] == [401] * 3
        assert [ward.sql(f"SELECT * FROM {table}") for table in tables] == before
        assert "Signed at an old time" in ward.sign_in("technician").get("/equipment").text
        assert gateway.post(gateway.alert("escalated", 2), sent_s).html == ""


def test_nor_does_a_replay_that_is_in_time(tmp_path: Path) -> None:
    """A request from a clock that is ahead comes into time later, by itself."""
    clock, ward = WallClock(tmp_path), Ward(tmp_path)
    ward.wrap = clock.wrap
    with ward:
        gateway, nurse, sent_s = ward.enrol("gw-1"), ward.sign_in(), time.time()
        gateway.send(gateway.alert())
        nurse.act(1, "acknowledge")
        polls = [(gateway.message("poll", "summary", {}), sent_s + ahead) for ahead in (0, 3600)]
        assert [gateway.post(*poll).status for poll in polls] == [200, 401]
        heard = ward.sql("SELECT heard_s FROM gateways")
        for poll, ahead_s in zip(polls, (100, 3600)):
            clock.set_ahead(ahead_s)
            assert gateway.post(*poll).status == 204
            assert "clock is wrong" in nurse.get("/patients/1").text
        assert ward.sql("SELECT heard_s FROM gateways") == heard
        assert gateway.post(polls[0][0], sent_s + 3601).status == 200


def test_a_new_card_is_not_held_to_the_old_ones_clock(ward: Ward) -> None:
    old, nurse = ward.enrol("gw-1"), ward.sign_in()
    old.sequence = 10**15
    assert old.post(old.fault() | {"topic": "clinical"}, time.time() + 10**8).status == 204
    same_secret = Signer(ward, old.name, old.secret)
    assert same_secret.post(same_secret.alert(), time.time() + 3600).status == 204
    ward.ctl("revoke", "gw-1")
    new = ward.enrol("gw-1")
    new.patient |= {"label": "Second", "monitoring_id": named("second")}
    assert new.post(new.alert(), time.time() - 3600).status == 204
    assert "Second" in nurse.get("/patients").text


def test_a_real_gateway_with_a_wrong_clock_is_heard_and_shown(ward: Ward, tmp_path: Path) -> None:
    secret = write_secret(tmp_path, ward.enrol("test-gateway").secret)
    receiver = {"url": f"{ward.url}/gateways/test-gateway", "signing_secret_file": secret}
    source = simulated(start=iso(time.time() - 86400), days=0.4, wearing="machine_off")
    gateway, clock = Gateway(tmp_path, source, receivers=[receiver]), WallClock(tmp_path)
    clock.set_ahead(3600)
    gateway.run(wrap=clock.wrap)
    assert ward.sql("SELECT * FROM slots")
    assert not gateway.rows("SELECT * FROM outbox WHERE state = 'waiting'")
    assert "60 min ahead" in ward.sign_in("technician").get("/equipment").text


def test_unsigned_requests_are_shown_but_change_no_patient_and_flood_nobody(
    ward: Ward, mail: MailServer
) -> None:
    gateway, revoked, nurse = ward.enrol("gw-1"), ward.enrol("gw-2"), ward.sign_in()
    gateway.send(gateway.summary())
    ward.ctl("revoke", "gw-2")
    names = ["gw-1", "gw-2", *(f"new-{number}" for number in range(120))]
    for batch in names[:3], names:
        for name in batch:
            assert Signer(ward, name, revoked.secret).post(gateway.alert()).status == 401
        ward.hurry_until(lambda: mail.mails, "the technicians' mail")
    assert nurse.groups() == ["Stable"] and ward.health() == (200, [])
    shown = ward.sign_in("technician").get("/equipment").text
    for row in "gw-1 [^.]*.0.0.1 Signed with a wrong", "gw-2 .* Revoked", "new-0 .* Not enrolled":
        assert re.search(row, shown)
    assert ward.sql("SELECT count(*) FROM losses") == [(52,)]
    assert ward.log().count("message_refused") == 1

    gateway.send(gateway.alert())
    ward.hurry_until(lambda: mail.mails_for(NURSE), "later news")
    assert len(mail.mails_for(TECHNICIAN)) == 1 and "new-" not in mail.text_for(TECHNICIAN)


def test_wrong_passwords_cannot_fill_the_log(ward: Ward) -> None:
    for _ in range(99):
        ward.sql("INSERT INTO audit VALUES (unixepoch(), '', '', 'gave_wrong_password', NULL, '')")
    assert [Visitor(ward).sign_in(name).status for name in "abc"] == [403] * 3
    assert ward.ctl("log").count("gave_wrong_password") == 100


def test_a_loop_that_has_stopped_looking_for_news_is_not_healthy(ward: Ward) -> None:
    nurse = ward.sign_in()
    ward.sql(
        "CREATE TRIGGER stuck BEFORE UPDATE OF worked_s ON service WHEN new.worked_s > 1 "
        "BEGIN SELECT raise(IGNORE); END"
    )
    ward.sql("UPDATE service SET worked_s = 1")
    assert ward.health() == (503, ["stalled"]) and "has stopped" in nurse.get("/patients").text


def test_a_message_that_cannot_be_read_takes_the_green_away(ward: Ward, mail: MailServer) -> None:
    gateway, nurse = ward.enrol("gw-1"), ward.sign_in()
    gateway.send(gateway.summary())
    assert gateway.post(gateway.alert() | {"timestamp": "?"}).status == 422
    gateway.poll()
    assert nurse.groups() == ["Equipment"]
    ward.hurry_until(lambda: "was refused" in mail.text_for(NURSE), "a mail")
    gateway.send(gateway.summary())
    assert nurse.groups() == ["Stable"]


def test_a_ward_that_most_gateways_cannot_reach_is_not_healthy(ward: Ward) -> None:
    gateways, nurse = [ward.enrol(f"gw-{number}") for number in range(6)], ward.sign_in()
    for number, gateway in enumerate(gateways):
        gateway.send(gateway.summary(hours_ago=10 if number < 4 else 0))
    ward.hurry_until(lambda: ward.health() == (503, ["silence", "gateways"]), "the silence")
    assert "Most gateways are overdue" in nurse.get("/patients").text
    gateways[0].send(gateways[0].summary())
    ward.hurry_until(lambda: ward.health() == (200, ["gateways"]), "half of them to be enough")


def test_after_an_outage_the_list_says_that_alerts_may_be_on_their_way(tmp_path: Path) -> None:
    clock, ward = WallClock(tmp_path), Ward(tmp_path)
    ward.wrap = clock.wrap
    with ward:
        nurse = ward.sign_in()
        assert "out of service" not in nurse.get("/patients").text
    clock.set_ahead(3600)
    with ward:
        assert "out of service" in nurse.get("/patients").text


def test_metrics_count_and_name_nobody(ward: Ward) -> None:
    gateway, silent = ward.enrol("gw-1"), ward.enrol("gw-2")
    gateway.send(gateway.summary())
    silent.send(silent.summary(hours_ago=30))
    ward.hurry_until(lambda: metrics(ward)["patients_overdue"] == 1, "the overdue patient")
    found = metrics(ward)
    assert (found["healthy"], found["gateways"], found["trouble gateways"]) == (1, 2, 1)
    assert abs(found["last_message_timestamp_seconds"] - time.time()) < 600
    assert not re.search("gw-|Patient of|P-1", ward.request("GET", "/metrics").html)
