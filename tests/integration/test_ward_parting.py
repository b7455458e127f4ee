"""Nothing of one person stays with another after a gateway or a record has left them."""

from pathlib import Path
from typing import Any, Iterator

import pytest

from rigs.history import STEADY
from rigs.joined import TODAY, awake, join, live_until, talk
from rigs.people import admit, attach, change_gateway, discharge, fill_in
from rigs.ward import Signer, Visitor, Ward, iso, named


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path / "ward") as running:
        yield running


@pytest.fixture
def nurse(ward: Ward) -> Visitor:
    return ward.sign_in()


def speaking(ward: Ward, name: str, hours_ago: float = 0) -> Signer:
    gateway = ward.enrol(name)
    gateway.send(gateway.summary(hours_ago=hours_ago))
    return gateway


def tell(gateway: Signer, stage: str, hours_ago: float = 0) -> None:
    alert = gateway.alert(stage, hours_ago=hours_ago)
    alert["data"]["episode"]["id"] = named(f"episode of {gateway.name}")
    gateway.send(alert)


def join_to(nurse: Visitor, kept: int, other: int) -> None:
    assert fill_in(nurse, f"/patients/{kept}/join?other={other}", "id='join'").status == 303


def open_cases(ward: Ward) -> list[Any]:
    """Each with its person, and the stretches whose alerts are in it."""
    return ward.sql(
        "SELECT person, group_concat(DISTINCT stretch) FROM cases LEFT JOIN case_alerts "
        "ON case_id = id WHERE closed_s IS NULL GROUP BY id ORDER BY person"
    )


def test_what_a_detached_gateway_is_set_to_or_finds_goes_to_no_other_gateway(
    ward: Ward, nurse: Visitor
) -> None:
    old, new = speaking(ward, "gw-1", hours_ago=1), ward.enrol("gw-2")
    change_gateway(nurse, 1, "detach")
    limits = {"low_limit_bpm": 0, "high_limit_bpm": 45, "action": {"by": "Ana"}}
    old.send(old.message("action.limits", "clinical", limits, hours_ago=-0.01))
    tell(old, "opened", hours_ago=-0.02)

    attach(nurse, 1, "gw-2")
    holds = {"first": {"date": iso(86400)[:10], "slot": "night"}, "slots": "-", "alerts": {}}
    poll = new.message(
        "poll", "summary", {"holds": holds, "low_limit_bpm": 8, "high_limit_bpm": 30}
    )
    assert new.send({**poll, "commands": ["set_prescription", "hand_over"]}) == []
    assert "45/min" not in nurse.get("/patients/1").text
    assert nurse.groups() == ["Breathing alerts"]  # it may not have left the home yet


def test_a_wrong_join_is_taken_back_from_the_gateway_that_stays(
    ward: Ward, nurse: Visitor, tmp_path: Path
) -> None:
    other, course = join(ward, tmp_path / "other"), [*STEADY[:10], 1.1, 1.22, 1.35]
    with awake(ward, other, TODAY - len(course)):
        pass
    live_until(ward, other, course, TODAY)
    fill_in(nurse, "/patients/1/prescription", "id='save'", high_limit_bpm="45")
    ward.sql("UPDATE stretches SET last_s = last_s - 3600")  # so that the other one goes on
    own = join(ward, tmp_path / "own", patient={"label": "Simulated Sue"})
    alerts, rates = "SELECT id FROM notices WHERE topic = 'clinical'", "FROM slots WHERE rate_bpm"
    with awake(ward, own):
        join_to(nurse, 2, 1)
        talk(ward, own)
        assert own.rows(alerts) == other.rows(alerts) != [] and own.rows(f"SELECT 1 {rates}")
        assert "45/min" in own.ctl("limits").stdout

        change_gateway(nurse, 2, "separate")
        talk(ward, own)
        assert own.rows(alerts) == [] == own.rows(f"SELECT 1 {rates}")
        assert "45/min" not in own.ctl("limits").stdout
    assert nurse.listed()["Breathing alerts"] == ["Simulated Sam"]


def test_an_alert_that_was_followed_up_under_the_wrong_name_gets_its_own_case(
    ward: Ward, nurse: Visitor
) -> None:
    gateway = ward.enrol("gw-1")
    attach(nurse, admit(nurse, "Ann"), "gw-1")
    tell(gateway, "opened", hours_ago=2)
    nurse.act(1, "acknowledge", call="reached", note="Ann is well")
    tell(gateway, "resolved", hours_ago=1)
    gateway.send(gateway.summary())
    change_gateway(nurse, 1, "undo")
    assert nurse.listed(unseen="1") == {"To watch": ["Patient of gw-1"]}
    assert open_cases(ward) == [(1, None), (2, "1")]
    assert "Ann is well" not in nurse.get("/patients/2").text


def test_an_alert_that_was_only_acknowledged_leaves_no_case_behind(
    ward: Ward, nurse: Visitor
) -> None:
    gateway = ward.enrol("gw-1")
    attach(nurse, admit(nurse, "Ann"), "gw-1")
    tell(gateway, "opened")
    nurse.act(1, "acknowledge")
    change_gateway(nurse, 1, "undo")
    assert nurse.listed() == {"Breathing alerts": ["Patient of gw-1"], "Not yet known": ["Ann"]}
    assert open_cases(ward) == [(2, "1")]


def test_a_joined_record_takes_no_alert_of_the_other_away_in_its_case(
    ward: Ward, nurse: Visitor
) -> None:
    own, other = speaking(ward, "gw-1", hours_ago=2), speaking(ward, "gw-2", hours_ago=4)
    tell(other, "opened", hours_ago=3)
    join_to(nurse, 1, 2)
    tell(own, "opened", hours_ago=1)
    nurse.act(1, "acknowledge", call="no_answer")
    tell(own, "resolved")
    own.send(own.summary())
    change_gateway(nurse, 1, "separate")
    assert "Stable" not in nurse.groups() and open_cases(ward) == [(1, "1"), (2, "2")]


def test_a_discharge_ends_the_cases_of_both_records_and_a_readmission_opens_none(
    ward: Ward, nurse: Visitor
) -> None:
    for name in "gw-1", "gw-2":
        tell(ward.enrol(name), "opened", hours_ago=1)
    join_to(nurse, 1, 2)
    assert len(open_cases(ward)) == 2
    discharge(nurse, 1)
    assert nurse.listed() == {} and open_cases(ward) == []
    fill_in(nurse, "/patients/1", "id='readmit'")
    assert nurse.groups() == ["Overdue"] and open_cases(ward) == []


def test_a_joined_record_lasts_as_long_as_its_person(ward: Ward, nurse: Visitor) -> None:
    admit(nurse, "Ann")
    admit(nurse, "Ann Example")
    fill_in(nurse, "/patients/2/prescription", "id='save'", high_limit_bpm="26")
    for number in 2, admit(nurse, "Bea"):
        discharge(nurse, number)
    join_to(nurse, 1, 2)
    ward.stop()
    ward.sql("UPDATE people SET discharged_s = discharged_s - 500 * 86400")
    ward.start()
    ward.hurry_until(lambda: not ward.sql("SELECT 1 FROM people WHERE id = 3"), "Bea to go")
    assert "26/min" in nurse.get("/patients/1").text
