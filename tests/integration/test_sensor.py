"""The IIO source, through the real libiio and fake devices."""

import contextlib
import json
import math
import shutil
import subprocess
import time
from functools import partial
from pathlib import Path
from typing import Any, Iterator

import pytest

from rigs.iio import Channel, Device, IioRig, adc, pressure_sensor, write
from rigs.programs import BREATHCTL, BUILD, DEADLINE_S, run

READER = BUILD / "tests/read_sensor"
SENSOR = "role=signal device=hsc030pa"
POLLED = "rate_hz=10 latency_s=0.1 seconds=0.2"
Block = dict[str, Any]


@pytest.fixture
def rig(tmp_path: Path) -> Iterator[IioRig]:
    with IioRig(tmp_path, speed=math.inf) as rig:
        yield rig


def ramp(time_s: float) -> float:
    return 10 * time_s


def level(value: float, time_s: float) -> float:
    return value


def capture(rig: IioRig, settings: str) -> list[Block]:
    done = run(*rig.command(READER, *settings.split()))
    assert done.stderr == ""
    return [json.loads(line) for line in done.stdout.splitlines()]


def refusal(rig: IioRig, settings: str) -> str:
    return run(*rig.command(READER, *settings.split()), status=1).stderr


def timed(blocks: list[Block], channel: int = 0, rate_hz: float = 100) -> dict[float, float]:
    return {
        round(block["start_s"] + i / rate_hz, 3): value
        for block in blocks
        for i, value in enumerate(block["samples"][channel])
    }


@contextlib.contextmanager
def reading(command: list[str]) -> Iterator["subprocess.Popen[str]"]:
    """A reader that has given its first block, and would go on for ever."""
    words = [*command, "seconds=1e9", "latency_s=0.2"]
    pipe = subprocess.PIPE
    with subprocess.Popen(words, stdout=pipe, stderr=pipe, text=True) as reader:
        try:
            assert reader.stdout and reader.stdout.readline()
            yield reader
        finally:
            reader.kill()


def last_words(reader: "subprocess.Popen[str]") -> str:
    complaint = reader.communicate(timeout=DEADLINE_S)[1]
    assert reader.returncode == 1
    return complaint


@pytest.mark.parametrize("rate_hz", [10, 100, 1000])
def test_a_buffer_gives_every_sample_on_the_monotonic_clock(rig: IioRig, rate_hz: int) -> None:
    sensor = rig.plug(pressure_sensor(ramp))
    blocks = capture(rig, f"{SENSOR} rate_hz={rate_hz} seconds=3")
    samples = timed(blocks, rate_hz=rate_hz)
    assert len(samples) >= 3 * rate_hz
    assert samples == pytest.approx({t: ramp(t) for t in samples}, abs=0.005)
    assert not any(block["gap"] or block["clipped"] for block in blocks)
    assert blocks[0]["origin_s"] == pytest.approx(sensor.first_s, abs=1e-3)
    assert blocks[0]["how"] == f"hsc030pa pressure, buffered at {rate_hz} Hz"
    assert sensor.attribute("trigger/current_trigger") == "breathd"
    assert int(sensor.attribute("buffer/length")) >= 60 * rate_hz
    assert int(sensor.attribute("buffer/watermark")) == rate_hz


def test_a_control_loop_gets_a_few_samples_at_a_time(rig: IioRig) -> None:
    sensor = rig.plug(pressure_sensor(ramp))
    capture(rig, f"{SENSOR} rate_hz=500 latency_s=0.004 seconds=0.1")
    assert sensor.attribute("buffer/watermark") == "2"


def test_a_caller_that_stalls_loses_nothing(rig: IioRig) -> None:
    rig.plug(pressure_sensor(ramp))
    samples = timed(capture(rig, f"{SENSOR} stall_s=0.5 seconds=100"))
    assert list(samples) == [i / 100 for i in range(len(samples))]
    assert samples[99.99] == pytest.approx(ramp(99.99), abs=0.01)


def test_lost_samples_leave_a_gap(rig: IioRig) -> None:
    rig.plug(pressure_sensor(ramp)).lost = lambda t: 0.495 < t < 0.505 or 1.195 < t < 2.495
    blocks = capture(rig, f"{SENSOR} seconds=4")
    assert [block["start_s"] for block in blocks if block["gap"]] == [0.51, 2.5]
    samples = timed(blocks)
    assert not [t for t in samples if t == 0.5 or 1.2 <= t < 2.5]
    assert samples == pytest.approx({t: ramp(t) for t in samples}, abs=0.005)


