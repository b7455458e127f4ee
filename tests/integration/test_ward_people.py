"""Admitting, finding, pausing, discharging and erasing people. All of them are made up."""

import csv
import re
import time
from datetime import date, timedelta
from pathlib import Path
from typing import Iterator

import pytest

from rigs.people import admit, attach, discharge, fill_in, submit
from rigs.programs import wait_for
from rigs.ward import PASSWORD, Page, Signer, Visitor, Ward, iso, named

MARKUP = "<img src=x onerror=alert(1)>'\"&"


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path, timezone="UTC") as running:
        yield running


@pytest.fixture
def nurse(ward: Ward) -> Visitor:
    return ward.sign_in()


def day(offset: int) -> str:
    return str(date(*time.gmtime()[:3]) + timedelta(offset))


def pause(nurse: Visitor, first: int, back: int, reason: str = "hospital") -> Page:
    dates = {"from": day(first), "until": day(back)}
    return fill_in(nurse, "/patients/1/pause", "id='pause'", reason=reason, **dates)


def send_days(gateway: Signer, first: int, last: int, in_use_h: float) -> None:
    """The three slots of each day, counted from today."""
    use = {"prescribed_h": 15, "state_h": {"off": 8 - in_use_h, "idle": 0, "in_use": in_use_h}}
    since_midnight_h = time.time() % 86400 / 3600
    for slot in range(3 * first, 3 * last + 3):
        hours_ago = since_midnight_h - 8 * (slot + 1) - 0.001
        gateway.send(gateway.summary(hours_ago=hours_ago, use=use))


def test_someone_is_admitted_before_any_gateway_and_can_be_rung(ward: Ward, nurse: Visitor) -> None:
    wrong = fill_in(nurse, "/admit", "id='save'", name="Ann", phone="ask", birth_date=day(1))
    assert wrong.status == 422 and wrong.html.count("aria-invalid") == 2
    phones = {"phone": "+44 (0)20 7946 0018 (daughter)", "gp_phone": "020-7946 0999"}
    saved = submit(nurse, wrong, "id='save'", birth_date="1948-03-29", **phones)
    page = nurse.get(saved.headers["Location"])
    assert re.findall("tel:([^']*)", page.html) == ["+442079460018", "02079460999"]
    assert "29 March 1948" in page.text and "No gateway yet" in page.text
    assert nurse.listed() == {"Not yet known": ["Ann"]}


def test_a_duplicate_is_warned_of_and_a_namesake_is_let_in(ward: Ward, nurse: Visitor) -> None:
    admit(nurse, "Anna Müller", identifier="943 476 5919", birth_date="1950-01-02")
    admit(nurse, "Anna Müller", birth_date="1961-05-06")
    for fields in {"name": "MULLER, Anna"}, {"name": "Bea", "identifier": "9434765919"}:
        warned = fill_in(nurse, "/admit", "id='save'", **fields)
        assert warned.status == 409 and "href='/patients/1'" in warned.html
    checked = warned.field("distinct")
    assert submit(nurse, warned, "id='save'", distinct=checked, name="Anna Muller").status == 409
    assert submit(nurse, warned, "id='save'", distinct=checked).status == 303
    assert "Compare them" in nurse.get("/patients/1").text
    assert "Compare them" not in nurse.get("/patients/2").text


def test_two_nurses_edit_one_person_and_the_gateway_no_longer_does(ward: Ward) -> None:
    gateway = ward.enrol("gw-1")
    gateway.send(gateway.summary(hours_ago=1))
    first, second = ward.sign_in(name="ann"), ward.sign_in(name="bea")
    old_form = second.get("/patients/1/details")
    fill_in(first, "/patients/1/details", "id='save'", name="Cy", phone="01632 960001")
    submit(second, old_form, "id='save'", standing_note="Deaf.\r\nRing twice.")
    gateway.send(gateway.summary())
    assert ward.sql("SELECT name, identifier, phone, note FROM people") == [
        ("Cy", "P-1", "01632 960001", "Deaf.\nRing twice.")
    ]


def test_names_are_found_as_typed_and_sorted_without_accents(nurse: Visitor) -> None:
    typed = {
        "Ærø Weiß": ["weiss", "aero", "WEIß"],
        "Émile Smith-Jones": ["e\u0301mile", "smith jones", "smith\u2010jones"],
        "Ivan O'Brien": ["O\u2019Brien", "obrien", "o brien"],
        "Łukasz D\u2019Arcy": ["lukasz", "d'arcy"],
        "Nguye\u0302\u0303n Đức": ["nguyen", "Nguyễn", "duc"],
        "Ștefan St John": ["stefan", "Ştefan", "St. John"],
        "Zoe": ["9434765919", "943 476 5919", "943-476-5919"],
        "Οδυσσέας": ["ΟΔΥΣΣΕΑΣ", "οδυσσεασ"],
    }
    for name in reversed(typed):
        admit(nurse, name, identifier="943 476 5919" if name == "Zoe" else "")
    assert nurse.listed() == {"Not yet known": list(typed)}
    for name, queries in typed.items():
        for query in queries:
            assert nurse.listed(q=query) == {"Not yet known": [name]}, query


