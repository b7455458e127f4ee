"""breathctl limits through the running daemon, and an episode that a release left open."""

import json
from pathlib import Path

from rigs import past
from rigs.daemon import Gateway
from rigs.history import wake_on


def test_limits_are_shown_set_one_by_one_and_reset(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    wake_on(gateway, 0)
    assert "not running" in gateway.ctl("limits", "--high", "34", status=1).stderr
    with gateway.running("--stay"):
        gateway.ctl("limits", "--high", "15", "--by", "Nurse Zoë")
        refusal = gateway.ctl("limits", "--low", "16", status=1).stderr
        assert "low limit (16/min) must be under the high limit (15/min)" in refusal
        assert "12" in gateway.ctl("limits", "--high", "11", status=2).stderr
        assert gateway.ctl("limits", "--low", "0").stdout == (
            "Too low:  never (set for this patient)\n"
            "Too high: 15/min or more (set for this patient)\n"
        )
        gateway.ctl("limits", "--reset", "--low", "6.5")
    assert gateway.ctl("limits").stdout == (
        "Too low:  under 6.5/min (set for this patient)\n"
        "Too high: 30/min or more (from the config)\n"
    )
    actions = json.loads(gateway.ctl("export", "--list=actions", "--format=json").stdout)
    assert [action["action"] for action in actions] == ["limits"] * 3
    assert actions[0]["by"] == "Nurse Zoë" and "Zoë" not in gateway.log()


def test_an_open_episode_of_format_1_goes_on_under_its_id(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    past.restore(gateway)
    for day, rate_bpm in enumerate([38, 38, 17, 17, 17], start=8):
        gateway.configure(
            **past.QUICK_TO_ALERT, **past.day_of(day, rate_bpm), patient={"id": "4711"}
        )
        gateway.run()
    alerts = [alert for alert in gateway.alerts() if "episode" in alert["data"]]
    assert [alert["type"].split(".")[1] for alert in alerts] == ["opened", "escalated", "resolved"]
    assert len({alert["data"]["episode"]["id"] for alert in alerts}) == 1
    assert [alert["data"]["episode"]["level"] for alert in alerts] == [1, 2, 2]
