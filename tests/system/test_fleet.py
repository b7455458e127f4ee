"""docs/technician/fleet.md, followed in virtual machines: it makes an image, and copies boot."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

from rigs.machines import boot, make_disk, new_gateway
from rigs.programs import ROOT, run

PAGE = (ROOT / "docs/technician/fleet.md").read_text()
MAKE_KEY, PUBLISH, INSTALL, FORGET, MAKE_READ_ONLY = re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)
(CONFIG,) = re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)
SECRET = "whsec_" + "A" * 32

FSTAB = "/dev/vdb /boot/firmware vfat defaults 0 2\n"
# Each boot runs the script that the test has put on the boot partition.
RUN_SCRIPT = """#!/bin/sh
while systemctl list-jobs | grep -Eq 'breathd|ssh'; do sleep 1; done
HOME=/root sh -e /boot/firmware/script >/dev/ttyS1 2>&1 && echo succeeded >/dev/ttyS1
"""
# The repository is served from the image itself, with a package that differs only in its version.
MAKE_IMAGE = f"""
cd /opt
{MAKE_KEY}
dpkg-deb --raw-extract breathd.deb newer
sed -i 's/^Version: .*/&+newer/' newer/DEBIAN/control
mkdir repository
dpkg-deb --build -Znone newer repository
(cd repository; {PUBLISH})
mv breathd.deb breathd_1.deb
rm /etc/apt/sources.list
{INSTALL.replace("https://packages.example/breathd", "http://127.0.0.1:8000")}
systemctl mask apt-daily.timer apt-daily-upgrade.timer
{FORGET}
{MAKE_READ_ONLY.replace("/dev/mmcblk0p3", "/dev/vdc")}
"""
LOOK = """
echo "root: $(findmnt --noheadings --output OPTIONS /)"
echo "failed: $(systemctl list-units --failed --plain --no-legend | cut -d ' ' -f 1 | xargs)"
echo "machine_id: $(cat /etc/machine-id)"
echo "host_key: $(cat /etc/ssh/ssh_host_ed25519_key.pub)"
echo "breathd: $(systemctl is-active breathd)"
echo "version: $(dpkg-query --show --showformat='${Version}' breathd)"
echo "secret: $(stat -c '%U %G %a' /etc/breathd/signing.secret)"
echo "given: $(ls /boot/firmware | xargs)"
echo "refusal: $(cat /boot/firmware/breathd-refused.txt)"
echo "record: $(python3 -c 'import sqlite3
database = sqlite3.connect("file:/var/lib/breathd/breathd.db?mode=ro", uri=True)
print(*database.execute("SELECT epoch FROM patient").fetchone())' 2>/dev/null)"
"""
UPGRADE = """
systemd-run --unit=repository python3 -m http.server --bind 127.0.0.1 --directory /opt/repository
until journalctl --unit=repository | grep -q GET; do sleep 1; apt-get update || true; done
before=$(systemctl show --value --property=MainPID breathd)
systemctl start apt-daily.service apt-daily-upgrade.service
cat /var/log/unattended-upgrades/*
test "$(systemctl show --value --property=MainPID breathd)" != "$before"
"""

Seen = dict[str, str]


@dataclass
class Card:
    """Its three partitions are three disks."""

    folder: Path

    def copy(self, folder: Path) -> "Card":
        folder.mkdir(exist_ok=True)
        names = "disk", "boot", "data", "vmlinuz", "initrd.cpio"
        run("cp", "--sparse=always", *(self.folder / name for name in names), folder)
        return Card(folder)

    def put(self, name: str, text: str) -> None:
        run("mcopy", "-o", "-i", self.folder / "boot", "-", f"::{name}", stdin=text)

    def give(self, config: str) -> None:
        run("mmd", "-i", self.folder / "boot", "breathd")
        self.put("breathd/breathd.yaml", config)
        self.put("breathd/signing.secret", SECRET + "\r\n")

    def boot(self, script: str = LOOK) -> Seen:
        self.put("script", script)
        disks = [self.folder / name for name in ("disk", "boot", "data")]
        printed = boot(self.folder, disks, "/opt/run-script")
        assert printed.strip().endswith("succeeded"), printed[-6000:]
        return dict(re.findall(r"^(\w+): (.*)$", printed, re.MULTILINE))


@pytest.fixture(scope="module")
def image(tmp_path_factory: pytest.TempPathFactory) -> Card:
    card = Card(tmp_path_factory.mktemp("image"))
    root = new_gateway(card.folder, "fleet")
    (root / "boot/firmware").mkdir()
    (root / "etc/fstab").write_text(FSTAB)
    (root / "opt/run-script").write_text(RUN_SCRIPT)
    (root / "opt/run-script").chmod(0o755)
    make_disk(root)
    shutil.rmtree(root)
    run("/sbin/mkfs.vfat", "-C", card.folder / "boot", 32768)
    run("truncate", "--size=2G", card.folder / "data")
    card.boot(MAKE_IMAGE)
    return card


@pytest.fixture(scope="module")
def first(image: Card, tmp_path_factory: pytest.TempPathFactory) -> tuple[Card, Seen]:
    """A gateway after its first boot, with its files as Windows saves them."""
    card = image.copy(tmp_path_factory.mktemp("first"))
    card.give("\ufeff" + CONFIG.replace("\n", "\r\n"))
    return card, card.boot()


def test_a_copy_takes_its_files_and_runs_on_a_read_only_root(first: tuple[Card, Seen]) -> None:
    card, seen = first
    assert (seen["breathd"], seen["failed"]) == ("active", "")
    assert seen["root"].startswith("ro,")
    assert (seen["secret"], seen["given"]) == ("root breathd 640", "script")
    assert SECRET.encode() not in (card.folder / "boot").read_bytes()


def test_a_typo_is_named_on_the_card_and_the_mended_copy_shares_nothing(
    image: Card, first: tuple[Card, Seen], tmp_path: Path
) -> None:
    card, config = image.copy(tmp_path), CONFIG.replace("gw-0421", "gw-0422")
    card.give(config.replace("timezone", "timezome"))
    seen = card.boot()
    assert re.search("line 4.*timezome", seen["refusal"])
    assert (seen["secret"], seen["record"]) == ("", "") and seen["host_key"]

    card.put("breathd/breathd.yaml", config)
    seen = card.boot()
    assert (seen["breathd"], seen["given"]) == ("active", "script")
    for name in "machine_id", "host_key", "record":
        assert "" != seen[name] != first[1][name] != ""


def test_an_unattended_upgrade_outlasts_a_reboot(first: tuple[Card, Seen], tmp_path: Path) -> None:
    card = first[0].copy(tmp_path)
    card.boot(UPGRADE)
    assert card.boot() == {**first[1], "version": first[1]["version"] + "+newer"}