def test_a_device_that_cannot_keep_the_rate_says_what_it_can_do(rig: IioRig) -> None:
    rig.plug(pressure_sensor(ramp)).clock_error = -0.5
    assert "gives only 250 of 500 readings a second" in refusal(rig, f"{SENSOR} rate_hz=500")


def test_clipping_is_marked(rig: IioRig) -> None:
    rig.plug(pressure_sensor(lambda t: -1e5 if 1.2 < t < 1.3 else 0))
    blocks = capture(rig, f"{SENSOR} seconds=3")
    assert [block["start_s"] for block in blocks if block["clipped"]] == [1]


def test_channels_of_two_devices_stay_in_step(rig: IioRig) -> None:
    first = rig.plug(adc(ramp, lambda t: -5, lambda t: 2 * ramp(t)))
    second = rig.plug(pressure_sensor(ramp))
    second.clock_error = 0.03
    blocks = capture(
        rig,
        "seconds=20 role=abdomen device=AD7606 channel=voltage2 role=mask device=hsc030pa "
        "role=thorax device=iio:device0 channel=voltage0",
    )
    assert not any(block["gap"] for block in blocks)
    for channel, (device, factor) in enumerate([(first, 2), (second, 1), (first, 1)]):
        assert device.first_s
        lead_s = blocks[0]["origin_s"] - device.first_s
        samples = timed(blocks, channel)
        expected = {t: factor * ramp(t + lead_s) for t in samples}
        assert samples == pytest.approx(expected, abs=0.025)


def steady(name: str, channel: str, count: int, buffered: bool, **rest: Any) -> Device:
    return Device(name, [Channel(channel, lambda t: count, **rest)], buffered)


@pytest.mark.parametrize(
    "device, settings, expected, clipped",
    [
        (steady("sdp500", "pressure", 65536 - 600, False, scale=1 / 60), "", -10, False),
        (steady("sdp500", "pressure", 32768, False, scale=1 / 60), "", -32768 / 60, True),
        (steady("dlhl60d", "pressure0", 3000, True, scale=1e-3, offset=-2.5), "", 500, False),
        (steady("abp2030pa", "pressure", 30, True, scale=2, offset=-10), "", 40, False),
        (steady("1-0028", "pressure", 30, False, scale=0.01, offset=-10), "", 200, False),
        (steady("other", "pressure", 2, False), "unit=cmH2O offset=96.133", 100, False),
        (steady("mcp3008", "voltage0", 1023, False, scale=3), "", 3069, True),
        (steady("mcp3208", "voltage0", 1023, False), "gain=2 offset=1000 invert=1", -46, False),
        (steady("adc", "voltage0", -7, True, bits=12, shift=4, big_endian=True), "", -7, False),
    ],
    ids=lambda value: value.name if isinstance(value, Device) else "",
)
def test_counts_become_measurements(
    rig: IioRig, device: Device, settings: str, expected: float, clipped: bool
) -> None:
    rig.plug(device)
    block = capture(rig, f"{POLLED} role=signal device={device.name} {settings}")[0]
    assert block["samples"][0][0] == pytest.approx(expected, abs=1e-3)
    assert block["clipped"] == clipped
    assert ("polled" in block["how"]) != device.buffered


def test_a_device_without_timestamps_is_timed_by_arrival(rig: IioRig) -> None:
    rig.speed = 1
    sensor = pressure_sensor(ramp)
    sensor.timestamps = False
    rig.plug(sensor)
    blocks = capture(rig, f"{SENSOR} seconds=0.5 latency_s=0.5")
    assert sensor.first_s and sensor.first_s <= blocks[0]["origin_s"] <= blocks[0]["now_s"] - 0.49
    assert blocks[0]["samples"][0][:50] == pytest.approx([i / 10 for i in range(50)], abs=0.005)


def test_polling_follows_the_signal(rig: IioRig) -> None:
    sensor = rig.plug(pressure_sensor(lambda t: 1, buffered=False))
    with reading(rig.command(READER, *SENSOR.split(), "rate_hz=10")) as reader:
        sensor.channels[0].counts = lambda t: 7000
        assert reader.stdout
        assert any(7 in json.loads(line)["samples"][0] for line in reader.stdout)


