"""breathctl ack and rebaseline, through the running daemon."""

import json
from pathlib import Path

import pytest

from rigs.daemon import Gateway
from rigs.history import WORSENING, live, wake_on
from rigs.programs import wait_for
from rigs.receiver import Receiver

SIGNED = "--by", "Nurse Zoë", "--note", "Seen; on antibiotics"


@pytest.fixture
def worsened(tmp_path: Path) -> Gateway:
    gateway = Gateway(tmp_path)
    live(gateway, WORSENING)
    return gateway


def report(gateway: Gateway) -> str:
    return " ".join(gateway.ctl("report", "--format", "text").stdout.split())


def check_recorded(gateway: Gateway, kind: str) -> None:
    (action,) = json.loads(gateway.ctl("export", "--list=actions", "--format=json").stdout)
    assert (action["action"], action["by"], action["note"]) == (kind, *SIGNED[1::2])
    assert action["time"].startswith("2026-01-27T00:0")
    assert "by Nurse Zoë: Seen; on antibiotics" in gateway.ctl("report").stdout
    assert not any(private in gateway.log() for private in SIGNED[1::2])


def test_an_ack_leaves_the_alert_open_and_lasts_until_the_next(worsened: Gateway) -> None:
    with worsened.running("--stay"):
        worsened.wait_for_log("source_ended", count=3)
        wait_for(lambda: bool(worsened.ask("status")["lamp_on"]), "the lamp to be lit")
        worsened.ctl("ack", *SIGNED)
        wait_for(lambda: not worsened.ask("status")["lamp_on"], "the lamp to go out")
    check_recorded(worsened, "ack")
    shown = report(worsened)
    assert "Breathing rate is raised" in shown and "Acknowledged on 27 January" in shown

    live(worsened, [1.6, 1.6], first_day=len(WORSENING))
    assert worsened.alerts()[-1]["type"] == "breathing_alert.escalated"
    assert "Acknowledged" not in report(worsened)


def test_a_rebaseline_closes_the_alert_and_learns_the_new_rate(worsened: Gateway) -> None:
    with Receiver() as receiver:
        worsened.configure(receivers=[{"url": receiver.url, "topics": ["clinical"]}])
        with worsened.running("--stay"):
            worsened.wait_for_log("source_ended", count=3)
            worsened.ctl("rebaseline", *SIGNED)
            assert receiver.wait_for("breathing_alert.closed")["data"]["outcome"] == "rebaseline"
    check_recorded(worsened, "rebaseline")
    shown = report(worsened)
    assert "Still learning" in shown and "Raised" not in shown

    live(worsened, [1.4] * 14, first_day=len(WORSENING))
    assert "Still learning" in report(worsened)
    live(worsened, [1.4] * 2, first_day=len(WORSENING) + 14)
    assert "Breathing rate is stable" in report(worsened)
    types = [alert["type"] for alert in worsened.alerts()]
    assert types == ["breathing_alert.opened", "breathing_alert.closed", "action.rebaseline"]


def test_what_cannot_be_done_is_refused_and_not_recorded(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    wake_on(gateway, 0)
    assert "not running" in gateway.ctl("rebaseline", status=1).stderr
    with gateway.running("--stay"):
        assert "no alert is open" in gateway.ctl("ack", status=1).stderr
        assert "255" in gateway.ctl("rebaseline", "--note", "x" * 256, status=2).stderr
    assert gateway.rows("SELECT * FROM actions") == []
