"""Fast hours from the waveform to the alert, and their chart."""

import csv
import io
import re
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

import pytest

from rigs.daemon import Gateway, simulated
from rigs.joined import join
from rigs.programs import breathctl
from rigs.ward import Ward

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
    for from_h in 5, 6.6:  # before the slot's end, and after it
        live(gateway, from_h, 1.6, rate_bpm=40)
        gateway.ctl("report", "--output", tmp_path / f"{from_h}.html")
        page = (tmp_path / f"{from_h}.html").read_text()
        assert "Hour by hour" in page and re.search(r"night-time hours at (3[89]|4\d)", page)
    assert [alert["type"] for alert in clinical(gateway)] == ["breathing_alert.opened"]

    history = gateway.ctl("export", "--list", "phases").stdout
    judged = breathctl("trend", "-", "--format=csv", "--config", gateway.config, stdin=history)
    night = next(csv.DictReader(io.StringIO(judged.stdout)))
    assert (night["event"], night["rule"]) == ("opened", "high_limit")
    assert float(night["rate_bpm"]) < 20 and float(night["highest_hour_bpm"]) > 35


@pytest.mark.parametrize("column, time", [("date", ""), ("time", " 10:00")])
@pytest.mark.parametrize("rate_bpm", [7, 33])
def test_trend_needs_a_second_reading_beyond_a_limit_where_the_hours_are_unknown(
    column: str, time: str, rate_bpm: int
) -> None:
    rates = [16] * 20 + [rate_bpm] * 2
    rows = [f"2026-01-{day:02}{time},{rate}\n" for day, rate in enumerate(rates, 1)]
    judged = breathctl("trend", "-", "--format=csv", stdin=f"{column},rate_bpm\n" + "".join(rows))
    events = [row["event"] for row in csv.DictReader(io.StringIO(judged.stdout))]
    assert events == [""] * 21 + ["opened"]


def test_the_ward_has_the_hours_from_the_alert_and_then_from_the_summary(tmp_path: Path) -> None:
    with Ward(tmp_path / "ward") as ward:
        nurse, gateway = ward.sign_in(), join(ward, tmp_path)

        def fast_hours() -> list[int]:
            sql = "SELECT start_s % 86400 / 3600 FROM hours WHERE rate_bpm > 30 ORDER BY 1"
            return [hour for (hour,) in ward.sql(sql)]

        live(gateway, -0.5, 4.5)
        live(gateway, 4, 2, rate_bpm=40)
        assert fast_hours()[0] == 4 and "Hour by hour" in nurse.get("/patients/1").text
        live(gateway, 6, 2.2)
        assert fast_hours() == [4, 5] and ward.sql("SELECT count(*) FROM hours") == [(8,)]


def test_the_ward_keeps_two_days_of_believable_hours_in_any_order(tmp_path: Path) -> None:
    with Ward(tmp_path) as ward:
        gateway = ward.enrol("gw-1")
        summaries = [gateway.summary(hours_ago=8 * slot) for slot in (3, 9, 0, 12)]
        for summary in summaries:
            rates: list[Any] = [17, None, "18", -1, 1e300, [], 0, 19]
            summary["data"]["hours"] = {
                "start": summary["data"]["slot"]["start"],
                "rates_bpm": rates,
            }
        gateway.send(*summaries, *summaries)
        assert ward.sql("SELECT rate_bpm FROM hours ORDER BY start_s") == [(17,), (19,)] * 2
