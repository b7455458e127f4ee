"""breathd --check-config, as a technician runs it."""

from pathlib import Path

import pytest

from rigs.memory import capped
from rigs.programs import BREATHD, ROOT, run

SENSOR = "sensor:\n  device: sdp500\n"


def check(folder: Path, content: bytes, status: int) -> str:
    path = folder / "breathd.yaml"
    path.write_bytes(content)
    done = run(*capped(BREATHD, "--check-config", "--config", path), status=status)
    return done.stdout + done.stderr


def test_the_shipped_file_needs_only_its_sensor(tmp_path: Path) -> None:
    shipped = (ROOT / "config/breathd.yaml").read_text()
    assert "needs sensor.device" in check(tmp_path, shipped.encode(), 1)
    from_notepad = shipped.replace("#device: ads1015", "device: ads1015").replace("\n", "\r\n")
    assert "The config is good" in check(tmp_path, from_notepad.encode("utf-16"), 0)


def test_a_mistake_names_the_file_the_line_and_what_is_allowed(tmp_path: Path) -> None:
    assert check(tmp_path, (SENSOR + "  response: slow\n").encode(), 1) == (
        f"breathd: {tmp_path}/breathd.yaml: line 3: sensor.response: "
        "'slow' is not allowed; use derivative or direct\n"
    )


@pytest.mark.parametrize(
    "content, complaint",
    [
        ("[" * 200_000, "line 1: nested more than 16 deep"),
        ("".join(f"- &a{i} 0\n" for i in range(20_000)), "more than 4096 keys and values"),
        (
            "receivers:\n- &r0 [0, 0]\n"
            + "".join(f"- &r{i + 1} [*r{i}, *r{i}, *r{i}, *r{i}]\n" for i in range(40)),
            "too many; the limit is 8",
        ),
        ("patient:\n  label: " + "x" * 200_000, "line 2: patient.label: too long"),
    ],
    ids=["nesting", "anchors", "aliases", "text"],
)
def test_input_past_a_limit_is_refused(tmp_path: Path, content: str, complaint: str) -> None:
    assert complaint in check(tmp_path, content.encode(), 1)


def test_an_endless_file_is_refused() -> None:
    done = run(*capped(BREATHD, "--check-config", "--config", "/dev/zero"), status=1)
    assert "larger than 256 KiB" in done.stderr
