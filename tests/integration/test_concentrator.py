"""The real daemon beside the simulator's smooth, silent concentrator."""

from pathlib import Path

import pytest

from rigs.daemon import Gateway, simulated

MACHINE_BPM = 60 / 3.63


def test_an_empty_tube_with_uneven_turns_has_no_rate_and_no_use(tmp_path: Path) -> None:
    empty = simulated(days=1.5, wearing="never", machine={"variation_percent": 15})
    gateway = Gateway(tmp_path, empty)
    gateway.run()
    assert gateway.rows("SELECT count(*), count(rate_bpm) FROM slots") == [(4, 0)]
    assert gateway.rows("SELECT count(rate_bpm) FROM phases") == [(0,)]
    hours = "SELECT in_use_s / 3600 AS used, idle_s / 3600 AS idle FROM "
    [(used_h, idle_h)] = gateway.rows(
        f"SELECT sum(used), sum(idle) FROM ({hours} slots UNION ALL {hours} open_slot)"
    )
    assert used_h < 0.3 and idle_h > 35
    assert gateway.technical() == []


def test_a_rate_that_climbs_through_the_machines_pace_is_alerted(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(days=21, rate_bpm=14, course="worsening"))
    gateway.run()
    nights = [rate for (rate,) in gateway.rows("SELECT rate_bpm FROM slots WHERE slot = 'night'")]
    assert max(nights[:14]) < MACHINE_BPM < nights[-1]
    opened = [m for m in gateway.alerts() if m["type"] == "breathing_alert.opened"]
    assert len(opened) == 1 and opened[0]["timestamp"] > "2026-01-20"


def test_the_machine_is_remembered_across_a_restart_until_it_is_replaced(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(days=0.01, wearing="never"))
    gateway.run()
    [(first_s,)] = gateway.rows("SELECT in_use_s FROM open_slot")
    assert first_s > 0  # a new machine passes for a patient until it is found
    gateway.configure(simulated(start="2026-01-05T01:00:00", seed=2))
    gateway.run()
    assert gateway.rows("SELECT in_use_s FROM open_slot") == [(first_s,)]
    gateway.configure(simulated(start="2026-01-05T02:00:00", machine={"switch_s": 5}))
    gateway.run()
    assert gateway.rows("SELECT round(turn_s, 1) FROM tubing") == [(5.0,)]
    assert gateway.rows("SELECT count(rate_bpm) FROM phases") == [(0,)]


def test_long_tubing_is_unknown_time_and_an_alert_until_the_tap_is_moved(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(days=0.25, wearing="always", tubing_m=15))
    gateway.run()
    [(idle_s, unknown_s)] = gateway.rows("SELECT idle_s, unusable_s FROM open_slot")
    assert idle_s == 0 and unknown_s > 3 * 3600
    assert gateway.technical() == ["cannot_hear raised"]
    assert "Move the tap" in gateway.lines("cannot_hear")[0]
    gateway.configure(simulated(start="2026-01-05T06:00:00", days=0.5, tubing_m=0))
    gateway.run()
    assert gateway.technical() == ["cannot_hear raised", "cannot_hear cleared"]


def test_long_tubing_gives_rates_with_a_flow_sensor(tmp_path: Path) -> None:
    machine = {"jitter_percent": 3}
    scene = {"wearing": "always", "rate_bpm": 22, "tubing_m": 15}
    gateway = Gateway(tmp_path, simulated(days=0.34, machine=machine, flow_sensor=True, **scene))
    gateway.run()
    [(rate_bpm, used_s)] = gateway.rows("SELECT rate_bpm, in_use_s FROM slots")
    assert rate_bpm == pytest.approx(22, rel=0.1) and used_s > 7.9 * 3600
    assert gateway.technical() == []


def stop_breathing(
    folder: Path, machine: dict[str, float], flow_sensor: bool, days: float
) -> Gateway:
    """The tube is never empty before the patient stops, two hours into the first slot."""
    scene = {"wearing": "always", "stop_s": 2 * 3600, "rate_bpm": 22}
    gateway = Gateway(
        folder, simulated(days=days, machine=machine, flow_sensor=flow_sensor, **scene)
    )
    gateway.run()
    assert gateway.rows("SELECT rate_bpm FROM slots ORDER BY start_s")[1:] == [(None,)] * (
        int(3 * days) - 1
    )
    return gateway


@pytest.mark.parametrize("flow_sensor", [False, True])
def test_no_breathing_is_seen_beside_an_uneven_machine(tmp_path: Path, flow_sensor: bool) -> None:
    gateway = stop_breathing(
        tmp_path, {"jitter_percent": 3, "switch_s": 7.2}, flow_sensor, days=1.2
    )
    assert gateway.rows("SELECT kind FROM notices") == [("no_breathing",)]
    assert gateway.rows("SELECT in_use_s FROM slots ORDER BY start_s")[1:] == [(0,)] * 2


def test_a_machine_as_restless_as_a_sleeper_asks_for_a_flow_sensor_once(tmp_path: Path) -> None:
    gateway = stop_breathing(
        tmp_path, {"jitter_percent": 3, "variation_percent": 11}, False, days=0.7
    )
    assert gateway.technical() == ["machine_like raised"]
    assert "Fit a flow sensor" in gateway.lines("machine_like")[0]
