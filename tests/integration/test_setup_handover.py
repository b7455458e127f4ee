"""What breathctl setup hands to the daemon: a flow sensor, the machine, and a failure."""

import re
import signal
import subprocess
import time
from pathlib import Path
from typing import Iterator

import pytest

from rigs.daemon import Gateway
from rigs.flow import FLOW_AT, flow_mv
from rigs.iio import IioRig, adc
from rigs.installation import RATE_BPM, TURN_S, Installation
from rigs.programs import BREATHCTL, run, wait_for
from rigs.receiver import Receiver

SENSOR = {"device": "ads1015", "channel": "voltage1", "rate_hz": 20, "filtered": True}
SHEET = ["--range=-500 to 500 Pa", "--output=10 to 90% of 3.3 V"]


@pytest.fixture
def rig(tmp_path: Path) -> Iterator[IioRig]:
    with IioRig(tmp_path, speed=300) as rig:
        yield rig


def setup_command(rig: IioRig, gateway: Gateway, *flags: object) -> list[str]:
    return rig.command(BREATHCTL, "setup", "--config", gateway.config, *SHEET, *flags)


def test_the_daemon_starts_from_what_setup_learnt(rig: IioRig, tmp_path: Path) -> None:
    home = Installation(earlier_starts=1)
    home.plug(rig)
    with Receiver() as receiver:
        gateway = Gateway(tmp_path, sensor=SENSOR, receivers=[{"url": receiver.url}])
        gateway.configure(patient={"id": "1"})
        # The daemon gets no samples, so that it can learn nothing by itself.
        home.device.lost = lambda time_s: not 1 < home.device.starts <= 4
        with gateway.running(wrap=rig.command):
            wait_for(lambda: home.device.starts == 1, "the daemon to open the sensor")
            run(*setup_command(rig, gateway, "--batch", f"--count={RATE_BPM}"))
    ((turn_s, breath_pa),) = gateway.rows("SELECT turn_s, breath_pa FROM tubing")
    assert turn_s == pytest.approx(TURN_S, abs=0.05) and breath_pa > 1
    assert gateway.rows("SELECT count(*) > 0 FROM machine_shape") == [(1,)]


def test_a_second_chip_with_a_flow_sensor_is_set_up(rig: IioRig, tmp_path: Path) -> None:
    home = Installation()
    chip = adc(
        lambda t: flow_mv(home.flow_l_min(chip, t)) + next(home.noise), name="ads1015", at=FLOW_AT
    )
    rig.plug(chip)
    home.plug(rig, adc(home.level(590), home.sensor_mv, name="ads1015", at="1-0048"))
    chip.follows = home.device
    chip.first_s = home.device.first_s = time.monotonic()
    gateway = Gateway(tmp_path, sensor=SENSOR)
    curve = " ".join(f"{l_min}={flow_mv(l_min)}" for l_min in range(0, 11))
    flags = [f"--flow-curve={curve}", "--flow-meter=2", f"--count={RATE_BPM}", "--wait=0"]
    shown = run(*setup_command(rig, gateway, "--batch", *flags), status=1).stdout
    print(shown)
    assert "gives 2.0 L/min, and the machine's meter 2" in shown and "breathd counted" in shown
    with gateway.running(wrap=rig.command):
        assert re.search(
            "at 1-0048 .* flow from ads1015 at 1-0049", gateway.wait_for_log("sampling")
        )
    ((problem, device, l_min),) = gateway.rows(
        "SELECT problem, flow_device, flow_l_min FROM setups"
    )
    assert (problem, device, l_min) == ("not_running", FLOW_AT, pytest.approx(2, abs=0.03))


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL, None], ids=str)
def test_a_failure_is_stored_however_setup_ends(
    rig: IioRig, tmp_path: Path, ending: signal.Signals | None
) -> None:
    Installation(ripple_pa=130, breath_pa=2, earlier_starts=1).plug(rig)
    with Receiver() as receiver:
        gateway = Gateway(tmp_path, sensor=SENSOR, receivers=[{"url": receiver.url}])
        command = setup_command(rig, gateway, "--channel=voltage1", "--by=Ana")
        with gateway.running(wrap=rig.command):
            wait_for(lambda: bool(gateway.ask("status")["source"]["sampling"]), "samples")
            pipe = subprocess.PIPE
            with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as setup:
                assert setup.stdin and setup.stdout
                setup.stdin.write("\n\n\n")
                setup.stdin.flush()
                next(line for line in setup.stdout if "Enter keeps what is in brackets" in line)
                gateway.tick()
                assert gateway.rows("SELECT * FROM setups") == []
                setup.send_signal(ending) if ending else setup.stdin.close()
                setup.wait()
            record = receiver.wait_for("setup_record")["data"]["setup"]
    assert (record["passed"], record["by"]) == (False, "Ana")
    assert gateway.rows("SELECT problem FROM setups") == [("machine_drowns_patient",)]
    assert list(gateway.database.parent.glob("*.setup*")) == []
