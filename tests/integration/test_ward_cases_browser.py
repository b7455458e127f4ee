"""A case from its alert to the audit and the letter, in headless Chromium."""

import base64
import re
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import pytest
from selenium.webdriver.common.keys import Keys

from rigs.browser import (
    DESKTOP,
    PHONE,
    check_fits,
    let_a_minute_pass,
    press,
    sign_in,
    tab_to,
    text,
    wait_for_text,
)
from rigs.programs import wait_for
from rigs.receiver import Receiver
from rigs.ward import HOUR_S, PASSWORD, Ward, simulated_messages

LONG_NOTE = "Short of breath since Sunday, and coughing. " * 40


def follow(browser: Any, selector: str, words: str) -> None:
    """By keyboard alone."""
    tab_to(browser, selector)
    press(browser, Keys.ENTER)
    wait_for_text(browser, words)


def fill(browser: Any, **fields: str) -> None:
    for name, keys in fields.items():
        tab_to(browser, f"[name={name}]")
        press(browser, keys)


def value(browser: Any, selector: str) -> str:
    return str(browser.find_element("css selector", selector).get_property("value"))


def printed_pages(browser: Any, width_in: float, height_in: float) -> int:
    paper = {"paperWidth": width_in, "paperHeight": height_in}
    pdf = base64.b64decode(browser.execute_cdp_cmd("Page.printToPDF", paper)["data"])
    return len(re.findall(rb"/Type /Page\b", pdf))


