"""A dbusmock template: its bluez5, with the scanning, connections and GATT that that lacks.

A test calls the methods of `Radio` through rigs/bluetooth.py.
"""

import json
from typing import Any

import dbus
from dbusmock import mockobject
from dbusmock.templates import bluez5
from gi.repository import GLib

from rigs.oximeters import KINDS, RING_REQUEST, notifications

BUS_NAME, MAIN_OBJ, SYSTEM_BUS, IS_OBJECT_MANAGER = "org.bluez", "/", True, True
ADAPTER, DEVICE = bluez5.ADAPTER_IFACE, bluez5.DEVICE_IFACE
CHARACTERISTIC = "org.bluez.GattCharacteristic1"


def refusal(text: str) -> Exception:
    error: Exception = dbus.exceptions.DBusException(text, name="org.bluez.Error.Failed")
    return error


class Peripheral:
    def __init__(self, radio: "Radio", address: str, kind: str, name: str) -> None:
        self.radio, self.address, self.name = radio, address, name
        self.service, self.characteristics = KINDS[kind]
        self.path = f"/org/bluez/hci0/dev_{address.replace(':', '_')}"
        self.in_range, self.refuses, self.notifying = True, False, False
        self.answer, self.battery, self.signal_dbm = "", None, -60
        self.has_moved_services = False  # since bluetoothd read them
        self.has_keys = False
        self.requests_to_lose = 0

    @property
    def device(self) -> Any:
        return mockobject.objects.get(self.path)

    def show_signal(self, heard: bool) -> None:
        if heard and not self.device:
            bluez5.AddDevice(self.radio.mock, "hci0", self.address, self.name)
            self.device.props[DEVICE]["UUIDs"] = dbus.Array([self.service], signature="s")
            self.device.AddMethod(DEVICE, "Connect", "", "", lambda _: self.connect())
            self.device.AddMethod(DEVICE, "Disconnect", "", "", lambda _: self.disconnect())
        if heard:
            self.device.props[DEVICE]["RSSI"] = dbus.Int16(0)
            self.device.UpdateProperties(DEVICE, {"RSSI": dbus.Int16(self.signal_dbm)})
        elif self.device:
            self.device.props[DEVICE].pop("RSSI", None)

    def set(self, **flags: bool) -> None:
        self.device.UpdateProperties(DEVICE, {k: dbus.Boolean(v) for k, v in flags.items()})

    def connect(self) -> None:
        self.radio.calls.append(f"Connect {self.address}")
        if self.refuses or not self.in_range:
            raise refusal("le-connection-abort-by-local")
        self.set(Connected=True, Paired=self.has_keys)
        GLib.idle_add(self.resolve)  # the characteristics come after Connect has returned

    def resolve(self) -> None:
        methods = [
            ("StartNotify", "", "", lambda _: self.subscribe()),
            ("WriteValue", "aya{sv}", "", lambda _, value, options: self.take(bytes(value))),
        ]
        for number, uuid in enumerate(self.characteristics):
            path = f"{self.path}/service0001/char{number:04}"
            if path not in mockobject.objects:
                properties = {"UUID": uuid, "Value": dbus.Array([], signature="y")}
                self.radio.mock.AddObject(path, CHARACTERISTIC, properties, methods)
        if self.battery is not None:
            self.device.props["org.bluez.Battery1"] = {"Percentage": dbus.Byte(self.battery)}
        self.set(ServicesResolved=True)

    def subscribe(self) -> None:
        if self.requests_to_lose:
            self.requests_to_lose -= 1
            self.disconnect()
            raise refusal("Operation failed with ATT error: 0x0e")
        if self.has_moved_services:
            raise refusal("Operation failed with ATT error: 0x01")
        self.notifying = True

    def disconnect(self) -> None:
        self.notifying = False
        if self.device:
            self.set(Connected=False, ServicesResolved=False)

    def take(self, request: bytes) -> None:
        if request == RING_REQUEST:
            self.notify(self.answer)

    def notify(self, data: str) -> None:
        for part in notifications(bytes.fromhex(data)) if self.notifying else []:
            characteristic = mockobject.objects[f"{self.path}/service0001/char0000"]
            characteristic.UpdateProperties(CHARACTERISTIC, {"Value": dbus.Array(part, "y")})


