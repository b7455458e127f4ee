"""Receivers that are down, hang, or refuse some messages."""

from pathlib import Path
from typing import Iterator

import pytest

from rigs.bedside import DAY_S, HOUR_S, MINUTE_S, Bedside, Clocks, utc_s
from rigs.daemon import Gateway, simulated
from rigs.past import (
    QUICK_TO_ALERT,
    THE_DAY_OF_THE_ALERT,
    day_of,
    execute,
    restore_the_eve_of_an_alert,
)
from rigs.programs import wait_for
from rigs.receiver import HANG, HANG_UP, Answer, Receiver, Request, accept

LONGEST_BACKOFF_S = 15 * MINUTE_S


@pytest.fixture
def receiver() -> Iterator[Receiver]:
    with Receiver() as server:
        yield server


class Sender(Gateway):
    """A daemon with nothing to do but deliver, on a clock that can skip its waits."""

    def __init__(self, folder: Path, receiver: Receiver) -> None:
        super().__init__(folder, QUICK_TO_ALERT, receivers=[{"url": receiver.url}])
        self.configure(simulated(days=0.001))
        self.clocks = Clocks(folder, "2026-03-10T07:50")

    def attempts(self) -> int:
        """Once none is under way, which a skip of the clock would time out."""
        wait_for(lambda: not self.tick()["receivers"][0]["sending"], "an attempt to end")
        return int(self.rows("SELECT total(attempts) FROM outbox")[0][0])

    def next_attempt(self, after_s: int = LONGEST_BACKOFF_S) -> None:
        before = self.attempts()
        self.clocks.skip(after_s)
        wait_for(lambda: self.attempts() != before, "another attempt")

    def states(self) -> list[str]:
        return [state for (state,) in self.rows("SELECT state FROM outbox ORDER BY serial")]


def test_after_thirty_days_down_the_alert_goes_first_and_then_all_else(
    tmp_path: Path, receiver: Receiver
) -> None:
    sender = Sender(tmp_path, receiver)
    receiver.answer = Answer(503)
    restore_the_eve_of_an_alert(sender)
    for settings in THE_DAY_OF_THE_ALERT, day_of(37, rate_bpm=26):
        sender.configure(settings)
        sender.run()
    alert = sender.alerts()[0]
    assert sender.rows("SELECT topic FROM messages ORDER BY serial")[0] == ("summary",)
    receiver.answer = accept
    sender.run()
    alerts = len(sender.alerts())
    messages = receiver.messages()
    assert messages[0].pop("commands") == []  # added for each receiver, as it is sent
    assert messages[0] == alert and alert["type"] == "breathing_alert.opened"
    assert [message["type"] for message in messages[alerts:]] == ["slot_summary"] * 31 * 3
    assert len({message["id"] for message in messages}) == len(messages)
    assert sender.states() == ["delivered"] * alerts


@pytest.mark.parametrize("answer", [Answer(401), Answer(500), HANG_UP], ids=str)
def test_a_month_of_failures_is_no_flood_and_ends_without_a_restart(
    tmp_path: Path, receiver: Receiver, answer: Answer
) -> None:
    sender = Sender(tmp_path, receiver)
    receiver.answer = answer
    with sender.running("--stay", wrap=sender.clocks.wrap):
        ids = [sender.ask("test_alert")["id"] for _ in range(2)]
        for _ in range(15):
            sender.next_attempt(after_s=2 * DAY_S)
        sender.wait_until_idle()
        assert sender.states() == ["waiting"] * 2
        assert len(receiver.requests) < 30
        receiver.answer = accept
        sender.next_attempt()
        sender.wait_for_log("delivered", count=2)
    assert [message["id"] for message in receiver.messages()] == ids
    lines = sender.lines("receiver_down")  # a skip may time out a retry, which is another cause
    assert 1 <= len(lines) <= 5 and all(a != b for a, b in zip(lines, lines[1:]))
    assert len(sender.lines("receiver_back")) == 1


