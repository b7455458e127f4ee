"""Who gets in to the ward, and to what."""

import csv
import re
import socket
import time
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Iterator

import pytest

from rigs.programs import ROOT
from rigs.tls import Authority
from rigs.ward import PASSWORD, Signer, Visitor, Ward

MARKUP = "<img src=x onerror=alert(1)>'\"&"
OPEN_TO_ALL = {"/login", "/join", "/password/changed"}
OF_ANY_ROLE = {"/", "/logout", "/password", "/search", "/second-factor", "/session"}
OPERANDS = {"/equipment/*": "gw-1", "/audit/*": "alerts.csv"}
NO_PAGE = {"/": 303, "/session": 204, "/patients/1/strike": 303}
OF_TECHNICIANS = ("/equipment", "/join-code")


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path, client_address_header="X-Real-IP") as running:
        yield running


def page_routes() -> list[tuple[str, str]]:
    """From the source, so that a new route is tested without being named here."""
    source = (ROOT / "ward/web/routes.c").read_text()
    routes = re.findall(r'\{(GET|POST), ACCESS_\w+, "([^"]+)"', source)
    assert len(routes) == len(re.findall(r", ACCESS_\w+, ", source)) > 10
    return [
        (method, path.replace("*", OPERANDS.get(path, "1")))
        for method, path in routes
        if path not in OPEN_TO_ALL | {"/gateways/*"}
    ]


def test_every_route_refuses_strangers_the_wrong_role_and_forged_forms(ward: Ward) -> None:
    gateway = ward.enrol("gw-1")
    gateway.send(gateway.alert())
    nurse, technician = ward.sign_in("nurse"), ward.sign_in("technician")
    page = nurse.get("/patients/1")
    form = {"shown": page.field("shown"), "note": "x", "low": "8", "high": "25"}
    tokens = {who: who.get("/password").field("csrf") for who in (nurse, technician)}
    stranger, guesser = Visitor(ward), Visitor(ward)
    guesser.cookies["ward_session"] = ward.sql("SELECT digest FROM sessions")[0][0]

    for method, path in page_routes():
        right, wrong = (
            (technician, nurse) if path.startswith(OF_TECHNICIANS) else (nurse, technician)
        )
        for who in stranger, guesser:
            refused = who.request(method, path, {**form, "csrf": tokens[right]})
            assert refused.status == (403 if method == "POST" else 303), path
            assert method == "POST" or refused.headers["Location"].startswith("/login")
            assert "Patient of" not in refused.html
        if path not in OF_ANY_ROLE:
            refused = wrong.request(method, path, {**form, "csrf": tokens[wrong]})
            assert refused.status == 403 and "Patient of" not in refused.html, path
        if method == "POST":
            for token in "", tokens[wrong]:
                assert right.request(method, path, {**form, "csrf": token}).status == 403, path
        elif path in NO_PAGE:
            assert right.request(method, path).status == NO_PAGE[path]
        else:
            policy = right.get(path).headers["Content-Security-Policy"]
            assert policy.startswith("default-src 'none'") and "unsafe" not in policy
    assert ward.sql("SELECT * FROM commands") == []
    assert nurse.request("POST", "/gateways/gw-1", {"csrf": tokens[nurse]}).status == 401


