"""breathctl setup, driven in a terminal and by flags. Add -s to read its screens."""

import json
import math
import subprocess
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator, Sequence

import pytest

from rigs.daemon import Gateway, simulated
from rigs.iio import IioRig, adc, pressure_sensor
from rigs.installation import RATE_BPM, Installation, Terminal, in_terminal
from rigs.past import forget_source
from rigs.programs import BREATHCTL, ROOT, run, wait_for
from rigs.receiver import Answer, Receiver
from rigs.schema import check_message

SHIPPED = (ROOT / "config/breathd.yaml").read_text()
SHEET = ["--range=-500 to 500 Pa", "--output=10 to 90% of 3.3 V"]
TOPICS = ("clinical", "technical")
DIGITAL = {"device": "hsc030pa", "rate_hz": 20}


@pytest.fixture
def rig(tmp_path: Path) -> Iterator[IioRig]:
    with IioRig(tmp_path, speed=300) as rig:
        yield rig


@pytest.fixture
def gateway(tmp_path: Path) -> Gateway:
    """With the shipped config, and its files in the test's folder."""
    gateway = Gateway(tmp_path)
    own = "".join(f"{key}: {json.dumps(value)}\n" for key, value in gateway.settings.items())
    gateway.config.write_text(SHIPPED + own)
    return gateway


def setup_command(rig: IioRig, gateway: Gateway, *flags: object) -> list[str]:
    return rig.command(BREATHCTL, "setup", "--config", gateway.config, "--by=Ana", *flags)


def batch(rig: IioRig, gateway: Gateway, *flags: object, status: int = 1) -> str:
    done = run(*setup_command(rig, gateway, "--batch", *flags), status=status)
    print(done.stdout)
    return " ".join((done.stdout + done.stderr).split())


def answer_up_to_rest(terminal: Terminal, channel: str = "") -> None:
    terminal.answer("Which is the sensor? [", channel)
    terminal.answer("Its range", "±2 inH2O")
    terminal.answer("Its output", "10% to 90% of 3.3V")
    terminal.answer("when it is off")


@contextmanager
def started_when_asked(rig: IioRig, gateway: Gateway, terminal: Terminal) -> Iterator[None]:
    wait_for(lambda: "Start breathd" in terminal.text(), "the request to start breathd")
    rig.speed = 1
    with gateway.running(wrap=rig.command):
        yield


def is_sampling(gateway: Gateway) -> bool:
    return bool(gateway.ask("status")["source"]["sampling"])


@contextmanager
def monitoring(
    rig: IioRig, gateway: Gateway, home: Installation, topics: Sequence[str] = TOPICS
) -> Iterator[None]:
    """A daemon that already runs, on a digital sensor. With no topics it has no receiver."""
    home.earlier_starts = 1
    home.plug(rig, pressure_sensor(lambda time_s: home.sensor_pa(time_s) + next(home.noise) / 3))
    with Receiver() as receiver:
        if topics:
            gateway.configure(receivers=[{"url": receiver.url, "topics": list(topics)}])
        with gateway.running(wrap=rig.command):
            wait_for(lambda: is_sampling(gateway), "samples")
            yield


def doctor_on_setup(gateway: Gateway) -> Any:
    command = [BREATHCTL, "doctor", "--config", gateway.config, "--no-wait", "--format=json"]
    checks = json.loads(subprocess.run(list(map(str, command)), capture_output=True).stdout)
    return next(check for check in checks if check["check"] == "setup")


