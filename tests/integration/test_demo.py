"""The oxygen demo must not pass for a success without its alert."""

from pathlib import Path

from rigs.programs import BREATHCTL, BREATHD, ROOT, run


def test_without_an_alert_it_fails_loudly_and_leaves_nothing(tmp_path: Path) -> None:
    (tmp_path / "breathctl").symlink_to(BREATHCTL)
    cut_short = tmp_path / "breathd"
    cut_short.write_text(
        f"""#!/bin/sh
        sed -i 's/days: 30/days: 0.01/' "$2"
        echo "$2" >'{tmp_path}/config-path'
        exec '{BREATHD}' "$@"
        """
    )
    cut_short.chmod(0o700)
    done = run(ROOT / "demo/oxygen.sh", tmp_path, status=1)
    assert "Still learning" in done.stdout and "\x1b" not in done.stdout
    assert "no verified breathing alert arrived" in done.stderr
    assert not Path((tmp_path / "config-path").read_text().strip()).parent.exists()
