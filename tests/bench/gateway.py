"""The daemon: live through libiio, and over simulated days and years."""

import tempfile
import time
from pathlib import Path
from typing import Iterator

from figure import MIB, Figure, Usage, field, usage_of
from rigs.daemon import Gateway, simulated
from rigs.iio import IioRig, pressure_sensor
from rigs.programs import wait_for
from rigs.receiver import Receiver, write_secret
from rigs.tls import Authority

LIVE_S = 120
WEEK_DAYS = 7
YEARS = 5


def record_simulation(folder: Path, seconds: int) -> list[float]:
    """Samples of the simulated patient and concentrator at 100 Hz."""
    gateway = Gateway(folder / "simulation", simulated(rate_hz=100, wearing="always"))
    with gateway.running("--speed", 2000):
        text = gateway.ctl("record", "-", "--duration", seconds).stdout
    return [float(line.split(",")[1]) for line in text.splitlines()[1:]]


def live(folder: Path) -> Iterator[Figure]:
    """The live daemon at 100 Hz through libiio, after a delivery over TLS"""
    samples = record_simulation(folder, 600)
    authority = Authority(folder)
    with Receiver(authority.server("localhost")) as receiver, IioRig(folder) as rig:
        secret = write_secret(folder)
        hook = {"url": receiver.url, "ca_file": authority.file, "signing_secret_file": secret}
        gateway = Gateway(folder, sensor={"device": "hsc030pa"}, receivers=[hook])
        rig.plug(pressure_sensor(lambda time_s: samples[round(time_s * 100) % len(samples)]))
        with gateway.running(wrap=rig.command):
            assert gateway.process
            gateway.ctl("test-alert")
            wait_for(lambda: bool(gateway.ask("status")["last_rate"]), "a rate")
            before = usage_of(gateway.process.pid)
            time.sleep(LIVE_S)
            after = usage_of(gateway.process.pid)
    yield Figure("share of one core", 100 * (after.cpu_s - before.cpu_s) / LIVE_S, "%", 0.05)
    yield Figure("wake-ups", (after.wake_ups - before.wake_ups) / LIVE_S, "/s", 3)
    yield Figure("anonymous memory", after.anonymous_mib, "MiB", 4)


def writes(folder: Path) -> Iterator[Figure]:
    """A simulated week on this disk, with a receiver"""
    with Receiver() as receiver:
        gateway = Gateway(folder, simulated(days=WEEK_DAYS), receivers=[{"url": receiver.url}])
        with gateway.running("--stay"):
            assert gateway.process
            gateway.wait_for_log("source_ended")
            wait_for(lambda: len(receiver.accepted()) >= 3 * WEEK_DAYS, "every summary")
            written = field(Path(f"/proc/{gateway.process.pid}/io"), "write_bytes")
    assert written > 0, f"{folder} is on no disk that counts writes"
    yield Figure("written to storage a day", written / MIB / WEEK_DAYS, "MiB", 5)


def usage_after(gateway: Gateway, days: int) -> Usage:
    """Files are counted at their fewest, since a delivery holds a few for a moment."""
    assert gateway.process
    while len(gateway.lines("slot_closed")) < 3 * days:
        assert gateway.process.poll() is None, gateway.log()[-2000:]
        time.sleep(1)
    looks = []
    for _ in range(20):
        looks.append(usage_of(gateway.process.pid))
        time.sleep(0.02)
    return min(looks, key=lambda usage: usage.open_files)


def years(_: Path) -> Iterator[Figure]:
    """Five simulated years with a receiver; this takes several minutes"""
    days = YEARS * 365 + 1
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder, Receiver() as receiver:
        gateway = Gateway(Path(folder), simulated(days=days), receivers=[{"url": receiver.url}])
        with gateway.running("--stay"):
            month, year, end = (usage_after(gateway, day) for day in (60, 425, days))
            size = sum(file.stat().st_size for file in gateway.database.parent.iterdir())
    yield Figure("database with its log", size / MIB, "MiB", 20)
    yield Figure(
        "memory gained in a year from day 60", year.anonymous_mib - month.anonymous_mib, "MiB", 0.25
    )
    yield Figure("memory gained in the rest", end.anonymous_mib - year.anonymous_mib, "MiB", 0.25)
    yield Figure("open files gained", end.open_files - month.open_files, "", 0)
