"""A nurse admits and discharges in Chromium, on a phone. The people are made up."""

from pathlib import Path
from typing import Any

from selenium.webdriver.common.keys import Keys

from rigs.browser import PHONE, check_fits, wait_for_text
from rigs.ward import PASSWORD, Ward

SHEET = 'Name;Phone;Note\r\nZoë Weiß;01632 960001;"Deaf;\nring twice"\r\n;01632 960002\r\n'


def test_from_a_spreadsheet_to_a_discharge(tmp_path: Path, browser: Any) -> None:
    def tap(selector: str, words: str) -> None:
        browser.find_element("css selector", selector).click()
        wait_for_text(browser, words)
        check_fits(browser, PHONE)

    (tmp_path / "people.csv").write_bytes(SHEET.encode("cp1252"))
    with Ward(tmp_path / "ward") as ward:
        ward.ctl("add-user", "ann", "nurse")
        gateway = ward.enrol("gw-1")
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)
        browser.get(ward.url)
        browser.find_element("name", "name").send_keys("ann", Keys.TAB, PASSWORD, Keys.ENTER)
        wait_for_text(browser, "Admit a patient")
        tap("#admit", "Only the name is needed now")
        tap("#sheet", "It needs a row of headings")
        browser.find_element("name", "file").send_keys(str(tmp_path / "people.csv"))
        tap("#preview", "Line 4, with no name")
        tap("#admit", "Admitted: 1")
        tap(".tools a", "No gateway yet")
        tap("#patient-1", "Deaf;\nring twice")
        assert browser.find_element("css selector", "a[href='tel:01632960001']").is_displayed()
        tap("#to-gateways", "as on its label")
        browser.find_element("name", "gateway").send_keys("gw-1")
        tap("#attach", "Waiting for the gateway")
        gateway.send(gateway.summary())
        tap("#to-pause", "Expected back on")
        tap(".tools a", "Edit details")
        tap("#to-discharge", "Monitoring ends")
        tap("[value='Declined monitoring']", "Monitoring ends")
        tap("#discharge", "Admit again")
        assert "1,gw-1,no,,Zoë Weiß" in ward.ctl("patients")
        ward.ctl("revoke", "gw-1")
        tap("#to-erase", "cannot be undone")
        browser.find_element("name", "password").send_keys(PASSWORD)
        tap("#erase", "The record is erased")
        assert "Zoë" not in ward.ctl("patients")
