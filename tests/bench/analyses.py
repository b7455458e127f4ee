"""breathctl on long inputs: its speed, and whether ten times the input costs ten times the time."""

import math
import random
import resource
import sqlite3
import subprocess
from contextlib import closing
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Callable, Iterator, Sequence

from figure import Figure
from rigs.daemon import Gateway, simulated
from rigs.flow import record_simulation
from rigs.pap import patient_flow, write_session
from rigs.programs import BREATHCTL

MOST_TIMES = 12  # ten, and a fifth more for noise
FLAT_MIB = 0.5  # peak memory varies by nearly this much from run to run
NEARLY_FLAT_MIB = 1
# A report holds the days that it draws, since a chart needs them all for its scale: 1 KiB a day.
REPORT_GAIN_MIB = 9 * 365 / 1024
MOST_PEAK_MIB = 24  # shared libraries are 13 of these

Command = Sequence[object]


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: Command, runs: int) -> tuple[float, float]:
    """The least CPU time in seconds, and the least peak memory in MiB."""
    words = [str(word) for word in ("/usr/bin/time", "--format=%M", *command)]
    times_s, peaks_mib = [], []
    for _ in range(runs):
        before_s = children_cpu_s()
        done = subprocess.run(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        assert done.returncode == 0, done.stderr
        times_s.append(children_cpu_s() - before_s)
        peaks_mib.append(int(done.stderr.split()[-1]) / 1024)
    return min(times_s), min(peaks_mib)


def scaling(name: str, make: Callable[[int], Command], gain_mib: float) -> Iterator[Figure]:
    short_s, short_mib = measure(make(1), runs=5)
    long_s, long_mib = measure(make(10), runs=3)
    yield Figure(f"{name}: time for ten times the input", long_s / short_s, "times", MOST_TIMES)
    yield Figure(f"{name}: memory added by that", long_mib - short_mib, "MiB", gain_mib)
    yield Figure(f"{name}: peak memory then", long_mib, "MiB", MOST_PEAK_MIB)


def write_signal(path: Path, header: str, cells: list[str], rate_hz: int, hours: int) -> Path:
    """The cells again and again, under a time that goes on."""
    with path.open("w") as file:
        file.write(f"time_s,{header}\n")
        for first in range(0, hours * 3600 * rate_hz, len(cells)):
            rows = (f"{(first + i) / rate_hz:.2f},{cell}\n" for i, cell in enumerate(cells))
            file.write("".join(rows))
    return path


def rate(folder: Path) -> Iterator[Figure]:
    """breathctl rate on 8 hours of patient and concentrator at 100 Hz"""
    cells = [f"{sample:.4f}" for sample in record_simulation(folder, 8 * 3600, 100)[0]]

    def command(times: int) -> Command:
        file = write_signal(folder / "rate.csv", "pressure_pa", cells, 100, 8 * times)
        return BREATHCTL, "rate", file, "--format", "csv"

    rate_s, peak_mib = measure(command(1), runs=9)
    md5sum_s, _ = measure(["md5sum", folder / "rate.csv"], runs=9)
    yield Figure("size of the file", (folder / "rate.csv").stat().st_size / 1e6, "MB")
    yield Figure("time", rate_s, "s")
    yield Figure("against md5sum", rate_s / md5sum_s, "times", 1.5)
    yield Figure("peak memory", peak_mib, "MiB", 16)
    yield from scaling("rate", command, FLAT_MIB)


def breaths(rate_hz: int) -> list[tuple[float, float]]:
    """An hour of times, each with a breath's angle that wanders about 15 turns a minute."""
    times_s = (i / rate_hz for i in range(3600 * rate_hz))
    return [(t, math.tau * (t / 4 + 0.2 * math.sin(math.tau * t / 45))) for t in times_s]


def pap_command(folder: Path, times: int) -> Command:
    def flow_l_s(time_s: float, angle: float) -> float:
        return 0.4 + (0 if time_s % 600 < 15 else 0.4 * math.sin(angle))

    cells = [f"{flow_l_s(*breath):.4f},10.0" for breath in breaths(25)]
    file = write_signal(folder / "pap.csv", "flow_l_s,pressure_cmh2o", cells, 25, 8 * times)
    return BREATHCTL, "pap", file, "--format", "json"


def card(folder: Path) -> Iterator[Figure]:
    """breathctl pap on a ResMed card with a year of 8 h nights"""
    first = datetime(2025, 1, 1, 22)
    night = write_session(folder, first, patient_flow(8 * 3600, range(600, 8 * 3600, 900)))
    content = night.read_bytes()
    files = []
    for start in (first + timedelta(day) for day in range(365)):
        files.append(folder / f"card/DATALOG/{start:%Y%m%d}/{start:%Y%m%d_%H%M%S}_BRP.edf")
        files[-1].parent.mkdir(parents=True)
        header = content[:256]
        for form in "%d-%b-%Y", "%d.%m.%y":
            header = header.replace(f"{first:{form}}".encode(), f"{start:{form}}".encode())
        files[-1].write_bytes(header + content[256:])

    pap_s, peak_mib = measure((BREATHCTL, "pap", folder / "card", "--format", "csv"), runs=2)
    md5sum_s, _ = measure(("md5sum", *files), runs=2)
    yield Figure("size of the card", len(files) * len(content) / 1e6, "MB")
    yield Figure("time", pap_s, "s", 30)
    yield Figure("against md5sum", pap_s / md5sum_s, "times")
    yield Figure("peak memory", peak_mib, "MiB", MOST_PEAK_MIB)


def belts_command(folder: Path, times: int) -> Command:
    cells = [
        f"{math.sin(angle) + 0.02 * math.sin(7.3 * time_s):.4f},{math.sin(angle + 0.2):.4f}"
        for time_s, angle in breaths(50)
    ]
    file = write_signal(folder / "belts.csv", "thorax,abdomen", cells, 50, 2 * times)
    return BREATHCTL, "belts", file, "--format", "json"


def trend_command(folder: Path, times: int) -> Command:
    noise = random.Random(1)
    days = (date(1900, 1, 1) + timedelta(day) for day in range(7300 * times))
    slots = "night", "day", "evening"
    rows = (f"{day},{slot},{noise.gauss(16, 0.7):.2f}\n" for day in days for slot in slots)
    (folder / "trend.csv").write_text("date,slot,rate_bpm\n" + "".join(rows))
    return BREATHCTL, "trend", folder / "trend.csv", "--format", "csv"


def repeat_history(database: Path, days: int, copies: int) -> None:
    """Puts copies of the stored days before them."""
    shifts = {"number": 3 * days, "start_s": 86400 * days, "end_s": 86400 * days}
    with closing(sqlite3.connect(database)) as connection, connection:
        for table in "slots", "verdicts":
            names = [row[1] for row in connection.execute(f"PRAGMA table_info({table})")]
            values = ", ".join(
                f"{name} - {shifts[name]} * ?1" if name in shifts else name for name in names
            )
            last = f"SELECT {values} FROM {table} ORDER BY number DESC LIMIT {3 * days}"
            connection.executemany(f"INSERT INTO {table} {last}", [(n + 1,) for n in range(copies)])


def linearity(folder: Path) -> Iterator[Figure]:
    """The others: 8 h of PAP, 2 h of belts, 20 years of slots, a year as a report and as FHIR"""
    yield from scaling("pap", lambda times: pap_command(folder, times), FLAT_MIB)
    yield from scaling("belts", lambda times: belts_command(folder, times), FLAT_MIB)
    yield from scaling("trend", lambda times: trend_command(folder, times), NEARLY_FLAT_MIB)
    gateway = Gateway(folder, simulated(days=20))
    gateway.run()
    repeat_history(gateway.database, 20, copies=183)
    report = BREATHCTL, "report", "--config", gateway.config, "--output", "-", "--to", "2026-01-24"
    yield from scaling("report", lambda times: (*report, "--days", 365 * times), REPORT_GAIN_MIB)
    export = BREATHCTL, "export", "--config", gateway.config, "--format=fhir", "--bundle-size=8"
    export_until = *export, "--to", "2026-01-24"
    yield from scaling(
        "export", lambda times: (*export_until, "--days", 365 * times), NEARLY_FLAT_MIB
    )
