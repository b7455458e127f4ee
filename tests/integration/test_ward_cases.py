"""Cases: from an alert through contacts to an outcome, and what the audit makes of them."""

import csv
import json
import random
import re
import sqlite3
import time
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path
from typing import Iterator

import pytest

from rigs import stories
from rigs.frozen import KEEP_EVERYTHING
from rigs.programs import wait_for
from rigs.receiver import Receiver
from rigs.ward import HOUR_S, Signer, Visitor, Ward, named


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path) as running:
        yield running


@pytest.fixture
def gateway(ward: Ward) -> Signer:
    return ward.enrol("gw-1")


def in_days(days: int) -> str:
    return str(date.today() + timedelta(days))


def save(nurse: Visitor, patient: int = 1, **fields: str) -> None:
    answer = nurse.act(patient, "acknowledge", None, **fields)
    assert answer.status == 303, answer.text


def due(nurse: Visitor) -> list[str]:
    return [name for names in nurse.listed(cases="due").values() for name in names]


def strike(nurse: Visitor, place: int, note: str = "Wrong patient") -> int:
    """The entry at that place in the history, where the newest is 0."""
    entry = re.findall(r"strike\?entry=(\d+)", nurse.get("/patients/1").html)[place]
    return nurse.act(1, "strike", entry=entry, note=note).status


def audit(nurse: Visitor, name: str, month: str = "") -> list[dict[str, str]]:
    table = nurse.get(f"/audit/{name}.csv?month={month}").html.removeprefix("\ufeff")
    return list(csv.DictReader(table.splitlines()))


def test_only_an_outcome_ends_a_case(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert(hours_ago=3))
    assert "Due, waiting 3 h No owner No contact yet" in nurse.get("/patients").text
    save(nurse, call="no_answer", note="Left voicemail")
    assert "Due, waiting 3 h Owner: nurse No answer just now" in nurse.get("/patients").text

    gateway.send(gateway.alert("resolved"), gateway.summary())
    assert nurse.groups() == ["To watch"] and due(nurse)
    for more in {"outcome": "advice"}, {"next": in_days(1)}:
        assert nurse.act(1, "acknowledge", None, call="no_answer", **more).status == 422
    save(nurse, call="reached", spo2="91", pulse="88", flow="1,5", minutes="12")
    assert due(nurse) and "Flow, as read out, 1.5 L/min" in nurse.get("/patients/1").text
    save(nurse, call="note", outcome="nothing_wrong")
    assert nurse.groups() == ["Stable"] and not due(nurse)
    assert "Last case: Nothing wrong" in nurse.get("/patients").text


def test_a_case_gathers_clinical_notices_and_news_ends_a_wait(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.fault())
    assert not due(nurse)
    gateway.send(gateway.alert(hours_ago=2))
    save(nurse, call="reached", next=in_days(3))
    assert not due(nurse) and "Follow up on" in nurse.get("/patients").text
    notice = {"notice": {"id": named("notice")}}
    gateway.send(gateway.message("use_notice.opened", "clinical", notice, "use_changed"))
    assert "Due, waiting 0 min Owner: nurse" in nurse.get("/patients").text
    save(nurse, call="reached", outcome="gp")
    gateway.send(gateway.summary("rate_raised", open_episode={"id": named("episode"), "level": 1}))
    assert not due(nurse) and nurse.groups() == ["Breathing alerts"]

    gateway.send(gateway.alert("escalated", 2))
    assert due(nurse) and "No owner" in nurse.get("/patients").text
    assert ward.sql("SELECT case_id, level FROM case_alerts") == [(1, 1), (1, 1), (2, 2)]


def test_a_case_is_taken_handed_over_and_freed_with_its_owners_account(
    ward: Ward, gateway: Signer
) -> None:
    ann, bea = ward.sign_in(name="ann"), ward.sign_in(name="<b>ea")
    ward.sign_in("technician")
    gateway.send(gateway.alert())
    stale = bea.get("/patients/1")
    assert ann.act(1, "case", take="1").status == 303 and len(gateway.poll()) == 1
    assert bea.act(1, "case", stale, take="1").status == 409
    assert ann.listed(cases="mine") and not bea.listed(cases="mine") and not ann.listed(unseen="1")
    for nobody in "", "technician", "carl":
        assert ann.act(1, "case", to=nobody).status == 422
    assert ann.act(1, "case", to="<b>ea").status == 303
    assert re.search("who has yet to take it.*Take the case", bea.get("/patients/1").text)
    save(ann, note="A note takes nobody's case")
    assert bea.listed(cases="mine") and not ann.listed(cases="mine")
    assert "Case handed over by ann to <b>ea" in ann.get("/patients/1").text
    ward.ctl("remove-user", "<b>ea")
    assert "No owner" in ann.get("/patients").text


