"""No command draws its plot over the recording that it reads."""

from pathlib import Path

import pytest
from rigs.programs import breathctl


@pytest.mark.parametrize("command", ["pap", "belts", "trend", "shutter --reference-tube"])
def test_a_plot_spares_its_recording(command: str, tmp_path: Path) -> None:
    recording = tmp_path / "only-copy.csv"
    recording.write_text("samples\n")
    link = tmp_path / "plot.html"
    link.symlink_to(recording)
    refusal = breathctl(*command.split(), recording, "--plot", link, status=2).stderr
    assert f"{recording}: the output would overwrite" in refusal
    assert recording.read_text() == "samples\n"
