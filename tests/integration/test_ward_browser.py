"""A nurse in headless Chromium, with the real daemon as one of the ward's gateways."""

import os
import re
from pathlib import Path
from typing import Any, Iterator

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys

from rigs.daemon import Gateway
from rigs.history import WORSENING, live
from rigs.modbus import ModbusRig
from rigs.programs import BUILD, ROOT, run, wait_for
from rigs.receiver import write_secret
from rigs.ward import PASSWORD, Ward

PHONE = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True}
LAMP = 7
NOTE = "Rang; <b>visit</b> at 3"


@pytest.fixture
def browser() -> Iterator[Any]:
    options: Any = webdriver.ChromeOptions()
    options.add_argument("--headless")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.add_argument("--disable-dev-shm-usage")
    if os.geteuid() == 0:  # Chromium does not start as root with its sandbox
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options) as driver:
        yield driver


@pytest.fixture
def lamp(tmp_path: Path) -> Iterator[ModbusRig]:
    with ModbusRig(tmp_path, "tcp") as device:
        device.coils[LAMP] = False
        yield device


def text(browser: Any) -> str:
    return str(browser.execute_script("return document.body ? document.body.innerText : ''"))


def wait_for_text(browser: Any, words: str) -> None:
    wait_for(lambda: words in text(browser), f"the page to say '{words}'")


def press(browser: Any, *keys: str) -> None:
    browser.switch_to.active_element.send_keys(*keys)


def tab_to(browser: Any, selector: str) -> None:
    for _ in range(30):
        press(browser, Keys.TAB)
        if browser.execute_script("return document.activeElement.matches(arguments[0])", selector):
            return
    raise AssertionError(f"the keyboard does not reach {selector}")


def let_a_minute_pass(browser: Any) -> None:
    browser.execute_script("tried -= REFRESH_MS; refreshIfDue()")


def check_fits_a_phone(browser: Any) -> None:
    assert browser.execute_script("return document.documentElement.scrollWidth") == PHONE["width"]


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
            check_fits_a_phone(browser)
            tab_to(browser, ".row a")
            assert browser.switch_to.active_element.text == "Worst patient"
            press(browser, Keys.ENTER)
            wait_for_text(browser, "Alerts and notes")
            assert "Simulated" in text(browser)
            assert len(browser.find_elements("tag name", "figure")) >= 4
            check_fits_a_phone(browser)

            tab_to(browser, "textarea")
            press(browser, NOTE)
            heading = browser.find_element("id", "name")
            let_a_minute_pass(browser)
            wait_for(lambda: bool(browser.find_element("id", "name").id != heading.id), "a refresh")
            assert lamp.coils[LAMP]
            press(browser, Keys.TAB, Keys.ENTER)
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
