"""The journal's native path against a real journald."""

import json
from pathlib import Path

import pytest

from rigs.daemon import Gateway, simulated
from rigs.iio import UNSHARE, has_user_namespaces
from rigs.programs import BREATHD, ROOT, run

JOURNALD = Path("/lib/systemd/systemd-journald")

# In namespaces of its own, where the machine's journal, kernel log and settings are out of reach.
WITH_JOURNALD = f"""
set -e
for hidden in /run /var/log /etc; do mount -t tmpfs none $hidden; done
echo 0123456789abcdef0123456789abcdef > /etc/machine-id
mkdir /etc/systemd
printf '[Journal]\\nReadKMsg=no\\nAudit=\\nForwardToWall=no\\n' > /etc/systemd/journald.conf
SYSTEMD_LOG_TARGET=null {JOURNALD} &
until [ -S /run/systemd/journal/stdout ]; do kill -0 $!; sleep 0.05; done
systemd-cat sh -c 'JOURNAL_STREAM=$(stat -Lc %d:%i /proc/self/fd/2) exec "$@"' - "$@"
until journalctl -q BREATHD_EVENT=stopped | grep -q .; do sleep 0.05; done
journalctl -o json _TRANSPORT=journal
"""


def test_a_line_reaches_journald_with_its_id_and_fields(tmp_path: Path) -> None:
    if not has_user_namespaces() or not JOURNALD.exists():
        pytest.skip("this needs systemd-journald and user namespaces")
    gateway = Gateway(tmp_path, simulated(start="2026-01-05T07:59:00", days=0.002))
    alone = [*UNSHARE, "--net", "--pid", "--kill-child", "--mount-proc"]
    output = run(*alone, "sh", "-c", WITH_JOURNALD, "-", BREATHD, "--config", gateway.config).stdout
    lines = {line["BREATHD_EVENT"]: line for line in map(json.loads, output.splitlines())}
    catalog = (ROOT / "daemon/breathd.catalog").read_text()
    assert f"-- {lines['started']['MESSAGE_ID']}\nSubject: breathd started" in catalog
    assert lines["no_receiver"]["PRIORITY"] == "4"
    slot = lines["slot_closed"]
    assert (slot["BREATHD_DATE"], slot["BREATHD_SLOT"]) == ("2026-01-05", "night")
    assert slot["MESSAGE"].startswith("2026-01-05 night: no rate")
