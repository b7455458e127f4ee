"""Signing in with a code. The codes are made here by RFC 6238, and not by liboath."""

import base64
import hmac
import re
import time
from pathlib import Path

from rigs.people import submit
from rigs.ward import PASSWORD, Page, Visitor, Ward


def code(offer: Page, step: int) -> str:
    key = base64.b32decode(re.findall(r"secret=(\w+)", offer.html)[0])
    digest = hmac.digest(key, step.to_bytes(8, "big"), "sha1")
    start = digest[-1] & 15
    return f"{int.from_bytes(digest[start : start + 4], 'big') % 2**31 % 10**6:06}"


def test_a_required_code_is_set_up_works_once_and_cannot_be_guessed(tmp_path: Path) -> None:
    with Ward(tmp_path, require_second_factor=True) as ward:
        gateway = ward.enrol("gw-1")
        gateway.send(gateway.alert())
        ann, elsewhere = ward.sign_in(name="ann"), ward.sign_in(name="ann")
        for path in "/patients", "/patients/1", "/admit":
            assert ann.request("GET", path).headers["Location"] == "/second-factor"
        elsewhere.get("/second-factor")
        offer = ann.get("/second-factor")
        step = int(time.time()) // 30
        assert code(ann.get("/second-factor"), step) == code(offer, step)
        assert submit(ann, offer, "id='turn'", code=code(offer, step)).status == 403
        assert submit(ann, offer, "id='turn'", code="", password=PASSWORD).status == 422
        assert (
            submit(ann, offer, "id='turn'", code=code(offer, step), password=PASSWORD).status == 303
        )
        assert ann.groups() == ["Breathing alerts"] and "ann,nurse,yes" in ward.ctl("users")
        assert "secret=" not in ann.get("/second-factor").html
        assert elsewhere.request("GET", "/second-factor").status == 303

        fresh = code(offer, step + 1)
        for wrong in "", code(offer, step), code(offer, step + 5):
            assert Visitor(ward).sign_in("ann", code=wrong).status == 403
        assert Visitor(ward).sign_in("ann", "wrong", code=fresh).status == 403
        assert Visitor(ward).sign_in("ANN", code=f"{fresh[:3]} {fresh[3:]}").status == 303
        statuses = [Visitor(ward).sign_in("ann", code=fresh).status for _ in range(6)]
        assert statuses == [403] * 5 + [429]

        ward.ctl("password", "ann")
        assert Visitor(ward).sign_in("ann").status == 403
        assert "no account" in ward.ctl("reset-second-factor", "bea", status=1)
        ward.ctl("reset-second-factor", "ann")
        assert code(ward.sign_in(name="ann").get("/second-factor"), step) != code(offer, step)
        assert "set_second_factor" in ward.ctl("log")


def test_turning_it_off_takes_a_code(tmp_path: Path) -> None:
    with Ward(tmp_path) as ward:
        ann = ward.sign_in("technician", "ann")
        offer, step = ann.get("/second-factor"), int(time.time()) // 30
        submit(ann, offer, "id='turn'", code=code(offer, step), password=PASSWORD)
        page = ann.get("/second-factor")
        assert submit(ann, page, "id='turn'", code="", password=PASSWORD).status == 403
        submit(ann, page, "id='turn'", code=code(offer, step + 1), password=PASSWORD)
        ward.sign_in("technician", "ann").get("/equipment")
