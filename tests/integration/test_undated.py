"""Power cuts while the network is down, on a gateway without a clock battery."""

import csv
import io
import itertools
import signal
from datetime import datetime
from pathlib import Path

from rigs.bedside import MINUTE_S, Bedside, breathing_pa, utc_s
from rigs.daemon import preloading
from rigs.past import execute, restore_the_eve_of_an_alert
from rigs.programs import wait_for

START = "2026-01-20T07:50"


def boot_in_1970(bed: Bedside, minutes: int) -> None:
    """It ends with a kill, so only what the daemon stored by itself is left."""
    bed.clocks.step(-bed.clocks.true_s(), synchronised=False)
    process = bed.start(wrap=lambda *command: bed.rig.command(*bed.clocks.wrap(*command)))
    wait_for(lambda: bed.socket.exists() or None, "the socket")
    bed.wait_for_log("sampling", count=len(bed.lines("started")))
    bed.pass_time(minutes * MINUTE_S)
    process.kill()
    process.wait()
    bed.socket.unlink()


def reboot(bed: Bedside) -> None:
    execute(bed, "UPDATE undated_boots SET boot_id = 'boot ' || number")


def date_through_kills(bed: Bedside) -> int:
    """Sets the clock, and kills the daemon ever later until it has dated everything."""
    bed.clocks.step(0, synchronised=True)
    for kills in itertools.count():
        shims = preloading("clock", "disk", SHIM_CLOCK=bed.clocks.file, SHIM_KILL_AT=3 + 40 * kills)
        process = bed.start(wrap=lambda *command: bed.rig.command(*shims(*command)))
        unsettled = "SELECT * FROM undated_boots WHERE not_after_s IS NULL"
        wait_for(lambda: process.poll() is not None or not bed.rows(unsettled), "the dating")
        process.kill()
        assert process.wait() == -signal.SIGKILL, bed.log()[-3000:]
        if not bed.rows(unsettled):
            break
    return kills


def test_what_was_measured_in_this_boot_outlives_kills_and_gets_its_time(tmp_path: Path) -> None:
    with Bedside(tmp_path, START) as bed:
        boot_in_1970(bed, 24)
        undated = bed.rows("SELECT rate_bpm FROM undated_phases WHERE rate_bpm ORDER BY start_s")
        assert len(undated) >= 10 and bed.rows("SELECT * FROM phases") == []
        assert date_through_kills(bed) >= 2
    dated = bed.rows("SELECT rate_bpm, start_s FROM phases WHERE rate_bpm ORDER BY start_s")
    assert [row[:1] for row in dated][: len(undated)] == undated
    assert 0 <= dated[0][1] - utc_s(START) < 12 * MINUTE_S
    assert bed.rows("SELECT * FROM undated_phases") == []


def test_a_rise_in_earlier_boots_is_kept_within_bounds_and_told(tmp_path: Path) -> None:
    with Bedside(tmp_path, START) as bed:
        restore_the_eve_of_an_alert(bed)
        bed.wave = lambda time_s: breathing_pa(1.5 * time_s)
        boot_in_1970(bed, 24)
        reboot(bed)
        # The same 20 minutes again and again stand for a boot of 16 h.
        execute(
            bed,
            "WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t LIMIT 47) "
            "INSERT INTO undated_phases SELECT boot, start_s - 1200 * n + 0.001, duration_s, "
            "state, rate_bpm, heart_rate_bpm, quality, reason FROM undated_phases, t;"
            "UPDATE undated_boots SET first_s = first_s - 1200 * 47",
        )
        date_through_kills(bed)
    (rise,) = (alert for alert in bed.alerts() if alert["type"] == "undated_rise")
    assert abs(rise["data"]["rate_bpm"] - 25.5) < 1 and rise["data"]["usual_bpm"] < 18
    assert rise["time_trusted"] and not rise["test_data"]
    assert bed.rows("SELECT * FROM phases WHERE start_s < ?", utc_s(START) + 20 * MINUTE_S) == []
    last = list(csv.DictReader(io.StringIO(bed.ctl("export", "--list=undated").stdout)))[-1]
    was_s = float(last["uptime_s"]) + bed.clocks.true_offset_s
    bounds = [datetime.fromisoformat(last[key]).timestamp() for key in ("not_before", "not_after")]
    assert bounds[0] < was_s <= bounds[1]
