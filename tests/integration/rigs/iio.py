"""Fake IIO devices and LEDs under the real libiio.

A folder stands in for /sys and /dev, and a thread for each device does what the kernel would:

    with IioRig(tmp_path, speed=50) as rig:
        sensor = rig.plug(pressure_sensor(lambda time_s: 20 * math.sin(time_s)))
        run(*rig.command(BREATHD, "--config", config))

The command keeps the network, so it reaches a test's servers on loopback.
"""

import contextlib
import functools
import os
import select
import shutil
import struct
import subprocess
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Iterator

import pytest

from rigs.programs import wait_for

Wave = Callable[[float], float]  # from the seconds since the device's first sample

TICK_S = 0.01
UNSHARE = ["unshare", "--user", "--map-root-user", "--mount"]
ENTER = """
mount --rbind /dev "$0/real-dev" && mount --bind "$0/dev" /dev && mount --bind "$0/sys" /sys &&
exec "$@"
"""


@dataclass
class Channel:
    id: str
    counts: Wave
    scale: float = 1
    offset: float = 0
    bits: int = 24
    signed: bool = True
    big_endian: bool = False
    shift: int = 0
    attributes: dict[str, str] = field(default_factory=dict)

    def count(self, time_s: float) -> int:
        lowest = -(1 << self.bits - 1) if self.signed else 0
        return max(lowest, min(lowest + (1 << self.bits) - 1, round(self.counts(time_s))))

    def scan_type(self) -> str:
        order, sign = "be" if self.big_endian else "le", "s" if self.signed else "u"
        return f"{order}:{sign}{self.bits}/32>>{self.shift}"

    def word(self, time_s: float) -> bytes:
        bits = (self.count(time_s) & (1 << self.bits) - 1) << self.shift
        return struct.pack(">I" if self.big_endian else "<I", bits)


@dataclass
class Device:
    """`lost`, `silent` and the channels' waves may be changed while it is plugged in."""

    name: str
    channels: list[Channel]
    buffered: bool = True
    timestamps: bool = True
    address: str = ""  # of its chip on a bus, such as 1-0048
    follows: "Device | None" = None  # each stream starts at the time at which that one's did
    clock_error: float = 0  # how much faster than its trigger it samples, as a share
    lost: Callable[[float], bool] = lambda time_s: False
    silent: bool = False
    fed_s: float = 0  # how far its waves have got
    starts: int = 0  # how often its buffer has been started
    started_s: float = 0  # how far its waves had got then
    folder: Path = Path()
    first_s: float | None = None  # CLOCK_MONOTONIC

    def attribute(self, name: str) -> str:
        return read(self.folder / name)


def pressure_sensor(pa: Wave, name: str = "hsc030pa", buffered: bool = True) -> Device:
    """Resolves 0.001 Pa, and clips at 8388 Pa."""
    return Device(name, [Channel("pressure", lambda t: pa(t) * 1000, scale=1e-6)], buffered)


def adc(*millivolts: Wave, name: str = "ad7606", buffered: bool = True, at: str = "") -> Device:
    """With the channels voltage0, voltage1 and so on. Resolves 0.001 mV."""

    def channel(number: int, wave: Wave) -> Channel:
        return Channel(f"voltage{number}", lambda t: wave(t) * 1000, scale=1e-3)

    channels = [channel(*numbered) for numbered in enumerate(millivolts)]
    return Device(name, channels, buffered, address=at)


def read(path: Path) -> str:
    return path.read_text().strip("\0\n")  # libiio ends what it writes with a NUL


