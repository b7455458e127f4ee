"""Whose record each gateway keeps, and what the technicians see of that."""

import random
import re
from pathlib import Path
from typing import Iterator

import pytest

from rigs.mail import NURSE, TECHNICIAN, MailServer
from rigs.people import admit, attach, change_gateway, discharge, fill_in, submit
from rigs.ward import Page, Signer, Visitor, Ward, named


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path) as running:
        yield running


@pytest.fixture
def nurse(ward: Ward) -> Visitor:
    return ward.sign_in()


def speaking(ward: Ward, name: str, identifier: str = "P-1", hours_ago: float = 0) -> Signer:
    gateway = ward.enrol(name)
    gateway.patient["id"] = identifier
    gateway.send(gateway.summary(hours_ago=hours_ago))
    return gateway


def slots(ward: Ward) -> dict[int, int]:
    return dict(ward.sql("SELECT person, count(DISTINCT number) FROM person_slots GROUP BY 1"))


def test_a_replacement_goes_on_on_one_page_and_can_be_undone(ward: Ward, nurse: Visitor) -> None:
    admit(nurse, "Ann", identifier="p 1")
    old, new = ward.enrol("gw-1"), ward.enrol("gw-2")
    assert attach(nurse, 1, "gw-3").status == 422
    attach(nurse, 1, " GW-1")
    assert "another patient" in attach(nurse, admit(nurse, "Bea"), "gw-1").text
    old.send(old.summary(hours_ago=40), old.summary(hours_ago=30))
    attach(nurse, 1, "gw-2")
    assert nurse.listed()["Overdue"] == ["Ann"]
    new.send(new.summary())
    assert nurse.listed()["Stable"] == ["Ann"] and slots(ward) == {1: 3}

    fill_in(
        nurse, "/patients/1/gateways", "value='undo'><input type='hidden' name='which' value='2'"
    )
    assert nurse.listed()["Overdue"] == ["Ann"] and slots(ward) == {1: 2, 3: 1}
    assert nurse.listed()["Stable"] == ["Patient of gw-2"]


def test_another_identifier_moves_no_data_until_a_nurse_confirms(
    ward: Ward, nurse: Visitor
) -> None:
    admit(nurse, "Ann", identifier="P-7")
    gateway = ward.enrol("gw-1")
    attach(nurse, 1, "gw-1")
    gateway.send(gateway.summary(hours_ago=1), gateway.alert())
    apart = {"Breathing alerts": ["Patient of gw-1"], "Not yet known": ["Ann"]}
    assert nurse.listed() == apart
    question = fill_in(nurse, "/patients/1/gateways", "id='compare'")
    assert "The identifiers disagree" in question.text
    assert submit(nurse, question, "id='take'").status == 409 and slots(ward) == {2: 1}
    submit(nurse, question, "id='take'", confirmed=question.field("confirmed"))
    assert nurse.listed() == {"Breathing alerts": ["Ann"]}
    assert nurse.request("GET", "/patients/2").headers["Location"] == "/patients/1"

    nurse.act(1, "acknowledge")
    change_gateway(nurse, 1, "separate")
    assert nurse.listed() == apart and slots(ward) == {2: 1}
    assert nurse.listed(unseen="1") == {"Breathing alerts": ["Patient of gw-1"]}


def test_without_an_identifier_the_last_gateways_is_compared(ward: Ward, nurse: Visitor) -> None:
    admit(nurse, "Ann")
    for number in 1, 2:
        gateway = ward.enrol(f"gw-{number}")
        gateway.patient["id"] = f"P-{number}"
        attach(nurse, 1, gateway.name)
        gateway.send(gateway.summary())
    assert nurse.listed() == {"Stable": ["Ann", "Patient of gw-2"]}
    assert "disagree" in fill_in(nurse, "/patients/1/gateways", "id='compare'").text


