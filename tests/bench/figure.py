"""A measured figure beside its target, and what /proc says of a running process."""

import math
from dataclasses import dataclass
from pathlib import Path

MIB = 1024 * 1024


@dataclass
class Figure:
    name: str
    value: float
    unit: str
    most: float | None = None  # the target, as an upper limit
    least: float | None = None  # or as a lower one

    def is_met(self) -> bool:
        too_high = self.most is not None and self.value > self.most
        too_low = self.least is not None and self.value < self.least
        return not (too_high or too_low or math.isnan(self.value))

    def __str__(self) -> str:
        limits = {"<=": self.most, ">=": self.least}.items()
        target = ", ".join(f"{sign} {limit:g}" for sign, limit in limits if limit is not None)
        verdict = "" if self.is_met() else "SHORT"
        return f"  {self.name:46} {self.value:9.3f} {self.unit:6} {target:8} {verdict}".rstrip()


def field(file: Path, name: str) -> int:
    (line,) = (line for line in file.read_text().splitlines() if line.startswith(f"{name}:"))
    return int(line.split()[1])


@dataclass
class Usage:
    cpu_s: float
    wake_ups: int
    anonymous_mib: float
    open_files: int


def usage_of(pid: int) -> Usage:
    """Summed over its threads. Each wait that a thread begins ends in one wake-up."""
    process = Path(f"/proc/{pid}")
    threads = list((process / "task").iterdir())
    return Usage(
        cpu_s=sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads) / 1e9,
        wake_ups=sum(field(thread / "status", "voluntary_ctxt_switches") for thread in threads),
        anonymous_mib=field(process / "status", "RssAnon") / 1024,
        open_files=len(list((process / "fd").iterdir())),
    )
