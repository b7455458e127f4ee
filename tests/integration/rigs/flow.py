"""A flow sensor that is not linear, on a second ADC, beside the pressure of a simulated home."""

from pathlib import Path

from rigs.daemon import Gateway, simulated
from rigs.iio import Wave

FLOW_AT = "1-0049"


def flow_mv(l_min: float) -> float:
    return 600 + 400 * l_min - 16 * l_min**2


FLOW_SENSOR = {
    "device": FLOW_AT,
    "channel": "voltage0",
    "curve": [{"reading": flow_mv(l_min), "l_min": l_min} for l_min in range(0, 11)],
}


def record_simulation(
    folder: Path, seconds: int, rate_hz: int, **simulator: object
) -> list[tuple[float, ...]]:
    """Each column that `breathctl record` gives of a simulated patient and concentrator."""
    gateway = Gateway(
        folder / "simulation", simulated(**{"rate_hz": rate_hz, "wearing": "always", **simulator})
    )
    # The daemon drops a reader that falls behind, so it goes no faster than it needs to.
    with gateway.running("--speed", min(2000, seconds // 4)):
        text = gateway.ctl("record", "-", "--duration", seconds).stdout
    rows = [[float(cell) for cell in line.split(",")[1:]] for line in text.splitlines()[1:]]
    return list(zip(*rows))


def record_waves(folder: Path, seconds: int, rate_hz: int, **simulator: object) -> list[Wave]:
    """The same columns, over and over."""

    def wave_of(samples: tuple[float, ...]) -> Wave:
        def wave(time_s: float) -> float:
            at, share = divmod(time_s * rate_hz, 1)
            before, after = samples[int(at) % len(samples)], samples[int(at + 1) % len(samples)]
            return before + share * (after - before)

        return wave

    return [wave_of(column) for column in record_simulation(folder, seconds, rate_hz, **simulator)]
