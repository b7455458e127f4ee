"""The ward behind real nginx, as the manual sets it up, and without it."""

import os
import re
import socket
import subprocess
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Iterator

import pytest

from rigs.daemon import Gateway, simulated
from rigs.programs import DEADLINE_S, ROOT, wait_for
from rigs.receiver import write_secret
from rigs.tls import Authority
from rigs.wall_clock import WallClock
from rigs.ward import Visitor, Ward

MANUAL = (ROOT / "docs/operator/README.md").read_text()
TEMPORARY_FILES = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"


@contextmanager
def nginx(folder: Path, ward: Ward, authority: Authority) -> Iterator[int]:
    """Of the manual's block, only the addresses and the files are changed. Gives the port."""
    certificate, key = authority.issue("localhost")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        (block,) = re.findall(r"```nginx\n(.*?)```", MANUAL, re.S)
        for old, new in {
            "listen 443": f"listen 127.0.0.1:{port}",
            "127.0.0.1:8643": f"127.0.0.1:{ward.port}",
            "/etc/ssl/certs/ward.pem": certificate,
            "/etc/ssl/private/ward.key": key,
        }.items():
            assert old in block
            block = block.replace(old, str(new))
        paths = "".join(f"{kind}_temp_path {folder / kind};" for kind in TEMPORARY_FILES)
        (folder / "nginx.conf").write_text(
            # Root's workers must not become nobody. For any other user, nginx ignores `user`.
            f"daemon off; user root; pid {folder}/nginx.pid; events {{}}\n"
            f"http {{ {paths} access_log {folder}/access.log; {block} }}"
        )
        command = ["nginx", "-e", f"{folder}/error.log", "-c", f"{folder}/nginx.conf"]
        handed = listener.fileno()  # as an older nginx would, so that nobody else can take the port
        listener.setblocking(False)
        variables = {"NGINX": f"{handed};", "PATH": f"{os.environ['PATH']}:/usr/sbin"}
        process = subprocess.Popen(command, env=variables, pass_fds=[handed])
    try:
        yield port
    finally:
        process.terminate()
        process.wait()


def test_behind_nginx_with_tls_as_the_manual_has_it(tmp_path: Path) -> None:
    (header,) = re.findall(r"client_address_header: ([\w-]+)", MANUAL)
    authority = Authority(tmp_path)
    ward = Ward(tmp_path / "ward", url="https://localhost", client_address_header=header)
    with ward, nginx(tmp_path, ward, authority) as port:
        ward.port, ward.tls = port, authority.client()
        signer = ward.enrol("gw-1")
        signer.patient["label"] = "Unmistakable"
        signer.send(signer.alert() | {"report": "x" * 900_000})
        secret = write_secret(tmp_path, ward.enrol("test-gateway").secret)
        receiver = {"url": f"https://localhost:{port}/gateways/test-gateway"}
        receiver |= {"signing_secret_file": str(secret), "ca_file": str(authority.file)}
        Gateway(tmp_path, simulated(days=0.4, wearing="machine_off"), receivers=[receiver]).run()
        assert "test-gateway" in ward.ctl("patients") and ward.health()[0] == 200

        ward.ctl("add-user", "ann", "nurse")
        nurse = Visitor(ward, "192.0.2.66")
        assert nurse.sign_in("ann").headers["Set-Cookie"].endswith("; Secure")
        assert nurse.act(1, "acknowledge").status == 303
        assert "192.0.2.66" not in ward.ctl("log")

        page = nurse.get("/patients")
        assert "<form role='search' method='post' action='/search'>" in page.html
        search = {"csrf": page.field("csrf"), "q": "Unmistakable"}
        address = nurse.request("POST", "/search", search).headers["Location"]
        found = nurse.get(address)
        assert found.text.count("Unmistakable") == 1 and "test-gateway" not in found.text
        links = re.findall(r"(?:href|action|data-refresh)='([^']*)'", found.html)
        assert links and "nmistak" not in str([address, *links])

        ward.stop()
        assert nurse.request("POST", "/search", search).status == 502
        assert nurse.request("GET", address).status == 502
    logs = "".join(file.read_text() for file in tmp_path.glob("*.log"))
    assert "/search" in logs and address in logs and "nmistak" not in logs


@pytest.mark.parametrize(
    "header, believed", [(None, "127.0.0.1"), ("X-Forwarded-For", "192.0.2.3")]
)
def test_only_the_named_header_is_believed_and_only_its_last_word(
    tmp_path: Path, header: str | None, believed: str
) -> None:
    with Ward(tmp_path, client_address_header=header) as ward:
        ward.ctl("add-user", "ann", "nurse")
        nurse = Visitor(ward, "192.0.2.1")
        nurse.headers["X-Forwarded-For"] = "192.0.2.2, 192.0.2.3"
        nurse.sign_in("ann")
        assert f",ann,{believed},signed_in" in ward.ctl("log")


def test_other_sites_cookies_stop_no_sign_in(tmp_path: Path) -> None:
    with Ward(tmp_path) as ward:
        ward.ctl("add-user", "ann", "nurse")
        nurse = Visitor(ward)
        nurse.cookies = {"consent": "necessary,analytics", "json": '{"a": "b', "seen": "1 May"}
        assert nurse.sign_in("ann").status == 303
        nurse.get("/patients")


def test_requests_that_never_end_give_up_their_places(tmp_path: Path) -> None:
    clock, ward = WallClock(tmp_path), Ward(tmp_path)
    ward.wrap = clock.wrap
    with ward, ExitStack() as stack:
        held = [stack.enter_context(closing(ward.connect())) for _ in range(256)]
        for connection in held:
            connection.request("GET", "/icon.svg")
            connection.getresponse().read()
            connection.sock.sendall(b"GET /login HTTP/1.1\r\nX-Slow: ")
        nurse = stack.enter_context(socket.create_connection(("127.0.0.1", ward.port), DEADLINE_S))
        nurse.sendall(b"GET /login HTTP/1.0\r\n\r\n")
        clock.skip(16)

        def is_cut_off() -> bool:
            try:
                for connection in held:
                    connection.sock.sendall(b"x")
            except ConnectionError:
                return True
            return False

        wait_for(is_cut_off, "the deadline")
        assert b" 200 " in nurse.recv(100)
