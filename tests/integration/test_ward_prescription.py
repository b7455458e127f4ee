"""The dated prescription: its form, its way to the gateway, and the days that it judges."""

import csv
import re
import shutil
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any, Iterator

import pytest

from rigs.daemon import Gateway
from rigs.joined import TODAY, awake, join, live_until, talk
from rigs.ward import Page, Signer, Visitor, Ward

FORM = "/patients/1/prescription"


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path / "ward") as running:
        yield running


@pytest.fixture
def older(ward: Ward) -> Signer:
    """A gateway of release 1.1.0."""
    gateway = ward.enrol("gw-1")
    gateway.send(gateway.summary(hours_ago=1))
    return gateway


def date_in(days: int) -> str:
    return f"{datetime.now(timezone.utc) + timedelta(days):%F}"


def prescribe(nurse: Visitor, page: Page | None = None, /, **edits: str) -> Page:
    """Sends every field of the form, as a browser does."""
    fields = re.findall(r"name='(\w+)'[^>]*? value='([^']*)'", (page or nurse.get(FORM)).html)
    return nurse.request("POST", FORM, {**dict(fields), **edits})


def row(nurse: Visitor, title: str) -> str:
    """The prescribed value and that in force, without the date."""
    cells = re.findall(f"<th scope='row'>{title}</th>(.*?)</tr>", nurse.get("/patients/1").html)[0]
    return " ".join(re.sub(r"<small>since.*?</small>|<[^>]*>", " ", cells).split())


def limits_in(gateway: Gateway) -> list[str]:
    return re.findall(r"\d+(?:\.\d)?(?=/min)", gateway.ctl("limits").stdout)


def test_it_is_sent_shown_as_in_force_and_sent_again_when_lost(ward: Ward, tmp_path: Path) -> None:
    nurse, gateway = ward.sign_in(), join(ward, tmp_path, prescription={"flow_l_min": 2})
    with awake(ward, gateway, TODAY - 1):
        assert row(nurse, "Use a day") == "Not set 15 h default"
        assert row(nurse, "Flow at rest") == "Not set 2 L/min from its config"
        gateway.ctl("backup", tmp_path / "backup.db")
        assert prescribe(nurse, use_h="12,5 ", high_limit_bpm="26", note="<b>").status == 303
        assert row(nurse, "Use a day") == "12.5 h 15 h default Pending"
        talk(ward, gateway)
        assert row(nurse, "Use a day") == "12.5 h 12.5 h"
        assert row(nurse, "Low rate limit") == "Not set 8/min default"
        history = nurse.get("/patients/1").text
        assert history.count("<b>") == history.count("Confirmed by the gateway") == 1

    shutil.copy(tmp_path / "backup.db", gateway.database)
    with awake(ward, gateway):
        assert "26" in limits_in(gateway) and row(nurse, "Use a day") == "12.5 h 12.5 h"
        assert "The gateway did not have this" in nurse.get("/patients/1").text

        gateway.ctl("limits", "--low=6", "--by=Ana")  # a later word, which the ward does not undo
        talk(ward, gateway)
        assert row(nurse, "Low rate limit") == "6/min 6/min"
        assert prescribe(nurse, use_h="").status == 303
        talk(ward, gateway)
        assert row(nurse, "Use a day") == "Not set 15 h default"

        assert prescribe(nurse, use_h="10", **{"from": date_in(1)}).status == 303
        talk(ward, gateway)
        assert row(nurse, "Use a day") == "Not set 15 h default"
        ward.sql("UPDATE prescription_changes SET from_day = from_day - 1")
        talk(ward, gateway)
        assert row(nurse, "Use a day") == "10 h 10 h"
    assert ward.sql("SELECT count(*) FROM commands WHERE state = 'applied'") == [(4,)]


def test_a_gateway_that_takes_no_commands_is_shown_as_that(ward: Ward, tmp_path: Path) -> None:
    nurse, gateway = ward.sign_in(), join(ward, tmp_path)
    with awake(ward, gateway):
        prescribe(nurse, high_limit_bpm="26")
    gateway.settings["receivers"][0]["accept_commands"] = False
    gateway.configure()
    with gateway.running("--stay"):
        gateway.ctl("test-alert")
    shown = nurse.get("/patients/1").text
    assert "takes no commands" in shown and "Pending" not in shown
    assert row(nurse, "High rate limit") == "26/min 30/min default Differs"


def test_an_older_gateway_is_sent_what_it_can_take(ward: Ward, older: Signer) -> None:
    nurse = ward.sign_in()
    prescribe(nurse, use_h="12", high_limit_bpm="26")
    (command,) = older.poll()
    assert (command["type"], command["limits"]) == ("set_limits", {"low_bpm": 8, "high_bpm": 26})
    assert row(nurse, "Use a day") == "12 h 15 h default Differs"
    shown = nurse.get("/patients/1").text
    assert "too old to be given hours" in shown and "sent only the rate limits" in shown

    older.send(older.summary(), older.summary())
    assert "has not answered the commands" in nurse.get("/patients/1").text
    older.send(older.result(command))
    assert "has not answered the commands" not in nurse.get("/patients/1").text
    (again,) = older.send(older.summary())  # which has the limits of 8 and 30, as after a restore
    assert again["limits"] == command["limits"] and again["id"] != command["id"]


