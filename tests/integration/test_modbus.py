"""The Modbus poller and the lamp, against pymodbus over TCP and over a serial line."""

import contextlib
import json
import subprocess
from pathlib import Path
from typing import Any, Iterator

import pytest
from pymodbus.payload import BinaryPayloadBuilder

from rigs.iio import IioRig, read
from rigs.modbus import ModbusRig
from rigs.programs import BUILD, DEADLINE_S, run, wait_for

POLLER = BUILD / "tests/poll_modbus"
THREE_VALUES = "value=purity address=0 value=flow address=1 value=hours address=2"
News = dict[str, Any]


@pytest.fixture(params=["tcp", "rtu"])
def device(request: pytest.FixtureRequest, tmp_path: Path) -> Iterator[ModbusRig]:
    with ModbusRig(tmp_path, request.param) as device:
        device.holding |= {0: 93, 1: 2, 2: 77}
        yield device


class Poller:
    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self.process = process

    def news(self) -> News:
        assert self.process.stdout
        return dict(json.loads(self.process.stdout.readline()))

    def next(self, kind: str) -> News:
        return wait_for(lambda: news if (news := self.news())["news"] == kind else None, kind)

    def set_lamp(self, on: bool) -> None:
        print(int(on), end="", file=self.process.stdin, flush=True)


@contextlib.contextmanager
def polling(device: ModbusRig, settings: str) -> Iterator[Poller]:
    link = [f"{key}={value}" for key, value in device.link.items()]
    command = [str(POLLER), *link, "timeout_s=10", "poll_interval_s=0.1", *settings.split()]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as process:
        yield Poller(process)
        process.communicate(timeout=DEADLINE_S)
        assert process.returncode == 0


def values(news: News) -> list[object]:
    return [news[name] for name in ("purity", "flow", "hours", "alarms")]


@pytest.mark.parametrize("order, sign", [("high_first", ">"), ("low_first", "<")])
def test_the_register_map(device: ModbusRig, order: str, sign: str) -> None:
    words = BinaryPayloadBuilder(byteorder=">", wordorder=sign)
    words.add_32bit_float(2.75)
    words.add_32bit_uint(1234567)
    words.add_32bit_uint(0x80010006)
    device.inputs |= dict(enumerate(words.to_registers(), start=10))
    device.holding[65535] = 935
    wide = f"function=input word_order={order}"
    with polling(
        device,
        f"value=purity address=65535 scale=0.1 value=flow address=10 type=float32 {wide} "
        f"value=hours address=12 type=int32 scale=0.1 {wide} "
        f"value=alarms address=14 type=uint32 {wide}",
    ) as poller:
        assert values(poller.next("reading")) == [93.5, 2.75, 123456.7, 0x80010006]


@pytest.mark.parametrize(
    "settings, bits",
    [("function=coil", 0), ("function=discrete type=uint32", 1), ("alarm_mask=0x0C", 0x04)],
)
def test_alarm_bits(device: ModbusRig, settings: str, bits: int) -> None:
    device.coils[5], device.discrete[5], device.holding[5] = False, True, 0x17
    with polling(device, f"value=alarms address=5 {settings}") as poller:
        assert values(poller.next("reading")) == [None, None, None, bits]


def test_a_refused_or_absurd_value_is_unknown_and_the_others_are_kept(device: ModbusRig) -> None:
    device.holding[0] = 0xFFFF
    with polling(device, THREE_VALUES.replace("address=0", "address=0 type=int16")) as poller:
        news = poller.next("partial")
        assert values(news) == [None, 2, 77, -1]
        assert news["error"].startswith("purity: -1 is not possible; check the register's type")
    device.holding[0] = 93
    with polling(device, THREE_VALUES.replace("address=1", "address=9")) as poller:
        news = poller.next("partial")
        assert values(news) == [93, None, 77, -1]
        assert "refuses address 9: Illegal data address" in news["error"]


@pytest.mark.parametrize("late_s", [0.3, 0.5, 0.9])
def test_a_late_reply_is_never_taken_for_another_value(device: ModbusRig, late_s: float) -> None:
    with polling(device, f"timeout_s=0.2 {THREE_VALUES}") as poller:
        poller.next("reading")
        device.delays_s[1] = [late_s]
        wait_for(lambda: not device.delays_s[1], "the request that is answered late")
        device.holding[2] = 78  # marks the readings that follow it
        later = 0
        while later < 3:
            reading = values(poller.next("reading"))
            assert reading in ([93, 2, 77, -1], [93, 2, 78, -1])
            later += reading[2] == 78


def test_a_lost_link_is_reported_and_mends_by_itself(device: ModbusRig) -> None:
    with polling(device, f"timeout_s=0.5 {THREE_VALUES}") as poller:
        poller.next("reading")
        device.unplug()
        wait_for(lambda: "cannot connect to" in poller.next("failed")["error"], "the cause")
        device.plug()
        assert values(poller.next("reading")) == [93, 2, 77, -1]


def test_the_lamp_on_a_coil_shares_the_link_and_is_set_again(device: ModbusRig) -> None:
    device.coils[3] = False
    with polling(device, f"coil=3 {THREE_VALUES}") as poller:
        poller.set_lamp(True)
        poller.next("coil")
        assert device.coils[3]
        device.coils[3] = False  # as after a power cut
        wait_for(lambda: device.coils[3], "the lamp to be lit again")
        poller.next("reading")
        poller.set_lamp(False)
        wait_for(lambda: not device.coils[3], "the lamp to go out")
    with polling(device, "coil=4") as poller:
        poller.set_lamp(True)
        assert "refuses address 4" in poller.next("coil_failed")["error"]


def test_a_server_that_hangs_up_when_idle_is_no_fault(tmp_path: Path) -> None:
    with ModbusRig(tmp_path) as device, polling(device, "coil=0 poll_interval_s=3600") as poller:
        device.coils[0] = False
        for on in (True, False):
            poller.set_lamp(on)
            assert poller.news()["news"] == "coil" and device.coils[0] == on
            device.hang_up()


def test_a_serial_port_has_one_user(tmp_path: Path) -> None:
    with ModbusRig(tmp_path, "rtu") as device, polling(device, THREE_VALUES) as first:
        first.next("partial")
        with polling(device, THREE_VALUES) as second:
            assert "another program is using it" in second.news()["error"]


@pytest.mark.parametrize(
    "settings, complaint",
    [
        ("device=missing baud=9601", "baud of 9601 is not possible"),
        ("device=missing host=127.0.0.1", "either a device, for RTU, or a host"),
        ("coil=1", "the lamp's coil needs a Modbus link"),
        ("led=../../name", "not a path"),
    ],
)
def test_wrong_settings_are_explained(settings: str, complaint: str) -> None:
    assert complaint in run(POLLER, *settings.split(), stdin="1", status=1).stderr


def test_the_lamp_on_an_led(tmp_path: Path) -> None:
    with IioRig(tmp_path) as rig:
        brightness = rig.add_led("alert")
        for orders, expected in (("1", "255"), ("10", "0")):
            run(*rig.command(POLLER, "led=alert"), stdin=orders)
            assert read(brightness) == expected
        complaint = run(*rig.command(POLLER, "led=other"), stdin="1", status=1).stderr
        assert "/sys/class/leds/other/brightness: No such file" in complaint