def write(path: Path, value: object) -> None:
    """By rename, because libiio takes a file that is still empty for an I/O error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    fresh = path.parents[2] / f".{path.parent.name}.{path.name}"
    fresh.write_text(f"{value}\n")
    fresh.chmod(0o666)
    fresh.replace(path)


def describe(device: Device, folder: Path) -> None:
    files: dict[str, object] = {"name": device.name}
    scan = [(channel.id, channel.scan_type()) for channel in device.channels]
    for channel in device.channels:
        own = {"raw": channel.count(device.fed_s), "scale": channel.scale, "offset": channel.offset}
        for name, value in (*own.items(), *channel.attributes.items()):
            files[f"in_{channel.id}_{name}"] = value
    if device.buffered:
        files |= {"buffer/enable": 0, "buffer/length": 2, "buffer/watermark": 1}
        files |= {"trigger/current_trigger": "", "current_timestamp_clock": "realtime"}
        scan += [("timestamp", "le:s64/64>>0")] if device.timestamps else []
        for index, (name, scan_type) in enumerate(scan):
            for part, value in (("en", 0), ("index", index), ("type", scan_type)):
                files[f"scan_elements/in_{name}_{part}"] = value
    for name, value in files.items():
        write(folder / name, value)


class Driver(threading.Thread):
    """Plays the kernel's part for one device."""

    def __init__(self, rig: "IioRig", device: Device) -> None:
        super().__init__(daemon=True)
        self.rig, self.device = rig, device
        self.node = rig.root / "dev" / device.folder.name
        self.unplugged = threading.Event()
        self.shown: dict[str, int] = {}
        self.stopped: tuple[float, float] | None = None  # its waves' time and the clock's

    def run(self) -> None:
        while not self.unplugged.wait(TICK_S):
            if self.enabled():
                # These come when the reader is gone, or is in the middle of writing an attribute.
                with contextlib.suppress(OSError, ValueError):
                    self.stream()
            else:
                self.show_raw_counts()

    def enabled(self) -> bool:
        return self.device.buffered and self.device.attribute("buffer/enable") == "1"

    def now_s(self) -> float:
        """A wave that was fed faster than real time never goes back, and goes on while it rests."""
        if self.device.first_s is None:
            self.device.first_s = time.monotonic()
            return 0
        rested_s = self.stopped[0] + time.monotonic() - self.stopped[1] if self.stopped else 0
        return max(self.device.fed_s, rested_s, time.monotonic() - self.device.first_s)

    def show_raw_counts(self) -> None:
        if self.device.buffered and self.device.first_s is None and not self.rig.polled:
            return
        self.device.fed_s = self.now_s()
        for channel in self.device.channels:
            count = channel.count(self.device.fed_s)
            if self.shown.get(channel.id) != count:
                self.shown[channel.id] = count
                write(self.device.folder / f"in_{channel.id}_raw", count)

    def stream(self) -> None:
        """Delivers a watermark's worth of scans at a time, as poll() on a real device does."""
        device = self.device
        node = os.open(self.node, os.O_WRONLY | os.O_NONBLOCK)
        try:
            rate_hz = float(read(self.rig.trigger / "sampling_frequency"))
            period_s = 1 / (rate_hz * (1 + device.clock_error))
            scans = int(device.attribute("buffer/watermark"))
            start_s = device.follows.started_s if device.follows else self.now_s()
            pack = self.packer()
            device.starts, device.started_s = device.starts + 1, start_s
            if self.rig.fresh_nodes:
                os.mkfifo(self.rig.root / "node")
                (self.rig.root / "node").rename(self.node)
            began, sent = time.monotonic(), 0
            while self.enabled():
                times = [start_s + (sent + i) * period_s for i in range(scans)]
                due = began + (times[-1] - start_s) / self.rig.speed
                if self.unplugged.wait(max(0, due - time.monotonic())):
                    return
                if not device.silent:
                    self.send(node, b"".join(pack(t) for t in times if not device.lost(t)))
                sent += scans
                device.fed_s = times[-1] + period_s
        finally:
            self.stopped = device.fed_s, time.monotonic()
            os.close(node)

    def packer(self) -> Callable[[float], bytes]:
        device = self.device

        def selected(name: str) -> bool:
            return device.attribute(f"scan_elements/in_{name}_en") == "1"

        channels = [channel for channel in device.channels if selected(channel.id)]
        stamped = device.timestamps and selected("timestamp")
        zero_s = device.first_s or 0
        if device.attribute("current_timestamp_clock") != "monotonic":
            zero_s += time.time() - time.monotonic()
        stamp = struct.Struct("<4xq" if len(channels) % 2 else "<q")

        def pack(time_s: float) -> bytes:
            words = b"".join(channel.word(time_s) for channel in channels)
            return words + stamp.pack(round((zero_s + time_s) * 1e9)) if stamped else words

        return pack

    def send(self, node: int, scans: bytes) -> None:
        while scans and not self.unplugged.is_set():
            if select.select([], [node], [], TICK_S)[1]:
                scans = scans[os.write(node, scans) :]