class Radio:
    def __init__(self, mock: Any) -> None:
        self.mock, self.scanning = mock, False
        self.peripherals: dict[str, Peripheral] = {}
        self.calls: list[str] = []
        self.requests = 0
        mock.connection.add_message_filter(self.note)

    def note(self, _: Any, message: Any) -> Any:
        self.requests += message.get_interface() != "test.Radio"
        return dbus.lowlevel.HANDLER_RESULT_NOT_YET_HANDLED

    def count_requests(self) -> int:
        return self.requests

    def plug(self, powered: bool = True) -> None:
        adapter = mockobject.objects[bluez5.AddAdapter(self.mock, "hci0", "gateway")]
        adapter.props[ADAPTER]["Powered"] = dbus.Boolean(powered)
        methods = [
            ("SetDiscoveryFilter", "a{sv}", "", ""),
            ("StartDiscovery", "", "", lambda _: self.scan(True)),
            ("StopDiscovery", "", "", lambda _: self.scan(False)),
            ("RemoveDevice", "o", "", lambda _, path: self.remove(path)),
        ]
        adapter.AddMethods(ADAPTER, methods)

    def scan(self, on: bool) -> None:
        if not mockobject.objects["/org/bluez/hci0"].props[ADAPTER]["Powered"]:
            raise refusal("Resource Not Ready")
        self.scanning = on
        for peripheral in self.peripherals.values():
            peripheral.show_signal(on and peripheral.in_range)

    def remove(self, path: str) -> None:
        (peripheral,) = (p for p in self.peripherals.values() if p.path == path)
        self.calls.append(f"RemoveDevice {peripheral.address}")
        peripheral.disconnect()
        peripheral.has_moved_services = peripheral.has_keys = False
        for child in [child for child in mockobject.objects if child.startswith(path)]:
            self.mock.object_manager_emit_removed(child)
            self.mock.RemoveObject(child)

    def add(self, address: str, kind: str, name: str) -> None:
        self.peripherals[address] = Peripheral(self, address, kind, name)
        self.change(address, {})

    def change(self, address: str, attributes: dict[str, object]) -> None:
        peripheral = self.peripherals[address]
        vars(peripheral).update(attributes)
        peripheral.show_signal(self.scanning and peripheral.in_range)
        if not peripheral.in_range:
            peripheral.disconnect()

    def connect_for_another_program(self, address: str) -> None:
        self.peripherals[address].show_signal(True)
        self.peripherals[address].connect()
        self.peripherals[address].notifying = True

    def notify(self, address: str, data: str) -> None:
        self.peripherals[address].notify(data)

    def ask_agent(self, name: str, address: str) -> bool:
        """Whether the agent of the program with that name on the bus lets the device pair."""
        (agent,) = set(mockobject.objects["/org/bluez"].agent_paths)
        call = (name, agent, "org.bluez.Agent1", "RequestAuthorization", "o")
        try:
            self.mock.connection.call_blocking(*call, [self.peripherals[address].path])
        except dbus.exceptions.DBusException as error:
            assert error.get_dbus_name() == "org.bluez.Error.Rejected"
            return False
        return True

    def take_calls(self) -> list[str]:
        calls, self.calls = self.calls, []
        return calls


def load(mock: Any, parameters: Any) -> None:
    bluez5.load(mock, parameters)
    radio = Radio(mock)

    def carry_out(_: Any, name: str, arguments: str) -> str:
        return json.dumps(getattr(radio, name)(*json.loads(arguments)))

    mock.AddMethod("test.Radio", "Do", "ss", "s", carry_out)
