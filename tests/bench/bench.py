"""Runs the benchmarks, or those that are named. Exits with 1 if a figure misses its target."""

import sys
import tempfile
from pathlib import Path

from analyses import card, linearity, rate
from gateway import live, live_adcs, live_flow, oximeter, writes, years
from rigs.programs import BUILD
from ward import ward, ward_faults, ward_kills

PARTS = {
    part.__name__: part
    for parts in (
        (live, live_flow, live_adcs, oximeter, writes),
        (rate, card, linearity, years, ward, ward_kills, ward_faults),
    )
    for part in parts
}


def main(names: list[str]) -> int:
    if set(names) - set(PARTS):
        print("The parts are:", *PARTS, file=sys.stderr)
        return 2
    short = 0
    for name in names or PARTS:
        print(f"{name}: {PARTS[name].__doc__}", flush=True)
        with tempfile.TemporaryDirectory(dir=BUILD) as folder:
            for figure in PARTS[name](Path(folder)):
                print(figure, flush=True)
                short += not figure.is_met()
    print(f"Targets missed: {short}" if short else "All targets met")
    return int(short > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