@pytest.mark.parametrize("screen", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_an_alert_is_followed_through_by_keyboard(
    tmp_path: Path, browser: Any, screen: Any
) -> None:
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    with Receiver() as webhook, Ward(tmp_path, webhook_url=webhook.url) as ward:
        for name in "ann", "bea":
            ward.ctl("add-user", name, "nurse")
        ward.enrol("gw-01").send(*simulated_messages(1))
        sign_in(browser, ward, "ann")
        follow(browser, ".row a", "No owner")
        assert browser.find_element("name", "to").rect["width"] > 150  # room for a name
        fill(browser, call=Keys.ARROW_RIGHT, note="Left a voicemail")
        follow(browser, "#acknowledge", "No answer just now")
        assert "Due, waiting" in text(browser)
        check_fits(browser, screen)
        ward.sql("UPDATE cases SET told_s = told_s - ?", HOUR_S)
        wait_for(lambda: any(b"not been reached" in r.body for r in webhook.requests), "a reminder")
        fill(browser, to="bea")
        follow(browser, "#hand-over", "Owner: bea")
        follow(browser, ".top button", "Sign in")

        sign_in(browser, ward, "bea")
        follow(browser, "#filter-mine", "Owner: bea")
        wait_for(lambda: "mine" in browser.current_url, "the filter")
        check_fits(browser, screen)
        follow(browser, ".row a", "Alerts and notes")
        fill(browser, call=Keys.SPACE, note="Coughing", minutes="12", spo2="890 ")
        fill(browser, next=f"{date.today() + timedelta(2):%m%d%Y}")
        follow(browser, "#acknowledge", "SpO2 must be a number from 30 to 100")
        in_sight = (
            "const [field, problem] = ['[name=spo2]', '#problem']"
            ".map((each) => document.querySelector(each).getBoundingClientRect());"
            "return field.top >= 0 && problem.bottom <= innerHeight"
            " && problem.top - field.bottom < 30"
        )
        wait_for(lambda: bool(browser.execute_script(in_sight)), "the error to be beside its field")
        browser.refresh()
        wait_for_text(browser, "It is not saved yet")
        fill(browser, spo2="89")
        follow(browser, "#acknowledge", "SpO2, as read out, 89 %")
        assert "Follow up on" in text(browser) and value(browser, "[name=note]") == ""
        fill(browser, call=Keys.SPACE, outcome="Rescue")
        follow(browser, "#acknowledge", "Last case: Rescue medication")

        follow(browser, "#letter", "Home monitoring of breathing")
        for words in "Simulated", "Coughing", "Usual range", "Rescue medication":
            assert words in text(browser)
        check_fits(browser, screen)
        browser.get(ward.url)
        follow(browser, "#audit", "Alerts by kind")
        assert "Staff time, min" in text(browser)
        check_fits(browser, screen)
        assert ward.sql("SELECT sum(minutes), count(means) FROM case_entries") == [(12, 3)]
        assert all(" 422 " in line["message"] for line in browser.get_log("browser"))


def test_a_full_letter_and_summary_each_fit_one_sheet(tmp_path: Path, browser: Any) -> None:
    with Ward(tmp_path) as ward:
        gateway, nurse = ward.enrol("gw-01"), ward.sign_in()
        messages = simulated_messages(1)
        for message in messages:
            if message["type"] == "slot_summary":
                oximetry = {"spo2_percent": 91, "pulse_bpm": 80, "oximetry_h": 6}
                message["data"]["signals"] = oximetry
        gateway.patient = messages[0]["patient"]
        gateway.send(*messages, gateway.fault())
        for level in range(2, 9):
            gateway.send(gateway.alert("escalated", level))
            numbers = {"minutes": "12", "spo2": "88", "pulse": "104", "flow": "2.5"}
            nurse.act(
                1, "acknowledge", None, call="reached", note=LONG_NOTE, outcome="gp", **numbers
            )
        sign_in(browser, ward, "nurse")
        for page in "summary", "letter":
            browser.get(f"{ward.url}/patients/1/{page}")
            assert printed_pages(browser, 8.27, 11.69) == printed_pages(browser, 8.5, 11) == 1
        assert "4 earlier in these days" in text(browser) and "the note goes on" in text(browser)
        assert len(browser.find_elements("tag name", "figure")) == 6


def test_typed_text_outlives_a_sign_in_and_names_do_not(tmp_path: Path, browser: Any) -> None:
    with Ward(tmp_path) as ward:
        gateway = ward.enrol("gw-1")
        gateway.send(gateway.alert())
        for name in "ann", "bea":
            ward.ctl("add-user", name, "nurse")
        sign_in(browser, ward, "ann")
        browser.get(f"{ward.url}/patients/1")
        fill(browser, note="Half a note")
        follow(browser, "#hand-over", "Choose the nurse")
        wait_for(lambda: value(browser, "[name=note]") == "Half a note", "the note to be back")

        ward.sql("DELETE FROM sessions")
        follow(browser, "#acknowledge", "you had been signed out")
        fill(browser, name="ann ", password=PASSWORD + Keys.ENTER)
        wait_for_text(browser, "It is not saved yet")
        browser.execute_script("for (const _ of [1, 2]) acknowledge.click()")
        wait_for_text(browser, "Acknowledged by ann")
        assert ward.sql("SELECT note FROM case_entries") == [("Half a note",)]

        for name, page in ("ann", ""), ("bea", "/letter"):
            sign_in(browser, ward, name)
            browser.get(f"{ward.url}/patients/1{page}")
            assert "Patient of gw-1" in text(browser) and "not saved" not in text(browser)
            ward.ctl("remove-user", name)
            let_a_minute_pass(browser)
            wait_for_text(browser, "You have been signed out")
            assert "Patient of" not in browser.page_source


def test_a_draft_comes_back_only_if_the_ward_did_not_take_it(tmp_path: Path, browser: Any) -> None:
    def note_on_arrival() -> str:
        is_settled = "return !Object.keys(sessionStorage).some((key) => key.startsWith('sent'))"
        wait_for(lambda: text(browser) and browser.execute_script(is_settled), "the ward's word")
        return value(browser, "[name=note]")

    def send_with_no_answer(does_arrive: bool) -> None:
        browser.execute_async_script(
            "const [doesArrive, done] = arguments, form = acknowledge.form;"
            "form.addEventListener('submit', (event) => event.preventDefault());"
            "form.requestSubmit();"
            "const post = { method: 'POST', body: new URLSearchParams(new FormData(form)) };"
            "doesArrive ? fetch(form.action, post).then(() => done()) : done();",
            does_arrive,
        )

    with Ward(tmp_path) as ward:
        for name in "gw-1", "gw-2":
            gateway = ward.enrol(name)
            gateway.send(gateway.alert())
        ward.ctl("add-user", "ann", "nurse")
        sign_in(browser, ward, "ann")
        browser.get(f"{ward.url}/patients/1")
        fill(browser, note="Saved")
        follow(browser, "#acknowledge", "Acknowledged by ann")
        browser.back()
        assert note_on_arrival() == ""

        fill(browser, note="Its answer was lost")
        send_with_no_answer(does_arrive=True)
        browser.refresh()
        assert note_on_arrival() == "" and "Its answer was lost" in text(browser)

        fill(browser, note="Never arrived")
        send_with_no_answer(does_arrive=False)
        for path, note in ("/", None), ("/patients/2", ""), ("/patients/1", "Never arrived"):
            browser.get(ward.url + path)
            assert note is None or note_on_arrival() == note
        tab_to(browser, ".draft button")
        press(browser, Keys.ENTER)
        wait_for(lambda: text(browser) and "not saved" not in text(browser), "the draft to go")
        assert note_on_arrival() == ""
