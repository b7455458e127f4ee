"""setup's optional step, which pairs a Bluetooth oximeter."""

from pathlib import Path

from rigs.bluetooth import Bluetooth
from rigs.daemon import Gateway
from rigs.iio import IioRig
from rigs.installation import RATE_BPM, Installation, Terminal, in_terminal
from rigs.oximeters import ring_answer
from rigs.programs import wait_for
from test_setup import DIGITAL, batch, monitoring, setup_command

OURS, PARTNERS = "C4:7F:51:02:9A:3E", "C4:7F:51:02:9A:01"


def press_enter_until(terminal: Terminal, question: str) -> None:
    def last_line() -> str:
        return terminal.text().rsplit("\n", 1)[-1]

    while True:
        asked = wait_for(
            lambda: (line := last_line()).startswith(("> ", "exit")) and line, question
        )
        if question in str(asked):
            return
        terminal.answer(str(asked))
        wait_for(lambda: last_line() != asked, "the next question")


def test_the_technician_says_which_of_two_is_the_patients(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, sensor=DIGITAL)
    with Bluetooth() as bluetooth, IioRig(tmp_path, speed=300) as rig:
        bluetooth.start_bluez()
        for address, spo2 in ((PARTNERS, 98), (OURS, 91)):
            bluetooth.do("add", address, "ring", "O2Ring")
            bluetooth.do("change", address, {"answer": ring_answer(spo2, 83)})
        command = setup_command(rig, gateway, f"--count={RATE_BPM}")
        with monitoring(rig, gateway, Installation()), in_terminal(command) as terminal:
            press_enter_until(terminal, "Bluetooth oximeter")
            rig.speed = 1
            terminal.answer("Bluetooth oximeter", "yes")
            terminal.answer("Which number", "2")
            screen = terminal.end(0)
            assert f"2: {OURS} O2Ring" in screen and "SpO2 91% and pulse 83/min" in screen
    assert gateway.rows("SELECT address FROM oximeter") == [(OURS,)]


def test_one_that_cannot_be_paired_is_a_warning_in_the_record(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, sensor=DIGITAL)
    with IioRig(tmp_path, speed=300) as rig:
        assert "no Bluetooth address" in batch(rig, gateway, "--oximeter=ring", status=2)
        with monitoring(rig, gateway, Installation()):
            batch(rig, gateway, f"--count={RATE_BPM}", f"--oximeter={OURS}", status=0)
    ((finding,),) = gateway.rows("SELECT finding FROM setups")
    assert "The oximeter does not work yet: the system bus" in finding
