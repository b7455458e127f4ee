"""breathctl shutter: on files, and live through real libiio and Modbus."""

import csv
import json
import math
import random
from pathlib import Path
from typing import Any, Iterator
from xml.etree import ElementTree

import pytest

from rigs.bench import COIL, Bench, open_bench, press
from rigs.daemon import Gateway
from rigs.iio import IioRig
from rigs.programs import breathctl, wait_for
from rigs.receiver import Receiver, write_secret

RESISTANCE, COMPLIANCE, TUBE = 300, 0.001, 50
TUBE_OPTION = ("--tube-resistance", TUBE)

Samples = list[tuple[float, float]]


def emptying(pressure_pa: float, since_s: float) -> float:
    """The flow from one compartment with an inertance of 1 Pa s^2/L, in closed form."""
    total = RESISTANCE + TUBE
    root = math.sqrt(total**2 - 4 / COMPLIANCE)
    slow, fast = (total - root) / 2, (total + root) / 2
    return pressure_pa / root * (math.exp(-slow * since_s) - math.exp(-fast * since_s))


def trial(rate_hz: int = 1000, closed_s: float = 0.5, push_l_s: float = 0) -> Samples:
    closed = round(closed_s * rate_hz)
    samples = [(1000 * (i + 1) / closed, 0.0) for i in range(closed)]
    for time_s in (i / rate_hz for i in range(1, rate_hz)):
        flow = emptying(1000, time_s) + push_l_s * math.exp(-(((time_s - 0.18) / 0.06) ** 2))
        samples.append((TUBE * flow, flow))
    return samples


def write(path: Path, samples: Samples, rate_hz: int = 1000) -> Path:
    noise = random.Random(1).gauss
    rows = [
        f"{i / rate_hz:.5f},{pressure + noise(0, 3):.1f},{flow + noise(0, 0.01):.4f}\n"
        for i, (pressure, flow) in enumerate(samples)
    ]
    path.write_text("time_s,pressure_pa,flow_l_s\n" + "".join(rows))
    return path


def analyse(*arguments: object) -> Any:
    return json.loads(breathctl("shutter", *arguments, "--format", "json").stdout)


def assert_is_the_lung(result: dict[str, Any]) -> None:
    assert result["resistance_intercept"] == pytest.approx(RESISTANCE, rel=0.05)
    assert result["compliance"] == pytest.approx(COMPLIANCE, rel=0.1)


def test_files_give_their_trials_in_order_and_a_mean_of_the_accepted(tmp_path: Path) -> None:
    several = write(tmp_path / "a.csv", trial() + trial(closed_s=0.1) + trial(push_l_s=1))
    single = write(tmp_path / "b.csv", trial(4000), 4000)
    result = analyse(several, single, *TUBE_OPTION)
    good, short, forced, fast = result["trials"]
    assert [t["accepted"] for t in result["trials"]] == [True, False, False, True]
    assert [t["reason"] for t in result["trials"]] == [None, "too_short", "effort", None]
    assert short["resistance_peak"] is None and "relaxed" in forced["advice"]
    assert fast["file"] == str(single)
    for measured in good, fast, result["summary"]:
        assert_is_the_lung(measured)
    assert (result["summary"]["accepted"], result["summary"]["rejected"]) == (2, 2)
    assert result["summary"]["next_opening_pa"] == pytest.approx(900, abs=15)
    assert (result["earlier"], result["change_percent"], result["saved"]) == ([], None, False)


def test_one_sensor_in_other_units_on_standard_input() -> None:
    readings = [-17.4 * flow**2 if flow else pressure for pressure, flow in trial()]
    text = "Pressure (kPa)\n" + "".join(f"{reading / 1000:.6f}\n" for reading in readings)
    options = ("shutter", "-", "--sample-rate", 1000, *TUBE_OPTION, "--format", "csv")
    (row,) = csv.DictReader(breathctl(*options, "--one-sensor", stdin=text).stdout.splitlines())
    assert float(row["resistance_intercept"]) == pytest.approx(RESISTANCE, rel=0.05)
    assert "add --one-sensor" in breathctl(*options, stdin=text, status=1).stderr


def test_a_flow_that_nobody_has_names_the_unit(tmp_path: Path) -> None:
    path = write(tmp_path / "l-min.csv", [(pressure, 60 * flow) for pressure, flow in trial()])
    assert "--unit flow=L/min" in breathctl("shutter", path, *TUBE_OPTION, status=1).stderr
    assert_is_the_lung(analyse(path, *TUBE_OPTION, "--unit", "flow=L/min")["trials"][0])
    weak = [(pressure, flow / 10) for pressure, flow in trial()]
    write(path, [(pressure, 60 * flow) for pressure, flow in trial() + weak])
    assert "--unit flow=L/min" in breathctl("shutter", path, *TUBE_OPTION, status=1).stderr


def test_a_glitch_in_the_flow_costs_one_trial_and_not_the_test(tmp_path: Path) -> None:
    glitched = trial()
    glitched[540] = glitched[540][0], 9999
    trials = analyse(write(tmp_path / "glitch.csv", trial() + glitched), *TUBE_OPTION)["trials"]
    assert_is_the_lung(trials[0])
    assert [found["accepted"] for found in trials] == [True, False]


def test_no_accepted_trial_gives_advice_and_no_number(tmp_path: Path) -> None:
    path = write(tmp_path / "child.csv", trial())
    text = breathctl("shutter", path, *TUBE_OPTION, "--child").stdout
    assert "Do not blow" in text and "there is no result" in text