def test_a_nurse_opens_a_case_or_plans_a_review(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.summary())
    save(nurse, note="Only a note")
    assert nurse.groups() == ["Stable"] and not ward.sql("SELECT 1 FROM cases")
    assert nurse.act(1, "case", take="1").status == 303 and nurse.groups() == ["To watch"]
    save(nurse, call="reached", outcome="advice", next=in_days(30))
    assert nurse.groups() == ["Stable"] and "Review on" in nurse.get("/patients/1").text

    gateway.send(gateway.alert(), gateway.alert("resolved"))
    save(nurse, call="reached", outcome="nothing_wrong")  # which leaves the review in place
    ward.sql("UPDATE case_entries SET next_s = time_s WHERE is_review_waiting")
    wait_for(lambda: due(nurse), "the review to come due")
    assert nurse.listed(cases="mine") and "Planned review due" in nurse.get("/patients/1").text


def test_a_struck_entry_stays_in_sight_and_counts_for_nothing(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert(hours_ago=0.01))
    save(nurse, call="reached", next=in_days(2), minutes="5", note="Feels well")
    save(nurse, call="reached", outcome="admitted", next=in_days(9), minutes="7")
    assert strike(nurse, 0, note="") == 422 and strike(nurse, 0) == 303
    shown = nurse.get("/patients/1").text
    assert "Follow up on" in shown and ", by nurse" not in shown and not due(nurse)
    assert strike(nurse, 0) == 303 and "No contact yet" in nurse.get("/patients?cases=due").text
    assert re.search("Wrong patient.*<del>.*Feels well", nurse.get("/patients/1").html)
    assert nurse.act(1, "strike", entry="1", note="Again").status == 422
    assert audit(nurse, "admissions") == [] and audit(nurse, "patients")[0]["staff_min"] == ""
    assert "Feels well" not in nurse.get("/patients/1/letter").text


def test_a_refused_form_keeps_all_that_was_typed_and_names_its_field(
    ward: Ward, gateway: Signer
) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert())
    good = {"call": "reached", "note": "<i>typed</i>", "minutes": "7", "outcome": "visit"}
    for field, value in (
        ("spo2", "910"),
        ("pulse", "fast"),
        ("flow", "nan"),
        ("next", in_days(-1)),
        ("next", "2062-01-01"),
        ("means", "pigeon"),
        ("outcome", "discharged"),
        ("note", "é" * 4001),
    ):
        page = nurse.act(1, "acknowledge", None, **{**good, field: value})
        assert page.status == 422 and f"name='{field}' aria-invalid" in page.html
        assert {**good, field: value}["note"] in page.text and "value='7'" in page.html
    assert nurse.act(1, "acknowledge", outcome="advice").status == 422
    assert nurse.act(1, "acknowledge", call="note", spo2="90").status == 422
    assert nurse.listed(unseen="1") and gateway.poll() == []

    note = "\r\n".join(["🫁" * 99] * 40) + "."
    save(nurse, call="reached", note=note, spo2=" 91\u00a0")
    assert ward.sql("SELECT note, spo2_percent FROM case_entries") == [(note.replace("\r", ""), 91)]
    assert gateway.poll()[0]["note"] == ""  # too long for a gateway, and not cut for it


def test_a_form_that_is_sent_twice_is_acted_on_once(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert())
    page = nurse.get("/patients/1")
    for _ in range(2):
        answer = nurse.act(1, "acknowledge", page, once=page.field("once"), call="no_answer")
        assert (answer.status, answer.headers["Location"]) == (303, "/patients/1")
    assert len(ward.sql("SELECT 1 FROM case_entries")) == 1
    assert nurse.request("GET", "/patients/1/acknowledge").headers["Location"] == "/patients/1"

    page, cookies = nurse.get("/password"), dict(nurse.cookies)
    form = {name: page.field(name) for name in ("csrf", "once")}
    form |= {
        "password": "a password for tests",
        "new": "another password",
        "again": "another password",
    }
    for _ in range(2):
        nurse.cookies = dict(cookies)  # a browser drops the answer to the first click
        answer = nurse.request("POST", "/password", form)
        assert "Your password was changed" in nurse.get(answer.headers["Location"]).text
    assert Visitor(ward).sign_in("nurse ", "another password").status == 303


