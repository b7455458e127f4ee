"""A recording in place of the sensor, with the options that breathctl has for reading one."""

from pathlib import Path

import pytest

from rigs.bedside import breathing_pa, utc_s
from rigs.daemon import Gateway


def replaying(folder: Path, header: str, times: list[str]) -> Gateway:
    file = folder / "night.csv"
    rows = (f"{time},{breathing_pa(i / 10) / 1000}\n" for i, time in enumerate(times))
    file.write_text(f"{header}\n{''.join(rows)}")
    return Gateway(folder, recording={"file": file})


def test_the_date_order_and_the_unit_can_be_set(tmp_path: Path) -> None:
    times = [f"03/04/2026 01:{i // 600:02}:{i % 600 / 10:04.1f}" for i in range(1800)]
    gateway = replaying(tmp_path, "time,pressure", times)
    gateway.run(status=1)
    assert "day first or month first" in gateway.log()
    gateway.configure(recording={"date_order": "dmy", "units": ["pressure=kPa"]})
    gateway.run()
    assert gateway.rows("SELECT start_s, rate_bpm FROM phases") == [
        (pytest.approx(utc_s("2026-04-03T01:01"), abs=60), pytest.approx(17, abs=1))
    ]


def test_the_time_column_can_be_set_and_a_guess_is_logged(tmp_path: Path) -> None:
    gateway = replaying(tmp_path, "n,a,b", [f"{i * 100_000},0" for i in range(600)])
    gateway.configure(recording={"time_column": "n", "time_unit": "us", "channels": ["b"]})
    gateway.configure(recording={"start": "2026-03-01T01:00:00Z"})
    gateway.run()
    assert "2026-03-01T01:01:00" in gateway.lines("source_ended")[0]

    replaying(tmp_path, "time,pressure", [f"{i * 100}" for i in range(600)]).run()
    assert "taken as milliseconds" in gateway.lines("sampling")[0]