def test_a_gateway_speaks_only_for_itself_and_only_until_it_is_revoked(ward: Ward) -> None:
    own, other = ward.enrol("gw-1"), ward.enrol("gw-2")
    message = own.summary()
    assert Signer(ward, "gw-1", other.secret).post(message).status == 401
    assert Signer(ward, "gw-3", own.secret).post(message).status == 401
    assert other.post(message).status == 403
    assert own.post(message, sent_s=time.time() - 600).status == 401
    assert own.post(message, body=b"[" * 5000).status == 400
    assert own.post({**message, "timestamp": "yesterday"}).status == 422
    assert ward.sql("SELECT * FROM people") == []

    own.send(own.alert())
    other.patient["monitoring_id"] = own.patient["monitoring_id"]
    other.send(other.alert("resolved"))
    nurse = ward.sign_in()
    assert nurse.listed() == {
        "Breathing alerts": ["Patient of gw-1"],
        "To watch": ["Patient of gw-2"],
    }

    assert "already enrolled" in ward.ctl("enrol", "gw-2", status=1)
    ward.ctl("revoke", "gw-2")
    assert other.post(other.summary()).status == 401
    assert nurse.listed()["Overdue"] == ["Patient of gw-2"]
    renewed = ward.enrol("gw-2")
    assert other.post(other.summary()).status == 401
    Signer(ward, "gw-2", renewed.secret).send(other.summary())
    assert nurse.listed()["To watch"] == ["Patient of gw-2"]
    assert "message_refused" in ward.log() and own.secret[6:] not in ward.log()


def test_a_technician_sees_equipment_and_nothing_clinical(ward: Ward) -> None:
    gateway, silent = ward.enrol("gw-1"), ward.enrol("gw-2")
    ward.enrol("gw-3")
    summary, alert = gateway.summary(hours_ago=1), gateway.alert()
    gateway.send(summary, alert, {**gateway.fault(), "status": alert["status"]})
    silent.send(silent.summary(hours_ago=30))
    technician = ward.sign_in("technician")
    shown = technician.get("/equipment").text.partition("breathd is not")[0]
    assert re.search("Overdue gw-2 .* Faults gw-1 .* Check its cable.* On the shelf gw-3", shown)
    assert not re.search(r"Patient|P-1|rate|breathing|status|stable|16\.5", shown)
    assert "No gateway matches" in technician.get("/equipment?q=Patient").text


def test_markup_stays_text_on_every_page(ward: Ward) -> None:
    gateway = ward.enrol("gw-1")
    gateway.patient.update(label=MARKUP, id=MARKUP)
    summary = gateway.summary("rate_raised")
    summary["status"].update(headline=MARKUP, sentence=MARKUP, tone=MARKUP)
    action = gateway.message("action.ack", "clinical", {"action": {"by": MARKUP, "note": MARKUP}})
    for message in summary, action, gateway.message(MARKUP, MARKUP, {}), gateway.fault():
        gateway.send({**message, "sentence": MARKUP, "gateway": {"id": "gw-1", "version": "<img"}})
    nurse = ward.sign_in(name=MARKUP)
    nurse.act(1, "acknowledge", note=MARKUP)
    pages = [nurse.get(f"/patients{rest}") for rest in ("", "/1", "/1/summary", "?q=%3Cimg+src=x")]
    pages.append(nurse.act(1, "limits", low=MARKUP, note=f"</textarea>{MARKUP}"))
    pages.append(ward.sign_in("technician").get("/equipment"))
    for page in pages:
        assert MARKUP in page.text and page.html.count("<img") == 1  # the ward's own icon
    assert Visitor(ward).sign_in(MARKUP, "wrong").html.count("<img") == 1


