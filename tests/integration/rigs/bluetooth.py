"""A private system bus with a mock of bluetoothd on it. The machine's own bus is never used.

    with Bluetooth() as bluetooth:        # programs that start in here find this bus
        bluetooth.start_bluez()
        bluetooth.do("add", ADDRESS, "ring", "O2Ring 1234")     # any method of mock_bluez.Radio
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from unittest import mock

import dbus

from rigs.programs import DEADLINE_S, wait_for

BUS = ("org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus")
BUS_CONFIG = """<busconfig>
  <listen>{address}</listen>
  <policy context="default">
    <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
  </policy>
</busconfig>"""


def end(process: subprocess.Popen[bytes] | None) -> None:
    if process:
        process.kill()
        process.wait()


class Bluetooth:
    def __init__(self) -> None:
        self.folder = tempfile.TemporaryDirectory(prefix="breathd-")
        self.address = f"unix:path={self.folder.name}/bus"
        self.environment = mock.patch.dict(os.environ, DBUS_SYSTEM_BUS_ADDRESS=self.address)
        self.bus: subprocess.Popen[bytes] | None = None
        self.bluez: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Bluetooth":
        self.environment.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop_bus()
        self.environment.stop()
        self.folder.cleanup()

    def start_bus(self) -> None:
        config = Path(self.folder.name, "bus.conf")
        config.write_text(BUS_CONFIG.format(address=self.address))
        command = ["dbus-daemon", "--nofork", "--print-address", f"--config-file={config}"]
        self.bus = subprocess.Popen(command, stdout=subprocess.PIPE)
        assert self.bus.stdout
        with self.bus.stdout:
            self.bus.stdout.readline()
        self.connection = dbus.bus.BusConnection(self.address)
        self.connection.set_exit_on_disconnect(False)

    def stop_bus(self) -> None:
        self.stop_bluez()
        end(self.bus)
        self.bus = None

    def start_bluez(self, with_adapter: bool = True) -> None:
        """It knows of no device. The bus is started first, if need be."""
        if not self.bus:
            self.start_bus()
        template = Path(__file__).with_name("mock_bluez.py")
        self.bluez = subprocess.Popen(
            [sys.executable, "-m", "dbusmock", "--system", "--template", str(template)],
            env={**os.environ, "PYTHONPATH": str(template.parents[1])},
            stdout=subprocess.DEVNULL,
        )
        wait_for(lambda: bool(self.connection.name_has_owner("org.bluez")), "the mock")
        if with_adapter:
            self.do("plug")

    def stop_bluez(self) -> None:
        """As in a crash: it says nothing first."""
        if self.bluez:
            end(self.bluez)
            wait_for(lambda: not self.connection.name_has_owner("org.bluez"), "the mock's end")
        self.bluez = None

    def call(self, *call: object) -> Any:
        return self.connection.call_blocking(*call, timeout=DEADLINE_S)

    def do(self, method: str, *arguments: object) -> Any:
        """Bytes are passed in hexadecimal."""
        text = json.dumps(arguments, default=bytes.hex)
        return json.loads(self.call("org.bluez", "/", "test.Radio", "Do", "ss", [method, text]))

    def name_of(self, pid: int) -> str:
        """Of a process on the bus."""
        for name in self.connection.list_names():
            if name[0] == ":" and self.call(*BUS, "GetConnectionUnixProcessID", "s", [name]) == pid:
                return str(name)
        raise LookupError(f"process {pid} is not on the bus")

    def ping(self, name: str) -> None:
        """Returns once that program has dealt with all that was sent to it before."""
        self.call(name, "/", "org.freedesktop.DBus.Peer", "Ping", "", [])

    def nudge(self, name: str) -> None:
        """Has that program look at its calls' deadlines: a skip of its clock fires no timer."""
        message = dbus.lowlevel.SignalMessage("/", "test.Radio", "Nudge")
        message.set_destination(name)
        self.connection.send_message(message)
        self.connection.flush()
