#!/usr/bin/python3
"""Runs in the virtual machine: plays an ADS1015, uses the package on it, and tells what it saw."""

import contextlib
import ctypes
import fcntl
import json
import math
import os
import random
import re
import struct
import subprocess
import threading
import time
from datetime import datetime
from pathlib import Path
from typing import Any, Callable

RATE_BPM = 18
DEVICE = Path("/sys/bus/iio/devices/iio:device0")
BUS = Path("/sys/bus/i2c/devices/i2c-0")
ADDRESS = 0x48
I2C_SLAVE_FORCE, I2C_SMBUS, I2C_SMBUS_WORD_DATA = 0x0706, 0x0720, 3
CONVERSION, SETTINGS = 0, 1  # the chip's registers
SINGLE_SHOT, AFTER_RESET = 0x0100, 0x8583  # in the second
CHIP = BUS / "0-0048"
STUB_ADDRESS = Path("/sys/module/i2c_stub/parameters/chip_addr")
LAMP = Path("/sys/class/leds/input0::capslock/brightness")
SIGNAL = "role=signal device=ads1015 channel=voltage0"
CONFIG = """
sensor: {device: ads1015, channel: voltage0, gain: 0.1, offset: 1000}
trust_clock: always
lamp: {led: "input0::capslock"}
modbus: {device: /dev/ttyS2, registers: {purity: {address: 0}}}
"""


def shell(script: str) -> str:
    command = ["sh", "-c", f"exec 2>&1\n{script}"]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout.strip()


def tell(name: str, seen: object) -> None:
    with open("/dev/ttyS1", "w") as port:
        print(json.dumps([name, seen]), file=port)


class Registers:
    """The stub's, reached beside the kernel's driver."""

    def __init__(self, address: int = ADDRESS) -> None:
        self.bus = os.open("/dev/i2c-0", os.O_RDWR)
        fcntl.ioctl(self.bus, I2C_SLAVE_FORCE, address)
        self.word = ctypes.create_string_buffer(34)

    def transfer(self, reading: bool, register: int) -> None:
        data = ctypes.addressof(self.word)
        request = struct.pack("BBIP", reading, register, I2C_SMBUS_WORD_DATA, data)
        fcntl.ioctl(self.bus, I2C_SMBUS, request)

    def write(self, register: int, value: int) -> None:
        struct.pack_into(">H", self.word, 0, value)
        self.transfer(False, register)

    def is_converting(self) -> bool:
        self.transfer(True, SETTINGS)
        return not struct.unpack_from(">H", self.word)[0] & SINGLE_SHOT

    def reset(self) -> None:
        """What the chip does when its supply comes back."""
        self.write(SETTINGS, AFTER_RESET)
        self.write(CONVERSION, 0)


def breathe() -> None:
    """While the chip converts, it reads 1000 mV, give or take 200. No two breaths are as long."""
    chip, lengths = Registers(), random.Random(1)
    start_s, length_s = time.monotonic(), 0.0
    while True:
        now_s = time.monotonic()
        while now_s >= start_s + length_s:
            start_s, length_s = start_s + length_s, 60 / RATE_BPM * lengths.uniform(0.88, 1.12)
        millivolts = 1000 + 200 * math.sin(2 * math.pi * (now_s - start_s) / length_s)
        with contextlib.suppress(OSError):  # the cable is out
            if chip.is_converting():
                chip.write(CONVERSION, round(millivolts) << 4)
        time.sleep(0.02)


def plug() -> None:
    (BUS / "new_device").write_text(f"ads1015 {ADDRESS}")
    shell("udevadm settle")


def capture(settings: str) -> object:
    """The IIO source by itself, as the service's user."""
    text = shell(f"setpriv --reuid=breathd --regid=breathd --clear-groups read_sensor {settings}")
    return [json.loads(line) if line[0] == "{" else line for line in text.splitlines()]


def unit(name: str) -> str:
    return shell(f"systemctl show --value --property={name} breathd")


def eventually(look: Callable[[], str], pattern: str) -> str:
    """What `look` gives once it matches, or after ten minutes."""
    for _ in range(120):
        if re.search(pattern, seen := look()):
            break
        time.sleep(5)
    return seen


def status(pattern: str) -> str:
    return eventually(lambda: unit("StatusText"), pattern)


def cost(process: str) -> tuple[int, int]:
    """Nanoseconds on the processor, and wake-ups, of all its threads."""
    rows = [path.read_text().split() for path in Path("/proc", process).glob("task/*/schedstat")]
    statuses = "".join(path.read_text() for path in Path("/proc", process).glob("task/*/status"))
    sleeps = re.findall(r"^voluntary_ctxt_switches:\s*(\d+)", statuses, re.MULTILINE)
    return sum(int(row[0]) for row in rows), sum(map(int, sleeps))


def daemon_status() -> Any:
    return json.loads(shell("breathctl status --format json 2>/dev/null"))


