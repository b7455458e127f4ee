"""The real daemon's queues when receivers are renamed, removed, or do not take an alert."""

from pathlib import Path
from typing import Any, Iterator

import pytest

from rigs.alerting import HALF_AN_HOUR_LATER, AlertingGateway
from rigs.bedside import Clocks
from rigs.daemon import Gateway, simulated, technical_news
from rigs.disk import SmallDisk
from rigs.past import execute
from rigs.programs import wait_for
from rigs.receiver import Answer, Receiver, Request, accept


@pytest.fixture
def nurse() -> Iterator[Receiver]:
    with Receiver() as receiver:
        yield receiver


@pytest.fixture
def technician() -> Iterator[Receiver]:
    with Receiver() as receiver:
        yield receiver


def ids(receiver: Receiver, type_start: str = "") -> list[str]:
    return [message["id"] for message in receiver.messages(type_start)]


def refusing(type_start: str, answer: Answer) -> Any:
    return lambda request: answer if request.json()["type"].startswith(type_start) else Answer()


@pytest.mark.parametrize("first_name", [{}, {"name": "clinic"}], ids=["unnamed", "named"])
def test_a_renamed_receiver_gets_what_waited_and_no_other_gets_it_twice(
    tmp_path: Path, nurse: Receiver, technician: Receiver, first_name: dict[str, str]
) -> None:
    other: dict[str, object] = {"name": "other", "url": technician.url}
    gateway = AlertingGateway(tmp_path, {"url": nurse.url, **first_name}, other)
    nurse.answer = Answer(503)
    with gateway.running("--stay"):
        gateway.wait_for_log("source_ended")
        wait_for(lambda: not gateway.tick()["receivers"][1]["routine_waiting"], "the other")
        gateway.set_receivers({"name": "ward 3", "url": nurse.url}, other)
        assert "ward 3: 1 alerts and" in gateway.ctl("status").stdout
        nurse.answer = accept
        gateway.ctl("outbox", "retry")
        gateway.wait_for_empty_queues()
    assert gateway.alert_id() in ids(nurse)
    assert sorted(ids(nurse)) == sorted(ids(technician))


def test_a_new_receiver_is_told_of_what_is_open_and_not_of_what_has_ended(
    tmp_path: Path, nurse: Receiver, technician: Receiver
) -> None:
    gateway = AlertingGateway(tmp_path)
    with gateway.running("--stay"):
        gateway.wait_for_log("source_ended")
        gateway.set_receivers({"name": "first", "url": nurse.url})
        assert nurse.wait_for("breathing_alert.opened")["id"] == gateway.alert_id()
        gateway.ctl("rebaseline")
        gateway.wait_for_empty_queues()
        gateway.set_receivers({"name": "second", "url": technician.url})
        gateway.wait_for_empty_queues()
    assert technician.requests == []


def test_the_alert_of_a_removed_receiver_shows_until_it_is_given_up(
    tmp_path: Path, nurse: Receiver, technician: Receiver
) -> None:
    desk: dict[str, object] = {"name": "desk", "url": technician.url, "topics": ["technical"]}
    gateway = AlertingGateway(tmp_path, {"name": "nurse", "url": nurse.url}, desk)
    nurse.answer = Answer(503)
    gateway.run()
    gateway.configure(HALF_AN_HOUR_LATER, receivers=[desk])
    with gateway.running("--stay"):
        raised = technician.wait_for("technical_alert.raised")
        assert "no longer in the config" in raised["sentence"]
        assert "nurse: 1 alerts and" in gateway.ctl("status").stdout
        assert (
            "is in the config" in gateway.ctl("outbox", "drop", "--receiver=desk", status=1).stderr
        )
        gateway.ctl("outbox", "drop", "--receiver=nurse")
        technician.wait_for("technical_alert.cleared")
        assert "nurse:" not in gateway.ctl("status").stdout
    assert ids(technician, "breathing_alert") == []


@pytest.mark.parametrize("answer", [Answer(422), Answer(503)], ids=["rejected", "down"])
def test_an_alert_that_does_not_arrive_is_told_to_the_other_receivers(
    tmp_path: Path, nurse: Receiver, technician: Receiver, answer: Answer
) -> None:
    gateway = AlertingGateway(
        tmp_path,
        {"name": "nurse", "url": nurse.url, "topics": ["clinical"]},
        {"name": "desk", "url": technician.url, "topics": ["technical"]},
    )
    nurse.answer = answer
    gateway.run()
    assert nurse.requests and not technician.requests
    gateway.configure(HALF_AN_HOUR_LATER)
    with gateway.running("--stay"):
        raised = technician.wait_for("technical_alert.raised")
    assert "receiver 'nurse'" in raised["sentence"] and str(answer.status) in raised["sentence"]
    assert "status" not in raised and "/min" not in str(
        raised
    )  # a technician gets no clinical data

    with gateway.running("--stay"):
        assert [fault["code"] for fault in gateway.tick()["faults"]] == ["alert_undelivered"]
        nurse.answer = accept
        gateway.ctl("outbox", "retry")
        technician.wait_for("technical_alert.cleared")
    assert set(technical_news(technician.messages())) == {
        "alert_undelivered raised",
        "alert_undelivered cleared",
    }
    assert ids(nurse) == [gateway.alert_id()]


