"""Whose data a message and a record hold: clones, stand-ins for the sensor, and other people."""

import shutil
from pathlib import Path
from typing import Any

import pytest

from rigs.daemon import Gateway, Settings
from rigs.past import QUICK_TO_ALERT, THE_DAY_OF_THE_ALERT, day_of, restore
from rigs.past import AFTER_THE_FIXTURE, restore_the_eve_of_an_alert
from rigs.programs import wait_for
from rigs.receiver import Receiver

SYSTEM = "https://example.org/patients"


def clone(image: Gateway, folder: Path, **settings: object) -> Gateway:
    gateway = Gateway(folder, QUICK_TO_ALERT, **settings)
    shutil.copytree(image.database.parent, gateway.database.parent, dirs_exist_ok=True)
    return gateway


def sent_by(gateway: Gateway, *days: Settings) -> list[Any]:
    with Receiver() as receiver:
        for day in days:
            gateway.configure(day, receivers=[{"url": receiver.url}])
            gateway.run()
    return receiver.messages()


def test_clones_of_an_empty_image_share_no_id(tmp_path: Path) -> None:
    image = Gateway(tmp_path / "image", AFTER_THE_FIXTURE)
    image.run()
    first, second = (
        sent_by(clone(image, tmp_path / n, gateway_id=n, patient={"id": n}), day_of(8, 16))
        for n in ("a", "b")
    )
    assert len(first) == len(second) > 0
    for one, other in zip(first, second):
        assert one["id"] != other["id"] and one["id_scope"] != other["id_scope"]
        assert one["patient"]["monitoring_id"] != other["patient"]["monitoring_id"]


def test_clones_that_the_last_release_made_share_no_new_id(tmp_path: Path) -> None:
    image = Gateway(tmp_path / "image")
    restore_the_eve_of_an_alert(image)
    first, second = (
        sent_by(clone(image, tmp_path / name, gateway_id=name), THE_DAY_OF_THE_ALERT)
        for name in ("a", "b")
    )
    assert not {message["id"] for message in first} & {message["id"] for message in second}
    episodes = [m["data"]["episode"]["id"] for m in first + second if "episode" in m["data"]]
    assert len(set(episodes)) == len(episodes) == 2


def test_what_was_open_or_queued_keeps_its_id_across_the_upgrade(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, AFTER_THE_FIXTURE, patient={"id": "4711"})
    restore(gateway)
    before = gateway.alerts()
    (opened,) = (alert for alert in before if alert["type"] == "breathing_alert.opened")
    with gateway.running("--stay"):
        gateway.wait_for_log("source_ended")
        gateway.ctl("rebaseline")
    after = gateway.alerts()
    (closed,) = (alert for alert in after if alert["type"] == "breathing_alert.closed")
    assert after[: len(before)] == before
    assert closed["data"]["episode"]["id"] == opened["data"]["episode"]["id"]
    assert closed["patient"]["monitoring_id"] == opened["patient"]["monitoring_id"]


def test_simulated_messages_are_marked_and_stay_in_order(tmp_path: Path) -> None:
    messages = sent_by(Gateway(tmp_path), day_of(0, 16), day_of(1, 16))
    assert len(messages) >= 4
    for message in messages:
        assert (message["source"], message["test_data"]) == ("simulator", True)
        assert message["sentence"].endswith(" This is test data from a simulator.")
    summaries = [message for message in messages if message["type"] == "slot_summary"]
    summaries.sort(key=lambda message: str(message["data"]["slot"]["start"]))
    assert all(a["sequence"] < b["sequence"] for a, b in zip(summaries, summaries[1:]))


def test_format_1_takes_the_next_source_and_then_refuses_another(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, sensor={"device": "absent"}, patient={"id": "4711"})
    restore(gateway)
    with gateway.running():
        gateway.tick()
    assert gateway.rows("SELECT source FROM patient") == [("sensor",)]
    stored = gateway.rows("SELECT * FROM phases"), gateway.alerts()
    del gateway.settings["sensor"]
    gateway.configure(THE_DAY_OF_THE_ALERT)
    gateway.run(status=78)
    assert "data from a sensor, and the config names a simulator" in gateway.log()
    assert str(gateway.database) in gateway.lines("cannot_start")[0]
    assert (gateway.rows("SELECT * FROM phases"), gateway.alerts()) == stored


def measured_under(folder: Path, first: dict[str, str], then: dict[str, str]) -> Gateway:
    gateway = Gateway(folder, day_of(0, 16), patient=first, phases={"interval_s": 0})
    gateway.run()
    gateway.settings["patient"] = {}
    gateway.configure(day_of(1, 16), patient=then)
    return gateway


@pytest.mark.parametrize(
    "first, then, is_another",
    [
        ({"id": "P1"}, {"id": "P2"}, True),
        ({"id": "P1", "system": SYSTEM}, {"id": "P1", "system": SYSTEM + "/2"}, True),
        ({"label": "Room 1"}, {"label": "Room 2"}, True),
        ({}, {"id": "P2"}, True),
        ({"id": "P1"}, {}, True),
        ({"id": "P1", "label": "Room 1"}, {"id": "P1", "label": "Room 2"}, False),
    ],
)
def test_another_person_is_not_added_to_the_record(
    tmp_path: Path, first: dict[str, str], then: dict[str, str], is_another: bool
) -> None:
    gateway = measured_under(tmp_path, first, then)
    phases = gateway.rows("SELECT * FROM phases")
    gateway.run()
    assert phases and (gateway.rows("SELECT * FROM phases") == phases) == is_another
    assert gateway.technical() == ["patient_changed raised"] * is_another
    exported = gateway.ctl("export", "--list", "phases").stdout.splitlines()[1]
    owner = first if is_another else then
    assert exported.endswith(f",{owner.get('id', '')},{owner.get('label', '')}")


def test_the_fault_for_a_change_of_patient_is_cleared_under_its_id(tmp_path: Path) -> None:
    gateway = measured_under(tmp_path, {"id": "P1"}, {"id": "P2"})
    with Receiver() as receiver:
        gateway.configure(receivers=[{"url": receiver.url}])
        with gateway.running("--stay"):
            raised = receiver.wait_for("technical_alert.raised")
            gateway.ctl("new-patient", "--yes")
            cleared = receiver.wait_for("technical_alert.cleared")
    assert raised["data"]["fault"] == cleared["data"]["fault"]
    assert (raised["patient"]["id"], cleared["patient"]["id"]) == ("P1", "P2")
    assert raised["sequence"] < cleared["sequence"]


def test_an_ack_and_a_rebaseline_are_sent_with_their_notes(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, AFTER_THE_FIXTURE, patient={"id": "4711"})
    restore(gateway)
    with Receiver() as receiver:
        gateway.configure(receivers=[{"url": receiver.url, "topics": ["clinical"]}])
        with gateway.running("--stay"):
            wait_for(lambda: bool(gateway.tick()["source"]["ended"]), "the simulation's end")
            for kind in "ack", "rebaseline":
                gateway.ctl(kind, "--by", "Zoë", "--note", 'Seen, "calm"')
                message = receiver.wait_for(f"action.{kind}")
                action = message["data"]["action"]
                assert (action["by"], action["note"]) == ("Zoë", 'Seen, "calm"')
    assert "Zoë" not in gateway.log() and "calm" not in gateway.log()