def test_a_pause_silences_all_but_breathing_alerts(ward: Ward, nurse: Visitor) -> None:
    gateway = ward.enrol("gw-1")
    gateway.send(gateway.summary("no_breathing", hours_ago=30))
    assert nurse.groups() == ["No breathing seen"]
    assert [pause(nurse, *days).status for days in ((3, 2), (0, 365), (-400, 1))] == [422] * 3
    pause(nurse, 2, 5, "holiday")
    assert nurse.groups() == ["No breathing seen"]
    pause(nurse, -1, 5)
    assert nurse.groups() == ["To watch"]  # its case still needs an outcome
    nurse.act(1, "acknowledge", call="note", outcome="admitted")
    assert nurse.groups() == ["Paused"]
    assert "0 to look into" in ward.sign_in("technician").get("/equipment").text
    fill_in(nurse, "/patients/1/pause", "id='mistake'", end="mistake")
    assert nurse.groups() == ["No breathing seen"] and ward.sql("SELECT * FROM pauses") == []
    pause(nurse, -1, 5)
    flow = {"id": named("flow"), "kind": "flow_high", "title": "High flow", "group": "use"}
    gateway.send(gateway.summary("use_changed", hours_ago=1, open_notices=[flow]))
    assert nurse.listed(unseen="1") == {"Use of therapy": ["Patient of gw-1"]}
    gateway.send(gateway.alert())
    assert nurse.groups() == ["Breathing alerts"]
    wait_for(lambda: ward.sql("SELECT 1 FROM concerns WHERE notified_level AND is_alert"), "news")


def test_days_in_hospital_are_left_out_and_a_new_baseline_is_offered(
    ward: Ward, nurse: Visitor
) -> None:
    gateway = ward.enrol("gw-1")
    for days in (-9, -7, 6), (-6, -3, 0), (-2, -1, 6):
        send_days(gateway, *days)
    assert "fully observed 10.0 h a day" in nurse.get("/patients/1").text
    pause(nurse, -6, -3)
    assert "over the 5 days fully observed 18.0 h a day" in nurse.get("/patients/1").text
    rows = list(csv.DictReader(nurse.get("/patients/1/summary.csv").html.splitlines()))[-9:]
    assert [row["as_prescribed"] for row in rows] == ["yes"] * 3 + [""] * 4 + ["yes"] * 2
    assert [row["paused"] for row in rows] == ["no"] * 3 + ["yes"] * 4 + ["no"] * 2
    gateway.send(gateway.alert())
    assert "home-baseline" not in nurse.get("/patients/1").html
    gateway.send(gateway.alert("resolved"))
    assert fill_in(nurse, "/patients/1", "id='home-baseline'").status == 303
    assert [command["type"] for command in gateway.poll()] == ["rebaseline"]
    assert "home-baseline" not in nurse.get("/patients/1").html


def test_low_use_is_excused_only_for_the_first_days_at_home(ward: Ward, nurse: Visitor) -> None:
    gateway = ward.enrol("gw-1")
    notice = {"id": named("use"), "kind": "use", "title": "Low use", "group": "use"}
    notice["sentence"] = "Use is low."

    def tell(days_ago: int) -> None:
        gateway.send(gateway.summary("use_changed", 24 * days_ago, open_notices=[notice]))

    notice["told"] = iso(time.time() - 10 * 86400)
    tell(10)
    tell(5)
    pause(nurse, -13, -7)
    assert "Use is low" not in nurse.get("/patients").text
    assert "Back from a pause" in nurse.get("/patients").text
    tell(0)
    assert nurse.listed(unseen="1") == {"Use of therapy": ["Patient of gw-1"]}


def test_a_pause_ends_by_itself_and_a_longer_stay_is_still_one(ward: Ward, nurse: Visitor) -> None:
    gateway = ward.enrol("gw-1")
    gateway.send(gateway.summary(hours_ago=240))
    pause(nurse, -9, 1)
    ward.sql("UPDATE pauses SET back_day = back_day - 3, end_s = end_s - 3 * 86400")
    wait_for(lambda: "Not back after a pause" in nurse.get("/patients/1").text, "the pause to end")
    assert nurse.groups() == ["Overdue"] and "home-baseline" not in nurse.get("/patients/1").html
    fill_in(nurse, "/patients/1/pause", "id='pause'", until=day(4))
    assert ward.sql("SELECT reason, back_day - first_day FROM pauses") == [("hospital", 13)]
    assert "Not back after" not in nurse.get("/patients").text
    fill_in(nurse, "/patients/1/pause", "id='back'", end="back")
    assert "Home from hospital" in nurse.get("/patients/1").text