@pytest.mark.parametrize(
    "samples, rate_hz, cause",
    [([(0, 0)] * 1000, 1000, "no trial found"), (trial(100), 100, "100 samples a second")],
    ids=["flat", "slow"],
)
def test_a_useless_file_is_named(
    tmp_path: Path, samples: Samples, rate_hz: int, cause: str
) -> None:
    path = write(tmp_path / "bad.csv", samples, rate_hz)
    assert f"{path}: {cause}" in breathctl("shutter", path, *TUBE_OPTION, status=1).stderr


@pytest.mark.parametrize(
    "words, cause",
    [
        ("a.csv", "--tube-resistance"),
        ("--reference-tube", "either FILE"),
        ("--simulate --save", "never stored"),
        ("--live --reference-tube --rule plateau", "needs the shutter's --coil"),
    ],
)
def test_bad_usage(words: str, cause: str) -> None:
    assert cause in breathctl("shutter", *words.split(), status=2).stderr


def test_a_simulated_test_goes_on_until_five_are_accepted_and_is_drawn(tmp_path: Path) -> None:
    result = analyse("--simulate", "--one-sensor", "--plot", tmp_path / "test.svg")
    assert [t["reason"] for t in result["trials"]] == [None, "effort", None, None, None, None]
    assert result["summary"]["resistance_intercept"] == pytest.approx(278, rel=0.05)
    assert result["summary"]["resistance_small_airways"] > 60
    assert "Resistance by tangent" in "".join(
        ElementTree.parse(tmp_path / "test.svg").getroot().itertext()
    )


def test_a_saved_test_is_sent_and_the_next_is_compared_with_it(tmp_path: Path) -> None:
    path = write(tmp_path / "a.csv", trial())
    with Receiver() as receiver:
        receivers = [{"url": receiver.url, "signing_secret_file": write_secret(tmp_path)}]
        gateway = Gateway(tmp_path, sensor={"device": "absent"}, receivers=receivers)
        with IioRig(tmp_path) as rig, gateway.running(wrap=rig.command):
            first = gateway.ctl("shutter", path, *TUBE_OPTION, "--save").stdout
            assert "Stored" in first and "earlier tests" not in first
            assert "resistance" in json.dumps(receiver.wait_for("shutter_test"))
            # With 30 more of the same total put down to the airways, they read a tenth higher.
            options = ("--tube-resistance", TUBE - 30, "--save", "--format", "json")
            second = json.loads(gateway.ctl("shutter", path, *options).stdout)
    assert second["saved"] and second["change_percent"] == pytest.approx(10, abs=0.5)
    assert_is_the_lung(*second["earlier"])
    compared = gateway.ctl("shutter", path, *TUBE_OPTION, "--compare").stdout
    assert "is -5% against the median" in compared and "Stored" not in compared


class Person:
    """Behind the closed shutter the pressure climbs to 1000 Pa in a second, and stays there."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.closed, self.moved_s, self.held_pa = False, 0.0, 0.0

    def pressure(self, time_s: float) -> float:
        if self.bench.coil_on != self.closed:
            self.closed, self.moved_s = not self.closed, time_s
        if self.closed:
            self.held_pa = 1000 * min(1, time_s - self.moved_s)
        return 12 + (self.held_pa if self.closed else TUBE * self.true_flow(time_s))

    def true_flow(self, time_s: float) -> float:
        return 0 if self.closed else emptying(self.held_pa, time_s - self.moved_s)

    def flow(self, time_s: float) -> float:
        return 0.05 + self.true_flow(time_s)


@pytest.fixture
def bench(tmp_path: Path) -> Iterator[Bench]:
    with open_bench(tmp_path) as opened:
        yield opened


LIVE = (*TUBE_OPTION, "--coil", COIL, "--trials", 1, "--rest", 0, "--format", "json")


@pytest.mark.parametrize("rule, closed_s", [("timed", 0.5), ("pressure", 0.85), ("plateau", 1)])
def test_each_rule_works_the_coil(bench: Bench, rule: str, closed_s: float) -> None:
    person = Person(bench)
    bench.plug(500, person.pressure, person.flow)
    result = bench.result(bench.start("shutter", *LIVE, "--no-save", "--rule", rule))
    assert_is_the_lung(result["summary"])
    assert closed_s < result["trials"][-1]["occlusion_s"] < 2.9  # at 3 s it opens anyway
    assert not bench.coil_on


def test_a_key_releases_the_shutter_and_the_result_outlives_a_missing_daemon(bench: Bench) -> None:
    person = Person(bench)
    bench.plug(500, person.pressure, person.flow)
    process = bench.start("shutter", *LIVE, "--rule", "manual")
    wait_for(lambda: person.held_pa > 600, "the pressure to climb")
    press(process, " ")
    result = bench.result(process, status=1)
    assert_is_the_lung(result["summary"])
    assert result["trials"][-1]["occlusion_s"] < 2.9
    assert not result["saved"] and "the result was not stored" in bench.messages


def test_the_shutter_opens_when_the_sensor_falls_silent(bench: Bench) -> None:
    bench.plug(500, lambda time_s: 0)
    process = bench.start("shutter", *LIVE, "--one-sensor", "--no-save")
    bench.wait_for_coil_on()
    bench.sensor.silent = True
    wait_for(lambda: not bench.coil_on, "the shutter to open")
    bench.wait_for_message("fell silent")
    process.terminate()
    assert process.wait() == 1
