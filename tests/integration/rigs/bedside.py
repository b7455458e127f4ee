"""The daemon as in the field, on clocks that the test sets. Hours take seconds.

    with Bedside(tmp_path, "2026-03-10T07:50") as bed, bed.running():
        bed.pass_time(20 * MINUTE_S)

The sensor is read through libiio. The machine's own clock is never touched.
"""

import bisect
import itertools
import math
import mmap
import random
import time
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Iterator, Sequence

from rigs.daemon import Gateway, Wrapper, plainly, preloading
from rigs.iio import Device, IioRig, Wave, pressure_sensor
from rigs.programs import wait_for

MINUTE_S, HOUR_S, DAY_S = 60, 3600, 86400
RATE_HZ = 10
STRIDE_S = 120  # samples never fall so far behind that a slot closes without them
SKIPPED, WALL_OFFSET, SYNCHRONISED = range(3)  # struct setting in clock_shim.c


def utc_s(text: str) -> int:
    return int(datetime.fromisoformat(f"{text}+00:00").timestamp())


def breath_table() -> tuple[list[float], list[tuple[float, float]]]:
    """When each breath starts, and its size and the share of it that is breathing in."""
    chance = random.Random(1)
    lengths_s = [60 / 17 * chance.uniform(0.85, 1.15) for _ in range(5000)]
    shapes = [(chance.uniform(0.75, 1.25), chance.uniform(0.42, 0.58)) for _ in lengths_s]
    return list(itertools.accumulate(lengths_s, initial=0.0)), shapes


BREATH_STARTS_S, BREATH_SHAPES = breath_table()


def breathing_pa(time_s: float) -> float:
    """About 17 a minute. No two breaths are alike, so it is no machine."""
    time_s %= BREATH_STARTS_S[-1]
    number = bisect.bisect(BREATH_STARTS_S, time_s) - 1
    start_s, end_s = BREATH_STARTS_S[number : number + 2]
    part, (size, share) = (time_s - start_s) / (end_s - start_s), BREATH_SHAPES[number]
    half_turns = part / share if part < share else 1 + (part - share) / (1 - share)
    height = 0.5 / (share if part < share else 1 - share)  # as much goes out as came in
    return 4 * size * height * math.sin(math.pi * half_turns) + 0.02 * math.sin(time_s**2)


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
        )
        self.configure(**settings)  # type: ignore[arg-type]
        self.clocks = Clocks(folder, start)
        self.rig = IioRig(folder, speed=math.inf)
        self.wave: Wave = breathing_pa
        self.zero_s = self.clocks.steady_s()
        self.sensor = pressure_sensor(self.when_due(lambda time_s: self.wave(time_s)))
        self.plugged = False

    def __enter__(self) -> "Bedside":
        self.plug()
        return self

    def __exit__(self, *exception: object) -> None:
        self.rig.__exit__()

    def when_due(self, wave: Wave) -> Wave:
        """The wave, which now gives no value before the clocks have come to its time."""

        def read(time_s: float) -> float:
            while self.zero_s + time_s > self.clocks.steady_s():
                time.sleep(0.01)
            return wave(time_s)

        return read

    def connect(self, device: Device) -> None:
        """Plugs in a device that keeps the bedside's time."""
        device.first_s, device.fed_s = self.zero_s, self.clocks.steady_s() - self.zero_s
        self.rig.plug(device)

    def plug(self) -> None:
        self.connect(self.sensor)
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

    def assert_the_rate_is_right(self) -> None:
        """Of the last phase, within 1 of what `breathing_pa` did in it."""
        phase = self.tick()["phase"]
        ago_s = self.clocks.true_s() - datetime.fromisoformat(phase["ended"]).timestamp()
        end_s = (self.clocks.steady_s() - self.zero_s - ago_s) % BREATH_STARTS_S[-1]
        starts_s = [start_s for start_s in BREATH_STARTS_S if end_s - 30 <= start_s <= end_s]
        assert abs(phase["rate_bpm"] - 60 * (len(starts_s) - 1) / (starts_s[-1] - starts_s[0])) < 1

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
