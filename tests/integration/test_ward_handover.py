"""Real gateways are replaced, restored and moved on, as a nurse sees it in Chromium."""

import shutil
from pathlib import Path
from typing import Any, Iterator

import pytest
from selenium.webdriver.common.keys import Keys

from rigs.browser import text, wait_for_text
from rigs.daemon import Gateway
from rigs.history import STEADY, live, wake_on
from rigs.joined import TODAY, awake, join, live_until, talk
from rigs.ward import PASSWORD, Ward

THREE_WEEKS = [*STEADY, 1.0, 1.0, 1.0]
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


def test_after_a_swap_the_alert_comes_as_early_as_without_it(
    ward: Ward, browser: Any, tmp_path: Path
) -> None:
    swap_day = TODAY - len(RISE)
    first_day = swap_day - len(THREE_WEEKS)
    unswapped = Gateway(tmp_path / "unswapped")
    wake_on(unswapped, first_day)
    unswapped.run()
    live(unswapped, THREE_WEEKS, first_day)
    live(unswapped, RISE, swap_day)

    sign_in(browser, ward, "technician")
    gateways = []
    for name in "old", "new":
        fill_in(browser, f"{ward.url}/join-code", "works once", gateway=name)
        gateways.append(join(ward, tmp_path / name, browser.find_element("id", "code").text))
    old, new = gateways
    sign_in(browser, ward, "nurse")
    patient = f"{ward.url}/patients/1"
    fill_in(browser, f"{ward.url}/admit", "No gateway yet", name="Simulated Sam", identifier="P-1")
    fill_in(browser, f"{patient}/prescription", "Alerts and notes", high_limit_bpm="27")
    fill_in(browser, f"{patient}/gateways", "from the next record", gateway="old")
    with awake(ward, old, first_day):
        pass
    live_until(ward, old, THREE_WEEKS, swap_day)

    fill_in(browser, f"{patient}/gateways", "new is this patient's", gateway="new")
    with awake(ward, new, swap_day):
        assert "27/min" in new.ctl("limits").stdout
        assert "learning" not in new.ctl("status").stdout.lower()
    live_until(ward, new, RISE, TODAY)

    assert news_of(new) == news_of(unswapped) != []
    shown = page_of_patient(browser, ward)
    assert "Alert: raised breathing rate" in shown and "Days with data\n24" in shown
    assert list(ward.sign_in().listed().values()) == [["Simulated Sam"]]
    assert browser.get_log("browser") == []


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


def test_a_restore_does_not_bring_back_an_alert_that_has_ended(ward: Ward, tmp_path: Path) -> None:
    gateway, backup, course = join(ward, tmp_path), tmp_path / "backup.db", [*STEADY[:10], *RISE]
    with awake(ward, gateway, TODAY - 4 - len(course)):
        pass
    live_until(ward, gateway, course, TODAY - 4)
    gateway.ctl("backup", backup)
    live_until(ward, gateway, STEADY[:4], TODAY)
    shutil.copy(backup, gateway.database)
    assert gateway.rows("SELECT kind FROM notices") == [("raised_rate",)]
    with awake(ward, gateway):
        assert (
            gateway.rows("SELECT * FROM notices") == [] == ward.sql("SELECT * FROM open_concerns")
        )


def test_an_open_alert_goes_on_and_a_wrong_attachment_is_taken_back(
    ward: Ward, tmp_path: Path
) -> None:
    nurse, old = ward.sign_in(), join(ward, tmp_path / "old", prescription={"high_limit_bpm": 27})
    new = join(ward, tmp_path / "new", patient={})
    course = [*STEADY[:10], *RISE]
    with awake(ward, old, TODAY - len(course)):
        pass
    live_until(ward, old, course, TODAY)
    alert = "SELECT id, level FROM notices WHERE topic = 'clinical'"
    shown = "SELECT id, level FROM open_concerns WHERE NOT is_vanished"
    habit = "SELECT usual_break_h FROM latest WHERE stretch = 2"
    ward.sql("UPDATE latest SET usual_break_h = 5")  # days that the rig makes up teach no habit

    nurse.act(1, "attach", gateway=new.settings["gateway_id"])
    with awake(ward, new):
        talk(ward, new)
        assert ward.sql(habit) == [(5,)]
        assert new.rows(alert) == old.rows(alert) == ward.sql(shown) != []
        assert "27/min" in new.ctl("limits").stdout and news_of(new) == []

        assert nurse.act(1, "gateways", change="undo", which="2").status == 303
        talk(ward, new)
        assert new.rows(alert) == [] == new.rows("SELECT * FROM slots WHERE rate_bpm")
        assert "27/min" not in new.ctl("limits").stdout
        talk(ward, new)
        assert ward.sql(habit) == [(None,)]
    assert ward.sql(shown) == old.rows(alert)
    assert nurse.listed()["Breathing alerts"] == ["Simulated Sam"]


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
