"""Runs in the virtual machine: a new oximeter of one kind on the second controller.

It sends the frame in the file FRAME, and is out of range while there is no such file.
"""

import os
import sys
from pathlib import Path
from typing import Any

import dbus
from dbus.mainloop.glib import DBusGMainLoop
from dbusmock import mockobject
from gi.repository import GLib

from rigs import oximeters

FRAME = Path("/run/frame")
INTERVAL_S = 8  # a real one sends several times as often
ADAPTER = "/org/bluez/hci1"
CHARACTERISTIC = "org.bluez.GattCharacteristic1"
FLAGS = {
    oximeters.CONTINUOUS: ["notify"],
    oximeters.SPOT_CHECK: ["indicate", "encrypt-indicate"],
    oximeters.RING_ANSWERS: ["notify"],
    oximeters.RING_REQUESTS: ["write-without-response"],
    oximeters.BATTERY_LEVEL: ["read"],
}


class Oximeter:
    def __init__(self, kind: str) -> None:
        self.kind, self.advertising = kind, False
        self.bus = dbus.SystemBus(mainloop=DBusGMainLoop())
        self.root = mockobject.DBusMockObject(self.bus, "/gatt", "test.Root", {}, os.devnull, True)
        service, characteristics = oximeters.KINDS[kind]
        self.add_service("/gatt/main", service, characteristics)
        if kind != "ring":
            self.add_service("/gatt/battery", oximeters.BATTERY, [oximeters.BATTERY_LEVEL])
        announced = {"Type": "peripheral", "Discoverable": True}
        announced["ServiceUUIDs"] = dbus.Array([service], "s")
        self.root.AddObject("/advertisement", "org.bluez.LEAdvertisement1", announced, [])
        consent = [("RequestAuthorization", "o", "", ""), ("RequestConfirmation", "ou", "", "")]
        self.root.AddObject("/agent", "org.bluez.Agent1", {}, consent)

        for gateway in self.gateways():  # a bond of its predecessor's would refuse a new one
            self.call(ADAPTER, "Adapter1", "RemoveDevice", "o", gateway)
        self.call(ADAPTER, "GattManager1", "RegisterApplication", "oa{sv}", "/gatt", {})
        if kind == "spot_check":  # bluetoothd has one default agent for both controllers
            agent = ("/org/bluez", "AgentManager1")
            self.call(*agent, "RegisterAgent", "os", "/agent", "NoInputNoOutput")
            self.call(*agent, "RequestDefaultAgent", "o", "/agent")

    def call(self, path: str, interface: str, method: str, types: str, *arguments: object) -> None:
        call = ("org.bluez", path, f"org.bluez.{interface}", method, types, arguments)
        self.bus.call_async(*call, lambda: None, lambda error: print(method, error, flush=True))

    def gateways(self) -> list[str]:
        manager = "org.freedesktop.DBus.ObjectManager"
        objects = self.bus.call_blocking("org.bluez", "/", manager, "GetManagedObjects", "", [])
        devices = (path for path in objects if "org.bluez.Device1" in objects[path])
        return [path for path in devices if path.startswith(ADAPTER)]

    def add_service(self, path: str, service: str, characteristics: list[str]) -> None:
        self.root.AddObject(path, "org.bluez.GattService1", {"UUID": service, "Primary": True}, [])
        methods: list[Any] = [
            (name, "", "", "") for name in ("StartNotify", "StopNotify", "Confirm")
        ]
        methods += [("ReadValue", "a{sv}", "ay", "ret = [55]")]
        methods += [("WriteValue", "aya{sv}", "", lambda _, value, how: self.take(bytes(value)))]
        for number, uuid in enumerate(characteristics):
            properties = {"UUID": uuid, "Service": dbus.ObjectPath(path)}
            properties |= {"Flags": dbus.Array(FLAGS[uuid], "s"), "Value": dbus.Array([], "y")}
            self.root.AddObject(f"{path}/char{number}", CHARACTERISTIC, properties, methods)

    def send(self) -> None:
        characteristic = mockobject.objects["/gatt/main/char0"]
        for part in oximeters.notifications(FRAME.read_bytes()):
            characteristic.UpdateProperties(CHARACTERISTIC, {"Value": dbus.Array(part, "y")})

    def take(self, request: bytes) -> None:
        if request == oximeters.RING_REQUEST and FRAME.exists():
            self.send()

    def leave(self) -> None:
        self.call(
            ADAPTER, "LEAdvertisingManager1", "UnregisterAdvertisement", "o", "/advertisement"
        )
        for gateway in self.gateways():
            self.call(gateway, "Device1", "Disconnect", "")

    def tick(self) -> bool:
        in_range = FRAME.exists()
        if in_range and not self.advertising:
            manager = (ADAPTER, "LEAdvertisingManager1")
            self.call(*manager, "RegisterAdvertisement", "oa{sv}", "/advertisement", {})
        elif self.advertising and not in_range:
            self.leave()
        elif in_range and self.kind != "ring":
            self.send()
        self.advertising = in_range
        return True


if __name__ == "__main__":
    oximeter = Oximeter(sys.argv[1])
    oximeter.tick()
    GLib.timeout_add(INTERVAL_S * 1000, oximeter.tick)
    GLib.MainLoop().run()
