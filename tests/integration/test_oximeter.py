"""The real daemon and breathctl with a Bluetooth oximeter, against dbusmock on a private bus."""

import json
import signal
from datetime import date
from pathlib import Path
from typing import Any, Callable, Iterator

import dbus
import pytest

from rigs.bedside import HOUR_S, MINUTE_S, Clocks
from rigs.bluetooth import Bluetooth
from rigs.daemon import Gateway, simulated
from rigs.oximeters import DEMONSTRATION, INVALID, QUESTIONABLE, RING_REQUEST
from rigs.oximeters import continuous, crc8, ring_answer, spot_check
from rigs.programs import breathctl, wait_for

OURS, NEIGHBOURS = "C4:7F:51:02:9A:3E", "D0:11:22:33:44:55"
NOT_MEASURED = 127  # as a signal's strength
STEP_S = 9  # between the readings of a night; a real oximeter sends several times as many


class Home(Gateway):
    """A daemon on the test's clocks. Its pressure sensor is missing, which saves time."""

    def __init__(self, folder: Path, bluetooth: Bluetooth) -> None:
        super().__init__(folder, sensor={"device": "absent"})
        self.bluetooth = bluetooth
        self.clocks = Clocks(folder, "2026-03-10T00:10")

    def oximeter(self) -> Any:
        return self.tick()["oximeter"]

    def until(self, look: Callable[[], object], what: str) -> None:
        """Hurries the daemon's clock, but never faster than the mock answers."""

        def step() -> object:
            self.skip(2)
            return look()

        wait_for(step, what)

    def until_state(self, state: str) -> None:
        self.until(lambda: self.oximeter()["state"] == state, state)

    def pair(self, kind: str, **attributes: object) -> None:
        self.bluetooth.do("add", OURS, kind, "Oximeter")
        self.bluetooth.do("change", OURS, attributes)
        self.ctl("oximeter", "pair", OURS, "--wait=0")

    def name(self) -> str:
        assert self.process
        return self.bluetooth.name_of(self.process.pid)

    def send(self, frame: bytes, seconds: int = STEP_S, address: str = OURS) -> None:
        name = self.name()
        for _ in range(seconds // STEP_S):
            self.clocks.skip(STEP_S)
            self.bluetooth.do("notify", address, frame)
            self.bluetooth.ping(name)

    def settle(self) -> None:
        """Until no call is under way, which a skip of the clock would time out."""
        before = None
        while self.bluetooth.bluez and before != (now := self.bluetooth.do("count_requests")):
            before = now
            self.tick()

    def skip(self, seconds: int) -> None:
        self.settle()
        self.clocks.skip(seconds)
        self.tick()

    def told(self) -> list[str]:
        return [news for news in self.technical() if not news.startswith("sensor_lost")]

    def doctor(self) -> tuple[str, str]:
        checks = json.loads(self.ctl("doctor", "--no-wait", "--format=json", status=1).stdout)
        (check,) = (check for check in checks if check["check"] == "oximeter")
        return check["result"], check["finding"]


@pytest.fixture
def bluetooth() -> Iterator[Bluetooth]:
    with Bluetooth() as bluetooth:
        yield bluetooth


@pytest.fixture
def home(tmp_path: Path, bluetooth: Bluetooth) -> Iterator[Home]:
    home = Home(tmp_path, bluetooth)
    with home.running(wrap=home.clocks.wrap):
        yield home


def test_a_night_that_goes_out_of_range_and_outlasts_bluetoothd(
    home: Home, bluetooth: Bluetooth
) -> None:
    bluetooth.start_bluez()
    home.pair("continuous")
    home.until_state("connected")
    home.send(continuous(94, 70), 2 * HOUR_S)
    for doubt in (INVALID, DEMONSTRATION, QUESTIONABLE):
        home.send(continuous(70, 180, doubt), 3 * MINUTE_S)
    home.send(continuous(0, 0), 3 * MINUTE_S)
    assert home.oximeter()["state"] == "connected" and not home.oximeter()["worn"]

    bluetooth.do("change", OURS, {"in_range": False})
    home.until_state("searching")
    home.skip(HOUR_S)
    result, finding = home.doctor()
    assert result == "ok" and "off or out of range; at 2026-03-10 02:1" in finding
    bluetooth.do("change", OURS, {"in_range": True})
    home.until_state("connected")
    home.send(continuous(86, 70), HOUR_S // 2)

    bluetooth.stop_bluez()
    home.until_state("no_bluetooth")
    bluetooth.start_bluez()
    bluetooth.do("add", OURS, "continuous", "Oximeter")
    home.until_state("connected")
    home.send(continuous(94, 70), 3 * HOUR_S // 2)
    assert "SpO2 94% and pulse 70/min" in home.ctl("status").stdout

    home.skip(2 * MINUTE_S)
    home.skip(4 * HOUR_S)
    night = "SELECT signal, value FROM slot_values JOIN slots USING (number) WHERE slot = 'night'"
    values = dict(home.rows(night))
    assert values["oximetry_h"] == pytest.approx(4, abs=0.03)
    assert values["spo2_percent"] == pytest.approx(93, abs=0.02)
    assert values["under_target_h"] == pytest.approx(0.5, abs=0.01)
    assert values["pulse_bpm"] == pytest.approx(70)
    assert home.told() == [] and len(home.lines("oximeter")) == 4


def test_a_ring_is_found_paired_polled_and_kept_across_a_restart(
    tmp_path: Path, bluetooth: Bluetooth
) -> None:
    assert crc8(RING_REQUEST[:-1]) == RING_REQUEST[-1]
    bluetooth.start_bluez()
    find = ("oximeter", "find", "--wait=0.1")
    assert "no oximeter was heard" in breathctl(*find, status=1).stderr
    bluetooth.do("add", OURS, "ring", "=O2Ring\x1b[2J")
    bluetooth.do("add", NEIGHBOURS, "ring_s", "S8-AW")
    bluetooth.do("add", "00:00:00:00:00:01", "scales", "Scales")
    bluetooth.do("change", OURS, {"answer": ring_answer(91, 83)})
    assert sorted(breathctl(*find, "--format=csv").stdout.splitlines()[1:]) == [
        f'{OURS},o2ring,-60,"\'=O2Ring?[2J"',
        f"{NEIGHBOURS},unsupported,-60,S8-AW",
    ]
    assert "Scales" in breathctl(*find, "--all").stdout

    home = Home(tmp_path, bluetooth)
    with home.running(wrap=home.clocks.wrap):
        assert home.doctor() == ("skipped", "None is paired.")
        said = home.ctl("oximeter", "pair", OURS.lower()).stdout
        assert "SpO2 91% and pulse 83/min; battery 80%" in said
        assert "O2Ring S" in home.ctl("oximeter", "pair", NEIGHBOURS, status=1).stderr
        slip = home.ctl("oximeter", "pair", OURS[:-1] + "F", "--wait=1", status=1)
        assert "nothing has changed" in slip.stderr
        assert "no Bluetooth address" in home.ctl("oximeter", "pair", "ring", status=2).stderr
    with home.running(wrap=home.clocks.wrap):
        home.until(lambda: home.oximeter()["worn"], "a reading")
        bluetooth.do("change", OURS, {"answer": ring_answer(0xFF, 0xFF, battery=7)})
        home.until(lambda: home.lines("oximeter_battery"), "the flat battery")
        bluetooth.do("change", OURS, {"in_range": False})
        home.until_state("searching")
        home.skip(HOUR_S)
        assert home.told() == ["oximeter_battery raised"]
        assert home.doctor() == ("failed", "The oximeter's battery is flat: it fell to 7%.")
        charging = ring_answer(0xFF, 0xFF, battery=7, charging=True)
        bluetooth.do("change", OURS, {"in_range": True, "answer": charging})
        home.until(lambda: "oximeter_battery cleared" in home.told(), "the charge")


def test_only_the_patients_own_oximeter_counts_and_a_new_patient_has_none(
    home: Home, bluetooth: Bluetooth
) -> None:
    bluetooth.start_bluez()
    bluetooth.do("add", NEIGHBOURS, "spot_check", "Oximeter")
    bluetooth.do("connect_for_another_program", NEIGHBOURS)
    home.pair("spot_check", battery=55)
    home.until_state("connected")
    assert bluetooth.do("take_calls") == [f"Connect {NEIGHBOURS}", f"Connect {OURS}"]
    assert bluetooth.do("ask_agent", home.name(), OURS)
    assert not bluetooth.do("ask_agent", home.name(), NEIGHBOURS)

    home.send(spot_check(99, 60), address=NEIGHBOURS)
    home.send(spot_check(99, 60, DEMONSTRATION))
    home.send(spot_check(99, 60, taken=date(2026, 3, 8)))
    path = f"/org/bluez/hci0/dev_{OURS.replace(':', '_')}/service0001/char0000"
    stray = dbus.lowlevel.SignalMessage(path, dbus.PROPERTIES_IFACE, "PropertiesChanged")
    changed = {"Value": dbus.Array(spot_check(99, 60), "y")}
    stray.append("org.bluez.GattCharacteristic1", changed, [], signature="sa{sv}as")
    stray.set_destination(home.name())
    bluetooth.connection.send_message(stray)
    bluetooth.ping(home.name())
    assert home.oximeter()["last_reading"] is None
    assert home.doctor() == (
        "warning",
        f"{OURS} is connected, with no reading now; never worn; battery 55%.",
    )
    home.skip(HOUR_S)  # a spot check may be long in coming
    home.send(spot_check(89, 95))
    assert home.oximeter()["last_reading"]["spo2_percent"] == 89
    home.send(spot_check(90, 95, taken=date(2026, 3, 9)))  # its clock may be in another zone
    assert home.oximeter()["last_reading"]["spo2_percent"] == 90

    home.ctl("new-patient", "--yes")
    calls = wait_for(lambda: list(bluetooth.do("take_calls")), "a call")
    assert calls == [f"RemoveDevice {OURS}"]
    home.skip(2 * MINUTE_S)
    assert home.oximeter() is None and home.rows("SELECT * FROM oximeter") == []
    with pytest.raises(LookupError):
        home.name()


def test_whatever_part_of_bluetooth_is_missing_it_is_told_and_mends_by_itself(
    home: Home, bluetooth: Bluetooth
) -> None:
    def until_problem(words: str) -> None:
        home.until(lambda: words in (home.oximeter()["problem"] or ""), words)

    home.skip(HOUR_S)
    assert home.lines("bluetooth_lost") == []
    assert "the system bus" in breathctl("oximeter", "find", status=1).stderr
    home.ctl("oximeter", "pair", OURS, "--wait=0")
    until_problem("the system bus")
    bluetooth.start_bus()
    until_problem("install the package bluez")
    bluetooth.start_bluez(with_adapter=False)
    until_problem("no Bluetooth adapter")
    home.skip(15 * MINUTE_S)
    assert home.told() == ["bluetooth_lost raised"] and home.doctor()[0] == "failed"
    bluetooth.do("plug", False)
    bluetooth.do("add", OURS, "continuous", "Oximeter")
    home.until_state("connected")
    assert home.told() == ["bluetooth_lost raised", "bluetooth_lost cleared"]

    def has_given_up() -> bool:
        bluetooth.nudge(name)
        return "bluetoothd does not answer" in (home.oximeter()["problem"] or "")

    name = home.name()
    frozen, bluetooth.bluez = bluetooth.bluez, None
    assert frozen
    frozen.send_signal(signal.SIGSTOP)
    try:
        home.until(has_given_up, "the calls to time out")  # while the daemon answers throughout
    finally:
        bluetooth.bluez = frozen
    bluetooth.stop_bus()
    until_problem("the system bus")
    bluetooth.start_bluez()
    bluetooth.do("add", OURS, "continuous", "Oximeter")
    home.until_state("connected")
    home.ctl("oximeter", "forget")
    assert home.oximeter() is None and home.tick()["faults"][0]["code"] == "sensor_lost"


def test_pair_outlasts_a_lost_request_and_services_that_have_moved(
    home: Home, bluetooth: Bluetooth
) -> None:
    bluetooth.start_bluez()
    bluetooth.do("add", OURS, "ring", "O2Ring")
    troubles = {"requests_to_lose": 1, "has_moved_services": True, "signal_dbm": NOT_MEASURED}
    bluetooth.do("change", OURS, troubles)
    bluetooth.do("change", OURS, {"answer": ring_answer(91, 83)})
    (found,) = json.loads(breathctl("oximeter", "find", "--wait=0.1", "--format=json").stdout)
    assert found["address"] == OURS and found["signal_dbm"] is None
    assert "SpO2 91%" in home.ctl("oximeter", "pair", OURS).stdout
    connect, forget = f"Connect {OURS}", f"RemoveDevice {OURS}"
    assert bluetooth.do("take_calls") == [connect, connect, forget, connect]


@pytest.mark.parametrize(
    "kind, attributes, expected",
    [
        ("ring", {"has_moved_services": True, "has_keys": True}, [10]),
        ("ring", {"refuses": True, "signal_dbm": NOT_MEASURED}, [10]),
        ("ring", {"refuses": True, "signal_dbm": -90}, []),
        ("scales", {}, [1, 10]),
    ],
)
def test_after_how_many_failures_a_device_is_forgotten(
    home: Home, bluetooth: Bluetooth, kind: str, attributes: dict[str, object], expected: list[int]
) -> None:
    bluetooth.start_bluez()
    home.pair(kind, **attributes)
    connections, forgotten_after = 0, []

    def has_tried_again() -> bool:
        nonlocal connections
        for call in bluetooth.do("take_calls"):
            if call.startswith("Connect"):
                connections += 1
            else:
                forgotten_after.append(connections)
        home.skip(30)
        return connections > 10

    wait_for(has_tried_again, "eleven connections")
    assert forgotten_after == expected


def test_a_ring_that_refuses_or_falls_silent_is_tried_afresh(
    home: Home, bluetooth: Bluetooth
) -> None:
    bluetooth.start_bluez()
    home.pair("ring", refuses=True)
    calls: list[str] = []

    def is_forgotten() -> bool:
        home.clocks.skip(8)
        calls.extend(bluetooth.do("take_calls"))
        return f"RemoveDevice {OURS}" in calls

    home.until(is_forgotten, "a fresh start")
    assert calls.index(f"RemoveDevice {OURS}") == 10
    (line,) = home.lines("oximeter")
    assert "Connect failed: le-connection-abort-by-local" in line
    assert home.doctor()[0] == "warning" and home.told() == []

    bluetooth.do("change", OURS, {"refuses": False, "answer": ring_answer(93, 70)})
    home.until(lambda: home.oximeter()["worn"], "a reading")
    assert home.doctor()[0] == "ok"
    bluetooth.do("take_calls")
    bluetooth.do("change", OURS, {"answer": ring_answer(93, 70)[:-1]})
    home.until(lambda: bluetooth.do("take_calls") == [f"Connect {OURS}"], "a new connection")
    assert not home.oximeter()["worn"]


def test_a_simulation_takes_no_real_oximeter(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, simulated(days=0.001))
    with gateway.running("--stay"):
        assert "simulation" in gateway.ctl("oximeter", "pair", OURS, "--wait=0", status=1).stderr