def test_an_ads1015_with_two_channels_is_polled_and_sped_up(rig: IioRig) -> None:
    device = adc(lambda t: 1, lambda t: 2, name="ads1015")
    for channel in device.channels:
        channel.attributes = {
            "sampling_frequency": "8",
            "sampling_frequency_available": "8 128 860",
        }
    rig.plug(device)
    both = (
        "role=thorax device=ads1015 channel=voltage0 role=abdomen device=ads1015 channel=voltage1"
    )
    block = capture(rig, f"{POLLED} {both}")[0]
    assert [samples[0] for samples in block["samples"]] == [1, 2]
    assert "polled at 10 Hz because ads1015 buffers only one channel" in block["how"]
    assert device.attribute("in_voltage1_sampling_frequency") == "128"
    assert "mode to auto" in refusal(rig, f"mode=buffered {both}")


def test_without_a_trigger_it_polls_and_says_why(rig: IioRig) -> None:
    rig.plug(pressure_sensor(ramp))
    shutil.rmtree(rig.trigger)
    assert "start breathd-trigger.service" in capture(rig, f"{POLLED} {SENSOR}")[0]["how"]


@pytest.mark.parametrize(
    "settings, complaint",
    [
        ("role=mask", "no sensor is set for 'mask'"),
        ("role=signal device=sdp500", "no IIO device sdp500 (found: ad7606, twin, twin)"),
        ("role=signal device=twin", "name one of iio:device1, iio:device2"),
        ("role=signal device=ad7606", "needs a channel to be named; it has voltage0, voltage1"),
        ("role=signal device=ad7606 channel=voltage7", "has no channel voltage7"),
        ("role=mask device=ad7606 channel=voltage0", "set the gain of 'mask', in Pa per mV"),
        ("role=flow device=iio:device1", "set the gain of 'flow', in L/s per Pa"),
        ("role=signal device=ad7606 channel=voltage0 unit=Pa", "is not a pressure channel"),
        ("role=signal device=iio:device1 unit=litres", "'litres' is not a unit of pressure"),
        ("role=signal device=iio:device1 trigger=tick", "there is no IIO trigger tick"),
    ],
)
def test_wrong_settings_are_explained(rig: IioRig, settings: str, complaint: str) -> None:
    for device in (adc(ramp, ramp), pressure_sensor(ramp, "twin"), pressure_sensor(ramp, "twin")):
        rig.plug(device)
    assert complaint in refusal(rig, settings)


def test_a_second_reader_is_refused_and_a_killed_one_leaves_no_harm(rig: IioRig) -> None:
    rig.speed = 1
    sensor = rig.plug(pressure_sensor(ramp))
    with reading(rig.command(READER, *SENSOR.split())):
        assert "another program is using it" in refusal(rig, SENSOR)
        listed = run(*rig.command(BREATHCTL, "sensors", "--format=json")).stdout
        assert [(row["state"], row["reading"]) for row in json.loads(listed)] == [("in_use", None)]
        assert sensor.attribute("buffer/enable") == "1"
    assert sensor.attribute("buffer/enable") == "1"
    assert capture(rig, f"{POLLED} {SENSOR} mode=polled")
    assert sensor.attribute("buffer/enable") == "0"


@pytest.mark.parametrize("buffered", [True, False])
def test_unplugging_ends_the_source_and_plugging_in_mends_it(rig: IioRig, buffered: bool) -> None:
    rig.speed = 1
    sensor = rig.plug(pressure_sensor(ramp, buffered=buffered))
    with reading(rig.command(READER, *SENSOR.split(), "rate_hz=10")) as reader:
        rig.unplug(sensor)
        assert last_words(reader) == "hsc030pa was unplugged; check its cable\n"
    rig.plug(sensor)
    assert capture(rig, f"{POLLED} {SENSOR}")


def test_a_silent_device_ends_the_source_and_is_released(rig: IioRig) -> None:
    sensor = rig.plug(pressure_sensor(ramp))
    sensor.silent = True
    rig.speed = 1
    assert "hsc030pa has gone silent" in refusal(rig, f"{SENSOR} latency_s=0.1")
    assert sensor.attribute("buffer/enable") == "0"


