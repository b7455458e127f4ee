"""The forms with which a nurse admits people and gives them gateways."""

import html
import re

from rigs.ward import Page, Visitor


def submit(visitor: Visitor, page: Page, mark: str, **fields: str) -> Page:
    """Sends the page's form that holds `mark`, with what its fields hold unless it is given."""
    (form,) = (text for text in re.findall(r"<form .*?</form>", page.html, re.S) if mark in text)
    inputs = [tag for tag in re.findall(r"<input [^>]*>", form) if "value=" in tag]
    chosen = "".join(t for t in inputs if not re.search("'(radio|checkbox)'", t) or "checked" in t)
    held = re.findall(r"name='(\w+)'[^>]* value='([^']*)'", chosen)
    held += re.findall(r"<textarea name='(\w+)'[^>]*>\n?(.*?)</textarea>", form, re.S)
    values = {name: html.unescape(value) for name, value in held}
    return visitor.request("POST", re.findall(r"action='([^']*)'", form)[0], values | fields)


def fill_in(visitor: Visitor, path: str, mark: str, **fields: str) -> Page:
    return submit(visitor, visitor.get(path), mark, **fields)


def admit(nurse: Visitor, name: str, **fields: str) -> int:
    answer = fill_in(nurse, "/admit", "id='save'", name=name, **fields)
    assert answer.status == 303, answer.text
    return int(answer.headers["Location"].rpartition("/")[2])


def attach(nurse: Visitor, person: int, gateway: str) -> Page:
    return fill_in(nurse, f"/patients/{person}/gateways", "id='attach'", gateway=gateway)


def change_gateway(nurse: Visitor, person: int, change: str) -> Page:
    return fill_in(nurse, f"/patients/{person}/gateways", f"value='{change}'")


def discharge(nurse: Visitor, person: int, reason: str = "Other") -> Page:
    return fill_in(nurse, f"/patients/{person}/discharge", "id='discharge'", reason=reason)
