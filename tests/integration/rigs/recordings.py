"""Writing small EDF files, and seeing what the reader makes of a recording."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Sequence

from rigs.programs import BUILD, breathctl, run


@dataclass
class Signal:
    label: str
    unit: str
    per_record: int
    digital: Sequence[int] = ()
    physical_range: tuple[object, object] = (-10, 10)
    digital_range: tuple[object, object] = (-1000, 1000)


@dataclass
class Edf:
    signals: list[Signal]
    records: int
    record_s: object = 1
    variant: str = ""
    annotations: list[bytes] = field(default_factory=list)  # one for each record
    date: str = "29.03.26"
    time: str = "22.15.30"
    recording: str = ""
    stated_records: int | None = None
    bdf: bool = False
    encoding: str = "latin-1"

    def _text(self, value: object, width: int) -> bytes:
        text = str(value).encode(self.encoding)
        assert len(text) <= width
        return text.ljust(width)

    def _header(self, signals: list[Signal]) -> bytes:
        stated = self.records if self.stated_records is None else self.stated_records
        fields: list[tuple[object, int]] = [
            ("MCH-0234567 F 02-MAY-1951 Not_A_Patient", 80),
            (self.recording, 80),
            (self.date, 8),
            (self.time, 8),
            (256 * (len(signals) + 1), 8),
            (self.variant, 44),
            (stated, 8),
            (self.record_s, 8),
            (len(signals), 4),
        ]
        rows = [
            (s.label, "", s.unit, *s.physical_range, *s.digital_range, "", s.per_record, "")
            for s in signals
        ]
        for index, width in enumerate((16, 80, 8, 8, 8, 8, 8, 80, 8, 32)):
            fields += [(row[index], width) for row in rows]
        version = b"\xffBIOSEMI" if self.bdf else b"0       "
        return version + b"".join(self._text(value, width) for value, width in fields)

    def write(self, path: Path) -> Path:
        size = 3 if self.bdf else 2
        notes = [Signal("BDF Annotations" if self.bdf else "EDF Annotations", "", 40)]
        data = bytearray(self._header(self.signals + (notes if self.annotations else [])))
        for record in range(self.records):
            for signal in self.signals:
                for i in range(record * signal.per_record, (record + 1) * signal.per_record):
                    value = signal.digital[i] if signal.digital else 0
                    data += (value % 256**size).to_bytes(size, "little")
            if self.annotations:
                data += self.annotations[record].ljust(40 * size, b"\0")
        path.write_bytes(data)
        return path


def starts_at(onset_s: object) -> bytes:
    """The annotation with which an EDF+ record gives its time."""
    return f"+{onset_s}\x14\x14\0".encode()


@dataclass
class Samples:
    """The flow in L/s and the pressure in cmH2O, as a subcommand would get them."""

    rate_hz: float
    note: str
    time_s: list[float] = field(default_factory=list)
    flow: list[float] = field(default_factory=list)
    pressure: list[float] = field(default_factory=list)
    after_gaps_s: list[float] = field(default_factory=list)
    clipped: bool = False


def _parse(line: str, note: str) -> Samples:
    dump = json.loads(line)
    read = Samples(dump["rate_hz"], note)
    for block in dump["blocks"]:
        read.time_s += [block["start_s"] + i / read.rate_hz for i in range(len(block["flow"]))]
        read.flow += block["flow"]
        read.pressure += block["pressure"]
        read.after_gaps_s += [block["start_s"]] * block["gap_before"]
        read.clipped |= bool(block["clipped"])
    return read


def samples_of_each(paths: Sequence[Path], *options: object) -> list[Samples]:
    """In one run, since starting a program under ASan costs more than reading a file."""
    done = run(BUILD / "tests/dump_recording", *paths, *options)
    return [_parse(line, done.stderr) for line in done.stdout.splitlines()]


def samples(path: Path, *options: object) -> Samples:
    return samples_of_each([path], *options)[0]


def refusal_of_each(paths: Sequence[Path], *options: object) -> list[str]:
    """The errors, which must name the files."""
    messages = run(BUILD / "tests/dump_recording", *paths, *options, status=1).stderr.splitlines()
    assert [message.split(": ")[0] for message in messages] == [str(path) for path in paths]
    return messages


def refusal(path: Path, *options: object) -> str:
    return refusal_of_each([path], *options)[0]


def inspect(path: Path, *options: object) -> Any:
    return json.loads(breathctl("inspect", path, "--format", "json", *options).stdout)
