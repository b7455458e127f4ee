"""The ward's daily backups, and what a restore must not undo."""

import re
from pathlib import Path

import pytest

from rigs.mail import TECHNICIAN, MailServer
from rigs.wall_clock import WallClock
from rigs.ward import Signer, Ward


def destroy(database: Path) -> None:
    for file in database.parent.glob(f"{database.name}*"):
        file.unlink()


@pytest.mark.parametrize("left", ["database", "enrolments", "nothing"])
def test_a_restore_refuses_no_gateway_in_silence_and_uses_no_number_again(
    tmp_path: Path, left: str
) -> None:
    backup = tmp_path / "backup.db"
    with Ward(tmp_path / "ward", keep_backups=0) as ward:
        old, revoked = ward.enrol("gw-old"), ward.enrol("gw-revoked")
        old.send(old.summary())
        ward.ctl("backup", backup)
        new = ward.enrol("gw-new")
        new.send(new.alert())
        ward.ctl("revoke", "gw-revoked")
        assert "systemctl stop" in ward.ctl("restore", backup, status=1)
    if left != "database":
        destroy(ward.database)
    if left != "enrolments":
        destroy(ward.database.with_name("enrolments.db"))
    ward.ctl("restore", backup)

    with ward:
        nurse, another = ward.sign_in(), ward.enrol("gw-another")
        assert nurse.groups() == ["Not yet known"] and ward.health() == (
            503,
            ["restored", "untold"],
        )
        assert "restored from a backup" in nurse.get("/patients").text
        another.send(another.summary())
        assert nurse.request("GET", "/patients/2").status == 404
        number = ward.sql("SELECT max(id) FROM people")[0][0]
        assert "Patient of gw-another" in nurse.get(f"/patients/{number}").text
        assert f",viewed_patient,{number}," in ward.ctl("log", number)
        old.send(old.summary(hours_ago=-0.01))
        assert "Patient of gw-old" in nurse.listed()["Stable"]
        if left == "nothing":
            assert new.post(new.summary()).status == 401
            assert "gw-new" in ward.sign_in("technician").get("/equipment").text
            assert ward.health() == (503, ["restored", "untold"])
        else:
            assert revoked.post(revoked.summary()).status == 401
            new.send(new.summary(hours_ago=-0.01))
            assert "Patient of gw-new" in nurse.listed()["Stable"]
        if left == "enrolments":  # an old database may be a new server's, and vouches for nothing
            assert Signer(ward, "stranger", new.secret).post(new.summary()).status == 401
            assert ward.health() == (200, ["untold"])


def test_a_restore_lists_what_it_undoes_and_ends_join_codes(tmp_path: Path) -> None:
    backup = tmp_path / "backup.db"
    with Ward(tmp_path) as ward:
        gateway, nurse = ward.enrol("gw-1"), ward.sign_in(name="ann")
        gateway.send(gateway.alert())
        ward.ctl("join-code", "gw-2")
        ward.ctl("backup", backup)
        nurse.act(1, "acknowledge")
        ward.ctl("remove-user", "ann")
    undone = re.findall(r"^Undone.*: (\w+ .*)", ward.ctl("restore", backup), re.M)
    assert undone == ["acknowledge patient 1", "removed_user ann"]
    assert ward.sql("SELECT * FROM join_codes") == ward.sql("SELECT * FROM sessions") == []
    assert ",acknowledge,1," in ward.ctl("log")


def test_a_restore_names_the_alerts_that_it_drops_and_a_second_destroys_nothing(
    tmp_path: Path,
) -> None:
    backup = tmp_path / "backup.db"
    with Ward(tmp_path) as ward:
        known, gateway = ward.enrol("gw-1"), ward.enrol("gw-2")
        known.send(known.alert())
        ward.ctl("backup", backup)
        gateway.send(gateway.alert(), gateway.alert("resolved"))
    told = ward.ctl("restore", backup)
    assert re.findall("tell the nurses: .*: (.*)", told) == ["patient 2, gateway gw-2"]
    assert "lost" not in told
    first = ward.database.with_name("ward.db.replaced")
    held = first.read_bytes()
    assert "ward.db.replaced-2" in ward.ctl("restore", backup) and first.read_bytes() == held


def test_a_new_servers_empty_database_does_not_hide_what_is_lost(tmp_path: Path) -> None:
    old, backup = Ward(tmp_path / "old"), tmp_path / "backup.db"
    old.enrol("gw-1")
    old.ctl("backup", backup)
    with Ward(tmp_path / "new") as new:  # as the package starts it
        pass
    told = new.ctl("restore", backup)
    assert "Do again any erasing" in told and "have ended are lost" in told


def test_only_a_whole_backup_is_restored(tmp_path: Path) -> None:
    ward, backup = Ward(tmp_path), tmp_path / "backup.db"
    ward.enrol("gw-1")
    ward.ctl("backup", backup)
    whole = backup.read_bytes()
    for spoilt in b"", b"a letter" * 999, whole[: len(whole) // 2], whole[:-4096] + bytes(4096):
        backup.write_bytes(spoilt)
        assert "nothing was restored" in ward.ctl("restore", backup, status=1)
    assert "gw-1" in ward.ctl("gateways")

    backup.write_bytes(whole)
    ward.database.write_bytes(b"damaged" * 999)
    assert "Do again any erasing" in ward.ctl("restore", backup)
    assert "gw-1" in ward.ctl("gateways")


def test_daily_backups_are_kept_in_turn_and_a_failure_is_told(tmp_path: Path) -> None:
    clock, folder = WallClock(tmp_path), tmp_path / "backups"
    with MailServer() as mail:
        ward = Ward(tmp_path, backup_folder=folder, keep_backups=2, **mail.settings)
        ward.wrap = clock.wrap
        ward.enrol("gw-1")
        made = set[Path]()
        with ward:
            for day in range(1, 4):
                made |= ward.hurry_until(lambda: set(folder.glob("daily-*")) - made, "a backup")
                if day == 3:
                    (folder / "daily.partial").mkdir()
                clock.set_ahead(day * 86400)
            ward.hurry_until(lambda: "backup failed" in mail.text_for(TECHNICIAN), "a mail")
            assert "backup" in ward.health()[1]
            assert "backup failed" in ward.sign_in("technician").get("/equipment").text
    assert sorted(folder.glob("daily-*")) == sorted(made)[1:]
    ward.ctl("restore", max(made))