def test_a_discharge_frees_the_gateway_and_the_person_can_come_back(
    ward: Ward, nurse: Visitor
) -> None:
    gateway = ward.enrol("gw-1")
    gateway.send(gateway.summary(hours_ago=2))
    form = nurse.get("/patients/1/discharge")
    gateway.send(gateway.alert(hours_ago=1))
    refused = submit(nurse, form, "id='discharge'", reason="Died")
    assert refused.status == 409 and "Still open: Alert: raised" in refused.text
    assert discharge(nurse, 1, "").status == 422
    discharge(nurse, 1, "Moved to another service")
    gateway.send(gateway.summary())
    assert nurse.listed() == {} and "Moved to another service" in nurse.get("/patients/1").text

    attach(nurse, admit(nurse, "Next"), "gw-1")
    gateway.patient.update(id="P-2", monitoring_id=named("next"))
    gateway.send(gateway.summary())
    assert nurse.listed() == {"Stable": ["Next"]}
    fill_in(nurse, "/patients/1", "id='readmit'")
    assert nurse.listed() == {"Overdue": ["Patient of gw-1"], "Stable": ["Next"]}


def test_details_stay_text_are_logged_by_number_and_are_erased(ward: Ward, nurse: Visitor) -> None:
    text = f"=Unmistakable{MARKUP}"
    fields = dict.fromkeys(("identifier", "address", "carer", "gp", "standing_note"), text)
    admit(nurse, text, phone=f"01632 960001 {text}", **fields)
    gateway = ward.enrol("gw-1")
    gateway.patient.update(label=f"{text}\x1b[2J\x9b\r", id=text)
    gateway.send(gateway.summary())
    assert not re.search("[\x1b\x9b\r]", ward.ctl("patients"))
    assert "\"'=Unmistakable" in nurse.get("/patients/1/summary.csv").html
    pages = [nurse.get(f"/patients/1{rest}") for rest in ("/join", "/join?other=2")]
    pages += [attach(nurse, 1, "gw-1"), fill_in(nurse, "/admit", "id='save'", name=text)]
    submit(nurse, pages[1], "id='join'", note=text)
    for rest in "", "/details", "/gateways", "/pause", "/discharge":
        pages.append(nurse.get(f"/patients/1{rest}"))
    for page in pages:
        assert text in page.text and page.html.count("<img") == 1  # the ward's own icon
    pause(nurse, 0, 3)
    discharge(nurse, 1)

    logged = {row["what"] for row in csv.DictReader(ward.ctl("log", 1).splitlines())}
    views = {f"viewed_{page}" for page in ("join", "details", "gateways", "pause", "discharge")}
    assert logged >= views | {"admit", "compared", "join", "pause", "discharge"}
    assert "Unmistakable" not in ward.ctl("log") + ward.log()
    ward.ctl("revoke", "gw-1")
    ward.ctl("erase", 1)
    assert ward.sql("SELECT * FROM people") == []
    files = [path.read_bytes().lower() for path in ward.database.parent.iterdir()]
    assert not any(b"unmistakable" in held or b"960001" in held for held in files)


def test_a_nurse_erases_a_discharged_person_with_their_cases(ward: Ward, nurse: Visitor) -> None:
    gateway = ward.enrol("gw-1")
    gateway.patient["label"] = "Unmistakable"
    gateway.send(gateway.alert(hours_ago=1))
    admit(nurse, "Unmistakable too")
    for number in 1, 2:
        nurse.act(number, "acknowledge", call="reached", note="An unmistakable cough")
    fill_in(nurse, "/patients/2/join?other=1", "id='join'")

    def erase(password: str = PASSWORD) -> Page:
        return nurse.act(2, "erase", password=password)

    assert "to-erase" not in nurse.get("/patients/2").html and "Discharge them" in erase().text
    discharge(nurse, 2)
    assert "to-erase" in nurse.get("/patients/2").html and "gw-1 still keeps" in erase().text
    gateway.patient.update(label="Next", monitoring_id=named("next"))
    gateway.send(gateway.summary())
    assert erase("another password").status == 403
    answer = fill_in(nurse, "/patients/2/erase", "id='erase'", password=PASSWORD)
    assert "is erased" in nurse.get(answer.headers["Location"]).text
    assert ward.sql("SELECT name FROM people") == [("Next",)]
    assert re.search(",nurse,.*,erased,2,", ward.ctl("log", 2))

    def is_gone() -> bool:
        files = ward.database.parent.glob(f"{ward.database.name}*")
        return not any(b"unmistakable" in path.read_bytes().lower() for path in files)

    ward.hurry_until(is_gone, "SQLite's log to be emptied")
