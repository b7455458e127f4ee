"""Recordings as loggers, lab programs and serial terminals write them."""

import gzip
import math
from pathlib import Path
from typing import Callable

import pytest
from pytest import approx

from rigs.programs import breathctl
from rigs.recordings import Edf, Samples, Signal, inspect, refusal, samples, samples_of_each

TIMES_S = [i / 25 for i in range(100)]
FLOW = [round(math.sin(i / 5), 4) for i in range(100)]


def table(top: str, row: Callable[[float, float], str]) -> str:
    return "\n".join([top, *map(row, TIMES_S, FLOW)]) + "\n"


def save(folder: Path, content: str | bytes, name: str = "log") -> Path:
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def counter(bits: int, per_s: int, lowest: int = 0) -> Callable[[float, float], str]:
    return lambda t, f: f"{round((t - 2) * per_s) % 2**bits + lowest},{f}"


PLAIN = table("time_s,flow", lambda t, f: f"{t:.2f},{f}")
KEYS = "Interval=\t0.04 s\nDateFormat=\t\nChannelTitle=\tPulse\tFlow\nRange=\t10.0 V\t10.0 V\n"
KEYS += "UnitName=\t*\tL/min\nBottomValue=\t*\t*"

FORMS: dict[str, str | bytes] = {
    "keys above": table(KEYS, lambda t, f: f"{t:.2f}\t1\t{60 * f}"),
    "keys and no time": table(KEYS, lambda t, f: f"1\t{60 * f}"),
    "keys in comments": table(
        "# Sampling Rate (Hz):= 25.00\n# Labels: Pulse,Flow\n# Units: V,mL/s",
        lambda t, f: f"1,{1000 * f}",
    ),
    "rate above a header": table("Sample rate,25 Hz\n\nflow,temp", lambda t, f: f"{f},21"),
    "period and a counter": table("Period: 40 ms\nt,flow", lambda t, f: f"{25 * t:.0f},{f}"),
    "channels listed downwards": table(
        "a.acq\n40 msec/sample\n2 channels\nECG\nmV\nFlow - RSP100C\nL/min\n"
        "milliSec\tCH1\tCH2\t\n\t100\t100\t",
        lambda t, f: f"{1000 * t:.0f}\t1\t{60 * f}\t",
    ),
    "names with spaces": table(
        "   Elapsed time  Air temp  Air flow\n      (seconds)  (V)  (L/min)",
        lambda t, f: f"{t:15.3f} {1:9.2f} {60 * f:9.3f}",
    ),
    "quoted times": table(
        "'Time and date','Flow'", lambda t, f: f"'[10:59:{t:06.3f} 14/03/2026]',{f}"
    ),
    "one name for date and time": table(
        "timestamp flow", lambda t, f: f"2026-03-14 10:59:{t:06.3f} {f}"
    ),
    "a third colon": table("time,flow", lambda t, f: f"10:59:{t:06.3f},{f}".replace(".", ":", 1)),
    "unpadded": table("datetime,flow", lambda t, f: f"2026/3/5 9:4:{t:.3f},{f}"),
    "pandas' elapsed time": table("time,flow", lambda t, f: f"0 days 00:00:{t:09.6f},{f}"),
    "the second's part in a column": table(
        "time,ms,flow", lambda t, f: f"22:00:{int(t):02},{round(t % 1 * 1000)},{f}"
    ),
    "serial days": table("Time,flow", lambda t, f: f"{46095.458 + t / 86400:.10f},{f}"),
    "terminal's stamp": table("", lambda t, f: f"10:59:{t:06.3f} -> {f}"),
    "stamp and counter": table("", lambda t, f: f"10:59:{t:06.3f} -> {1000 * t:.0f},{f}"),
    "stamped header": table(
        "10:58:59.000 -> Starting\n10:58:59.100 -> millis\tflow",
        lambda t, f: f"10:59:00.000 -> {1000 * t:.0f}\t{f}",
    ),
    "stamp in brackets": table("", lambda t, f: f"[2026-03-14 10:59:{t:06.3f}] {f}"),
    "labels in cells": table("Baud: 9600", lambda t, f: f"millis:{1000 * t:.0f},flow:{f},temp:2"),
    "labels and spaces": table("", lambda t, f: f"10:59:{t:06.3f} -> Temp=2 Flow: {f}"),
    "keys above one column": table(
        "Interval=\t40 ms\nUnitName=\tL/min\nRange=\t10 V", lambda t, f: f"{60 * f}"
    ),
    "a message in a number": PLAIN.replace("\n0.40", "\n0.38,0.2Sensor reset\nERROR,5\n0.40"),
    "hhmmss": table("time,flow", lambda t, f: f"{t + (105958 if t < 2 else 109998):.2f},{f}"),
    "hundredths": table("time (cs),flow", lambda t, f: f"{100 * t:.0f},{f}"),
    "32 bits": table("micros,flow", counter(32, 10**6)),
    "signed 32 bits": table("micros,flow", counter(32, 10**6, -(2**31))),
    "16 bits": table("ms,flow", counter(16, 1000)),
    "seconds since midnight": table("time_s,flow", lambda t, f: f"{(t - 2) % 86400:.2f},{f}"),
    "a message between samples": PLAIN.replace("\n0.40", "\nBattery low, 3 left, 7\n0.40"),
    "a message with a time": PLAIN.replace("\n0.40", "\n0.38,button pressed\n0.40"),
    "noise first": b"\0\xff\0" + PLAIN.encode(),
    "a NUL later": PLAIN.replace("\n0.04", "\n\0000.04"),
    "units in cells only": table("time,flow", lambda t, f: f"{1000 * t:.0f} ms,{60 * f} L/min"),
    "gzip": gzip.compress(PLAIN[:99].encode()) + gzip.compress(PLAIN[99:].encode()),
}


