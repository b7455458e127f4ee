"""Takes the pictures in docs/nurse/pictures/ from a running `./run demo ward`. It needs pngquant.

Usage: PYTHONPATH=tests/integration python3 tests/tools/photograph_ward.py ADDRESS PASSWORD
"""

import base64
import subprocess
import sys
from typing import Any

from selenium.webdriver.common.keys import Keys

from rigs.browser import chromium, wait_for_text
from rigs.programs import ROOT

PHONE_PX, DESKTOP_PX, HEIGHT_PX, GAP_PX = 390, 1120, 830, 16


def resize(browser: Any, width: int) -> None:
    screen = {"width": width, "height": 3000, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)


def photograph(browser: Any, width: int, top: float, bottom: float) -> str:
    """A PNG in base64."""
    clip = {"x": 0, "y": top, "width": width, "height": bottom - top, "scale": 1}
    return str(browser.execute_cdp_cmd("Page.captureScreenshot", {"clip": clip})["data"])


def on_a_phone(browser: Any, first: str, last: str) -> str:
    """From the top of one element to the bottom of another."""
    above, below = (browser.find_element("css selector", which).rect for which in (first, last))
    return photograph(browser, PHONE_PX, max(above["y"] - 6, 0), below["y"] + below["height"] + 6)


def save(name: str, picture: str) -> None:
    command = ["pngquant", "--force", "--nofs", "--strip", "--output"]
    path = ROOT / "docs/nurse/pictures" / f"{name}.png"
    subprocess.run([*command, str(path), "128", "-"], input=base64.b64decode(picture), check=True)


def main(address: str, password: str) -> None:
    with chromium() as browser:
        browser.get(address)
        browser.find_element("name", "name").send_keys("nurse", Keys.TAB, password, Keys.ENTER)
        wait_for_text(browser, "Breathing alerts")
        resize(browser, DESKTOP_PX)
        desktop = photograph(browser, DESKTOP_PX, 0, HEIGHT_PX)
        resize(browser, PHONE_PX)
        save("list", on_a_phone(browser, ".heading", ".row"))

        browser.find_element("css selector", ".row a").click()
        wait_for_text(browser, "Alerts and notes")
        phone = photograph(browser, PHONE_PX, 0, HEIGHT_PX)
        save("patient", on_a_phone(browser, ".name", "#person"))
        save("chart", on_a_phone(browser, "figure", "figure"))
        browser.find_element("css selector", ".segments label").click()
        browser.find_element("name", "note").send_keys("More breathless. Started the rescue pack.")
        browser.execute_script("document.activeElement.blur()")
        save("call", on_a_phone(browser, ".segments", "#acknowledge"))

        browser.get("about:blank")
        width = DESKTOP_PX + GAP_PX + PHONE_PX
        resize(browser, width)
        pictures = "".join(f"<img src='data:image/png;base64,{png}'>" for png in (desktop, phone))
        browser.execute_script(
            "document.write(arguments[0]); document.close();"
            "return Promise.all([...document.images].map(image => image.decode()))",
            "<meta name='viewport' content='width=device-width'>"
            f"<body style='margin:0;display:flex;align-items:start;gap:{GAP_PX}px;background:gray'>"
            f"{pictures}",
        )
        save("ward", photograph(browser, width, 0, HEIGHT_PX))


if __name__ == "__main__":
    main(*sys.argv[1:])
