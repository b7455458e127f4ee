"""breathctl inspect, and what all readers of recordings share: pipes, limits and progress."""

import json
import os
import pty
import select
import subprocess
from pathlib import Path

import pytest

from rigs.memory import MEMORY_CAP_MIB, capped
from rigs.programs import BREATHCTL, DEADLINE_S, breathctl, wait_for
from rigs.recordings import Edf, Signal, inspect, starts_at

TABLE = "time_s,flow_l_s,=cmd\n0,1,2\n0.04,1,2\n0.08,1,2\n100,1,2\n"


def rows(first: int, count: int) -> bytes:
    return b"".join(b"%d.%02d,0.5\n" % divmod(i, 100) for i in range(first, first + count))


def test_text_for_people() -> None:
    assert breathctl("inspect", "-", stdin=TABLE).stdout.splitlines() == [
        "Format:    CSV, 4 rows",
        "Start:     unknown",
        "Duration:  100.04 s (1 min 40 s)",
        "Gaps:      1, in all 99.88 s (1 min 39 s)",
        "",
        "number  label     unit         rate_hz",
        "     2  flow_l_s  L/s           25.000",
        "     3  =cmd      -             25.000",
    ]


def test_csv_keeps_a_label_from_being_a_formula() -> None:
    lines = breathctl("inspect", "-", "--format", "csv", stdin=TABLE).stdout.splitlines()
    assert lines == ["number,label,unit,rate_hz", "2,flow_l_s,L/s,25.000", '3,"\'=cmd",,25.000']


def test_without_a_time_the_rate_and_duration_are_null() -> None:
    found = json.loads(breathctl("inspect", "-", "--format=json", stdin="flow\n1\n0\n").stdout)
    assert (found["duration_s"], found["channels"][0]["rate_hz"]) == (None, None)


def test_edf_through_a_pipe(tmp_path: Path) -> None:
    data = Edf([Signal("Flow", "L/s", 500)], 200).write(tmp_path / "a.edf").read_bytes()
    done = subprocess.run(
        capped(BREATHCTL, "inspect", "-", "--format=json"),
        input=data,
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout)["duration_s"] == 200


def test_many_annotations_are_summed_up_unless_all_are_asked_for(tmp_path: Path) -> None:
    texts = ["SpO2 drop" if i % 10 == 0 else f"Breath {i}" for i in range(200)]
    notes = [starts_at(i) + f"+{i}\x14{text}\x14".encode() for i, text in enumerate(texts)]
    edf = Edf([Signal("Flow", "L/s", 1)], 200, variant="EDF+C", annotations=notes)
    path = edf.write(tmp_path / "a.edf")
    lines = [line.strip() for line in breathctl("inspect", path).stdout.splitlines()]
    assert len(lines) < 20 and {"20  SpO2 drop", "180  Breath #"} <= set(lines)
    assert breathctl("inspect", path, "--all").stdout.count("Breath ") == 180
    found = inspect(path)
    assert found["annotation_kinds"] == {"SpO2 drop": 20, "Breath #": 180}
    assert len(found["annotations"]) == 200


def test_the_commonest_annotation_is_shown_however_late_it_comes(tmp_path: Path) -> None:
    texts = [f"Note {chr(65 + i // 26)}{chr(97 + i % 26)}" for i in range(30)] + ["Apnea"] * 70
    notes = [starts_at(i) + f"+{i}\x14{text}\x14".encode() for i, text in enumerate(texts)]
    edf = Edf([Signal("Flow", "L/s", 1)], 100, variant="EDF+C", annotations=notes)
    kinds = inspect(edf.write(tmp_path / "a.edf"))["annotation_kinds"]
    assert (kinds["Apnea"], kinds["(others)"], len(kinds)) == (70, 6, 26)


def test_a_missing_file_and_a_folder(tmp_path: Path) -> None:
    assert "none: No such file" in breathctl("inspect", tmp_path / "none", status=1).stderr
    assert "Is a directory" in breathctl("inspect", tmp_path, status=1).stderr


@pytest.mark.parametrize(
    "start, filler, complaint",
    [
        (b"", b"7", "line 1: longer than the limit of 64 KiB"),
        (TABLE.encode(), b"7", "line 6: longer than the limit of 64 KiB"),
        (TABLE.encode() + b'"', b"7\n", "line 6: a quote is opened and never closed"),
        (b"", b"1," * 2000 + b"\n", "line 1: more columns than the limit of 1024"),
        (b"", b"\n", "no rows"),
        (b"", b"\0", "binary"),
    ],
    ids=["first line", "later line", "quote", "columns", "blank", "zeros"],
)
def test_endless_bad_input_is_refused_at_once(start: bytes, filler: bytes, complaint: str) -> None:
    with subprocess.Popen(
        capped(BREATHCTL, "inspect", "-"), stdin=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0
    ) as process:
        assert process.stdin and process.stderr
        with pytest.raises(BrokenPipeError):
            process.stdin.write(start)
            for _ in range(64):
                process.stdin.write(filler * (65536 // len(filler)))
        assert complaint in process.stderr.read().decode()
        assert process.wait(DEADLINE_S) == 1


def test_a_file_larger_than_the_memory_cap(tmp_path: Path) -> None:
    path = tmp_path / "long.csv"
    row = b"0.123456789012,1.234567890123\n"
    count = (MEMORY_CAP_MIB + 8 << 20) // len(row)
    path.write_bytes(b"flow,pressure\n" + row * count)
    command = capped(BREATHCTL, "inspect", path, "--sample-rate=100", "--format=json")
    done = subprocess.run(command, capture_output=True, check=True)
    path.unlink()
    assert json.loads(done.stdout)["records"] == count
    assert done.stderr == b""  # no bar, since this is no terminal


def test_a_terminal_gets_a_progress_bar_that_is_wiped() -> None:
    terminal, far_end = pty.openpty()
    shown = bytearray()
    written = 0
    with subprocess.Popen(
        [BREATHCTL, "inspect", "-"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=far_end,
        env={**os.environ, "TERM": "xterm"},
    ) as process:

        def shows(text: bytes) -> bool:
            while select.select([terminal], [], [], 0)[0]:
                shown.extend(os.read(terminal, 4096))
            return shown.endswith(text)

        def feed() -> bool:
            nonlocal written
            assert process.stdin
            process.stdin.write(rows(written, 10000))
            written += 10000
            return shows(b"] standard input\x1b[K")

        wait_for(feed, "the bar")
        assert b"%d rows" % written in process.communicate(timeout=DEADLINE_S)[0]
        wait_for(lambda: shows(b"\r\x1b[K"), "the bar to be wiped")
    os.close(terminal)
    os.close(far_end)
