"""What the ward makes of messages: the order of the list, and that it never reassures wrongly."""

import csv
import json
import random
import re
import time
from itertools import chain
from pathlib import Path
from typing import Any, Iterator

import pytest

from rigs.programs import BUILD, run
from rigs.schema import SCHEMA_PATH, Message, check_message
from rigs.ward import HOUR_S, Signer, Ward, iso, named, simulated_messages

PATIENTS = 8


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path) as running:
        yield running


@pytest.fixture
def gateway(ward: Ward) -> Signer:
    return ward.enrol("gw-1")


def send_all(ward: Ward, messages: list[Message]) -> None:
    signers = {name: ward.enrol(name) for name in {m["gateway"]["id"] for m in messages}}
    for message in messages:
        signers[message["gateway"]["id"]].send(message)


def contents(ward: Ward) -> dict[str, list[Any]]:
    """Every table that messages fill, but for the ward's own numbers and times."""
    numbers = dict(ward.sql("SELECT id, gateway || monitoring_id FROM stretches"))
    names = "latest", "stamps", "slots", "events"
    queries = {name: f"SELECT * FROM {name}" for name in names}
    queries["gateways"] = "SELECT stretch, id FROM gateways"
    queries["people"] = "SELECT stretch, name, identifier FROM people"
    for name in "stretches", "open_concerns":
        columns = [row[1] for row in ward.sql(f"PRAGMA table_info({name})") if row[1] != "person"]
        queries[name] = f"SELECT {', '.join(columns)} FROM {name}"
    ward.sql("UPDATE concerns SET notified_level = 99")
    return {
        name: sorted(((numbers[row[0]], *row[1:]) for row in ward.sql(query)), key=repr)
        for name, query in queries.items()
    }


def test_real_messages_give_the_same_ward_in_any_order_and_with_repeats(tmp_path: Path) -> None:
    week_ago = iso(time.time() - 7 * 24 * HOUR_S)
    messages = [
        message
        for message in simulated_messages(PATIENTS)
        if message["topic"] != "summary" or message["timestamp"] > week_ago
    ]
    check_message(messages[0])
    shuffled = messages + messages[::5]
    random.Random(1).shuffle(shuffled)
    results = []
    for index, order in enumerate((messages, messages[::-1], shuffled)):
        with Ward(tmp_path / str(index)) as ward:
            send_all(ward, order)
            nurse = ward.sign_in()
            assert list(nurse.listed().items()) == [
                ("Breathing alerts", ["Alder"]),
                ("No breathing seen", ["Birch"]),
                ("Overdue", ["Cedar"]),
                ("Equipment", ["Elm"]),
                ("Use of therapy", ["Hazel"]),
                ("To watch", ["Maple"]),  # nobody saw the alert from which they recovered
                ("Not yet known", ["Larch"]),
                ("Stable", ["Oak"]),
            ]
            assert nurse.get("/patients").text.count("Simulated") == PATIENTS
            results.append(contents(ward))
    assert all(results[0].values()) and results[0] == results[1] == results[2]


def test_every_type_that_a_gateway_sends_is_understood(tmp_path: Path) -> None:
    lines = run(BUILD / "tests/sample_messages", "json").stdout.splitlines()
    messages = [json.loads(line) for line in lines]
    schema = json.loads(SCHEMA_PATH.read_text())
    assert {message["type"] for message in messages} == set(schema["properties"]["type"]["enum"])
    with Ward(tmp_path, keep_days=36500) as ward:
        send_all(ward, messages)
        shown = ward.sign_in().get("/patients/1?end=2026-04-01").text
    assert not re.search(r"Message \(|Clinical message|Technical message", shown)
    assert all(chart in shown for chart in ("Use by night", "Oxygen purity", "Airway resistance"))