def test_a_gateway_that_changes_its_identifier_is_asked_about(ward: Ward, nurse: Visitor) -> None:
    gateway = speaking(ward, "gw-1", hours_ago=1)
    fill_in(nurse, "/patients/1/details", "id='save'", identifier="P-7")
    assert nurse.groups() == ["Other messages"]
    page = nurse.get("/patients/1/gateways")
    gateway.patient["id"] = "P-8"
    gateway.send(gateway.summary())
    assert submit(nurse, page, "value='confirm'").status == 409
    change_gateway(nurse, 1, "confirm")
    assert nurse.groups() == ["Stable"]


def test_a_gateway_in_use_stays_with_its_patient_until_it_begins_anew(
    ward: Ward, nurse: Visitor
) -> None:
    gateway = speaking(ward, "gw-1", hours_ago=1)
    submit(nurse, attach(nurse, admit(nurse, "Bea"), "gw-1"), "id='wait'")
    assert nurse.listed() == {"Not yet known": ["Bea"], "Stable": ["Patient of gw-1"]}
    gateway.patient.update(id="", monitoring_id=named("next"))
    gateway.send(gateway.summary())
    assert nurse.listed() == {"Overdue": ["Patient of gw-1"], "Stable": ["Bea"]}


def test_detaching_keeps_an_alert_and_the_awaited_gateway(ward: Ward, nurse: Visitor) -> None:
    old, new = speaking(ward, "gw-1", hours_ago=30), ward.enrol("gw-2")
    old.send(old.alert(hours_ago=29))
    attach(nurse, 1, "gw-2")
    page = nurse.get("/patients/1/gateways")
    change_gateway(nurse, 1, "detach")
    new.send(new.summary())
    assert submit(nurse, page, "value='detach'").status == 409
    assert nurse.listed(unseen="1") == {"Breathing alerts": ["Patient of gw-1"]}
    change_gateway(nurse, 1, "detach")
    assert "No longer monitored" in nurse.get("/patients/1").text
    submit(nurse, attach(nurse, 1, "gw-2"), "id='take'")
    assert ward.ctl("patients").splitlines()[1].startswith("1,gw-2,yes")


def test_a_gateway_that_never_starts_is_told_of_once(tmp_path: Path) -> None:
    """Ann's is her first. The other two replace one that has stopped, and one that works."""
    with MailServer() as mail, Ward(tmp_path, start_grace_min=0, **mail.settings) as ward:
        nurse = ward.sign_in()
        admit(nurse, "Ann")
        speaking(ward, "stopped", hours_ago=80)
        speaking(ward, "works")
        nurse.act(2, "acknowledge")
        for person in 1, 2, 3:
            attach(nurse, person, ward.enrol(f"gw-{person}").name)
        assert nurse.listed(unseen="1") == {}
        ward.sql("UPDATE gateways SET awaited_s = awaited_s - 2 * 86400 - 60")
        ward.sql("UPDATE people SET seen_s = seen_s - 2 * 86400 - 60")
        for who in NURSE, TECHNICIAN:
            ward.hurry_until(lambda: "has not started" in mail.text_for(who), "a mail")
        assert nurse.listed(unseen="1") == {"Overdue": ["Ann", "Patient of stopped"]}
        last = ward.enrol("last")
        last.send(last.alert())
        ward.hurry_until(lambda: "/patients/4" in mail.text_for(NURSE), "later news")
        assert re.findall(r"has not started: \S+/(\d)", mail.text_for(NURSE)) == ["1", "2"]


def test_joined_records_keep_a_nurses_details_and_both_histories(
    ward: Ward, nurse: Visitor
) -> None:
    speaking(ward, "gw-1", hours_ago=30)
    fill_in(nurse, "/patients/1/details", "id='save'", name="Ann", phone="01632 960001")
    speaking(ward, "gw-2", "P-2")
    nurse.act(2, "acknowledge", note="A note on the second")
    found = fill_in(nurse, "/patients/2/join", "id='search'", q="ann")
    compared = nurse.get(re.findall(r"/patients/2/join\?other=\d+", found.html)[0])
    assert submit(nurse, compared, "id='join'").status == 409
    submit(nurse, compared, "id='join'", confirmed=compared.field("confirmed"))
    assert nurse.listed() == {"Stable": ["Ann"]} and slots(ward) == {1: 2}
    assert "A note on the second" in nurse.get("/patients/1").text
    change_gateway(nurse, 1, "separate")
    assert nurse.listed() == {"Overdue": ["Ann"], "Stable": ["Patient of gw-2"]}
    assert "A note on the second" not in nurse.get("/patients/1").text