def test_a_good_installation_passes(rig: IioRig, gateway: Gateway) -> None:
    Installation(sign=-1).plug(rig)
    before = gateway.config.read_text()
    gateway.config.chmod(0o640)
    with Receiver() as receiver, in_terminal(setup_command(rig, gateway)) as terminal:
        terminal.answer("Which is the sensor? [2]")
        terminal.answer("Its range", "-500 to 500 kPa")
        wait_for(lambda: "check the unit" in terminal.text(), "a complaint")
        terminal.answer("Its range", "-500 to 500 Pa")
        terminal.answer("Its output", "0,33 - 2,97 V")
        terminal.answer("when it is off")
        terminal.answer("when oxygen flows")
        terminal.answer("when it is on")
        terminal.answer("start counting")
        terminal.answer("How many", str(RATE_BPM))
        terminal.answer("identifier", "0047")
        terminal.answer("label", 'Núria "N" #4')
        terminal.answer("URL", receiver.url)
        terminal.answer("secret")
        with started_when_asked(rig, gateway, terminal):
            screen = terminal.end(0)
            message = receiver.wait_for("setup_record")
            assert doctor_on_setup(gateway)["result"] == "ok"
            assert "The installation passed its checks" in gateway.ctl("report").stdout
        assert receiver.messages("test_alert")
    assert "== PASS ==" in screen and "FAILED" not in screen and "◆ breath" in screen
    check_message(message)
    assert (message["patient"]["id"], message["patient"]["label"]) == ("0047", 'Núria "N" #4')
    assert message["status"]["tone"] == "unknown"
    record = message["data"]["setup"]
    assert (record["passed"], record["by"], record["channel"]) == (True, "Ana", "voltage1")
    assert (record["response"], record["inverted"]) == ("derivative", True)
    assert record["gain"] == pytest.approx(1000 / 2640, rel=1e-4)
    assert record["resting_level"] == pytest.approx(1655, abs=0.1)
    assert record["machine_period_s"] == pytest.approx(3.63, abs=0.05)
    assert record["breath_pa"] == pytest.approx(24, rel=0.4) and record["margin"] > 4
    assert record["rate_bpm"] == pytest.approx(RATE_BPM, abs=1)
    lines = iter(gateway.config.read_text().splitlines())
    assert all(line in lines for line in before.splitlines())  # each is still there, in its order
    assert gateway.config.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    "fault, finding, advice",
    [
        ("wrong_channel", "voltage1 reads 1655 mV, so the sensor seems", "Choose voltage1"),
        ("dead_at_ground", "voltage1 is at 0 V", "Measure the supply at the sensor's own pins"),
        ("dead_at_rail", "voltage1 is at the supply rail", "replace the sensor"),
        ("no_plumbing", "no pressure from the tubing reaches it", "ports are joined to the tap"),
    ],
)
def test_a_bad_sensor_fails_and_leaves_the_config_alone(
    rig: IioRig, gateway: Gateway, fault: str, finding: str, advice: str
) -> None:
    home = Installation(sign=0 if fault == "no_plumbing" else 1)
    dead_mv = {"dead_at_ground": 1, "dead_at_rail": 3295}.get(fault)
    home.plug(rig, adc(home.level(590), home.level(dead_mv), name="ads1015") if dead_mv else None)
    before = gateway.config.read_text()
    with in_terminal(setup_command(rig, gateway)) as terminal:
        answer_up_to_rest(terminal, "1" if fault == "wrong_channel" else "2")
        if fault == "no_plumbing":
            terminal.answer("when oxygen flows")
        result = terminal.end(1).split("== FAIL ==")[1]
    assert finding in result and advice in result
    assert gateway.config.read_text() == before


def test_a_machine_that_drowns_the_patient_fails_and_the_receiver_is_told(
    rig: IioRig, gateway: Gateway
) -> None:
    Installation(ripple_pa=130, breath_pa=2).plug(rig)
    with Receiver() as receiver:
        flags = [f"--receiver={receiver.url}", "--patient-id=1", "--patient-label="]
        with in_terminal(setup_command(rig, gateway, *flags)) as terminal:
            answer_up_to_rest(terminal)
            terminal.answer("when oxygen flows")
            terminal.answer("when it is on")
            terminal.answer("secret")
            with started_when_asked(rig, gateway, terminal):
                result = terminal.end(1).split("== FAIL ==")[1]
                message = receiver.wait_for("setup_record")
                record = message["data"]["setup"]
                assert message["status"]["code"] == "equipment"
                found = doctor_on_setup(gateway)
                assert "The installation failed its checks" in gateway.ctl("report").stdout
    assert "over the machine's ripple" in result and "Move the tap to the patient's end" in result
    assert (record["passed"], record["problem"]) == (False, "machine_drowns_patient")
    assert (found["result"], found["remedy"]) == ("failed", record["advice"])


@pytest.mark.parametrize(
    "home, flags, problem, words",
    [
        (Installation(time_constant_s=5), [], "", "its response is direct"),
        (Installation(pinched=False), [], "", "No pinch was seen"),
        (
            Installation(ripple_pa=0, patient_s=90),
            ["--supply=cylinder"],
            "",
            "no cycle to take out",
        ),
        (Installation(), ["--count=20"], "wrong_count", "and the technician 20"),
        (Installation(breath_pa=0), [], "no_breaths", "prongs are in the nose"),
        (
            Installation(ripple_pa=60, breath_pa=8, machine_late_s=70, patient_s=70),
            ["--count=16"],
            "machine_not_learnt",
            "a machine that started after step 4",
        ),
        (Installation(), ["--unit=Pa"], "too_faint", "add --unit kPa"),
        (Installation(time_constant_s=1e6), [], "port_open", "open to the room"),
        (Installation(breath_pa=6000), [], "too_large", "add --unit Pa"),
    ],
    ids=[
        "direct",
        "no pinch",
        "cylinder",
        "count",
        "nobody",
        "late",
        "faint",
        "open port",
        "large",
    ],
)
def test_by_flags_beside_a_running_daemon(
    rig: IioRig, tmp_path: Path, home: Installation, flags: list[str], problem: str, words: str
) -> None:
    gateway = Gateway(tmp_path, sensor=DIGITAL, patient={"id": "1"})
    with monitoring(rig, gateway, home):
        assert words in batch(rig, gateway, f"--count={RATE_BPM}", *flags, status=bool(problem))
        wait_for(lambda: is_sampling(gateway), "the sensor to come back")
        assert gateway.ask("check_config") == {}
    assert gateway.rows("SELECT problem FROM setups") == [(problem,)]
    assert gateway.lines("sensor_lost") == []


