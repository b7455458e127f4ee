"""A home as `breathctl setup` meets it, on the fake IIO device; and a terminal to run it in.

Setup opens the sensor afresh for each step. So the home does by itself what the technician is
asked to, at fixed times after each opening, and ten minutes take a second or two.
"""

import bisect
import itertools
import math
import random
import shlex
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Iterator, Sequence

from rigs.iio import Device, IioRig, Wave, adc
from rigs.programs import run, wait_for

RATE_BPM = 14
REST_MV, PA_PER_MV = 1655, 1000 / 2640
AT_REST, PINCHING, LEARNING = 1, 2, 3
SWITCH_ON_S, PINCH_S, LET_GO_S = 2, 42, 47
STEADY_PA, TURN_S = 400, 3.63


@dataclass
class Installation:
    time_constant_s: float = 0.1
    sign: int = 1  # 0 for a sensor that is not plumbed
    ripple_pa: float = 10  # these two are from the middle to a peak
    breath_pa: float = 12
    pinched: bool = True
    patient_s: float = 245  # when the cannula goes on: after the machine is learnt
    machine_late_s: float = 0  # how long the machine is still off while it should be learnt
    earlier_starts: int = 0  # of the device, before setup's first

    def __post_init__(self) -> None:
        chance = random.Random(1)
        self.noise = itertools.cycle([chance.gauss(0, 0.08) for _ in range(9973)])
        self.sizes = [chance.uniform(0.9, 1.1) for _ in range(997)]
        lengths_s = (60 / RATE_BPM * chance.uniform(0.88, 1.12) for _ in range(20000))
        self.breaths_s = list(itertools.accumulate(lengths_s, initial=0.0))
        self.device = Device("", [])

    def passed(self, period_s: float) -> float:
        """The share of a wave that the porous plug lets the sensor see."""
        return math.sin(math.atan(2 * math.pi / period_s * self.time_constant_s))

    def step_pa(self, since_s: float) -> float:
        return STEADY_PA * math.exp(-since_s / self.time_constant_s) if since_s >= 0 else 0

    def machine_pa(self, time_s: float) -> float:
        turn, angle = int(time_s / TURN_S), 2 * math.pi * time_s / TURN_S
        wave = self.sizes[turn % 997] * (math.sin(angle) + 0.2 * math.sin(2 * angle))
        return self.ripple_pa * self.passed(TURN_S) * wave

    def patient_pa(self, time_s: float) -> float:
        number = bisect.bisect(self.breaths_s, time_s)
        start_s, end_s = self.breaths_s[number - 1 : number + 1]
        wave = math.sin(2 * math.pi * (time_s - start_s) / (end_s - start_s))
        return self.breath_pa * self.passed(60 / RATE_BPM) * wave

    def pinching_pa(self, time_s: float) -> float:
        flowing = time_s > SWITCH_ON_S and not (self.pinched and PINCH_S < time_s < LET_GO_S)
        pinch_pa = self.step_pa(time_s - LET_GO_S) - self.step_pa(time_s - PINCH_S)
        start_pa = self.step_pa(time_s - SWITCH_ON_S)
        return start_pa + self.pinched * pinch_pa + flowing * self.machine_pa(time_s)

    def sensor_pa(self, time_s: float) -> float:
        step, time_s = self.device.starts - self.earlier_starts, time_s - self.device.started_s
        if step <= AT_REST or time_s < 0:
            return 0
        if step == PINCHING:
            return self.sign * self.pinching_pa(time_s)
        worn = step > LEARNING or time_s > self.patient_s
        running = step > LEARNING or time_s >= self.machine_late_s
        return self.sign * (running * self.machine_pa(time_s) + worn * self.patient_pa(time_s))

    def sensor_mv(self, time_s: float) -> float:
        return REST_MV + self.sensor_pa(time_s) / PA_PER_MV + next(self.noise)

    def flow_l_min(self, chip: Device, time_s: float) -> float:
        """For a flow sensor on that chip. The ripple is this share of the steady pressure."""
        if chip.starts <= AT_REST:
            return 0
        time_s -= self.device.started_s
        turn, angle = int(time_s / TURN_S), 2 * math.pi * time_s / TURN_S
        wave = 1.1 - math.cos(angle) - 0.1 * math.cos(2 * angle)  # machine_pa is its slope
        return 1.97 + self.ripple_pa * self.sizes[turn % 997] * wave / STEADY_PA

    def level(self, millivolts: float) -> Wave:
        return lambda time_s: millivolts + next(self.noise)

    def plug(self, rig: IioRig, device: Device | None = None) -> None:
        """By default an ADS1115 with the sensor on its second input, and the first left open."""
        rig.fresh_nodes = True
        self.device = rig.plug(device or adc(self.level(590), self.sensor_mv, name="ads1015"))


class Terminal:
    """A tmux window of 80 by 24, on a server of its own."""

    def __init__(self, folder: str) -> None:
        self.tmux = ["tmux", "-u", "-S", f"{folder}/tmux", "-f", "/dev/null"]

    def text(self) -> str:
        """With what has scrolled off the top."""
        return run(*self.tmux, "capture-pane", "-p", "-S", "-").stdout.rstrip()

    def answer(self, question: str, keys: str = "") -> None:
        """Waits until that question is the last line."""

        def is_asked() -> bool:
            last = self.text().rsplit("\n", 1)[-1]
            assert not last.startswith("exit "), self.text()
            return last.startswith("> ") and question in last

        wait_for(is_asked, question)
        run(*self.tmux, "send-keys", "-l", "--", f"{keys}\r")

    def end(self, status: int) -> str:
        """All that is on the screen at the end, with its lines joined."""
        wait_for(lambda: "\nexit " in self.text(), "the end")
        print(self.text())
        assert self.text().endswith(f"exit {status}")
        return " ".join(self.text().split())


@contextmanager
def in_terminal(command: Sequence[str]) -> Iterator[Terminal]:
    script = f"LC_ALL=C.UTF-8 {shlex.join(command)}; echo exit $?; read end"
    with tempfile.TemporaryDirectory(prefix="breathd-") as folder:
        terminal = Terminal(folder)
        run(*terminal.tmux, "new-session", "-d", "-x", 80, "-y", 24, "sh", "-c", script)
        try:
            yield terminal
        finally:
            run(*terminal.tmux, "kill-server")