def test_an_overdue_gateway_and_an_old_status_are_never_green(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    far_ahead = gateway.summary(hours_ago=49, next_due=iso(time.time() + 9000 * HOUR_S))
    gateway.send(far_ahead)
    assert nurse.groups() == ["Overdue"]
    gateway.send(gateway.summary(hours_ago=10))
    gateway.poll()
    assert nurse.groups() == ["Overdue"]
    for path in "/patients", "/patients/1":
        assert "stable" not in nurse.get(path).text.lower()
        assert not re.search(r"class='[^']*good", nurse.get(path).html)

    gateway.send(gateway.summary(hours_ago=9.5, next_due=iso(time.time() + HOUR_S)))
    assert nurse.groups() == ["To watch"] and "out of date" in nurse.get("/patients").text
    gateway.send(gateway.summary())
    assert nurse.groups() == ["Stable"]


def test_a_clock_that_ran_ahead_neither_reassures_nor_hides_later_news(
    ward: Ward, gateway: Signer
) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.summary(hours_ago=1), gateway.summary(hours_ago=-24 * 365))
    assert nurse.groups() == ["Equipment"] and "clock is ahead" in nurse.get("/patients").text
    gateway.send(gateway.alert())
    assert nurse.groups() == ["Breathing alerts"] and "clock" not in nurse.get("/patients").text


def test_an_alert_shows_even_if_the_sequence_has_gone_back(ward: Ward, gateway: Signer) -> None:
    gateway.send({**gateway.summary(hours_ago=12), "sequence": 10**15}, gateway.alert())
    assert ward.sign_in().groups() == ["Breathing alerts"]


def test_an_end_that_comes_first_stays_and_a_lost_message_is_made_up_for(
    ward: Ward, gateway: Signer
) -> None:
    nurse = ward.sign_in()
    opened, resolved = gateway.alert(hours_ago=5), gateway.alert("resolved", hours_ago=4)
    gateway.send(resolved, opened)
    assert "An alert ended unseen" in nurse.get("/patients?unseen=1").text
    nurse.act(1, "acknowledge", call="note", outcome="nothing_wrong")
    assert nurse.groups() == ["Stable"]

    episode = {"id": named("never told"), "level": 1}
    gateway.send(gateway.summary("learning", hours_ago=3, open_episode=episode))
    assert nurse.groups() == ["Breathing alerts"]
    nurse.act(1, "acknowledge")
    gateway.send(gateway.summary("learning", hours_ago=2))
    assert "never said that it had ended" in nurse.get("/patients?unseen=1&show=breathing").text
    nurse.act(1, "acknowledge", call="note", outcome="nothing_wrong")
    assert nurse.groups() == ["Not yet known"]

    summary = gateway.summary(hours_ago=1)
    gateway.send({**gateway.fault(), "timestamp": iso(0), "time_trusted": False}, summary)
    assert nurse.groups() == ["Equipment"]
    gateway.send(gateway.summary())
    assert nurse.groups() == ["Stable"]


def test_only_a_nurse_settles_clinical_news_even_if_its_notice_never_came(
    ward: Ward, gateway: Signer
) -> None:
    nurse = ward.sign_in()
    assert "have sent nothing: 1" in nurse.get("/patients").text
    gateway.send(gateway.summary("no_breathing", hours_ago=1))
    assert list(nurse.listed(unseen="1")) == ["No breathing seen"]
    nurse.act(1, "acknowledge")
    gateway.send(gateway.summary("no_breathing"))
    assert nurse.listed(unseen="1") == {}

    for news, groups in ("fault", []), ("alert", ["Breathing alerts"]):
        gateway.send(getattr(gateway, news)(), gateway.message("action.ack", "clinical", {}))
        assert list(nurse.listed(unseen="1")) == groups


def test_release_1_0_0_is_listed_by_its_alerts_and_is_never_green(
    ward: Ward, gateway: Signer
) -> None:
    nurse = ward.sign_in()
    summary = gateway.summary(status="")
    alert = {**gateway.alert(), "timestamp": summary["timestamp"]}
    del summary["sequence"], alert["sequence"], alert["status"]
    gateway.send(summary)
    assert nurse.groups() == ["Not yet known"]
    assert summary["sentence"] in nurse.get("/patients").text
    gateway.send(alert)
    assert nurse.groups() == ["Breathing alerts"]
    assert nurse.act(1, "acknowledge").status == 303 and gateway.poll() == []
    assert "too old to take commands" in nurse.get("/patients/1").text


