"""breathctl ventilator: on the simulated infant, and on a test lung through libiio and Modbus."""

import csv
import json
import math
import os
import shlex
import signal
import subprocess
from pathlib import Path
from typing import Any, Iterator

import pytest

from rigs.bench import COIL, Bench, open_bench, press
from rigs.programs import BREATHCTL, BREATHD, DEADLINE_S, breathctl, run, wait_for

LIVE = ("--no-patient-connected", "--coil", COIL, "--format", "json")
MOSTLY_ON = ("--unsynchronised", "--ti", 1, "--te", 0.5)
CMH2O = 98.0665


def simulate(*options: object) -> Any:
    return json.loads(breathctl("ventilator", *options, "--format", "json").stdout)


def test_the_trigger_follows_the_infant_where_raw_flow_cannot(tmp_path: Path) -> None:
    result = simulate("--leak", 70, "--plot", tmp_path / "curves.html")
    score = result["simulation"]
    assert score["triggered_within_100_ms"] >= 0.95 * score["efforts"] > 40
    assert score["false_triggers"] == 0 and not any(result["alarms"].values())
    assert result["zeroed"] and result["peep_cmh2o"] == pytest.approx(4.8, abs=0.2)
    assert "trigger level" in (tmp_path / "curves.html").read_text()
    raw = simulate("--leak", 70, "--raw-flow")["simulation"]
    assert raw["false_triggers"] > 0.5 * raw["triggers"]


def test_apnea_gives_backup_breaths_and_an_alarm() -> None:
    done = breathctl("ventilator", "--infant-rate", 0, "--duration", 20, "--format", "csv")
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert [row["cause"] for row in rows] == ["backup"] * 7
    assert float(rows[-1]["rate_bpm"]) == 24 and rows[0]["rate_bpm"] == ""
    assert "ALARM: no spontaneous breathing" in done.stderr


def test_the_daemon_holds_no_ventilator_code() -> None:
    assert " ventilator_step" in run("nm", BREATHCTL).stdout
    symbols = run("nm", BREATHD).stdout
    assert not [name for name in (" ventilator_", " trigger_step", " coil_hold") if name in symbols]


def test_keys_change_it_while_it_runs_in_a_terminal(tmp_path: Path) -> None:
    tmux = ("tmux", "-f", "/dev/null", "-S", tmp_path / "tmux")
    program = shlex.quote(str(BREATHCTL))
    script = f"stty -g >before; {program} ventilator; echo ended $?; "
    script += "stty -g | cmp before && echo restored; cat"

    def see(text: str) -> None:
        wait_for(lambda: text in run(*tmux, "capture-pane", "-p").stdout, f"'{text}'")

    run(*tmux, "new-session", "-d", "-x", 80, "-y", 24, "-c", tmp_path, "sh", "-c", script)
    try:
        see("triggered")
        run(*tmux, "send-keys", "Up", "IIeTOsL")
        see("Ti 0.40 s  Te 2.10 s  threshold 0.25 L/min  oxygen 22%  unsynchronised")
        see("leak 50%")
        run(*tmux, "send-keys", "dm")
        see("ALARM: disconnection")
        run(*tmux, "send-keys", "q")
        see("ended 0")
        see("1 manual")
        see("restored")
    finally:
        run(*tmux, "kill-server")


def plug_test_lung(bench: Bench) -> None:
    """The gas comes on after a second. The lung leaks 2 L/min, and pulls once a second."""

    def pressure(time_s: float) -> float:
        return 0 if time_s < 1 else CMH2O * (18 if bench.coil_on else 5)

    def flow(time_s: float) -> float:
        effort = max(0, math.sin(math.pi * min(time_s % 1 / 0.3, 1)))
        return 0 if time_s < 1 else (2 + 1.5 * effort) / 60

    bench.plug(200, pressure, flow)


@pytest.fixture
def bench(tmp_path: Path) -> Iterator[Bench]:
    with open_bench(tmp_path) as opened:
        yield opened


