#!/usr/bin/python3
"""Runs in the virtual machine: plays an ADS1015, uses the package on it, and writes what it saw."""

import ctypes
import fcntl
import json
import math
import os
import re
import struct
import subprocess
import threading
import time
from pathlib import Path
from typing import Callable

RATE_BPM = 18
DEVICE = Path("/sys/bus/iio/devices/iio:device0")
BUS = Path("/sys/bus/i2c/devices/i2c-0")
ADDRESS = 0x48
I2C_SLAVE_FORCE, I2C_SMBUS, I2C_SMBUS_WORD_DATA = 0x0706, 0x0720, 3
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


def breathe() -> None:
    """Keeps the stub's conversion register at 1000 mV, give or take 200."""
    bus = os.open("/dev/i2c-0", os.O_RDWR)
    fcntl.ioctl(bus, I2C_SLAVE_FORCE, ADDRESS)
    word = ctypes.create_string_buffer(34)
    request = struct.pack("BBIP", 0, 0, I2C_SMBUS_WORD_DATA, ctypes.addressof(word))
    while True:
        now_s = time.monotonic()
        breaths = now_s * RATE_BPM / 60 + 0.1 * math.sin(now_s / 2.3)  # only a machine is regular
        millivolts = 1000 + 200 * math.sin(2 * math.pi * breaths)
        struct.pack_into(">h", word, 0, round(millivolts) << 4)
        fcntl.ioctl(bus, I2C_SMBUS, request)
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
    tell("source", json.loads(shell("breathctl status --format json"))["source"])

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
    tell("same_process", unit("MainPID") == process)
    shell("systemctl stop breathd")
    tell("journal", shell("journalctl --output=cat --identifier=breathd"))


def main() -> None:
    shell(f"modprobe i2c-dev; modprobe i2c-stub chip_addr={ADDRESS}; modprobe ti-ads1015")
    plug()
    threading.Thread(target=breathe, daemon=True).start()
    tell("install", shell("dpkg --install /opt/breathd.deb"))
    tell("sensors", shell("breathctl sensors"))
    use_the_service()
    tell("fast", capture(f"rate_hz=1000 seconds=5 {SIGNAL}"))
    tell("prompt", capture(f"rate_hz=500 latency_s=0.004 seconds=1 {SIGNAL}"))
    tell("two", capture(f"seconds=2 {SIGNAL} role=thorax device=ads1015 channel=voltage1"))


if __name__ == "__main__":
    main()
