"""The package's drop-in makes real journald keep its journal on disk, and doctor sees whether."""

import json
from pathlib import Path

import pytest

from rigs.daemon import Gateway, simulated
from rigs.iio import UNSHARE, has_user_namespaces
from rigs.programs import BREATHCTL, ROOT, run

# As Raspberry Pi OS has it. The other two keep this journald away from the kernel.
VOLATILE = "[Journal]\nStorage=volatile\nReadKMsg=no\nAudit=no\n"
BOOT = """
set -e
mount -t tmpfs none /run
mount --bind "$0/log" /var/log
mount --bind "$0/machine-id" /etc/machine-id
mkdir -p /run/systemd/journald.conf.d
cp "$0"/*.conf /run/systemd/journald.conf.d
/lib/systemd/systemd-journald &
trap 'kill $!; wait' EXIT
until [ -S /run/systemd/journal/io.systemd.journal ]; do kill -0 $!; sleep 0.02; done
echo 'What the technician came to read' | systemd-cat
journalctl --sync
journalctl --flush
"$@" || true
"""


@pytest.mark.skipif(not has_user_namespaces(), reason="needs user namespaces")
@pytest.mark.parametrize("is_installed", [False, True])
def test_the_journal_outlives_a_reboot_or_doctor_warns(tmp_path: Path, is_installed: bool) -> None:
    (tmp_path / "log/journal").mkdir(parents=True)
    (tmp_path / "machine-id").write_text("0123456789abcdef" * 2 + "\n")
    (tmp_path / "40-rpi-volatile-storage.conf").write_text(VOLATILE)
    for drop_in in ROOT.glob("packaging/*-journal.conf") if is_installed else ():
        (tmp_path / drop_in.name).write_text(drop_in.read_text())
    doctor = BREATHCTL, "doctor", "--format=json", "--config", Gateway(tmp_path, simulated()).config
    done = run(*UNSHARE, "--net", "sh", "-c", BOOT, tmp_path, *doctor)
    (found,) = (each for each in json.loads(done.stdout) if each["check"] == "journal")
    assert found["result"] == ("ok" if is_installed else "warning")

    kept = run("journalctl", "--directory", tmp_path / "log/journal").stdout
    assert ("came to read" in kept) == ("max 64" in kept) == is_installed
