"""Headless Chromium, used as a nurse would."""

import os
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys

from rigs.programs import wait_for
from rigs.ward import PASSWORD, Ward

PHONE = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True}
DESKTOP = {"width": 1280, "height": 800, "deviceScaleFactor": 1, "mobile": False}


def chromium() -> Any:
    options: Any = webdriver.ChromeOptions()
    options.add_argument("--headless")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.add_argument("--lang=en-US")  # which decides how a date is typed
    options.add_argument("--disable-dev-shm-usage")
    if os.geteuid() == 0:  # Chromium does not start as root with its sandbox
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)


def text(browser: Any) -> str:
    """Empty until the page has loaded."""
    script = "return document.readyState == 'complete' ? document.body.innerText : ''"
    return str(browser.execute_script(script))


def wait_for_text(browser: Any, words: str) -> None:
    wait_for(lambda: words in text(browser), f"the page to say '{words}'")


def press(browser: Any, *keys: str) -> None:
    keyboard: Any = webdriver.ActionChains
    keyboard(browser).send_keys(*keys).perform()


def tab_to(browser: Any, selector: str) -> None:
    for _ in range(80):
        press(browser, Keys.TAB)
        if browser.execute_script("return document.activeElement.matches(arguments[0])", selector):
            return
    raise AssertionError(f"the keyboard does not reach {selector}")


def let_a_minute_pass(browser: Any) -> None:
    browser.execute_script("tried -= REFRESH_MS; refreshIfDue()")


def check_fits(browser: Any, screen: Any) -> None:
    assert browser.execute_script("return document.documentElement.scrollWidth") <= screen["width"]


def sign_in(browser: Any, ward: Ward, name: str) -> None:
    browser.get(f"{ward.url}/login")
    browser.find_element("name", "name").send_keys(name, Keys.TAB, PASSWORD, Keys.ENTER)
    wait_for_text(browser, "Sign out")
