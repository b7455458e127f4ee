"""A patient on CPAP at 15 breaths a minute and 0.5 L, as columns and as a ResMed card."""

import math
import struct
from datetime import date, datetime
from pathlib import Path
from typing import Sequence

RATE_HZ = 25
PRESSURE_CMH2O = 10.0
LEAK_L_S = 0.5


def patient_flow(length_s: int, apneas_s: Sequence[int] = ()) -> list[float]:
    """Each apnea lasts 16 s."""
    times = (i / RATE_HZ for i in range(length_s * RATE_HZ))
    return [
        0.0
        if any(start <= time < start + 16 for start in apneas_s)
        else math.pi / 8 * math.sin(math.pi / 2 * time)
        for time in times
    ]


def write_csv(path: Path, columns: dict[str, list[float]]) -> Path:
    lines = [",".join(["time_s", *columns])]
    for i, values in enumerate(zip(*columns.values())):
        lines.append(",".join(f"{value:.4f}" for value in (i / RATE_HZ, *values)))
    path.write_text("\n".join(lines) + "\n")
    return path


def write_card_file(
    folder: Path,
    start: datetime,
    kind: str,
    signals: list[tuple[object, ...]],
    records: list[bytes],
    serial: int = 1,
) -> Path:
    """A signal is its label, unit, lowest and highest value, and samples in a record."""

    def cells(width: int, *values: object) -> str:
        return "".join(f"{value!s:{width}}" for value in values)

    label, unit, low, high, size = zip(*signals)
    count = len(signals)
    is_events = kind == "EVE"
    record_s = {"EVE": "0.00", "STR": "86400.00"}.get(kind, "60.00")
    header = (
        cells(8, 0)
        + cells(80, "X X X X", f"Startdate {start:%d-%b-%Y} X X X SRN={serial}")
        + cells(8, f"{start:%d.%m.%y}", f"{start:%H.%M.%S}", 256 * (count + 1))
        + cells(44, "EDF+D" if is_events else "EDF")
        + cells(8, len(records), record_s)
        + cells(4, count)
        + cells(16, *label)
        + cells(80, *[""] * count)
        + cells(8, *unit, *low, *high, *[-10000] * count, *[10000] * count)
        + cells(80, *[""] * count)
        + cells(8, *size)
        + cells(32, *[""] * count)
    )
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / ("STR.edf" if kind == "STR" else f"{start:%Y%m%d_%H%M%S}_{kind}.edf")
    path.write_bytes(header.encode("latin-1") + b"".join(records))
    return path


def write_session(
    folder: Path, start: datetime, flow: list[float], flow_label: str = "Flow.40ms", serial: int = 1
) -> Path:
    size = 60 * RATE_HZ
    records = [
        struct.pack(
            f"<{2 * size + 1}h",
            *[round(5000 * value) for value in flow[first : first + size]],
            *[round(250 * PRESSURE_CMH2O)] * size,
            0,
        )
        for first in range(0, len(flow), size)
    ]
    signals: list[tuple[object, ...]] = [
        (flow_label, "L/s", -2, 2, size),
        ("Press.40ms", "cmH2O", -40, 40, size),
        ("Crc16", "", -1, 1, 1),
    ]
    return write_card_file(folder, start, "BRP", signals, records, serial)


def write_events(folder: Path, start: datetime, texts: list[str]) -> Path:
    records = [
        f"+0\x14\x14\x00+{100 * i}\x1512\x14{text}\x14".encode().ljust(64, b"\0")
        for i, text in enumerate(texts)
    ]
    signals: list[tuple[object, ...]] = [
        ("EDF Annotations", "", -1, 1, 31),
        ("Crc16", "", -1, 1, 1),
    ]
    return write_card_file(folder, start, "EVE", signals, records)


def write_signals(folder: Path, start: datetime, kind: str, values: dict[str, float]) -> Path:
    """One record with one sample of each signal, in steps of 0.05 and with no unit."""
    signals: list[tuple[object, ...]] = [(label, "", -500, 500, 1) for label in values]
    record = struct.pack(f"<{len(values)}h", *(round(20 * value) for value in values.values()))
    return write_card_file(folder, start, kind, signals, [record])


def write_summary(
    folder: Path, first: date, minutes: Sequence[int], duration_label: str = "Duration"
) -> Path:
    """STR.edf. A night with use has a leak of 0.2 L/s, 14 breaths a minute and an AHI of 3.5."""
    signals: list[tuple[object, ...]] = [
        ("MaskOn", "min.", -10000, 10000, 2),
        (duration_label, "min.", -10000, 10000, 1),
        ("Leak.50", "L/s", -200, 200, 1),
        ("RespRate.50", "bpm", -2000, 2000, 1),
        ("AHI", "", -1000, 1000, 1),
    ]
    records = [
        struct.pack("<6h", 600, -1, used, *((10, 70, 35) if used > 0 else (-1, -1, -1)))
        for used in minutes
    ]
    noon = datetime(first.year, first.month, first.day, 12)
    return write_card_file(folder, noon, "STR", signals, records)


def write_details(folder: Path, start: datetime, minutes: int, leak_label: str = "Leak.2s") -> Path:
    """A PLD file, whose leak has a median of 0.1 L/s and a higher mean."""
    signals: list[tuple[object, ...]] = [
        ("MaskPress.2s", "cmH2O", -200, 200, 30),
        (leak_label, "L/s", -200, 200, 30),
    ]
    record = struct.pack("<60h", *[450] * 30, *[5] * 20, *[50] * 10)
    return write_card_file(folder, start, "PLD", signals, [record] * minutes)