def test_a_gateway_that_went_back_to_release_1_0_0_is_still_heard(
    ward: Ward, gateway: Signer
) -> None:
    gateway.sequence = int(time.time() - HOUR_S) * 1000
    summary, alert = gateway.summary(hours_ago=1), gateway.alert()
    del alert["sequence"], alert["status"]
    gateway.send(summary, alert)
    assert ward.sign_in().groups() == ["Breathing alerts"]


def test_an_alert_that_a_restored_gateway_reopens_is_news_again(
    ward: Ward, gateway: Signer
) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert("escalated", 2))
    nurse.act(1, "acknowledge", call="note", outcome="nothing_wrong")
    gateway.send(gateway.alert("resolved", 2))
    assert nurse.groups() == ["Stable"]
    for news in gateway.alert(), gateway.alert("escalated", 2):
        gateway.send(news)
        assert list(nurse.listed(unseen="1")) == ["Breathing alerts"]
        nurse.act(1, "acknowledge")


def test_a_new_baseline_settles_only_the_alert_on_the_rate(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert(), gateway.message("something.new", "clinical", {}))
    nurse.act(1, "rebaseline", note="Home again")
    gateway.send(gateway.alert("closed"))
    assert list(nurse.listed(unseen="1")) == ["Other messages"]
    assert "ended unseen" not in nurse.get("/patients").text
    assert ward.sql("SELECT seen_by FROM people") == [("nurse",)]


def low_spo2(gateway: Signer) -> Message:
    data = {"notice": {"id": named("low SpO2")}}
    return gateway.message("low_spo2_alert.opened", "clinical", data)


def test_a_new_baseline_does_not_show_that_a_low_spo2_was_seen(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.alert(), low_spo2(gateway))
    nurse.act(1, "rebaseline", note="Home again")
    assert ward.sql("SELECT list_group, title, seen_by FROM case_alerts ORDER BY title") == [
        ("breathing", "Alert: SpO2 under the target", None),
        ("breathing", "Alert: raised breathing rate", "nurse"),
    ]


def test_a_row_names_all_that_is_open_once_even_within_one_group(
    ward: Ward, gateway: Signer
) -> None:
    for kind, title in [
        ("sensor_lost", "Equipment fault"),
        ("lamp_failed", "Equipment fault"),
        ("tube_blocked", "No oxygen: the tube is blocked"),
    ]:
        notice = {"id": named(kind), "kind": kind, "title": title, "group": "equipment"}
        gateway.send({**gateway.fault(), "notice": {**notice, "open": True}})
    gateway.send(low_spo2(gateway))
    gateway.send(gateway.alert())
    listed = ward.sign_in().get("/patients").text
    for headline in "Equipment fault", "tube is blocked", "under the target", "raised breathing":
        assert listed.count(headline) == 1


