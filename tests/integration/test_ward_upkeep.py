"""The ward's config, its database through kills and failures, backup, retention and erasing."""

import re
from pathlib import Path

import pytest

from rigs.programs import BREATHD, BUILD, ROOT, run, wait_for
from rigs.ward import WARD, Ward
from rigs.ward_kills import lost_in_kills


def test_kills_lose_no_answered_message_or_contact(tmp_path: Path) -> None:
    """./run bench does this 200 times."""
    counts = lost_in_kills(tmp_path, kills=12)
    assert [(answered >= 12, lost) for answered, lost in counts.values()] == [(True, 0)] * 2


def test_a_message_that_cannot_be_stored_is_not_taken_in_part(tmp_path: Path) -> None:
    with Ward(tmp_path) as ward:
        gateway = ward.enrol("gw-1")
        ward.sql("CREATE TRIGGER full BEFORE INSERT ON events BEGIN SELECT raise(FAIL, 'x'); END")
        alert = gateway.alert()
        assert gateway.post(alert).status == 503 and "database_failed" in ward.log()
        assert ward.sql("SELECT * FROM people") == []
        ward.sql("DROP TRIGGER full")
        gateway.send(alert)


def test_a_backup_restores_and_an_erased_patient_is_gone_from_the_files(tmp_path: Path) -> None:
    restored = Ward(tmp_path / "restored")
    with Ward(tmp_path / "ward") as ward:
        leaving, staying = ward.enrol("gw-1"), ward.enrol("gw-2")
        leaving.patient.update(label="Unmistakable name", id="Unmistakable id")
        leaving.send(leaving.summary(hours_ago=1), {**leaving.alert(), "sentence": "Unmistakable"})
        staying.send(staying.summary())
        nurse = ward.sign_in()
        nurse.act(1, "acknowledge", note="Unmistakable note")
        before = nurse.listed()
        ward.ctl("backup", restored.database)
        assert "exists" in ward.ctl("backup", restored.database, status=1)

        assert "1,gw-1,yes,Unmistakable id" in ward.ctl("patients")
        assert "still monitored" in ward.ctl("erase", 1, status=1)
        ward.ctl("revoke", "gw-1")
        ward.ctl("erase", 1)
        assert nurse.listed() == {"Stable": ["Patient of gw-2"]}
        assert nurse.request("GET", "/patients/1").status == 404
        assert not any(b"Unmistakable" in f.read_bytes() for f in ward.database.parent.iterdir())
        assert ",erased,1," in ward.ctl("log", 1)
    assert restored.database.stat().st_mode & 0o077 == ward.database.stat().st_mode & 0o077 == 0
    with restored:
        assert restored.sign_in().listed() == before


def test_old_history_goes_and_what_is_open_stays(tmp_path: Path) -> None:
    with Ward(tmp_path, keep_days=30, keep_log_days=30) as ward:
        gateway = ward.enrol("gw-1")
        gateway.send(gateway.summary(hours_ago=33 * 24), gateway.alert(hours_ago=32 * 24))
        gateway.send(gateway.summary("", hours_ago=28 * 24, open_episode={}))
        ward.sql("UPDATE audit SET time_s = time_s - 31 * 86400")
    with ward:
        wait_for(lambda: not ward.sql("SELECT * FROM audit"), "the old log to go")
        assert len(ward.sql("SELECT * FROM slots")) == 1 and not ward.sql("SELECT * FROM events")
        assert "To acknowledge" in ward.sign_in().get("/patients/1").text
        assert len(ward.sql("SELECT * FROM open_concerns")) == 1


@pytest.mark.parametrize(
    "text, cause",
    [
        ("port: 1\nprot: 2\n", "ward.yaml: line 2: unknown key 'prot' (did you mean port?)"),
        ("keep_days: 7\n", "line 1: keep_days: '7' is not allowed; use a whole number from 30"),
        ("mail_nurses: [a, b]\n", "line 1: mail_nurses: expected one value"),
        ("port: 1\nport: 2\n", "line 2: port: already given on line 1"),
        ("timezone: Europe/Atlantis\n", "line 1: timezone: 'Europe/Atlantis' is not allowed"),
        ("url: http://ward.example.org\n", "url must be https://"),
        ("smtp_url: smtp://mail.example.org\n", "e-mail needs"),
    ],
)
def test_a_wrong_config_is_refused_with_its_cause(tmp_path: Path, text: str, cause: str) -> None:
    ward = Ward(tmp_path)
    ward.config.write_text(f"{text}database: {ward.database}\n")
    assert cause in ward.ctl("gateways", status=78)


@pytest.mark.parametrize(
    "form, encoding",
    [
        ("{}:\u00a0{}", "utf-8"),
        ("{}:\u00a0{}", "cp1252"),
        ("{}: \u201c{}\u201d", "utf-8-sig"),
        ("```yaml\n{}: {}\n```", "utf-16"),
        ("{0}:\n{0}: {1}\nTimeZone: ~", "utf-8"),
    ],
)
def test_the_ward_takes_the_yaml_that_breathd_takes(
    tmp_path: Path, form: str, encoding: str
) -> None:
    ward, gateway = Ward(tmp_path), tmp_path / "breathd.yaml"
    gateway.write_text(form.format("Gateway-Id", "gw-1") + "\nsimulator:\n", encoding=encoding)
    run(BREATHD, "--config", gateway, "--check-config")
    text = form.format("URL", "https://ward.example.org")
    ward.config.write_text(f"{text}\nKeep-Days: 30\ndatabase: {ward.database}\n", encoding=encoding)
    assert "url: https://ward.example.org/gateways/gw-1\n" in ward.ctl("enrol", "gw-1")


def test_the_manual_and_the_commented_config_keep_up(tmp_path: Path) -> None:
    manual = re.sub(r"\\f[BIRP]|\\&|\\(?=-)", "", (BUILD / "man/breathd-ward.8").read_text())
    keys = re.findall(r'[A-Z]\("(\w+)",', (ROOT / "ward/settings.c").read_text())
    commands = re.findall(r"^  ([a-z][\w-]+)", run(WARD, "--help").stdout, re.M)
    assert len(keys) > 15 and len(commands) > 10
    assert [word for word in keys + commands if word not in manual] == []

    ward = Ward(tmp_path)
    text = re.sub(r"^#(?=\w)", "", (ROOT / "ward/ward.yaml").read_text(), flags=re.M)
    ward.config.write_text(f"{text}database: {ward.database}\n", encoding="utf-16", newline="\r\n")
    assert "url: https://ward.example.org/gateways/gw-1\n" in ward.ctl("enrol", "gw-1")