def test_enrolling_again_turns_nobody_green(ward: Ward, nurse: Visitor) -> None:
    gateway = speaking(ward, "gw-1", hours_ago=1)
    ward.ctl("revoke", "gw-1")
    gateway.secret = ward.enrol("gw-1").secret
    assert nurse.groups() == ["Overdue"]
    assert "not used its new secret" in ward.sign_in("technician").get("/equipment").text
    gateway.poll()
    assert nurse.groups() == ["To watch"]
    gateway.send(gateway.summary())
    assert nurse.groups() == ["Stable"]


def test_revoking_says_whether_a_patient_is_left_unmonitored(ward: Ward, nurse: Visitor) -> None:
    speaking(ward, "gw-1", hours_ago=1)
    new = ward.enrol("gw-2")
    new.patient["id"] = "P-1"
    attach(nurse, 1, "gw-2")
    new.send(new.summary())
    assert "monitoring nobody" in ward.ctl("revoke", "gw-1")
    assert nurse.groups() == ["Stable"]
    assert "no longer monitored" in ward.ctl("revoke", "gw-2")
    assert nurse.groups() == ["Overdue"]


def test_the_technician_tells_stock_from_work_and_keeps_notes(ward: Ward, nurse: Visitor) -> None:
    speaking(ward, "gw-110")
    freed = speaking(ward, "gw-2", "P-2")
    freed.send({**freed.summary(), "gateway": {"id": "gw-2", "version": "1.0.0"}})
    discharge(nurse, 2)
    ward.enrol("gw-3")
    ward.enrol("gw-4")
    attach(nurse, admit(nurse, "Ann"), "gw-4")
    technician = ward.sign_in("technician")

    def listed(query: str) -> list[str]:
        page = technician.get(f"/equipment?{query}").html
        return ["".join(found) for found in re.findall("<h2>(.*?)</h2>|'/equipment/(.*?)'", page)]

    groups = ["To install", "gw-4", "No fault reported", "gw-110", "On the shelf", "gw-2", "gw-3"]
    assert listed("") == groups
    assert "1 to look into among 4" in technician.get("/equipment").text
    assert listed("q=1.0.0") == listed("show=1.0.0") == ["On the shelf", "gw-2"]
    old_form = technician.get("/equipment/gw-3")
    submit(technician, old_form, "id='save'", note="Van <b>2</b>")
    assert listed("q=van") == ["On the shelf", "gw-3"]
    refused = submit(technician, old_form, "id='save'", note="Cracked")
    assert refused.status == 409 and "Van <b>2</b>" in refused.text and "Cracked" in refused.text
    assert technician.request("GET", "/equipment/gw-9").status == 404
    assert "edit_gateway_note,,gw-3" in ward.ctl("log")


def test_an_empty_slot_replaces_no_measured_one(ward: Ward, nurse: Visitor) -> None:
    gateway = ward.enrol("gw-1")
    measured = gateway.summary(hours_ago=49)
    gateway.send(measured)
    before = nurse.get("/patients/1/summary.csv").html
    empty = {**measured["data"]["slot"], "rate_bpm": None}
    use = {"prescribed_h": 15, "state_h": {"off": 0, "idle": 0, "in_use": 0}}
    gateway.send(gateway.summary(slot=empty, use=use))
    assert "16.5" in before and nurse.get("/patients/1/summary.csv").html == before
    assert re.search(r"Last rate (49|5\d) h ago", nurse.get("/patients").text)