def test_a_failed_poll_costs_only_a_gap(rig: IioRig) -> None:
    raw = rig.plug(pressure_sensor(lambda t: 1, buffered=False)).folder / "in_pressure_raw"
    with reading(rig.command(READER, *SENSOR.split(), "rate_hz=10")) as reader:
        write(raw, "noise")
        time.sleep(0.5)
        write(raw, 2000)
        assert reader.stdout
        blocks = (json.loads(line) for line in reader.stdout)
        assert next(block for block in blocks if 2 in block["samples"][0])["gap"]


def test_a_sensor_on_another_machine(rig: IioRig) -> None:
    rig.speed = 1
    rig.plug(pressure_sensor(ramp))
    reader_words = [str(READER), "host=127.0.0.1", *SENSOR.split()]
    with rig.iiod() as (server, there):
        assert 'host: "127.0.0.1"' in run(*there, BREATHCTL, "sensors", "--host=127.0.0.1").stdout
        assert (
            "cannot reach iiod" in run(*there, *reader_words, "host=127.0.0.1:9", status=1).stderr
        )
        with reading([*there, *reader_words]) as reader:
            assert reader.stdout
            samples = json.loads(reader.stdout.readline())["samples"][0]
            assert samples[9] - samples[0] == pytest.approx(0.9, abs=0.05)
            server.kill()
            assert "no samples from iiod" in last_words(reader)


def test_sensors_lists_channels_and_prints_config_lines(rig: IioRig) -> None:
    assert "there is no IIO device" in run(*rig.command(BREATHCTL, "sensors"), status=1).stderr
    rig.plug(steady("mcp3208", "voltage0", 1650, False))
    assert "gain: 1 #" in run(*rig.command(BREATHCTL, "sensors")).stdout
    rig.plug(pressure_sensor(lambda t: -12.5))
    write(rig.plug(pressure_sensor(lambda t: 3)).folder / "label", 'by the "mask"')
    assert run(*rig.command(BREATHCTL, "sensors", "--format=csv")).stdout.splitlines() == [
        "id,device,driver,channel,mode,reading,unit,state",
        "iio:device0,mcp3208,mcp3208,voltage0,polled,1650.00,mV,ready",
        "iio:device1,iio:device1,hsc030pa,pressure,buffered,-12.50,Pa,ready",
        'iio:device2,"by the ""mask""",hsc030pa,pressure,buffered,3.00,Pa,ready',
    ]
    shown = run(*rig.command(BREATHCTL, "sensors")).stdout
    assert 'sensor:\n  device: "iio:device1"\n  channel: "pressure"\n' in shown


def test_an_mcp320x_whose_scale_cannot_be_read_goes_by_its_reference(rig: IioRig) -> None:
    for name in "mcp3208", "other":
        write(rig.plug(steady(name, "voltage0", 3072, False)).folder / "in_voltage0_scale", "")
    settings = f"{POLLED} role=signal device=mcp3208 gain=2 offset=1650"
    block = capture(rig, settings)[0]
    assert block["samples"][0][0] == 2 * (2475 - 1650) and "taken as 3300 mV" in block["how"]
    assert capture(rig, f"reference_mv=2500 {settings}")[0]["samples"][0][0] == 2 * (1875 - 1650)
    assert "2475.00 mV" in " ".join(run(*rig.command(BREATHCTL, "sensors")).stdout.split())
    assert "cannot read its scale" in refusal(rig, f"{POLLED} role=signal device=other gain=2")


@pytest.mark.parametrize(
    "millivolts, channel, is_sure",
    [
        ((830, 1190, 1010, 940), "voltage0", False),  # one swinging signal, read at four moments
        ((1580, 1660), "voltage0", False),
        ((590, 1000), "voltage1", True),
        ((1100, 2480), "voltage1", True),
    ],
)
def test_sensors_picks_no_input_by_the_chance_of_one_reading(
    rig: IioRig, millivolts: tuple[int, ...], channel: str, is_sure: bool
) -> None:
    rig.plug(adc(*(partial(level, mv) for mv in millivolts), name="ads1015"))
    shown = run(*rig.command(BREATHCTL, "sensors")).stdout
    assert f'\n  channel: "{channel}"' in shown
    assert ("do not show which is the pressure sensor" not in shown) == is_sure