@pytest.fixture(scope="module")
def read_forms(tmp_path_factory: pytest.TempPathFactory) -> dict[str, Samples]:
    folder = tmp_path_factory.mktemp("loggers")
    return dict(zip(FORMS, samples_of_each([save(folder, FORMS[form], form) for form in FORMS])))


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_samples(read_forms: dict[str, Samples], form: str) -> None:
    read = read_forms[form]
    assert (read.rate_hz, read.after_gaps_s) == (25, [])
    assert read.flow == approx(FLOW, abs=1e-4)


def test_a_counter_wraps_again_and_again_but_a_restart_is_no_wrap(tmp_path: Path) -> None:
    text = "ms,flow\n" + "".join(f"{40 * i % 2**16},1\n" for i in range(9000))
    found = inspect(save(tmp_path, text))
    assert (found["duration_s"], found["gaps"]) == (360, 0)
    assert "line 9002: the time runs backwards" in refusal(save(tmp_path, text + "0,1\n"))


def test_rates_above_the_table_must_agree(tmp_path: Path) -> None:
    text = table("ADC sample rate: 100 Hz\nLogging interval: 40 ms\nflow", lambda t, f: str(f))
    assert "lines 1 and 2 give different sample rates" in refusal(save(tmp_path, text))
    assert "from line 1 as 25 Hz" in samples(save(tmp_path, text.replace("100", "25", 1))).note


def test_serial_days_give_the_start(tmp_path: Path) -> None:
    assert inspect(save(tmp_path, FORMS["serial days"]))["start"].startswith("2026-03-14T10:59:31")


@pytest.mark.parametrize("timed", [True, False])
def test_text_in_place_of_a_sample_is_a_gap_with_a_note(tmp_path: Path, timed: bool) -> None:
    lines = (PLAIN if timed else table("flow", lambda t, f: str(f))).splitlines()
    lines[11] = "Sensor read failed"
    read = samples(save(tmp_path, "\n".join(lines)), "--sample-rate", 25)
    assert read.after_gaps_s == [0.44] and read.flow == approx(FLOW[:10] + FLOW[11:])
    assert "line 12 has text in place of samples" in read.note


@pytest.mark.parametrize("code", [-999, -9999])
def test_a_code_for_no_value_is_a_gap_unless_the_signal_passes_through_it(
    tmp_path: Path, code: int
) -> None:
    text = table("time_s,flow", lambda t, f: f"{t},{code if 0.39 < t < 0.45 else f}")
    read = samples(save(tmp_path, text))
    assert read.after_gaps_s == [0.48] and read.flow == approx(FLOW[:10] + FLOW[12:])
    counts = table("time_s,flow", lambda t, f: f"{t},{code + round(25 * t) - 50}")
    assert len(samples(save(tmp_path, counts)).flow) == 100


@pytest.mark.parametrize("title", ["note {}", "key{0},{0}", "# remark", "A remark"])
def test_too_many_rows_above_the_table_name_the_limit(tmp_path: Path, title: str) -> None:
    titles = "".join(title.format(i) + "\n" for i in range(450))
    assert "first 200 rows" in refusal(save(tmp_path, titles + PLAIN))


@pytest.mark.parametrize("name, keys", [("what", ("flow", "temp")), ("channel", (0, 1))])
def test_channels_that_take_turns_are_refused(
    tmp_path: Path, name: str, keys: tuple[object, object]
) -> None:
    text = table(f"time_s,{name},value", lambda t, f: f"{t},{keys[0]},{f}\n{t},{keys[1]},22")
    assert f"the column '{name}' names" in refusal(save(tmp_path, text))


def test_damaged_gzip_is_named(tmp_path: Path) -> None:
    assert "gzip data are cut short" in refusal(save(tmp_path, gzip.compress(PLAIN.encode())[:-20]))


def test_the_nasal_channel_is_the_pressure_and_its_unit_is_pointed_out(tmp_path: Path) -> None:
    def wave(rate_bpm: int) -> list[int]:
        return [round(500 * math.sin(math.tau * rate_bpm * i / 1500)) for i in range(1500)]

    signals = [Signal("Resp thorax", "Pa", 25, wave(10)), Signal("Resp nasal", "%", 25, wave(15))]
    path = Edf(signals, 60).write(tmp_path / "a.edf")
    notes = breathctl("rate", path).stderr
    assert "'Resp nasal' is in '%', which is no unit of pressure" in notes
    assert "no unit of" not in breathctl("rate", path, "--unit", "Pa").stderr


def test_postures_may_be_words() -> None:
    words = ["Supine", "LEFT SIDE", "Upright", "prone"]
    text = "time_s,thorax,abdomen,Body position\n"
    for i in range(1200):
        volume = f"{math.sin(math.tau * i / 40):.3f}"
        text += f"{i / 10},{volume},{volume},{words[i // 300]}\n"
    options = "--uncalibrated", "--format", "csv", "--posture-levels", "9,8,7,6"
    done = breathctl("belts", "-", *options, stdin=text)
    postures = [line.split(",")[5] for line in done.stdout.splitlines()[1:]]
    assert postures == ["back", "left", "left", "front"]
    assert "line 602: 'Upright' is no word" in done.stderr
