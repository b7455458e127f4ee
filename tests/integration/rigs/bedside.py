"""The daemon as in the field, on clocks that the test sets. Hours take seconds.

    with Bedside(tmp_path, "2026-03-10T07:50") as bed, bed.running():
        bed.pass_time(20 * MINUTE_S)

The sensor is read through libiio. The machine's own clock is never touched.
"""

import math
import mmap
import time
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Iterator, Sequence

from rigs.daemon import Gateway, Wrapper, plainly, preloading
from rigs.iio import IioRig, Wave, pressure_sensor
from rigs.programs import wait_for

MINUTE_S, HOUR_S, DAY_S = 60, 3600, 86400
RATE_HZ = 10
STRIDE_S = 120  # samples never fall so far behind that a slot closes without them
SKIPPED, WALL_OFFSET, SYNCHRONISED = range(3)  # struct setting in clock_shim.c


def utc_s(text: str) -> int:
    return int(datetime.fromisoformat(f"{text}+00:00").timestamp())


def breathing_pa(time_s: float) -> float:
    """17 a minute, at a pace that wanders as a person's does."""
    cycles = 17 / 60 * time_s + 0.12 * math.sin(time_s / 3.7) + 0.1 * math.sin(time_s / 9.1)
    return 4 * math.sin(2 * math.pi * cycles) + 0.02 * math.sin(time_s**2)


class Clocks:
    """What a program under `wrap` takes for the time. It starts out right and synchronised."""

    def __init__(self, folder: Path, start: str) -> None:
        self.file = folder / "clocks"
        self.file.write_bytes(bytes(24))
        with self.file.open("r+b") as file:
            self.setting = memoryview(mmap.mmap(file.fileno(), 0)).cast("q")
        self.wrap = preloading("clock", SHIM_CLOCK=self.file)
        self.true_offset_s = utc_s(start) - int(time.monotonic())
        self.step(wrong_by_s=0, synchronised=True)

    def steady_s(self) -> float:
        return time.monotonic() + self.setting[SKIPPED]

    def true_s(self) -> float:
        return self.steady_s() + self.true_offset_s

    def skip(self, seconds: int) -> None:
        self.setting[SKIPPED] += seconds

    def step(self, wrong_by_s: float, synchronised: bool) -> None:
        self.setting[SYNCHRONISED] = False
        self.setting[WALL_OFFSET] = self.true_offset_s + int(wrong_by_s)
        self.setting[SYNCHRONISED] = synchronised


class Bedside(Gateway):
    """`wave` may be changed at any time. The sensor is plugged in on entry."""

    def __init__(self, folder: Path, start: str = "2026-03-10T07:50", **settings: object) -> None:
        super().__init__(
            folder,
            trust_clock="synchronised",
            sensor={"device": "hsc030pa", "rate_hz": RATE_HZ},
            phases={"interval_s": 0},
            supply="cylinder",  # there is no machine, and `breathing_pa` could pass for one
        )
        self.configure(**settings)  # type: ignore[arg-type]
        self.clocks = Clocks(folder, start)
        self.rig = IioRig(folder, speed=math.inf)
        self.wave: Wave = breathing_pa
        self.zero_s = self.clocks.steady_s()
        self.sensor = pressure_sensor(self.read_when_due)
        self.sensor.first_s = self.zero_s
        self.plugged = False

    def __enter__(self) -> "Bedside":
        self.plug()
        return self

    def __exit__(self, *exception: object) -> None:
        self.rig.__exit__()

    def read_when_due(self, time_s: float) -> float:
        while self.zero_s + time_s > self.clocks.steady_s():
            time.sleep(0.01)
        return self.wave(time_s)

    def plug(self) -> None:
        self.sensor.fed_s = self.clocks.steady_s() - self.zero_s
        self.rig.plug(self.sensor)
        self.plugged = True

    def unplug(self) -> None:
        self.rig.unplug(self.sensor)
        self.plugged = False

    @contextmanager
    def running(self, *options: object, wrap: Wrapper = plainly) -> Iterator[None]:
        def wrapped(*command: object) -> Sequence[object]:
            return wrap(*self.rig.command(*self.clocks.wrap(*command)))

        with super().running(*options, wrap=wrapped):
            self.wait_for_sensor()
            yield

    def wait_for_sensor(self) -> None:
        """Until the daemon knows whether it is plugged in."""
        wait_for(lambda: bool(self.tick()["source"]["sampling"]) == self.plugged, "the sensor")

    def samples(self) -> int:
        return int(self.tick()["source"]["samples"])

    def pass_time(self, seconds: int) -> None:
        """With the sensor plugged in, every sample of that time is read."""
        while seconds > 0:
            stride_s = min(seconds, STRIDE_S if self.plugged else HOUR_S)
            due = self.samples() + (stride_s - 2) * RATE_HZ * self.plugged
            self.clocks.skip(stride_s)
            wait_for(lambda: self.samples() >= due, "the samples")
            seconds -= stride_s

    def assert_no_phase_is_missing(self, from_s: float) -> None:
        """After a stop: all time since `from_s` is counted, and its phases are rightly dated."""
        sql = "SELECT start_s FROM phases WHERE start_s > ? ORDER BY start_s"
        starts_s = [start_s for (start_s,) in self.rows(sql, from_s - 1)]
        tally = "SELECT in_use_s, off_s + idle_s + unusable_s AS other_s FROM"
        ((in_use_s, other_s),) = self.rows(
            "SELECT total(in_use_s), total(other_s) "
            f"FROM ({tally} slots WHERE end_s > ? UNION ALL {tally} open_slot)",
            from_s,
        )
        assert in_use_s == 30 * len(starts_s) > 2 * other_s
        assert all((start_s - starts_s[0] + 1) % 30 <= 2 for start_s in starts_s)
        assert starts_s[-1] - starts_s[0] < in_use_s + other_s
        assert starts_s[0] < from_s + 4 * MINUTE_S
        assert 0 < self.clocks.true_s() - starts_s[-1] < 3 * MINUTE_S
