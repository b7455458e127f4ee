"""The daemon: live through libiio, and over simulated days and years."""

import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Callable, Iterator

from figure import MIB, Figure, Usage, field, usage_of
from rigs.bluetooth import Bluetooth
from rigs.daemon import Gateway, simulated
from rigs.flow import FLOW_AT, FLOW_SENSOR, flow_mv, record_waves
from rigs.iio import Device, IioRig, adc, pressure_sensor
from rigs.oximeters import continuous, ring_answer
from rigs.programs import wait_for
from rigs.receiver import Receiver, write_secret
from rigs.tls import Authority

LIVE_S = 120
WEEK_DAYS = 7
YEARS = 5


@contextmanager
def live_gateway(
    folder: Path, sensor: dict[str, object], devices: list[Device]
) -> Iterator[Gateway]:
    authority = Authority(folder)
    with Receiver(authority.server("localhost")) as receiver, IioRig(folder) as rig:
        secret = write_secret(folder)
        hook = {"url": receiver.url, "ca_file": authority.file, "signing_secret_file": secret}
        gateway = Gateway(folder, sensor=sensor, receivers=[hook])
        start_s = time.monotonic()
        for device in devices:
            rig.plug(device).first_s = start_s
        with gateway.running(wrap=rig.command):
            gateway.ctl("test-alert")
            wait_for(lambda: bool(gateway.ask("status")["last_rate"]), "a rate")
            yield gateway


def cost(gateway: Gateway, each_second: Callable[[], object] = lambda: None) -> tuple[float, ...]:
    """Its share of one core in percent, its wake-ups a second, and its anonymous memory in MiB."""
    assert gateway.process
    before, start_s = usage_of(gateway.process.pid), time.monotonic()
    for second in range(LIVE_S):
        each_second()
        time.sleep(max(0, start_s + second + 1 - time.monotonic()))
    after = usage_of(gateway.process.pid)
    assert gateway.ask("status")["faults"] == []
    percent = 100 * (after.cpu_s - before.cpu_s) / LIVE_S
    return percent, (after.wake_ups - before.wake_ups) / LIVE_S, after.anonymous_mib


def measure_live(
    folder: Path, sensor: dict[str, object], devices: list[Device], most_percent: float
) -> Iterator[Figure]:
    with live_gateway(folder, sensor, devices) as gateway:
        percent, wake_ups, memory_mib = cost(gateway)
    yield Figure("share of one core", percent, "%", most_percent)
    yield Figure("wake-ups", wake_ups, "/s", 1 + 2 * len(devices))
    yield Figure("anonymous memory", memory_mib, "MiB", 4)


def live(folder: Path) -> Iterator[Figure]:
    """The live daemon at 100 Hz through libiio, after a delivery over TLS"""
    (pressure,) = record_waves(folder, 600, 100)
    yield from measure_live(folder, {"device": "hsc030pa"}, [pressure_sensor(pressure)], 0.05)


def live_flow(folder: Path) -> Iterator[Figure]:
    """The same, with a flow sensor on a second device"""
    pressure, flow = record_waves(folder, 600, 100, flow_sensor=True)
    chip = adc(lambda time_s: flow_mv(flow(time_s)), name="ads1015", at=FLOW_AT)
    sensor: dict[str, object] = {"device": "hsc030pa", "channels": {"oxygen_flow": FLOW_SENSOR}}
    yield from measure_live(folder, sensor, [pressure_sensor(pressure), chip], 0.08)


def live_adcs(folder: Path) -> Iterator[Figure]:
    """The same, with each sensor on an ADS1115 that is read at 400 Hz"""
    pressure, flow = record_waves(folder, 600, 100, flow_sensor=True)
    chips = [
        adc(lambda time_s: 1650 + pressure(time_s), name="ads1015", at="1-0048"),
        adc(lambda time_s: flow_mv(flow(time_s)), name="ads1015", at=FLOW_AT),
    ]
    sensor = {
        "device": "1-0048",
        "gain": 1,
        "offset": 1650,
        "channels": {"oxygen_flow": FLOW_SENSOR},
    }
    yield from measure_live(folder, sensor, chips, 0.08)


def oximeter(folder: Path) -> Iterator[Figure]:
    """The live daemon with a Bluetooth oximeter, on a mock of bluetoothd"""
    cases = [
        ("continuous at 1 Hz", "continuous", True),
        ("O2Ring", "ring", True),
        ("out of range", "ring", False),
    ]
    (pressure,) = record_waves(folder, 600, 100)
    live_daemon = live_gateway(folder, {"device": "hsc030pa"}, [pressure_sensor(pressure)])
    with Bluetooth() as bluetooth, live_daemon as gateway:
        bluetooth.start_bluez()
        for number, (case, kind, worn) in enumerate(cases):
            address = f"C4:7F:51:02:9A:{number:02}"
            bluetooth.do("add", address, kind, "Oximeter")
            bluetooth.do("change", address, {"in_range": worn, "answer": ring_answer(94, 70)})
            gateway.ctl("oximeter", "pair", address, "--wait=0")
            frame = continuous(94, 70) if kind == "continuous" else b""
            percent, _, memory_mib = cost(gateway, lambda: bluetooth.do("notify", address, frame))
            assert gateway.ask("status")["oximeter"]["worn"] == worn
            yield Figure(f"{case}: share of one core", percent, "%", 0.15)
            yield Figure(f"{case}: anonymous memory", memory_mib, "MiB", 5)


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