def used_gateway(folder: Path) -> Gateway:
    patient = {"id": "1", "label": "Maria"}
    gateway = Gateway(folder, simulated(days=0.03, wearing="always"), patient=patient)
    gateway.run()
    forget_source(gateway)
    del gateway.settings["simulator"]
    gateway.configure(sensor=DIGITAL)
    return gateway


def test_it_says_if_it_was_told_to_erase_and_has_not(rig: IioRig, tmp_path: Path) -> None:
    gateway = used_gateway(tmp_path)
    with monitoring(rig, gateway, Installation()):
        assert "Nothing was erased" in batch(rig, gateway, "--erase-last-patient", status=0)


@pytest.mark.parametrize(
    "flag, kept, records",
    [("--by=Ana", True, 0), ("--same-person", True, 1), ("--erase-last-patient", False, 1)],
)
def test_another_identifier_erases_or_inherits_data_only_when_told_to(
    rig: IioRig, tmp_path: Path, flag: str, kept: bool, records: int
) -> None:
    gateway = used_gateway(tmp_path)
    with monitoring(rig, gateway, Installation()):
        result = batch(rig, gateway, "--patient-id=2", flag, status=not records)
    assert ("Run breathctl new-patient" in result) == (not records)
    assert bool(gateway.rows("SELECT * FROM phases WHERE start_s < 1767657600")) == kept
    assert gateway.rows("SELECT count(*) FROM setups") == [(records,)]
    assert ("Maria" in gateway.config.read_text()) == (flag == "--same-person")


@pytest.mark.parametrize(
    "topics, words", [((), "No receiver is set"), (("technical",), "No receiver takes 'clinical'")]
)
def test_it_fails_if_no_alert_would_reach_anyone(
    rig: IioRig, tmp_path: Path, topics: Sequence[str], words: str
) -> None:
    gateway = Gateway(tmp_path, sensor=DIGITAL)
    with monitoring(rig, gateway, Installation(), topics):
        assert words in batch(rig, gateway).split("== FAIL ==")[1]


def test_an_alert_that_is_refused_fails_it(rig: IioRig, tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, sensor=DIGITAL)
    with Receiver() as receiver, monitoring(rig, gateway, Installation()):
        receiver.answer = Answer(403)
        assert "answered 403" in batch(rig, gateway, f"--receiver={receiver.url}")
    assert gateway.rows("SELECT problem FROM setups") == [("not_delivered",)]


def test_the_daemon_has_its_sensor_back_when_setup_is_killed(rig: IioRig, tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, sensor=DIGITAL)
    rig.speed = 1
    with monitoring(rig, gateway, Installation()):
        with subprocess.Popen(setup_command(rig, gateway), stdin=subprocess.PIPE) as process:
            wait_for(lambda: not gateway.ask("status")["source"]["sampling"], "the loan")
            assert "setup has it" in gateway.ctl("doctor", "--no-wait", status=1).stdout
            process.kill()
        wait_for(lambda: is_sampling(gateway), "the sensor to come back")


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--range=+/-2 kPa", "--output=0.5V to 4.5V"], "at 1 Pa per mV"),
        (["--range=−1,25…+1,25 mbar", "--output=330..2970 mV"], "at 0.0947 Pa per mV"),
        (["--range=-150 Pa ~ 0.6 kPa", "--output=0-100 % of 3,3 V"], "should rest near 660 mV"),
        (["--range=500 Pa"], "--range: give both ends and the unit"),
        (["--range=-1,000 to 1,000 Pa"], "--range: give both ends and the unit"),
        (["--range=0 to 500 Pa"], "must measure in both directions"),
        (["--range=±500 Pa", "--output=0.5 to 4.5 mV"], "--output: that is 0.5 to 4.5 mV"),
        (["--range=±500 Pa"], "--output is needed"),
        ([*SHEET, "--channel=voltage7"], "no sensor fits"),
        ([*SHEET, "--receiver=http://clinic.example/"], "the receiver: "),
        ([*SHEET, "--patient-id=" + "1" * 200], "--patient-id: patient.id: too long"),
    ],
)
def test_flags_are_read_as_data_sheets_put_it_or_refused(
    rig: IioRig, gateway: Gateway, flags: list[str], words: str
) -> None:
    rig.speed = math.inf
    rig.plug(adc(lambda time_s: 0, name="ads1015"))
    before = gateway.config.read_text()
    assert words in batch(rig, gateway, *flags)
    assert gateway.config.read_text() == before