def test_what_was_typed_is_given_back_when_the_sign_in_has_expired(
    ward: Ward, gateway: Signer
) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert())
    page = nurse.get("/patients/1")
    ward.sql("DELETE FROM sessions")
    answer = nurse.act(1, "acknowledge", page, note="A <long> call")
    assert answer.status == 403 and "A <long> call" in answer.text and "gw-1" not in answer.text
    assert answer.field("next") == "/patients/1"
    nurse.sign_in("nurse")
    assert "A <long> call" in nurse.act(1, "acknowledge", page, note="A <long> call").text


def test_urgency_and_then_waiting_order_the_list(ward: Ward) -> None:
    nurse = ward.sign_in()
    waits_h = {"Put off": 9, "No answer": 8, "New": 1, "Old": 5, "Worse": 0, "Taken": 2}
    for number, (label, hours) in enumerate(waits_h.items()):
        gateway = ward.enrol(f"gw-{number}")
        gateway.patient["label"] = label
        gateway.send(gateway.alert(hours_ago=hours) if hours else gateway.alert("escalated", 2))
    save(nurse, 1, call="reached", next=in_days(1))
    save(nurse, 2, call="no_answer")
    save(nurse, 6)
    order = ["Worse", "Old", "New", "No answer", "Taken", "Put off"]
    assert nurse.listed() == {"Breathing alerts": order} and due(nurse) == order[:-1]


@pytest.mark.parametrize("seed", range(2))
def test_counts_agree_with_the_groups_and_no_due_case_is_green(ward: Ward, seed: int) -> None:
    chance, nurse = random.Random(seed), ward.sign_in()
    gateways = [ward.enrol(f"gw-{number}") for number in range(4)]
    for gateway in gateways:
        gateway.send(gateway.summary(hours_ago=1))
    lacks_outcome: set[int] = set()
    for step in range(25):
        number = chance.randrange(len(gateways))
        gateway, happening = gateways[number], chance.choice(["alert", "fault", "call", "outcome"])
        if happening == "alert":
            episode = {"episode": {"id": named(f"episode {step}"), "level": 1}}
            stages = ("opened", "resolved")[: chance.choice([1, 2])]
            gateway.send(*({**gateway.alert(stage), "data": episode} for stage in stages))
        elif happening == "fault":
            gateway.send(gateway.fault(chance.choice(["raised", "cleared"])))
        elif happening == "call":
            save(nurse, number + 1, call=chance.choice(["reached", "no_answer"]))
        else:
            save(nurse, number + 1, call="note", outcome="advice")
        if happening != "fault":
            (lacks_outcome.discard if happening == "outcome" else lacks_outcome.add)(number)

        listed, names = nurse.listed(), {f"Patient of gw-{number}" for number in lacks_outcome}
        assert set(due(nurse)) == names and not names & set(listed.get("Stable", []))
        counts = re.findall(r"</svg>([\w ]+) <b>(\d+)</b></a>", nurse.get("/patients").html)
        assert counts == [(group, str(len(rows))) for group, rows in listed.items()]


def test_seen_by_is_not_shown_beside_a_later_warning(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.summary(hours_ago=71))
    save(nurse)
    shown = nurse.get("/patients").text
    assert "Seen by nurse" in shown and "Last rate" in shown and "2 days ago" not in shown
    gateway.send(gateway.summary("rate_warning"))
    assert nurse.groups() == ["To watch"] and "Seen by" not in nurse.get("/patients").text


def test_a_discharge_is_the_outcome_of_what_is_open(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.summary(hours_ago=1))
    save(nurse, next=in_days(5))
    gateway.send(gateway.alert())
    assert nurse.act(1, "discharge", reason="Other").status == 303
    assert nurse.listed() == {} and audit(nurse, "alerts")[0]["outcome"] == "discharged"
    assert not ward.sql("SELECT 1 FROM case_entries WHERE is_review_waiting")


