"""How the ward follows notices from opening to end, from today's gateways and from older ones."""

import sqlite3
from contextlib import closing
from itertools import permutations
from pathlib import Path
from typing import Any, Iterator

import pytest

from rigs import stories
from rigs.frozen import KEEP_EVERYTHING, read_story
from rigs.programs import wait_for
from rigs.receiver import Receiver, write_secret
from rigs.schema import Message
from rigs.ward import Signer, Ward, named


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path / "ward", **KEEP_EVERYTHING) as running:
        yield running


@pytest.fixture
def gateway(ward: Ward) -> Signer:
    return ward.enrol("gw-1")


def notice(kind: str, group: str = "breathing", level: int = 1, **more: object) -> dict[str, Any]:
    words = {"title": f"Title of {kind}", "sentence": f"{kind} is at level {level}."}
    return {"id": named(kind), "kind": kind, "group": group, "level": level, **words, **more}


def news(gateway: Signer, told: dict[str, Any]) -> Message:
    return gateway.message(told["kind"], "clinical", {}) | {"notice": told}


def open_kinds(ward: Ward) -> list[str]:
    rows = ward.sql("SELECT kind FROM open_concerns WHERE NOT is_vanished ORDER BY kind")
    return [kind for (kind,) in rows]


def test_a_notice_that_the_ward_has_never_heard_of_shows_as_it_is_told(tmp_path: Path) -> None:
    with Receiver() as webhook, Ward(tmp_path, webhook_url=webhook.url) as ward:
        gateway, nurse = ward.enrol("gw-1"), ward.sign_in()
        strange = notice("cough", "lungs", title="A <b>cough</b>")
        gateway.send(news(gateway, strange))
        assert nurse.groups() == ["Other messages"]
        assert "A <b>cough</b> cough is at level 1." in nurse.get("/patients").text
        wait_for(webhook.accepted, "the notification")

        filter_due = notice("filter_due", "equipment", remedy="Change the filter.")
        gateway.send(gateway.summary(open_notices=[filter_due]))
        assert "no longer reports this alert" in nurse.get("/patients/1").text
        nurse.act(1, "acknowledge")
        assert nurse.groups() == ["Equipment"]
        assert "Change the filter." in ward.sign_in("technician").get("/equipment").text
        gateway.send(news(gateway, filter_due | {"open": False}))
        assert "Ended. Title of filter_due" in nurse.get("/patients/1").text
        assert open_kinds(ward) == []
    (item,) = webhook.accepted()[0].json()["items"]
    assert (item["kind"], item["title"]) == ("clinical_message", "Clinical message")


def test_a_summary_ends_what_it_leaves_out_unless_it_cannot_be_read(
    ward: Ward, gateway: Signer
) -> None:
    low, use = notice("low_rate"), notice("use", "use")
    earlier = gateway.summary("learning", open_notices=[])
    gateway.send(news(gateway, low), news(gateway, use), earlier)
    for unreadable in None, "none", [{"id": "no uuid"}], [use, 7]:
        gateway.send(gateway.summary("learning", open_notices=unreadable))
        assert open_kinds(ward) == ["low_rate", "use"]
    gateway.send(gateway.summary("learning", open_notices=[use]))
    assert open_kinds(ward) == ["use"]


def test_a_summary_makes_up_for_a_lost_escalation_in_any_order(ward: Ward) -> None:
    for number, order in enumerate(permutations(range(3))):
        gateway = ward.enrol(f"gw-{number}")
        told = [news(gateway, notice("raised_rate"))]
        told += [gateway.summary(open_notices=[notice("raised_rate", level=n)]) for n in (1, 2)]
        gateway.send(*(told[place] for place in order))
    rows = ward.sql("SELECT level, sentence FROM open_concerns")
    assert rows == [(2, "raised_rate is at level 2.")] * 6


def test_what_ends_when_acknowledged_waits_for_a_nurse(ward: Ward, gateway: Signer) -> None:
    nurse, undated = ward.sign_in(), notice("undated_rate", ends_when_acknowledged=True)
    gateway.send(news(gateway, undated), gateway.message("action.ack", "clinical", {}))
    gateway.send(news(gateway, undated | {"open": False}), gateway.summary(open_notices=[]))
    assert list(nurse.listed(unseen="1")) == ["Breathing alerts"]
    nurse.act(1, "acknowledge", call="note", outcome="nothing_wrong")
    gateway.send(gateway.summary(open_notices=[undated]))
    assert nurse.groups() == ["Stable"]


def test_acknowledging_a_lone_undated_rise_reaches_the_daemon(ward: Ward, tmp_path: Path) -> None:
    def course(story: stories.Story) -> None:
        secret = write_secret(tmp_path, ward.enrol("test-gateway").secret)
        receiver = {"name": "ward", "url": f"{ward.url}/gateways/test-gateway"}
        receiver |= {"signing_secret_file": str(secret)}
        story.wake()
        story.configure(receivers=[receiver | {"accept_commands": True, "poll_interval_s": 1}])
        story.measure_without_a_date()
        assert open_kinds(ward) == ["undated_rate"]
        ward.sign_in().act(1, "acknowledge", note="Rang her")
        story.set_clock(600)
        with story.running("--stay"):
            wait_for(lambda: ward.sql("SELECT 1 FROM commands WHERE result_s"), "its result")
        assert story.rows("SELECT kind, note FROM actions") == [("ack", "Rang her")]

    stories.tell(course, tmp_path / "gateway")
    assert ward.sql("SELECT state FROM commands") == [("applied",)] and open_kinds(ward) == []


