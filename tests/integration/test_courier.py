"""Posting to a receiver over real HTTP: answers, secrets and tokens."""

import base64
import json
import os
import socket
import time
from email.utils import formatdate
from pathlib import Path
from typing import Iterator
from urllib.parse import parse_qs, unquote

import pytest
from rigs.courier import COURIER, complaint, courier, post_once, sample, samples
from rigs.iio import has_user_namespaces
from rigs.programs import run
from rigs.receiver import HANG, HANG_UP, Answer, Receiver, write_secret


@pytest.fixture
def receiver() -> Iterator[Receiver]:
    with Receiver() as server:
        yield server


def test_every_message_arrives_signed_and_nothing_stays_open(
    receiver: Receiver, tmp_path: Path
) -> None:
    secret = write_secret(tmp_path)
    with courier(url=receiver.url, signing_secret_file=secret, attach_report=True) as sender:
        open_files = set()
        for message in samples():
            assert sender.post(message).delivery == "done"
            open_files.add(len(os.listdir(f"/proc/{sender.process.pid}/fd")))
    assert len(open_files) == 1
    assert receiver.messages() == samples()
    assert all(request.is_signed() for request in receiver.requests)


@pytest.mark.parametrize("form", ["json", "fhir"])
def test_the_report_goes_only_to_those_who_ask(receiver: Receiver, form: str) -> None:
    for wanted in (True, False):
        with courier(url=receiver.url, format=form, attach_report=wanted) as sender:
            assert sender.post(sample("use_notice.opened")).delivery == "done"
        assert (b"html" in receiver.requests[-1].body) == wanted


def test_each_status_has_its_meaning(receiver: Receiver) -> None:
    meanings = {
        "done": [200, 202, 204],
        "rejected": [400, 409, 413, 415, 422],
        "unavailable": [301, 307, 401, 403, 404, 408, 410, 429, 500, 503],
    }
    with courier(url=receiver.url + "?key=hush") as sender:
        for delivery, statuses in meanings.items():
            for status in statuses:
                body = b"" if status == 204 else b"no patient P-1001"
                receiver.script(Answer(status, body, {"Location": receiver.url + "/moved"}))
                outcome = sender.post()
                assert (outcome.delivery, outcome.status) == (delivery, status)
                assert (str(status) in outcome.cause) == (delivery != "done")
                assert "P-1001" not in outcome.cause and "hush" not in outcome.cause
    assert {request.path for request in receiver.requests} == {"/hook?key=hush"}


def test_retry_after_is_read_in_both_forms_and_bounded(receiver: Receiver) -> None:
    in_an_hour = formatdate(time.time() + 3600, usegmt=True)
    cases = [("120", 120, 120), (in_an_hour, 3000, 3600), ("999999", 3600, 3600), ("soon", 0, 0)]
    with courier(url=receiver.url) as sender:
        for text, least_s, most_s in cases:
            receiver.script(Answer(429, headers={"Retry-After": text}))
            assert least_s <= sender.post().retry_after_s <= most_s


def test_a_hang_times_out_without_spinning(receiver: Receiver) -> None:
    receiver.script(HANG)
    outcome = post_once(url=receiver.url, timeout_s=0.5)
    assert outcome.delivery == "unavailable" and "no answer in time" in outcome.cause
    assert outcome.wakeups < 20


def test_a_broken_connection_is_no_delivery(receiver: Receiver) -> None:
    receiver.script(HANG_UP, Answer(200, b"cut", {"Content-Length": "100"}))
    with courier(url=receiver.url) as sender:
        assert "connection ended" in sender.post().cause
        assert "connection ended" in sender.post().cause
        assert sender.post().delivery == "done"


def test_a_closed_port_is_named() -> None:
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}/"
        assert "Connection refused" in post_once(url=url).cause
        assert "Connection refused" in complaint("probe", url=url)


# In a network of its own, with a name server that never answers and is waited for for minutes.
SILENT_DNS = """
import fcntl, os, socket, struct, sys
dns = socket.socket(type=socket.SOCK_DGRAM)
fcntl.ioctl(dns, 0x8914, struct.pack("16sh22x", b"lo", 1))  # SIOCSIFFLAGS, IFF_UP
dns.bind(("127.0.0.1", 53))
dns.set_inheritable(True)
os.execv(sys.argv[1], sys.argv[1:])
"""


def test_a_timeout_does_not_wait_for_a_silent_name_server(tmp_path: Path) -> None:
    if not has_user_namespaces():
        pytest.skip("user namespaces are unavailable")
    (tmp_path / "resolv.conf").write_text("nameserver 127.0.0.1\noptions timeout:30 attempts:5\n")
    (tmp_path / "nsswitch.conf").write_text("hosts: dns\n")
    mounts = 'for f in resolv.conf nsswitch.conf; do mount --bind "$0/$f" /etc/$f || exit; done'
    settings = json.dumps({"url": "https://receiver.test/", "timeout_s": 0.3})
    done = run(
        *("timeout", "100", "unshare", "-Urmn", "sh", "-c", mounts + '; exec "$@"', tmp_path),
        *("/usr/bin/python3", "-c", SILENT_DNS, COURIER, "post", settings),
        stdin=json.dumps(sample("test_alert")),
    )
    assert "no answer in time" in json.loads(done.stdout)["cause"]


def test_an_endless_answer_is_cut_short(receiver: Receiver) -> None:
    receiver.answer = Answer(200, b" " * (1 << 20), {"Content-Length": str(1 << 40)})
    assert post_once(url=receiver.url).delivery == "done"
    assert "longer than 512 KiB" in post_once(url=receiver.url, format="fhir").cause