def test_passwords_sessions_and_the_limit_on_failures(ward: Ward) -> None:
    assert ward.sql("SELECT * FROM accounts") == []
    assert "12 characters" in ward.ctl("add-user", "ann", "nurse", stdin="short", status=1)
    first = ward.sign_in(name="ann")
    assert re.fullmatch(r"\$\w+\$.{40,}", ward.sql("SELECT hash FROM accounts")[0][0])
    forged = {"name": "ann", "password": PASSWORD, "csrf": ""}
    assert Visitor(ward).request("POST", "/login", forged).status == 403

    guesser = Visitor(ward, "192.0.2.1")
    assert [guesser.sign_in("ANN", "wrong").status for _ in range(6)] == [403] * 5 + [429]
    assert Visitor(ward).sign_in("ann").status == 429
    ward.sql("UPDATE failed_sign_ins SET time_s = time_s - 900")
    second = Visitor(ward)
    signed_in = second.sign_in("Ann", next="//elsewhere.example")
    assert signed_in.headers["Location"] == "/"
    assert "Max-Age=43200; HttpOnly; SameSite=Lax" in signed_in.headers["Set-Cookie"]
    for number in range(30):
        ward.sql("INSERT INTO failed_sign_ins VALUES (unixepoch(), ?, '192.0.2.1')", number)
    assert guesser.sign_in("ann").status == 429

    new = dict.fromkeys(("new", "again"), "another long password")
    token = second.get("/password").field("csrf")
    assert second.request("POST", "/password", {"csrf": token, **new}).status == 403
    second.request("POST", "/password", {"csrf": token, "password": PASSWORD, **new})
    assert first.request("GET", "/patients").status == 303
    kept = dict(second.cookies)
    second.request("POST", "/logout", {"csrf": second.get("/patients").field("csrf")})
    second.cookies = kept
    assert second.request("GET", "/patients").status == 303

    assert first.sign_in("ann", new["new"]).status == 303
    ward.sql("UPDATE sessions SET expires_s = unixepoch()")
    assert first.request("GET", "/patients").status == 303
    assert first.sign_in("ann", new["new"]).status == 303
    ward.ctl("remove-user", "ann")
    assert first.request("GET", "/patients").status == 303


def test_the_log_says_who_saw_and_did_what(ward: Ward) -> None:
    gateway = ward.enrol("gw-1")
    gateway.send(gateway.alert())
    nurse = ward.sign_in(name="ann")
    Visitor(ward).sign_in("my secret, typed in the wrong box", "x")
    for path in "", "", "/1", "/1/summary", "/1/summary.csv":
        nurse.get(f"/patients{path}")
    nurse.act(1, "acknowledge", note="private")
    log = ward.ctl("log")
    entries = [row for row in csv.DictReader(log.splitlines()) if row["address"] == "127.0.0.1"]
    assert [(row["who"], row["what"], row["patient"]) for row in entries] == [
        ("ann", "signed_in", ""),
        ("", "gave_wrong_password", ""),
        ("ann", "viewed_list", ""),
        ("ann", "viewed_patient", "1"),
        ("ann", "viewed_summary", "1"),
        ("ann", "saved_csv", "1"),
        ("ann", "acknowledge", "1"),
    ]
    assert "enrolled,,gw-1" in log and "private" not in log and "Patient of" not in log


def test_bodies_and_connections_are_limited(ward: Ward) -> None:
    for path, size in ("/gateways/gw-1", 2**20 + 1), ("/login", 8193):
        assert ward.request("POST", path, headers={"Content-Length": size}).status == 413
    with closing(ward.connect()) as connection, pytest.raises(ConnectionError):
        connection.request("POST", "/login", iter([b"x" * 9000]))
        connection.getresponse()

    with ExitStack() as stack:
        for _ in range(256):
            held = stack.enter_context(closing(ward.connect()))
            held.request("GET", "/icon.svg")
            held.getresponse().read()
        extra = stack.enter_context(socket.create_connection(("127.0.0.1", ward.port), 0.5))
        extra.sendall(b"GET /icon.svg HTTP/1.0\r\n\r\n")
        with pytest.raises(TimeoutError):
            extra.recv(1)
    assert ward.request("GET", "/login").status == 200


def test_it_leaves_loopback_only_with_tls(tmp_path: Path) -> None:
    assert "needs TLS" in Ward(tmp_path, listen="0.0.0.0").ctl("gateways", status=78)
    authority = Authority(tmp_path)
    certificate, key = authority.issue("localhost")
    ward = Ward(
        tmp_path, tls_certificate_file=certificate, tls_key_file=key, url="https://localhost"
    )
    ward.tls = authority.client()
    with ward:
        ward.ctl("add-user", "ann", "nurse")
        cookie = Visitor(ward).sign_in("ann").headers["Set-Cookie"]
        assert cookie.startswith("__Host-ward_session=") and cookie.endswith("; Secure")