def test_an_upgrade_opens_no_case_for_a_patient_who_was_taken_off_the_list(tmp_path: Path) -> None:
    ward = Ward(tmp_path, **KEEP_EVERYTHING)
    with closing(sqlite3.connect(ward.database)) as database:
        database.executescript((stories.FROZEN / "ward.sql").read_text())
        database.executescript(
            "UPDATE concerns SET seen_level = level WHERE patient = 1;"
            "UPDATE patients SET is_removed = 1, is_end_seen = 1 WHERE id = 1;"
            "UPDATE gateways SET secret = NULL WHERE id = 'test-gateway'"
        )
    with ward:
        listed = ward.sign_in().get("/patients?cases=due").html
        assert "patient-3" in listed and "patient-1" not in listed


def test_reminders_and_escalation_survive_a_kill(tmp_path: Path) -> None:
    with Receiver() as webhook:
        ward = Ward(tmp_path, webhook_url=webhook.url)

        def kinds() -> list[str]:
            news = {request.json()["id"]: request.json() for request in webhook.accepted()}
            return [item["kind"] for each in news.values() for item in each["items"]]

        gateway = ward.enrol("gw-1")
        for count, kind in enumerate(["breathing_alert", "reminder", "escalation"]):
            ward.sql("UPDATE cases SET told_s = told_s - ?", HOUR_S)
            with ward:
                gateway.send(gateway.alert())
                wait_for(lambda: kind in kinds(), kind)
                assert len(kinds()) == count + 1
                ward.kill()
    assert "Patient of" not in json.dumps([request.json() for request in webhook.accepted()])


def test_the_audit_counts_each_alert_admission_and_patient(ward: Ward) -> None:
    nurse = ward.sign_in()
    gateways = [ward.enrol(f"gw-{number}") for number in range(4)]
    gateways[0].patient["label"] = "=1+1"
    first = date.today().replace(day=1)
    month = first - timedelta(1)
    noon_h = (time.time() - time.mktime(month.replace(day=20).timetuple())) / HOUR_S - 12
    for gateway in gateways:
        gateway.send(*(gateway.summary(hours_ago=noon_h + 24 * days) for days in (3, 2, 1)))
    for gateway in gateways[:3]:
        gateway.send(gateway.alert(hours_ago=noon_h))
    gateways[0].send(gateways[0].alert("escalated", 2, hours_ago=noon_h - 1))
    save(nurse, 1, call="no_answer", minutes="2")
    save(nurse, 1, call="reached", minutes="10", outcome="admitted")
    save(nurse, 2, call="note", outcome="nothing_wrong")
    then_s = int(time.time() - (noon_h - 2) * HOUR_S)
    ward.sql("UPDATE case_entries SET time_s = ? + iif(type = 'reached', 1800, 0)", then_s)
    ward.sql("UPDATE case_alerts SET seen_s = ? WHERE seen_s", then_s)
    ward.sql("UPDATE cases SET closed_s = ? WHERE closed_s", then_s)
    day = (month.replace(day=21) - date(1970, 1, 1)).days
    for person in 1, 4:
        ward.sql(
            "INSERT INTO pauses (person, reason, first_day, back_day, start_s, end_s, state) "
            "VALUES (?1, 'hospital', ?2, ?2 + 3, ?3, ?3, 'ended')",
            *(person, day, then_s),
        )

    def columns(name: str, *keys: str) -> list[tuple[str, ...]]:
        rows = audit(nurse, name, f"{month:%Y-%m}")
        return sorted(tuple(row[key].split(".")[0] for key in keys) for row in rows)

    def minutes(text: str) -> int | None:
        return round(float(text)) if text else None

    alerts = audit(nurse, "alerts", f"{month:%Y-%m}")
    assert [
        (
            row["label"],
            minutes(row["seen_after_min"]),
            minutes(row["contact_after_min"]),
            row["outcome"],
        )
        for row in alerts
    ] == [
        ("'=1+1", 120, 150, "admitted"),
        ("Patient of gw-1", 120, None, "nothing_wrong"),
        ("Patient of gw-2", None, None, ""),
        ("'=1+1", 60, 90, "admitted"),
    ]
    assert columns("admissions", "patient", "alert_in_week_before") == [("1", "yes"), ("4", "no")]
    assert columns("patients", "days_with_data", "alerts", "staff_min") == [
        ("3", "0", ""),
        ("3", "1", ""),
        ("3", "1", ""),
        ("3", "1", "12"),
    ]
    assert ("1", "1", "1") in columns("patients", "patient", "contacts", "no_answer")
    totals = "kind", "alerts", "per_patient_year", "led_to_action_percent", "admissions"
    assert ("All", "3", "91", "50", "2") in columns("summary", *totals)
    shown = nurse.get(f"/audit?month={month:%Y-%m}").text
    assert "led to action 1 of 2, with 1 still open" in shown and "1 of 2, and 1 without" in shown
    assert audit(nurse, "alerts") == [] and "so far" in nurse.get("/audit").text
    assert nurse.request("GET", "/audit?month=May").status == 404


