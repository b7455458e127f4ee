"""breathctl setup --rehearse, and through it setup's checks of a flow sensor."""

from pathlib import Path

import pytest

from rigs.daemon import Gateway, simulated
from rigs.installation import in_terminal
from rigs.programs import BREATHCTL, BREATHD, run

REHEARSE = [str(BREATHCTL), "setup", "--rehearse"]


def rehearse(*flags: object, status: int = 0) -> str:
    done = run(*REHEARSE, "--batch", *flags, status=status)
    print(done.stdout)
    return " ".join((done.stdout + done.stderr).split())


def test_a_rehearsal_asks_what_a_real_setup_asks() -> None:
    answers = [
        ("Which is the sensor? [1]", ""),
        ("Its range", "-500 to 500 Pa"),
        ("Its output", "10 to 90% of 3.3 V"),
        ("Which is the flow sensor? Give 0 for none. [2]", ""),
        ("Its curve", "0=0.6 10=3"),
        ("Its curve", "0=600, 2,5=1200; 10=3000"),
        ("when it is off", ""),
        ("when oxygen flows", ""),
        ("flow meter", "2 L/min"),
        ("when it is on", ""),
        ("start counting", ""),
        ("How many", "16"),
    ]
    shown = run(*REHEARSE, stdin="".join(f"{answer}\n" for _, answer in answers)).stdout
    questions = [line for line in shown.splitlines() if line.startswith("> ")]
    assert len(questions) == len(answers)
    assert all(asked in line for line, (asked, _) in zip(questions, answers))
    assert "give it in mV" in " ".join(shown.split()) and "{reading: 1200, l_min: 2.5}" in shown
    assert "== REHEARSAL PASSED ==" in shown and "== PASS ==" not in shown


def test_a_rehearsal_draws_the_signal_in_a_terminal() -> None:
    with in_terminal([*REHEARSE, "--batch", "--flow-curve=0=100 10=3000"]) as terminal:
        assert "L/min with the machine off" in terminal.end(1).split("== REHEARSAL FAILED ==")[1]


def test_the_config_that_it_shows_is_good(tmp_path: Path) -> None:
    shown = run(*REHEARSE, "--batch", "--flow-meter=2").stdout
    assert "warning" not in shown and "The flow sensor gives 2.0 L/min" in shown
    config = tmp_path / "breathd.yaml"
    config.write_text(shown[shown.index("\nsensor:") : shown.index("== REHEARSAL PASSED")])
    assert 'oxygen_flow:\n      device: "1-0049"' in config.read_text()
    run(BREATHD, "--check-config", config)


@pytest.mark.parametrize(
    "flags, status, words",
    [
        ([], 0, "gives 2.0 L/min, but nobody checked"),
        (["--flow-device=none"], 0, "It turns every 3.6 s"),
        (["--flow-meter=3"], 1, "gives 2.0 L/min, and the machine's meter 3"),
        (["--flow-channel=voltage1"], 1, "does not show the machine"),
        (["--flow-device=1-004a"], 1, "no input fits"),
        (["--flow-curve=0=600 5=500"], 1, "--flow-curve: point 2 must be above point 1"),
        (["--flow-curve=600 to 3000"], 1, "--flow-curve: give pairs"),
        (["--device=1-0049", "--flow-device=1-0048"], 1, "should rest near 1650 mV"),
        (["--channel=voltage1"], 1, "voltage0 reads 1650 mV, so the sensor seems to be there"),
    ],
)
def test_a_wrong_answer_has_its_real_result(flags: list[str], status: int, words: str) -> None:
    assert words in rehearse(*flags, status=status)


@pytest.mark.parametrize("flow_sensor", [False, True])
def test_a_machine_with_uneven_turns_is_learnt(tmp_path: Path, flow_sensor: bool) -> None:
    gateway = Gateway(tmp_path, simulated(machine={"jitter_percent": 3}, flow_sensor=flow_sensor))
    assert "which is now taken out" in rehearse("--config", gateway.config)


def test_long_tubing_passes_with_a_flow_sensor(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(tubing_m=15, flow_sensor=True))
    assert "REHEARSAL PASSED" in rehearse("--config", gateway.config)
    assert "Move the tap" in rehearse("--config", gateway.config, "--flow-device=none", status=1)


def test_the_configs_simulator_is_the_home_and_nothing_is_changed(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(tubing_m=30, machine={"cycle_pa": 30}))
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    assert "Move the tap" in rehearse("--config", gateway.config, status=1)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before
    assert "--rehearse" in gateway.ctl("setup", "--batch", status=1).stderr