def test_an_older_summary_ends_only_the_kinds_that_it_can_speak_for(
    ward: Ward, gateway: Signer
) -> None:
    low = {"id": named("low"), "kind": "low"}
    high = {"id": named("episode"), "kind": "high"}
    gateway.send(
        gateway.alert(),
        gateway.message("low_rate_alert.opened", "clinical", {"episode": low}),
        gateway.message("no_breathing.opened", "clinical", {"notice": {"id": named("break")}}),
        gateway.message("use_notice.opened", "clinical", {"notice": {"id": named("use")}}),
    )
    for status, episode, left in (
        ("rate_raised", high, ["low_rate", "no_breathing", "raised_rate", "use"]),
        ("no_breathing", None, ["no_breathing", "use"]),
        ("a_new_code", None, ["no_breathing", "use"]),
        ("equipment", None, ["use"]),
        ("learning", None, []),
    ):
        gateway.send(gateway.summary(status, open_episode=episode))
        assert open_kinds(ward) == left, status


def test_only_the_status_of_release_1_1_0_stands_in_for_a_notice(ward: Ward) -> None:
    for version in "1.1.0", "1.2.0":
        gateway = ward.enrol(f"gw-{version}")
        ack = gateway.message("action.ack", "clinical", {}, "use_changed")
        gateway.send(ack | {"gateway": {"id": gateway.name, "version": version}})
    assert ward.sql("SELECT person, kind FROM open_concerns") == [(1, "use")]


@pytest.mark.parametrize("is_frozen", [True, False], ids=["1.1.0", "today"])
@pytest.mark.parametrize("name", ["rise", "low_use", "no_breathing", "fault"])
def test_the_ward_has_open_what_a_real_gateway_has(
    ward: Ward, tmp_path: Path, name: str, is_frozen: bool
) -> None:
    """After each message; or after each summary, if the endings are lost."""
    course = getattr(stories, name)
    told = read_story(name) if is_frozen else stories.tell(course, tmp_path / name).received()
    for patient, loses_endings in (1, False), (2, True):
        gateway, ids = ward.enrol(f"gw-{patient}"), set[str]()
        for each in told:
            message = each["message"] | {"gateway": {"id": gateway.name}}
            is_ending = message["type"].endswith((".resolved", ".cleared"))
            for key in message["data"].keys() & {"episode", "notice", "fault"}:
                (ids.discard if is_ending else ids.add)(message["data"][key]["id"])
            if not (is_ending and loses_endings):
                gateway.send(message)
            if message["type"] == "slot_summary" or not loses_endings:
                standing = "SELECT id FROM open_concerns WHERE person = ? AND NOT is_vanished"
                rows = ward.sql(standing, patient)
                assert {concern for (concern,) in rows} == ids, message["type"]


def test_format_1_keeps_its_numbers_marks_and_queue(tmp_path: Path) -> None:
    """test_release_1_1.py has the rest of the migration."""
    with Receiver() as webhook:
        ward = Ward(tmp_path, webhook_url=webhook.url, start_grace_min=60, **KEEP_EVERYTHING)
        with closing(sqlite3.connect(ward.database)) as database:
            database.executescript((stories.FROZEN / "ward.sql").read_text())
            database.executescript(
                "UPDATE sqlite_sequence SET seq = 7;"  # the patients after the third were erased
                "UPDATE concerns SET notified_level = level;"
                "UPDATE patients SET is_status_notified = 1;"
                "DELETE FROM concerns WHERE patient = 3;"  # only the status tells of the break
                """INSERT INTO notifications (channel, time_s, body) VALUES (0, 1, '{"id":"a"}')"""
            )
            seen = "SELECT id, level, is_seen FROM open_concerns WHERE patient = 1 ORDER BY id"
            before = database.execute(seen).fetchall()
        with ward:
            gateway, nurse = ward.enrol("gw-1"), ward.sign_in()
            gateway.send(gateway.summary())
            assert ward.sql("SELECT id FROM people ORDER BY id") == [(1,), (2,), (3,), (8,)]
            assert ward.sql(seen.replace("patient", "person")) == before
            assert ward.sql("PRAGMA foreign_key_check") == []
            stand_in = "SELECT kind, is_seen FROM open_concerns WHERE person = 3"
            assert ward.sql(stand_in) == [("no_breathing", 1)]
            assert "Ended. Alert: low breathing rate" in nurse.get("/patients/2").text
            wait_for(lambda: not ward.sql("SELECT 1 FROM notifications"), "the queue to empty")
    assert [request.json() for request in webhook.accepted()] == [{"id": "a"}]
