"""Real gateways are replaced, restored and moved on, as a nurse sees it in Chromium."""

import shutil
from pathlib import Path
from typing import Any, Iterator

import pytest
from selenium.webdriver.common.keys import Keys

from rigs.daemon import Gateway
from rigs.history import STEADY
from rigs.joined import TODAY, awake, join, live_until, talk
from rigs.ward import PASSWORD, Ward
from test_ward_browser import browser, text, wait_for_text

__all__ = ["browser"]

RISE = [1.1, 1.22, 1.35]


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path / "ward") as running:
        yield running


def fill_in(browser: Any, address: str, then: str, **fields: str) -> None:
    browser.get(address)
    for name, value in fields.items():
        browser.find_element("name", name).send_keys(value)
    browser.switch_to.active_element.send_keys(Keys.ENTER)
    wait_for_text(browser, then)


def sign_in(browser: Any, ward: Ward, role: str) -> None:
    ward.ctl("add-user", role, role)
    browser.delete_all_cookies()
    fill_in(browser, f"{ward.url}/login", "Sign out", name=role, password=PASSWORD)


def page_of_patient(browser: Any, ward: Ward) -> str:
    browser.get(f"{ward.url}/patients/1")
    return text(browser)


def news_of(gateway: Gateway) -> list[Any]:
    """Each breathing alert, with the slot that caused it and the baseline that it went by."""
    alerts = [m for m in gateway.alerts() if m["type"].startswith("breathing_alert")]
    keys = "date", "slot", "baseline_bpm"
    return [(m["type"], *(m["data"]["verdict"][key] for key in keys)) for m in alerts]


def test_a_restore_loses_nothing_on_the_ward_and_keeps_the_alert(
    ward: Ward, browser: Any, tmp_path: Path
) -> None:
    backup_day = TODAY - len(RISE)
    gateway, backup = join(ward, tmp_path), tmp_path / "backup.db"
    with awake(ward, gateway, backup_day - len(STEADY)):
        pass
    live_until(ward, gateway, STEADY, backup_day)
    gateway.ctl("backup", backup)
    sign_in(browser, ward, "nurse")
    fill_in(browser, f"{ward.url}/patients/1/prescription", "Pending", high_limit_bpm="27")
    live_until(ward, gateway, RISE, TODAY)

    def known() -> list[Any]:
        return [
            ward.sql("SELECT number, rate_bpm FROM slots"),
            ward.sql("SELECT rate_s, high_limit_bpm FROM latest"),
            ward.sql("SELECT id, level, is_vanished FROM open_concerns"),
            gateway.rows("SELECT number, round(rate_bpm, 1) FROM slots"),
            gateway.rows("SELECT id, level FROM notices"),
        ]

    before = known()
    assert all(before) and "Alert: raised breathing rate" in page_of_patient(browser, ward)
    shutil.copy(backup, gateway.database)
    with awake(ward, gateway):
        assert known() == before
        talk(ward, gateway)
    shown = page_of_patient(browser, ward)
    assert "Alert: raised breathing rate" in shown and "no longer reports" not in shown
    assert shown.count("Earlier record") == 1 and news_of(gateway) == []


def test_new_patient_leaves_no_untrue_text(ward: Ward, tmp_path: Path) -> None:
    nurse, gateway = ward.sign_in(), join(ward, tmp_path)
    with awake(ward, gateway, TODAY - 2):
        pass
    live_until(ward, gateway, [1.0, 1.0], TODAY)
    gateway.configure(patient={"id": "P-2", "label": "Simulated Sue"})
    with gateway.running("--stay"):
        gateway.ctl("test-alert")
        assert "Equipment" in nurse.groups()
        gateway.ctl("new-patient", "--yes")
        talk(ward, gateway)
    assert nurse.listed() == {"Overdue": ["Simulated Sam"], "Not yet known": ["Simulated Sue"]}
    first, second = (nurse.get(f"/patients/{number}").text for number in (1, 2))
    assert "another patient" not in first.split("Alerts and notes")[0] and "Ended." in first
    assert not any(words in second for words in ("another patient", "Ended.", "out of date"))
