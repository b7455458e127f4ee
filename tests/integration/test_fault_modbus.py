"""The concentrator's readings and the lamp, from pymodbus through the daemon."""

import math
from pathlib import Path
from typing import Iterator

import pytest

from rigs.bedside import MINUTE_S, Bedside, breathing_pa
from rigs.iio import read
from rigs.modbus import ModbusRig
from rigs.programs import wait_for

PURITY, FLOW, HOURS, ALARMS = range(4)
LAMP = 7
REGISTERS = {
    "purity": {"address": PURITY, "scale": 0.1},
    "flow": {"address": FLOW, "scale": 0.1},
    "hours": {"address": HOURS},
    "alarms": {"address": ALARMS},
}


@pytest.fixture
def device(request: pytest.FixtureRequest, tmp_path: Path) -> Iterator[ModbusRig]:
    with ModbusRig(tmp_path, getattr(request, "param", "tcp")) as rig:
        rig.holding.update({PURITY: 935, FLOW: 20, HOURS: 4100, ALARMS: 0})
        rig.coils[LAMP] = False
        yield rig


def beside(device: ModbusRig, folder: Path, **lamp: object) -> Bedside:
    modbus = {**device.link, "registers": REGISTERS, "poll_interval_s": 0.1, "timeout_s": 30}
    return Bedside(folder, modbus=modbus, lamp=lamp)


def wait_for_purity(bed: Bedside, percent: float | None) -> None:
    def is_read() -> bool:
        return bool((bed.tick()["concentrator"] or {}).get("purity_percent") == percent)

    wait_for(is_read, f"a purity of {percent}")


def test_readings_are_stored_for_each_slot_and_low_purity_is_an_alert(
    tmp_path: Path, device: ModbusRig
) -> None:
    with beside(device, tmp_path) as bed, bed.running():
        wait_for_purity(bed, 93.5)
        device.holding.update({PURITY: 700, HOURS: 4101})
        wait_for_purity(bed, 70)
        bed.pass_time(11 * MINUTE_S)
        bed.wait_for_log("slot_closed")
        assert bed.technical() == []  # it may be warming up
        bed.pass_time(4 * MINUTE_S + 5)
        assert "70.0%" in bed.wait_for_log("low_purity")
        device.holding[PURITY] = 900
        bed.wait_for_log("fault_cleared")
    assert bed.technical() == ["low_purity raised", "low_purity cleared"]
    assert {alert["topic"] for alert in bed.alerts()} == {"technical"}
    sql = (
        "SELECT purity_percent, lowest_purity_percent, flow_l_min, running_h, alarm_bits FROM slots"
    )
    ((mean_percent, *others),) = bed.rows(sql)
    assert 70 < mean_percent < 93.5 and others == [70, 2, 4101, 0]


def test_low_purity_is_told_though_the_sensor_was_lost_with_the_machine_off(
    tmp_path: Path, device: ModbusRig
) -> None:
    with beside(device, tmp_path) as bed:
        bed.wave = lambda time_s: 0.02 * math.sin(time_s**2)
        with bed.running():
            bed.pass_time(2 * MINUTE_S)
            assert bed.tick()["phase"]["state"] == "off"
            bed.unplug()
            bed.wait_for_sensor()
            bed.pass_time(2 * MINUTE_S)
            device.holding[PURITY] = 700
            wait_for_purity(bed, 70)
            bed.pass_time(16 * MINUTE_S)
            device.holding[PURITY] = 690
            wait_for_purity(bed, 69)
    assert bed.technical() == ["sensor_lost raised", "low_purity raised"]


def test_low_purity_is_told_though_a_poll_fails_now_and_then(
    tmp_path: Path, device: ModbusRig
) -> None:
    device.holding[PURITY] = 700
    bed = beside(device, tmp_path)
    with bed.running():
        for _ in range(2):
            wait_for_purity(bed, 70)
            bed.pass_time(8 * MINUTE_S)
            device.unplug()
            wait_for_purity(bed, None)
            device.plug()
        wait_for_purity(bed, 70)
    assert bed.technical() == ["sensor_lost raised", "low_purity raised"]


def test_a_flow_that_is_turned_up_is_told(tmp_path: Path, device: ModbusRig) -> None:
    device.holding[FLOW] = 50
    bed = beside(device, tmp_path)
    bed.configure(prescription={"flow_l_min": 2})
    with bed, bed.running():
        wait_for_purity(bed, 93.5)
        bed.pass_time(66 * MINUTE_S)
        assert "5.0 L/min, by the concentrator" in bed.ctl("status").stdout
    (notice,) = bed.alerts()
    assert notice["type"] == "high_flow_notice.opened"
    assert "5.0 L/min, where 2 L/min is prescribed" in notice["sentence"]


@pytest.mark.parametrize("device", ["tcp", "rtu"], indirect=True)
def test_an_alarm_lights_the_lamps_until_it_is_acknowledged(
    tmp_path: Path, device: ModbusRig
) -> None:
    bed = beside(device, tmp_path, led="alert", coil=LAMP)
    led = bed.rig.add_led("alert")

    def wait_for_lamps(on: bool) -> None:
        wanted = ("255" if on else "0", on)
        wait_for(lambda: (read(led), device.coils[LAMP]) == wanted, f"the lamps to be {wanted}")

    with bed, bed.running():
        device.holding[ALARMS] = 0x0104
        assert "0x0104" in bed.wait_for_log("device_alarm")
        wait_for_lamps(on=True)
        assert bed.ask("ack", by="a nurse") == {}
        wait_for_lamps(on=False)
        device.holding[ALARMS] = 0
        bed.wait_for_log("fault_cleared")
        device.holding[ALARMS] = 1
        wait_for_lamps(on=True)
    wait_for_lamps(on=False)
    assert bed.technical() == [f"device_alarm {news}" for news in ("raised", "cleared", "raised")]
    assert bed.rows("SELECT kind, by_whom FROM actions") == [("ack", "a nurse")]


def test_a_lost_link_is_an_alert_but_switching_the_machine_off_is_not(
    tmp_path: Path, device: ModbusRig
) -> None:
    with beside(device, tmp_path, coil=LAMP) as bed, bed.running():
        bed.pass_time(3 * MINUTE_S)
        wait_for_purity(bed, 93.5)
        device.unplug()
        bed.wave = lambda time_s: 0.02 * math.sin(time_s**2)
        wait_for_purity(bed, None)
        for _ in range(12):
            bed.pass_time(30)
        assert bed.tick()["phase"]["state"] == "off"
        assert bed.technical() == []
        assert bed.ask("status")["modbus_failure"] in bed.ctl("doctor").stdout

        bed.wave = breathing_pa
        while not bed.lines("modbus_lost"):
            assert bed.samples() < 20000
            bed.pass_time(30)
        device.plug()
        bed.wait_for_log("fault_cleared")
    assert bed.technical() == ["modbus_lost raised", "modbus_lost cleared"]


def test_a_missing_led_is_told_once_and_costs_no_busy_loop(
    tmp_path: Path, device: ModbusRig
) -> None:
    bed = Bedside(tmp_path, modbus=device.link, lamp={"led": "alert", "coil": LAMP})
    with bed, bed.running():
        bed.pass_time(2 * MINUTE_S)
        bed.wait_until_idle()
        assert bed.technical() == ["lamp_failed raised"]
        led = bed.rig.add_led("alert")
        bed.pass_time(15)
        bed.wait_for_log("fault_cleared")
        wait_for(lambda: read(led) == "0" and not device.coils[LAMP], "the lamps to go out")
    assert len(bed.lines("lamp_failed")) == 1