def test_retry_after_is_obeyed(tmp_path: Path, receiver: Receiver) -> None:
    sender = Sender(tmp_path, receiver)
    receiver.script(Answer(429, headers={"Retry-After": "3000"}))
    with sender.running("--stay", wrap=sender.clocks.wrap):
        sender.wait_for_log("source_ended")
        sender.ask("test_alert")
        sender.wait_for_log("receiver_down")
        sender.clocks.skip(2500)
        sender.tick()
        sender.wait_until_idle()
        assert len(receiver.requests) == 1
        sender.next_attempt(after_s=1100)
    assert sender.states() == ["delivered"]


@pytest.mark.parametrize("refusal", [Answer(400), Answer(403), Answer(500), HANG_UP], ids=str)
def test_messages_that_a_receiver_cannot_take_block_no_other(
    tmp_path: Path, receiver: Receiver, refusal: Answer
) -> None:
    sender = Sender(tmp_path, receiver)
    receiver.answer = Answer(503)
    with sender.running("--stay"):
        *refused, _ = [sender.ask("test_alert")["id"] for _ in range(3)]

    def choose(request: Request) -> Answer:
        return refusal if request.headers["webhook-id"] in refused else Answer()

    receiver.answer = choose
    with sender.running("--stay", wrap=sender.clocks.wrap):
        while sender.states()[2] != "delivered":
            assert sender.attempts() < 20
            sender.next_attempt()
        wait_for(lambda: sender.states()[0] == "rejected", "the first to be given the blame")
        sender.wait_until_idle()
        receiver.answer = accept
        sender.clocks.skip(DAY_S)
        sender.wait_for_log("delivered", count=3)
    assert len(sender.lines("message_rejected")) == 1


def test_a_receiver_that_hangs_holds_up_neither_sampling_nor_another(
    tmp_path: Path, receiver: Receiver
) -> None:
    with Receiver() as hanging:
        hanging.answer = HANG
        receivers = [{"name": "hangs", "url": hanging.url}, {"name": "works", "url": receiver.url}]
        with Bedside(tmp_path, receivers=receivers) as bed, bed.running():
            bed.ask("test_alert")
            wait_for(lambda: hanging.requests, "the request that hangs")
            bed.wait_until_idle()
            bed.pass_time(3 * HOUR_S // 4)
            receiver.wait_for("slot_summary")
            assert bed.tick()["source"]["gaps"] == 0
    bed.assert_no_phase_is_missing(utc_s("2026-03-10T07:50"))
    assert hanging.accepted() == [] and len(bed.lines("receiver_down")) <= 1


def test_with_nothing_ever_delivered_the_database_stops_growing(tmp_path: Path) -> None:
    keep = {"keep_phases_days": 20, "keep_unsent_days": 20, "keep_history_days": 130}
    with Receiver() as receiver:
        receiver.answer = Answer(503)
        gateway = Gateway(tmp_path, QUICK_TO_ALERT, storage=keep, receivers=[{"url": receiver.url}])
        pages = []
        for day in range(0, 240, 30):
            gateway.configure(day_of(day, rate_bpm=16))
            gateway.run()
            execute(  # a month of phases, as if it had been running
                gateway,
                "WITH RECURSIVE t(s) AS (SELECT max(start_s) + 1200 FROM phases UNION ALL "
                "SELECT s + 1200 FROM t LIMIT 29 * 72) "
                "INSERT INTO phases SELECT s, 30, 16, NULL, 1, '' FROM t",
            )
            pages += gateway.rows("PRAGMA page_count")[0]
    # The file is largest with 130 days kept and a month added, which is first so on day 180.
    assert pages[3] < pages[6] == pages[7]
    assert gateway.rows("SELECT count(*) FROM slots") == [(130 * 3 + 1,)]
    assert "breathctl export" in gateway.lines("data_dropped")[0]