def test_a_row_does_not_repeat_a_fault_as_the_status(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    gateway.send(gateway.summary("equipment"))
    assert "Headline of equipment" in nurse.get("/patients").text
    gateway.send(gateway.fault())
    listed = nurse.get("/patients").text
    assert "Equipment fault" in listed and "Headline of" not in listed


def test_a_row_has_what_the_status_adds_to_a_notice_on_use(ward: Ward, gateway: Signer) -> None:
    notice = {"id": named("use"), "kind": "use", "title": "Notice on use", "group": "use"}
    message = gateway.message("use_notice", "clinical", {}, "use_changed")
    gateway.send({**message, "notice": {**notice, "open": True}})
    listed = ward.sign_in().get("/patients").text
    assert "Notice on use" in listed and "Headline of use_changed" in listed


def test_the_band_of_an_open_rate_alert_reaches_today_whatever_else_is_open(
    ward: Ward, gateway: Signer
) -> None:
    def bands() -> list[str]:
        return re.findall(r'fill-opacity=".16" d="([^"]*)', ward.sign_in().get("/patients/1").html)

    episode = {"id": named("episode"), "level": 1}
    gateway.send(gateway.alert(hours_ago=80))
    gateway.send(gateway.summary("rate_raised", hours_ago=72, open_episode=episode))
    alone = bands()
    gateway.send(low_spo2(gateway))
    assert alone and bands() == alone


def test_only_a_nurse_acknowledges_an_overdue_gateway(ward: Ward, gateway: Signer) -> None:
    gateway.send(gateway.summary(hours_ago=12), gateway.message("action.ack", "clinical", {}))
    assert list(ward.sign_in().listed(unseen="1")) == ["Overdue"]


@pytest.mark.parametrize("hours_ago, is_new_card", [(0.9, False), (-0.1, True)])
def test_the_next_patient_is_told_from_the_last_in_spite_of_a_wrong_clock(
    ward: Ward, gateway: Signer, hours_ago: float, is_new_card: bool
) -> None:
    gateway.sequence = int(time.time() + 1000 * HOUR_S * is_new_card) * 1000
    gateway.send(gateway.summary(hours_ago=3 * is_new_card))
    if is_new_card:
        gateway.sequence = int(time.time()) * 1000
    gateway.patient = {"label": "Next", "monitoring_id": named("next")}
    gateway.send(gateway.summary("learning", hours_ago))
    assert ward.sign_in().listed() == {"Overdue": ["Patient of gw-1"], "Not yet known": ["Next"]}


def test_an_unknown_type_stays_on_the_list_until_it_is_seen(ward: Ward, gateway: Signer) -> None:
    nurse = ward.sign_in()
    strange = gateway.message("oxygen_saturation.resolved", "clinical", {"new": [1]})
    test = gateway.message("test_alert", "technical", gateway.alert()["data"], "rate_raised")
    gateway.send(strange, gateway.summary(), {**test, "test_data": True})
    assert nurse.groups() == ["Other messages"]
    shown = nurse.get("/patients").text
    assert f"Clinical message {strange['sentence']}" in shown and "Simulated" not in shown
    assert "Message (clinical, oxygen_saturation.resolved)" in nurse.get("/patients/1").text
    nurse.act(1, "acknowledge", call="note", outcome="nothing_wrong")
    assert nurse.groups() == ["Stable"]

    gateway.send(gateway.summary("a_new_code"))
    assert nurse.groups() == ["To watch"]
    setup = gateway.message("setup_record", "technical", {"setup": {"passed": False}})
    gateway.send({**setup, "sentence": "breathd counted 27 breaths a minute."})
    assert nurse.groups() == ["Equipment"]
    shown = ward.sign_in("technician").get("/equipment").text
    assert "failed its checks" in shown and "27 breaths" not in shown


def test_a_new_patient_is_a_new_record_and_the_old_one_does_not_vanish(
    ward: Ward, gateway: Signer
) -> None:
    nurse = ward.sign_in()
    early, late = gateway.summary(hours_ago=3), gateway.summary(hours_ago=2)
    last = gateway.alert(hours_ago=1)
    gateway.send(early)
    assert nurse.act(1, "remove").status == 409
    gateway.patient = {"label": "Next", "monitoring_id": named("next")}
    gateway.send(gateway.summary("learning"), late)
    assert nurse.listed() == {"Overdue": ["Patient of gw-1"], "Not yet known": ["Next"]}
    assert "No longer monitored" in nurse.get("/patients?unseen=1").text
    assert nurse.act(1, "rebaseline", note="why").status == 409
    assert nurse.act(1, "remove").status == 303
    assert nurse.listed() == {"Not yet known": ["Next"]}
    assert nurse.listed(show="removed") == {"Off the list": ["Patient of gw-1"]}
    gateway.send(last)
    assert nurse.listed() == {"Breathing alerts": ["Patient of gw-1"], "Not yet known": ["Next"]}


def test_order_within_alerts_search_filters_and_pages(ward: Ward) -> None:
    nurse = ward.sign_in()
    labels = ["Łucja Müller", "Seen", "Worse", "Σοφία"]
    for number, label in enumerate(labels):
        gateway = ward.enrol(f"gw-{number}")
        gateway.patient["label"] = label
        gateway.send(gateway.alert("escalated", 3) if number in (1, 2) else gateway.alert())
    gateway.send(gateway.fault())
    nurse.act(2, "acknowledge")
    assert nurse.listed() == {"Breathing alerts": ["Worse", labels[0], labels[3], "Seen"]}
    for query, found in ("MULLER, lucja", 0), ("σοφ", 3), ("gw-2", 2):
        assert nurse.listed(q=query) == {"Breathing alerts": [labels[found]]}
    assert nurse.listed(q="%") == {} and "leaves out 3" in nurse.get("/patients?q=none").text
    assert nurse.listed(show="equipment") == {} and "Equipment fault" in nurse.get("/patients").text
    assert "Seen" not in nurse.listed(unseen="1")["Breathing alerts"]

    for number in range(50):
        gateway.patient = {"label": f"Z{number}", "monitoring_id": named(f"z{number}")}
        gateway.send(gateway.summary())
    pages = [list(chain(*nurse.listed(page=page).values())) for page in ("1", "2", "99")]
    assert len(pages[0]) == 50 and len(set(pages[0] + pages[1])) == 54 and pages[1] == pages[2]


def day_of_use(gateway: Signer, days_ago: int, *hours_of_use: float) -> list[Message]:
    midnight_h = time.time() / HOUR_S % 24 + 24 * days_ago
    return [
        gateway.summary(
            hours_ago=midnight_h - 8 * (slot + 1) - 0.001,
            use={
                "prescribed_h": 15,
                "state_h": {"in_use": round(hours, 2), "off": round(8 - hours, 2)},
                "in_use_s": round(hours * HOUR_S),
            },
        )
        for slot, hours in enumerate(hours_of_use)
    ]


def test_hours_are_rounded_once_and_never_up_to_the_prescription(
    ward: Ward, gateway: Signer
) -> None:
    gateway.send(*day_of_use(gateway, 3, 5.375, 5.375, 5.392), *day_of_use(gateway, 2, 5, 5, 4.967))
    gateway.send(*day_of_use(gateway, 1, 4.1, 5.1, 5.8))
    shown = ward.sign_in().get("/patients/1/summary").text
    assert re.findall(r"yes ([\d.]+) 15 .*?(yes|no)", shown) == [
        ("16.1", "yes"),
        ("14.97", "no"),
        ("15.0", "yes"),
    ]


def test_the_summary_counts_days_and_never_takes_unknown_for_zero(
    ward: Ward, gateway: Signer
) -> None:
    gateway.patient["label"] = "=1+1"
    messages = day_of_use(gateway, 4, 6, 6, 6) + day_of_use(gateway, 3, 4, 4, 2)
    messages += day_of_use(gateway, 2, 7)
    gateway.send(*({**message, "test_data": True} for message in messages))
    nurse = ward.sign_in()
    shown = nurse.get("/patients/1/summary").text
    assert (
        "Days with data 3 of 4 monitored" in shown and "2 days fully observed 14.0 h a day" in shown
    )
    assert "default 15 h 1 of 4, and 2 not known" in shown and "Simulated" in shown

    table = nurse.get("/patients/1/summary.csv").html.removeprefix("\ufeff")
    rows = list(csv.DictReader(table.splitlines()))
    columns = "has_data", "use_h", "use_at_least_h", "as_prescribed", "evening_bpm"
    assert [tuple(row[column] for column in columns) for row in rows[-4:]] == [
        ("yes", "18", "", "yes", "16.5"),
        ("yes", "10", "", "no", "16.5"),
        ("yes", "", "7", "", ""),
        ("no", "", "", "", ""),
    ]
    assert len(rows) == 30 and (rows[0]["label"], rows[0]["simulated"]) == ("'=1+1", "yes")