def test_an_alert_that_vanishes_stays_until_a_nurse_has_seen_that(
    ward: Ward, nurse: Visitor
) -> None:
    gateway = ward.enrol("gw-1")
    gateway.send(gateway.alert(hours_ago=1))
    nurse.act(1, "acknowledge")
    gateway.send(gateway.summary())
    assert nurse.listed(unseen="1") == {"Breathing alerts": ["Patient of gw-1"]}
    assert "no longer reports this alert" in nurse.get("/patients").text
    nurse.act(1, "acknowledge")
    assert "Breathing alerts" not in nurse.groups()


@pytest.mark.parametrize("has_recovered", [True, False])
def test_a_second_replacement_goes_by_the_last_news_of_an_alert(
    ward: Ward, nurse: Visitor, has_recovered: bool
) -> None:
    first, second, third = (ward.enrol(f"gw-{number}") for number in (1, 2, 3))
    first.send(first.alert(hours_ago=3))
    nurse.act(1, "acknowledge")
    attach(nurse, 1, "gw-2")
    second.send(second.alert("escalated", level=2, hours_ago=2))
    nurse.act(1, "acknowledge", call="reached", outcome="advice")
    if has_recovered:
        second.send(second.alert("resolved", level=2, hours_ago=1), second.summary())
        assert nurse.groups() == ["Stable"]

    attach(nurse, 1, "gw-3")
    holds = {"first": {"date": "1970-01-02", "slot": "night"}, "slots": "-", "alerts": {}}
    limits = {"low_limit_bpm": 8, "high_limit_bpm": 30}
    poll = third.message("poll", "summary", {"holds": holds, **limits})
    commands = third.send({**poll, "commands": ["set_prescription", "hand_over"]})
    assert (named("episode") in str(commands)) != has_recovered
    assert ("Breathing alerts" in nurse.groups()) != has_recovered
    assert ward.sql("SELECT level FROM open_concerns") == ([] if has_recovered else [(2,)])


def test_no_run_of_changes_loses_an_alert_or_a_slot(ward: Ward, nurse: Visitor) -> None:
    """Each gateway's record has an alert that nobody acknowledges."""
    chance = random.Random(1)
    gateways = [ward.enrol(f"gw-{number}") for number in range(4)]
    admit(nurse, "Ann")
    admit(nurse, "Bea", identifier="P-1")
    for step in range(80):
        people = [row[0] for row in ward.sql("SELECT id FROM people WHERE joined_to IS NULL")]
        person, gateway = chance.choice(people), chance.choice(gateways)
        if step % 4 == 0:
            gateway.patient.update(id=f"P-{step % 3}", monitoring_id=named(str(step)))
            alert = gateway.alert()
            alert["data"]["episode"]["id"] = named(f"episode {step}")
            gateway.send(gateway.summary(), alert)
            continue
        rest = chance.choice(["", f"join?other={chance.choice(people)}", "gateways"])
        if rest:
            page = nurse.get(f"/patients/{person}/{rest}")
        else:
            page = attach(nurse, person, gateway.name)
        forms = re.findall(r"<form .*?</form>", page.html, re.S)[1:]  # the first signs out
        if forms:
            form = Page(200, page.headers, chance.choice(forms))
            confirmed = "".join(re.findall("name='confirmed' value='(.*?)'", form.html))
            assert submit(nurse, form, "", confirmed=confirmed).status < 500

        owners = ward.sql(
            "SELECT joined_to, p.stretch IN (SELECT id FROM stretches WHERE person = p.id), "
            "total(ended_s IS NULL AND s.id <> p.stretch) "
            "FROM stretches s JOIN people p ON p.id = person GROUP BY p.id"
        )
        assert set(owners) == {(None, 1, 0)}, step
        assert len(nurse.listed(unseen="1")["Breathing alerts"]) == len(owners), step
        kept = "SELECT count(*) FROM open_concerns UNION SELECT count(*) FROM person_slots"
        assert ward.sql(kept) == [(step // 4 + 1,)], step
        in_cases = "SELECT count(*) FROM case_alerts UNION SELECT count(*) FROM person_alerts"
        assert ward.sql(in_cases) == [(step // 4 + 1,)], step  # each in its own person's
    assert {("attach",), ("join",), ("undo",), ("detach",)} <= set(
        ward.sql("SELECT what FROM audit")
    )