def seconds_to_a_fresh_rate() -> float | None:
    """Until a phase that began after now has a rate, with no fault. None after five minutes."""
    began_s = time.time()
    while time.time() - began_s < 300:
        time.sleep(5)
        seen = daemon_status()
        rate_s = datetime.fromisoformat(seen["last_rate"]["time"]).timestamp()
        if rate_s > began_s + 30 and not [f for f in seen["faults"] if "sensor" in f["code"]]:
            return time.time() - began_s
    return None


def dip_the_supply() -> None:
    chip = Registers()
    chip.reset()
    time.sleep(5)
    frozen = not chip.is_converting()
    tell("dip", {"frozen": frozen, "back_after_s": seconds_to_a_fresh_rate()})


def pull_the_cable(seconds: int) -> object:
    """The stub answers at another address meanwhile, so every transfer to the chip fails."""
    STUB_ADDRESS.write_text(str(ADDRESS + 1))
    Registers(ADDRESS + 1).reset()
    gave_up, end_s = False, time.monotonic() + seconds
    while time.monotonic() < end_s:
        time.sleep(0.2)
        gave_up |= (CHIP / "power/runtime_status").read_text() == "error\n"
        gave_up |= not (CHIP / "driver").exists()
    lost = "sensor_lost" in unit("StatusText")
    STUB_ADDRESS.write_text(str(ADDRESS))
    return {"gave_up": gave_up, "lost": lost, "back_after_s": seconds_to_a_fresh_rate()}


def start_ntpsec() -> None:
    """With no network, so it never reaches a server."""
    Path("/etc/ntp.conf").write_text("server 127.0.0.2\n")
    Path("/etc/breathd/breathd.yaml").write_text(CONFIG.replace("trust_clock: always", ""))
    libraries = "LD_LIBRARY_PATH=/opt/ntpsec/usr/lib/x86_64-linux-gnu"
    shell(f"{libraries} /opt/ntpsec/usr/sbin/ntpd -c /etc/ntp.conf >/dev/null 2>&1; sleep 5")
    tell("timedatectl", shell("timedatectl show --value --property=NTPSynchronized"))
    shell("rm /var/lib/breathd/*; systemctl start breathd")
    tell("ntpsec", {"trusted": daemon_status()["clock_trusted"]})
    tell("ntpsec_doctor", shell("breathctl doctor --no-wait"))


def use_the_service() -> None:
    Path("/etc/breathd/breathd.yaml").write_text(CONFIG)
    shell("systemctl start breathd")
    tell("status", status("/min"))
    process = unit("MainPID")
    tell("user", shell(f"ps -o user= {process}"))
    tell("clock", (DEVICE / "current_timestamp_clock").read_text().strip())
    tell("second_reader", capture(SIGNAL))

    before = cost(process)
    time.sleep(60)
    used_ns, wakeups = (now - then for now, then in zip(cost(process), before))
    tell("cost", {"cpu_percent": used_ns / 60e7, "wakeups_per_s": wakeups / 60})
    tell("doctor", shell("breathctl doctor || true"))
    tell("source", daemon_status()["source"])

    shell(f"kill -KILL {process}; sleep 1")
    tell("buffer_after_kill", (DEVICE / "buffer/enable").read_text().strip())
    eventually(lambda: unit("MainPID"), f"^(?!0$|{process}$)")
    tell("status_after_kill", status("/min"))

    process = unit("MainPID")
    (BUS / "delete_device").write_text(str(ADDRESS))
    tell("status_unplugged", status("sensor_lost"))
    tell("lamp", eventually(LAMP.read_text, "1").strip())
    plug()
    tell("status_replugged", status("/min(?!.*sensor_lost)"))
    dip_the_supply()
    tell("cable", pull_the_cable(15))
    tell("cable_for_long", pull_the_cable(70))
    tell("same_process", unit("MainPID") == process)
    shell("systemctl stop breathd")
    tell("journal", shell("journalctl --output=cat --identifier=breathd"))


def main() -> None:
    shell(f"modprobe i2c-dev; insmod /opt/i2c-stub.ko chip_addr={ADDRESS}; modprobe ti-ads1015")
    plug()
    # A real chip converts as it wakes. The stub would read 0 V until breathe() next has its turn.
    Registers().write(CONVERSION, 1000 << 4)
    threading.Thread(target=breathe, daemon=True).start()
    tell("install", shell("dpkg --install /opt/breathd.deb"))
    tell("sensors", shell("breathctl sensors"))
    use_the_service()
    tell("fast", capture(f"rate_hz=1000 seconds=5 {SIGNAL}"))
    tell("prompt", capture(f"rate_hz=500 latency_s=0.004 seconds=1 {SIGNAL}"))
    tell("two", capture(f"seconds=2 {SIGNAL} role=thorax device=ads1015 channel=voltage1"))
    start_ntpsec()


if __name__ == "__main__":
    main()
