"""A nurse in headless Chromium, with the real daemon as one of the ward's gateways."""

import re
from pathlib import Path
from typing import Any, Iterator

import pytest
from selenium.webdriver.common.keys import Keys

from rigs.browser import PHONE, check_fits, let_a_minute_pass, press, tab_to, text, wait_for_text
from rigs.daemon import Gateway
from rigs.history import WORSENING, live
from rigs.modbus import ModbusRig
from rigs.programs import BUILD, ROOT, run, wait_for
from rigs.receiver import write_secret
from rigs.ward import PASSWORD, Ward

LAMP = 7
NOTE = "Rang; <b>visit</b> at 3"


@pytest.fixture
def lamp(tmp_path: Path) -> Iterator[ModbusRig]:
    with ModbusRig(tmp_path, "tcp") as device:
        device.coils[LAMP] = False
        yield device


def enrol_as_printed(ward: Ward, folder: Path) -> Gateway:
    lines = ward.ctl("enrol", "gw-real")
    keys = dict(re.findall(r"^[ -]*(\w+): \"?([^\"\n]+)", lines, re.M))
    receiver = {
        "name": keys["name"],
        "url": keys["url"].replace(":0/", f":{ward.port}/"),
        "signing_secret_file": write_secret(folder, re.findall(r"whsec_\S+", lines)[0]),
        "accept_commands": keys["accept_commands"] == "true",
        "poll_interval_s": 1,
    }
    patient = {"label": "Worst patient"}
    return Gateway(folder, gateway_id=keys["gateway_id"], patient=patient, receivers=[receiver])


def test_a_nurse_finds_the_worst_patient_by_keyboard_and_puts_the_lamp_out(
    tmp_path: Path, browser: Any, lamp: ModbusRig
) -> None:
    with Ward(tmp_path / "ward", keep_days=36500) as ward:
        ward.ctl("add-user", "ann", "nurse")
        well, faulty = ward.enrol("gw-1"), ward.enrol("gw-2")
        well.send(well.summary())
        faulty.send(faulty.fault())
        gateway = enrol_as_printed(ward, tmp_path)
        live(gateway, WORSENING)
        gateway.configure(modbus=lamp.link | {"poll_interval_s": 0.1}, lamp={"coil": LAMP})

        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)
        with gateway.running("--stay"):
            wait_for(lambda: lamp.coils[LAMP], "the lamp to be lit")
            unsent = "SELECT 1 FROM outbox WHERE state = 'waiting'"
            wait_for(lambda: not gateway.rows(unsent), "the gateway's queue to empty")
            browser.get(ward.url)
            browser.find_element("name", "name").send_keys("ann", Keys.TAB, PASSWORD, Keys.ENTER)
            wait_for_text(browser, "2 to acknowledge")
            check_fits(browser, PHONE)
            tab_to(browser, ".row a")
            assert browser.switch_to.active_element.text == "Worst patient"
            press(browser, Keys.ENTER)
            wait_for_text(browser, "Alerts and notes")
            assert "Simulated" in text(browser)
            assert len(browser.find_elements("tag name", "figure")) >= 4
            check_fits(browser, PHONE)

            tab_to(browser, "textarea")
            press(browser, NOTE)
            heading = browser.find_element("id", "name")
            let_a_minute_pass(browser)
            wait_for(lambda: bool(browser.find_element("id", "name").id != heading.id), "a refresh")
            assert lamp.coils[LAMP]
            tab_to(browser, "#acknowledge")
            press(browser, Keys.ENTER)
            wait_for_text(browser, "Seen by ann")
            wait_for(lambda: not lamp.coils[LAMP], "the lamp to go out")
            assert gateway.rows("SELECT note FROM actions") == [(NOTE,)]
            wait_for(lambda: ward.sql("SELECT 1 FROM events WHERE note = ?", NOTE), "its message")
            wait_for(lambda: ward.sql("SELECT 1 FROM commands WHERE result_s"), "its result")
            let_a_minute_pass(browser)
            wait_for_text(browser, "Confirmed by the gateway")
            assert text(browser).count(NOTE) == 1

        browser.get(ward.url)
        faulty.send(faulty.alert())
        let_a_minute_pass(browser)
        wait_for_text(browser, "Headline of rate_raised")
        assert browser.get_log("browser") == []  # it would hold any breach of the policy
        assert browser.find_element("css selector", ".row .sign.good").is_displayed()
    let_a_minute_pass(browser)
    wait_for_text(browser, "Not up to date. The ward cannot be reached.")
    assert not browser.find_element("css selector", ".row .sign.good").is_displayed()


def test_the_demo_checks_its_list_and_exits() -> None:
    shown = run(ROOT / "demo/ward.sh", BUILD, 8).stdout
    assert re.search(r"Breathing alerts +Alder\n", shown) and "Password: " in shown