def test_the_audit_says_when_an_alert_came_only_on_the_day_of_admission(
    ward: Ward, gateway: Signer
) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert())
    save(nurse, call="reached", outcome="admitted")
    assert "1 of 1, and 0 without. For 1 it came only on the day" in nurse.get("/audit").text
    assert audit(nurse, "admissions")[0]["first_alert"] == audit(nurse, "alerts")[0]["raised"]


def test_the_audit_counts_nothing_from_a_time_whose_cases_it_lacks(
    ward: Ward, gateway: Signer
) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert(hours_ago=0.01))
    assert "Nothing earlier is counted" not in nurse.get("/audit").text
    assert "Nothing earlier is counted" in nurse.get(f"/audit?month={in_days(-500)[:7]}").text
    ward.sql("UPDATE cases_began SET time_s = unixepoch()")  # as an upgrade does
    assert audit(nurse, "alerts") == []


def test_the_letter_is_in_words_for_a_gp(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert(), gateway.alert("closed"), gateway.summary())
    letter = nurse.get("/patients/1/letter").text
    assert "Headline of stable" in letter and "an open case, with no outcome yet" in letter
    assert "raised breathing rate, closed without a recovery" in letter
    assert "Use a day Not recorded Flow at rest Not recorded" in letter

    assert nurse.act(1, "prescription", flow_l_min="2").status == 303
    save(nurse, call="reached", next=in_days(2))
    letter = nurse.get("/patients/1/letter").text
    assert re.search("Flow at rest 2 L/min since .*, but not yet set in the monitor", letter)
    assert "to follow up on" in letter and not re.search("software|config|Owner|just now", letter)


def test_the_letter_lists_a_blocked_tube_and_no_other_fault(ward: Ward, gateway: Signer) -> None:
    faults = {"tube_blocked": "No oxygen: the tube is blocked", "sensor_lost": "Equipment fault"}
    for kind, title in faults.items():
        notice = {"id": named(kind), "kind": kind, "title": title, "group": "equipment"}
        for stage in "raised", "cleared":
            message = gateway.message(f"technical_alert.{stage}", "technical", {})
            gateway.send({**message, "notice": {**notice, "open": stage == "raised"}})
    gateway.send(gateway.summary())
    letter = ward.sign_in().get("/patients/1/letter").text
    assert letter.count("the tube is blocked") == 2 and "is blocked, ended" in letter
    assert "Equipment fault" not in letter


def test_the_letter_gives_a_clinical_message_of_an_unknown_type_in_its_own_words(
    ward: Ward, gateway: Signer
) -> None:
    clinical, technical = (gateway.message("new", topic, {}) for topic in ("clinical", "technical"))
    gateway.send(clinical, technical, gateway.message("action.ack", "clinical", {}))
    alerts = ward.sign_in().get("/patients/1/letter").text.split("Alerts")[1]
    assert re.findall("The sentence of .*?[0-9][.]", alerts) == [clinical["sentence"]]


def test_what_is_printed_shows_an_open_alert(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.summary(hours_ago=30), gateway.summary(hours_ago=1), gateway.alert())
    save(nurse, call="reached", spo2="88", note="Short of breath", outcome="gp")
    for page in "summary", "letter":
        assert "Headline of rate_raised" in nurse.get(f"/patients/1/{page}").text
    letter = nurse.get("/patients/1/letter").text
    assert all(words in letter for words in ("Short of breath", "88 %", "Referred to the GP"))