def start_breathing(bench: Bench, *options: object) -> "subprocess.Popen[str]":
    """Returns while the valve is on, or has just been."""
    plug_test_lung(bench)
    process = bench.start("ventilator", *LIVE, *MOSTLY_ON, *options)
    bench.wait_for_coil_on()
    return process


def test_real_outputs_need_the_flag(bench: Bench) -> None:
    plug_test_lung(bench)
    done = run(*bench.command("ventilator", "--coil", COIL), status=2)
    assert "--no-patient-connected" in done.stderr
    assert not bench.modbus.coil_writes


def test_a_coil_that_is_not_there_stops_it_from_starting(bench: Bench) -> None:
    plug_test_lung(bench)
    done = run(*bench.command("ventilator", *LIVE, "--coil", COIL + 1), status=1)
    assert f"refuses address {COIL + 1}" in done.stderr


@pytest.mark.parametrize("link", ["tcp", "rtu"])
def test_a_test_lung_triggers_the_valve(tmp_path: Path, link: str) -> None:
    with open_bench(tmp_path, link) as bench:
        plug_test_lung(bench)
        process = bench.start("ventilator", *LIVE, "--te", 10)
        for _ in range(3):
            bench.wait_for_coil_on()
        press(process, "Iq")
        result = bench.result(process)
        assert result["zeroed"] and result["breaths"]["triggered"] >= 2
        assert result["pip_cmh2o"] == pytest.approx(18, abs=0.5)
        assert result["leak_l_min"] == pytest.approx(2, abs=1)
        assert "Ti 0.35 s" in bench.messages
        states = [state for _, _, state in bench.modbus.coil_writes]
        assert not states[0] and not states[-1]
        assert sum(states) <= sum(result["breaths"].values()), "the valve must not chatter"


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGPIPE", "SIGTSTP"])
def test_a_signal_ends_it_with_the_valve_released(bench: Bench, name: str) -> None:
    process = start_breathing(bench)
    os.killpg(process.pid, signal.Signals[name])
    assert bench.result(process)["breaths"]["timed"] >= 1
    assert not bench.coil_on


@pytest.mark.parametrize("name", ["SIGKILL", "SIGABRT", "SIGSTOP"])
def test_the_guard_releases_the_valve_of_a_dead_or_frozen_program(bench: Bench, name: str) -> None:
    process = start_breathing(bench)
    os.killpg(process.pid, signal.Signals[name])
    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WSTOPPED | os.WNOWAIT)
    wait_for(lambda: not bench.coil_on, "the valve to be released")


def only_child(parent: int) -> int:
    (child,) = Path(f"/proc/{parent}/task/{parent}/children").read_text().split()
    return int(child)


def test_the_program_releases_the_valve_of_a_dead_guard(bench: Bench) -> None:
    process = start_breathing(bench)
    os.kill(only_child(process.pid), signal.SIGKILL)
    assert process.wait(DEADLINE_S) == 1
    assert "has been released" in bench.messages and not bench.coil_on


def test_stale_samples_release_the_valve_until_they_come_again(bench: Bench) -> None:
    process = start_breathing(bench)
    bench.sensor.silent = True
    bench.wait_for_message("ALARM: stale samples")
    wait_for(lambda: not bench.coil_on, "the valve to be released")
    bench.sensor.silent = False
    wait_for(lambda: bench.coil_on or process.poll() is not None, "the next breath")
    bench.iio.unplug(bench.sensor)
    assert bench.result(process, status=1)["alarms"]["stale_samples"] >= 1
    assert not bench.coil_on


def test_a_lost_link_says_that_the_valve_may_be_on(bench: Bench) -> None:
    process = start_breathing(bench)
    bench.modbus.unplug()
    assert process.wait(DEADLINE_S) == 1
    assert f"coil {COIL} MAY STILL BE ON" in bench.messages