def test_a_fhir_200_counts_only_if_every_entry_went_in(receiver: Receiver) -> None:
    def bundle(status: str) -> Answer:
        issue = {"code": "multiple-matches", "diagnostics": "P-1001"}
        responses = [{"status": "201"}, {"status": status, "outcome": {"issue": [issue]}}]
        return Answer.json(
            {"resourceType": "Bundle", "entry": [{"response": r} for r in responses]}
        )

    receiver.script(bundle("200 OK"), bundle("412"), bundle("500"), Answer(200, b"<p>Welcome"))
    with courier(url=receiver.url, format="fhir", bundle_size=500) as sender:
        done, rejected, failed, portal = (sender.post() for _ in range(4))
    assert done.delivery == "done"
    assert rejected.delivery == "rejected" and "412 (multiple-matches)" in rejected.cause
    assert "P-1001" not in rejected.cause
    assert failed.delivery == portal.delivery == "unavailable"
    assert "not as a FHIR server does" in portal.cause


def test_secrets_are_read_for_each_message(
    receiver: Receiver, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setenv("CREDENTIALS_DIRECTORY", str(tmp_path))
    secret_file = tmp_path / "signing-secret"
    with courier(
        url=receiver.url, signing_secret_file=secret_file, bearer_token_file="credential:token"
    ) as sender:
        assert "credential:token: No such file" in sender.post().cause
        for size, encoding in ((24, "utf-8"), (25, "utf-8-sig"), (26, "utf-16")):
            secret = "whsec_" + base64.b64encode(bytes(range(size))).decode()
            secret_file.write_text(f" {secret}\r\n", encoding)
            (tmp_path / "token").write_text(f"token{size}\n", encoding)
            assert sender.post().delivery == "done"
            assert receiver.requests[-1].is_signed(secret)
            assert receiver.requests[-1].headers["authorization"] == f"Bearer token{size}"
    assert len(receiver.requests) == 3


def test_a_proxy_in_the_environment_is_ignored(
    receiver: Receiver, monkeypatch: pytest.MonkeyPatch
) -> None:
    with Receiver() as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        monkeypatch.setenv("ALL_PROXY", proxy.url)
        assert post_once(url=receiver.url).delivery == "done"
    assert len(receiver.requests) == 1 and not proxy.requests


def grant(token: str, lifetime: object = 3600) -> Answer:
    return Answer.json({"access_token": token, "token_type": "Bearer", "expires_in": lifetime})


@pytest.fixture
def issuer() -> Iterator[Receiver]:
    with Receiver() as server:
        yield server


@pytest.fixture
def oauth(receiver: Receiver, issuer: Receiver, tmp_path: Path) -> dict[str, object]:
    (tmp_path / "client").write_text("s3:cr&t +%\n")
    return {
        "url": receiver.url,
        "oauth_token_url": issuer.url,
        "oauth_client_id": "gateway:7",
        "oauth_client_secret_file": tmp_path / "client",
        "oauth_scope": "system/*.write a&b",
    }


def tokens_seen(receiver: Receiver) -> list[str]:
    return [r.headers["authorization"].removeprefix("Bearer ") for r in receiver.requests]


def test_a_token_is_kept_until_it_ends(
    receiver: Receiver, issuer: Receiver, oauth: dict[str, object]
) -> None:
    issuer.script(grant("brief", "0"), grant("lasting"))
    with courier(**oauth) as sender:
        assert [sender.post().delivery for _ in range(3)] == ["done"] * 3
    assert tokens_seen(receiver) == ["brief", "lasting", "lasting"]

    asked = issuer.requests[0]
    login = base64.b64decode(asked.headers["authorization"].removeprefix("Basic ")).decode()
    assert [unquote(part) for part in login.split(":")] == ["gateway:7", "s3:cr&t +%"]
    assert parse_qs(asked.body.decode()) == {
        "grant_type": ["client_credentials"],
        "scope": ["system/*.write a&b"],
    }


def test_a_refused_token_is_renewed_once(
    receiver: Receiver, issuer: Receiver, oauth: dict[str, object]
) -> None:
    issuer.script(grant("a"), grant("b"), grant("c"))
    receiver.script(Answer(), Answer(401), Answer(), Answer(401), Answer(401))
    with courier(**oauth) as sender:
        assert [sender.post().status for _ in range(3)] == [204, 204, 401]
    assert tokens_seen(receiver) == ["a", "a", "b", "b", "c"]


def test_without_a_token_nothing_is_posted(
    receiver: Receiver, issuer: Receiver, oauth: dict[str, object]
) -> None:
    issuer.script(grant("a\r\nX-Injected: 1"), grant("x" * 9000))
    issuer.answer = Answer.json({"error": "invalid_client", "error_description": "s3:cr"}, 400)
    with courier(**oauth) as sender:
        assert "no usable bearer token" in sender.post().cause
        assert "no usable bearer token" in sender.post().cause
        outcome = sender.post()
    assert outcome.delivery == "unavailable" and "s3" not in outcome.cause
    assert "no token from the OAuth2 server: it answered 400 (invalid_client)" in outcome.cause
    assert outcome.cause in complaint("probe", **oauth)
    assert not receiver.requests


def test_the_probe_posts_no_message(
    receiver: Receiver, issuer: Receiver, oauth: dict[str, object]
) -> None:
    issuer.answer = grant("a")
    receiver.script(Answer(405), Answer(401))
    assert complaint("probe", **oauth) == ""
    assert "answered 401" in complaint("probe", format="fhir", **oauth)
    assert [(r.method, r.body) for r in receiver.requests] == [("HEAD", b"")] * 2
    assert tokens_seen(receiver) == ["a", "a"]