@functools.cache
def has_user_namespaces() -> bool:
    probe = [*UNSHARE, "mount", "--bind", "/tmp", "/sys"]
    return subprocess.run(probe, capture_output=True).returncode == 0


class IioRig:
    """`speed` feeds buffers that much faster than real time, with timestamps that run ahead of the
    clock; math.inf is as fast as they are read. Set `polled` to poll a device that has a buffer.
    With `fresh_nodes`, a reader that opens a device again at once gets nothing of its last stream.
    """

    def __init__(self, folder: Path, speed: float = 1, polled: bool = False) -> None:
        if not has_user_namespaces():
            pytest.skip("the fake IIO device needs user namespaces, which are not available here")
        self.root, self.speed, self.polled = folder / "iio", speed, polled
        self.fresh_nodes = False
        self.devices = self.root / "sys/bus/iio/devices"
        self.trigger = self.devices / "trigger0"
        self.drivers: list[Driver] = []
        for name in ("sys/class/leds", "dev", "real-dev"):
            (self.root / name).mkdir(parents=True)
        for name in os.listdir("/dev"):
            if not name.startswith("iio:"):
                (self.root / "dev" / name).symlink_to(self.root / "real-dev" / name)
        write(self.trigger / "name", "breathd")
        write(self.trigger / "sampling_frequency", 100)

    def __enter__(self) -> "IioRig":
        return self

    def __exit__(self, *exception: object) -> None:
        for driver in self.drivers:
            driver.unplugged.set()
            driver.join()

    def command(self, *words: object) -> list[str]:
        """Runs the words where /sys and /dev are the rig's. The process id stays the command's."""
        return [*UNSHARE, "sh", "-c", ENTER, str(self.root), *map(str, words)]

    def plug(self, device: Device) -> Device:
        """Also plugs it in again. Its waves have gone on meanwhile."""
        names = (f"iio:device{number}" for number in range(len(self.drivers) + 1))
        device.folder = next(self.devices / n for n in names if not (self.devices / n).exists())
        driver = Driver(self, device)
        os.mkfifo(driver.node)
        driver.node.chmod(0o666)
        describe(device, self.root / "arriving")
        if device.address:
            chip = self.root / "sys/devices" / device.address
            chip.mkdir(parents=True, exist_ok=True)
            (self.root / "arriving").rename(chip / device.folder.name)
            device.folder.symlink_to(f"../../../devices/{device.address}/{device.folder.name}")
        else:
            (self.root / "arriving").rename(device.folder)
        self.drivers.append(driver)
        driver.start()
        return device

    def unplug(self, device: Device) -> None:
        driver = next(driver for driver in self.drivers if driver.device is device)
        driver.unplugged.set()
        driver.join()
        self.drivers.remove(driver)
        driver.node.unlink()
        folder = device.folder.resolve()
        if device.address:
            device.folder.unlink()
        shutil.rmtree(folder.rename(self.root / "leaving"))

    def add_led(self, name: str) -> Path:
        """Returns its brightness file."""
        brightness = self.root / "sys/class/leds" / name / "brightness"
        write(brightness, 0)
        return brightness

    @contextlib.contextmanager
    def iiod(self) -> Iterator[tuple["subprocess.Popen[bytes]", list[str]]]:
        """Gives the server, and the words that run a command where it is at 127.0.0.1.

        iiod listens on every address and announces itself, so it gets a network of its own.
        """
        serve = "mount -t tmpfs none /run && ip link set lo up && exec /usr/sbin/iiod"
        with subprocess.Popen(self.command("unshare", "--net", "sh", "-c", serve)) as server:
            try:
                process = Path(f"/proc/{server.pid}")
                wait_for(lambda: read(process / "comm") == "iiod", "iiod to start")
                sockets = list(process.glob("net/tcp*"))
                wait_for(lambda: any(":76DF " in read(s) for s in sockets), "iiod to listen")
                enter = ["nsenter", "--user", "--net", "--preserve-credentials"]
                yield server, [*enter, f"--target={server.pid}"]
            finally:
                server.kill()