def test_one_message_that_always_gets_503_with_retry_after_holds_up_no_other(
    tmp_path: Path, nurse: Receiver
) -> None:
    gateway = Gateway(tmp_path, simulated(days=0.001), receivers=[{"url": nurse.url}])
    clocks = Clocks(tmp_path, "2026-03-10T07:50")

    def choose(request: Request) -> Answer:
        first = (nurse.requests or [request])[0]
        return (
            Answer(503, headers={"Retry-After": "3000"}) if request.body == first.body else Answer()
        )

    nurse.answer = choose
    with gateway.running("--stay", wrap=clocks.wrap):
        gateway.wait_for_log("source_ended")
        stuck = gateway.ask("test_alert")["id"]
        gateway.wait_for_log("receiver_down")
        execute(  # two more, without the end of the backoff that a test alert brings
            gateway,
            "INSERT INTO messages SELECT serial + n, n, time_s, type, topic, sentence, "
            "json_set(body, '$.id', 'm' || n) FROM messages, (SELECT 1 AS n UNION SELECT 2);"
            "INSERT OR IGNORE INTO outbox (receiver, serial, state, attempts, due_s, cause) "
            "SELECT 'default', serial, 'waiting', 0, 0, '' FROM messages",
        )
        clocks.skip(2900)
        gateway.tick()
        assert not gateway.tick()["receivers"][0]["sending"] and len(nurse.requests) == 1
        clocks.skip(800)
        gateway.wait_for_log("delivered", count=2)
    assert [r.headers["webhook-id"] for r in nurse.requests] == [stuck, "m1", stuck, "m2"]
    wait = "SELECT state, due_s - attempted_s >= 3000 FROM outbox ORDER BY serial LIMIT 1"
    assert gateway.rows(wait) == [("rejected", 1)]


def test_a_receiver_that_saw_a_fault_raised_sees_it_cleared(
    tmp_path: Path, nurse: Receiver, technician: Receiver
) -> None:
    """One has left the topic, one was away when it cleared, and one had rejected the start."""
    with Receiver() as away, Receiver() as fussy:
        servers = {"nurse": nurse, "desk": technician, "away": away, "fussy": fussy}
        receivers: list[dict[str, object]] = [{"name": n, "url": s.url} for n, s in servers.items()]
        nurse.answer = refusing("breathing_alert", Answer(400))
        fussy.answer = refusing("technical_alert.raised", Answer(400))
        gateway = AlertingGateway(tmp_path, *receivers)
        gateway.run()
        gateway.configure(HALF_AN_HOUR_LATER)
        with gateway.running("--stay"):
            raised = technician.wait_for("technical_alert.raised")
            waiting = "SELECT 1 FROM outbox WHERE receiver = 'away' AND state = 'waiting'"
            wait_for(lambda: not gateway.rows(waiting), "its answer, which a reload would abandon")
            receivers[1]["topics"] = ["summary"]
            gateway.set_receivers(*(r for r in receivers if r["name"] != "away"))
            gateway.ctl("outbox", "drop", gateway.alert_id(), "--receiver=nurse")
            fussy.wait_for("technical_alert.cleared")
            technician.wait_for("technical_alert.cleared")
            gateway.wait_for_empty_queues()
            gateway.set_receivers(*receivers)
            cleared = away.wait_for("technical_alert.cleared")
    assert cleared["data"]["fault"]["id"] == raised["data"]["fault"]["id"]
    assert gateway.rows("SELECT receiver FROM outbox WHERE state = 'superseded'") == [("fussy",)]


def test_a_fault_that_the_disk_could_not_store_is_cleared_after_a_restart(
    tmp_path: Path, technician: Receiver
) -> None:
    gateway = Gateway(tmp_path, simulated(days=0.001), receivers=[{"url": technician.url}])
    gateway.run()
    with SmallDisk(gateway.database.parent) as disk:
        disk.fail("read_only")
        gateway.run(wrap=disk.wrap)
        disk.mend()
        gateway.run(wrap=disk.wrap)
    raised, cleared = technician.messages("technical_alert")
    assert technical_news([raised, cleared]) == [
        "disk_unwritable raised",
        "disk_unwritable cleared",
    ]
    assert cleared["data"]["fault"]["id"] == raised["data"]["fault"]["id"]
    assert list(gateway.socket.parent.glob("*.faults*")) == []