def test_an_old_form_undoes_no_colleagues_change(ward: Ward, older: Signer) -> None:
    ann, ben = ward.sign_in(name="ann"), ward.sign_in(name="ben")
    old_form = ann.get(FORM)
    prescribe(ben, high_limit_bpm="26")
    assert prescribe(ann, old_form, low_limit_bpm="6").status == 303
    assert older.poll()[-1]["limits"] == {"low_bpm": 6, "high_bpm": 26}

    mistyped = prescribe(ann, old_form, use_h="25", high_limit_bpm="34", note="What I typed")
    assert mistyped.status == 422 and "from 0 to 24" in mistyped.text
    told = prescribe(ann, mistyped, use_h="")
    assert told.status == 409 and "has become: 26/min" in told.text and "What I typed" in told.html
    assert prescribe(ann, told).status == 303
    assert older.poll()[-1]["limits"] == {"low_bpm": 6, "high_bpm": 34}


def test_a_wrong_form_changes_nothing(ward: Ward, older: Signer) -> None:
    nurse = ward.sign_in()
    assert prescribe(nurse, high_limit_bpm="15", **{"from": date_in(9)}).status == 303
    wrong: list[dict[str, Any]] = [
        {},
        {"use_h": "1 2"},
        {"use_h": "nan"},
        {"spo2_low_percent": "0"},
        {"spo2_low_percent": "92", "spo2_high_percent": "90"},
        {"low_limit_bpm": "16"},  # which would not fit the planned limit
        {"use_h": "12", "from": date_in(-400)},
        {"use_h": "12", "note": "é" * 128},
    ]
    assert [prescribe(nurse, **edits).status for edits in wrong] == [422] * len(wrong)
    cancel = {"csrf": nurse.get(FORM).field("csrf"), "planned": date_in(9)}
    assert nurse.request("POST", f"{FORM}/cancel", cancel).status == 303
    assert ward.sql("SELECT * FROM prescription_changes") == [] == older.poll()

    technician = ward.sign_in("technician")
    for method, path in ("GET", FORM), ("POST", FORM), ("POST", f"{FORM}/cancel"):
        assert technician.request(method, path).status == 403


def test_each_day_is_judged_by_its_own_prescription(ward: Ward) -> None:
    nurse, gateway = ward.sign_in(), ward.enrol("gw-1")
    gateway.send(*(gateway.summary(hours_ago=8 * slot) for slot in range(96, -1, -1)))  # 18 h a day
    assert "Days with the default 15 h 30 of 30" in nurse.get("/patients/1").text
    prescribe(nurse, use_h="20")
    assert "Days with the default 15 h 30 of 30" in nurse.get("/patients/1").text
    prescribe(nurse, use_h="19", **{"from": date_in(-9)})
    assert "Days with the hours due on that day 21 of 30" in nurse.get("/patients/1").text
    assert row(nurse, "Use a day").startswith("19 h")
    days = csv.DictReader(nurse.get("/patients/1/summary.csv").html.splitlines())
    judged = [(d["prescribed_h"], d["prescribed_h_is_default"], d["as_prescribed"]) for d in days]
    assert judged == [("15", "yes", "yes")] * 21 + [("19", "no", "no")] * 9


def test_a_nurse_accepts_a_fast_usual_rate_with_a_high_limit(ward: Ward, tmp_path: Path) -> None:
    nurse, gateway = ward.sign_in(), join(ward, tmp_path, use={"prescribed_h": 0})
    with awake(ward, gateway, TODAY - 17):
        pass
    live_until(ward, gateway, [1.6] * 17, TODAY)
    with awake(ward, gateway):
        assert "accept it by giving them a high limit" in nurse.get("/patients/1").text
        assert gateway.rows("SELECT kind FROM notices WHERE kind LIKE 'fast%'")
        assert prescribe(nurse, high_limit_bpm="32").status == 303
        talk(ward, gateway)
    assert "has accepted this patient's fast usual rate" in nurse.get("/patients/1").text
    assert not gateway.rows("SELECT kind FROM notices WHERE kind LIKE 'fast%'")


def test_a_day_with_no_summary_has_the_hours_of_the_last_that_had_one(ward: Ward) -> None:
    gateway = ward.enrol("gw-1")
    for days_ago, hours in (20, 15), (10, 12):
        use = {"prescribed_h": hours, "state_h": {"in_use": 6}}
        gateway.send(gateway.summary(hours_ago=24 * days_ago, use=use))
    days = csv.DictReader(ward.sign_in().get("/patients/1/summary.csv").html.splitlines())
    hours_due = [day["prescribed_h"] for day in days]
    assert hours_due[:19] == ["15"] * 19 and hours_due[21:] == ["12"] * 9


def test_a_restored_ward_undoes_no_newer_prescription(ward: Ward, tmp_path: Path) -> None:
    nurse, gateway = ward.sign_in(), join(ward, tmp_path)
    with awake(ward, gateway):
        prescribe(nurse, use_h="12", low_limit_bpm="6", high_limit_bpm="34")
        talk(ward, gateway)
        ward.ctl("backup", tmp_path / "backup.db")
        prescribe(nurse, use_h="", flow_l_min="2", low_limit_bpm="7", high_limit_bpm="26")
        talk(ward, gateway)
    ward.stop()
    ward.ctl("restore", tmp_path / "backup.db")
    ward.configure(port=ward.port)
    ward.start()
    nurse = ward.sign_in()
    prescribe(nurse, low_limit_bpm="9")  # which is newer still
    with awake(ward, gateway):
        talk(ward, gateway)
    assert row(nurse, "High rate limit") == "26/min 26/min"
    assert row(nurse, "Low rate limit") == "9/min 9/min"
    assert row(nurse, "Flow at rest") == "2 L/min 2 L/min"
    assert row(nurse, "Use a day") == "Not set 15 h default"
    assert "newer than the ward's backup" in nurse.get("/patients/1").text
