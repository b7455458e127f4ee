"""Fast hours from the waveform to the alert, and their chart."""

import csv
import io
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

import pytest

from rigs.daemon import Gateway, simulated
from rigs.programs import breathctl

MIDNIGHT = datetime(2026, 1, 5, tzinfo=timezone.utc)
CALM = {"rate_bpm": 16, "coughs_per_h": 0, "talks_per_h": 0, "apneas_per_h": 0}


def live(gateway: Gateway, from_h: float, hours: float, **course: float) -> None:
    start = (MIDNIGHT + timedelta(hours=from_h)).isoformat()
    gateway.configure(simulated(start=start, days=hours / 24, wearing="always", **CALM | course))
    gateway.run()


def clinical(gateway: Gateway) -> list[Any]:
    return [alert for alert in gateway.alerts() if alert["topic"] == "clinical"]


def hour_of(message: Any) -> float:
    return (datetime.fromisoformat(message["timestamp"]) - MIDNIGHT) / timedelta(hours=1)


@pytest.mark.parametrize("from_h", [2, 7.5])
@pytest.mark.parametrize(
    "course, within_h, kind",
    [
        ({"rate_bpm": 40}, 1.25, "breathing_alert"),
        ({"rate_bpm": 5}, 2, "low_rate_alert"),
        ({"rate_bpm": 34, "coughs_per_h": 120, "talks_per_h": 30}, 3, "breathing_alert"),
        ({"rate_bpm": 34, "coughs_per_h": 300, "talks_per_h": 60}, 12, ""),
    ],
)
def test_dangerous_hours_are_told_in_time(
    tmp_path: Path, from_h: float, course: dict[str, float], within_h: float, kind: str
) -> None:
    gateway = Gateway(tmp_path)
    live(gateway, from_h - 2, 2)
    live(gateway, from_h, within_h, **course)
    first = clinical(gateway)[0]
    assert first["type"].startswith(kind or ("breathing_alert", "unclear_breathing"))
    assert from_h < hour_of(first) <= from_h + within_h
    assert "no emergency alarm" in first["sentence"]


def test_the_stairs_and_a_night_of_apneas_are_nothing(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    live(gateway, 0, 9, apneas_per_h=60)
    live(gateway, 9, 1 / 3, rate_bpm=36)
    live(gateway, 9 + 1 / 3, 2)
    assert clinical(gateway) == []
    assert gateway.rows("SELECT count(*) FROM traces WHERE value > 30") >= [(3,)]


def test_trend_and_the_report_show_the_hours_that_the_daemon_told_of(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    live(gateway, 0, 5)
    live(gateway, 5, 3.2, rate_bpm=40)
    assert [alert["type"] for alert in clinical(gateway)] == ["breathing_alert.opened"]

    history = gateway.ctl("export", "--list", "phases").stdout
    judged = breathctl("trend", "-", "--format=csv", "--config", gateway.config, stdin=history)
    night = next(csv.DictReader(io.StringIO(judged.stdout)))
    assert (night["event"], night["rule"]) == ("opened", "high_limit")
    assert float(night["rate_bpm"]) < 20 and float(night["highest_hour_bpm"]) > 35

    gateway.ctl("report", "--output", tmp_path / "report.html")
    assert "Hour by hour" in (tmp_path / "report.html").read_text()
