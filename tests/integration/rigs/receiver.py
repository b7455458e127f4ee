"""A scriptable receiver on loopback.

    with Receiver() as receiver:
        receiver.script(Answer(503), HANG)  # the next two requests; then `receiver.answer`
        ...point the gateway at receiver.url, with the secret in write_secret(folder)...
        alert = receiver.wait_for("breathing_alert.opened")
"""

import base64
import hmac
import json
import ssl
import sys
import threading
import time
from collections import deque
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, Callable

from rigs.programs import wait_for
from rigs.schema import Message, check_message

SECRET = "whsec_" + base64.b64encode(b"a secret that only the tests use").decode()


def write_secret(folder: Path, secret: str = SECRET) -> Path:
    path = folder / "signing-secret"
    path.write_text(secret + "\n")
    return path


def sign(secret: str, message_id: str, timestamp: str, body: bytes) -> str:
    key = base64.b64decode(secret.removeprefix("whsec_"))
    digest = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return "v1," + base64.b64encode(digest).decode()


@dataclass(frozen=True)
class Answer:
    status: int = 204
    body: bytes = b""
    headers: dict[str, str] = field(default_factory=dict)

    @staticmethod
    def json(document: object, status: int = 200) -> "Answer":
        return Answer(status, json.dumps(document).encode(), {"Content-Type": "application/json"})


HANG = Answer(-1)  # says nothing until release(), then hangs up
HANG_UP = Answer(-2)


@dataclass
class Request:
    method: str
    path: str
    headers: dict[str, str]  # with names in lower case
    body: bytes
    time_s: float
    status: int = 0  # that it was answered with

    def json(self) -> Any:
        return json.loads(self.body)

    def is_signed(self, secret: str = SECRET) -> bool:
        message_id = self.headers.get("webhook-id", "")
        timestamp = self.headers.get("webhook-timestamp", "0")
        expected = sign(secret, message_id, timestamp, self.body)
        fresh = abs(int(timestamp) - self.time_s) <= 300
        return fresh and self.headers.get("webhook-signature") == expected


def accept(request: Request) -> Answer:
    """As a webhook does, or a FHIR server."""
    if "fhir" not in request.headers.get("content-type", ""):
        return Answer()
    entries = [{"response": {"status": "201 Created"}} for _ in request.json()["entry"]]
    return Answer.json({"resourceType": "Bundle", "type": "transaction-response", "entry": entries})


class _Handler(BaseHTTPRequestHandler):
    server: "Receiver"

    def do_POST(self) -> None:
        size = int(self.headers.get("Content-Length", 0))
        body = self.rfile.read(size)
        if len(body) < size:  # the sender died
            return
        headers = {name.lower(): value for name, value in self.headers.items()}
        answer = self.server.decide(Request(self.command, self.path, headers, body, time.time()))
        if answer.status < 0:
            return
        self.send_response(answer.status)
        for name, value in {"Content-Length": str(len(answer.body)), **answer.headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(answer.body)

    do_GET = do_HEAD = do_POST

    def log_message(self, format: str, *arguments: Any) -> None:
        """The requests are kept instead."""


class LoopbackServer(ThreadingHTTPServer):
    """Serves from a thread while inside `with`."""

    def __enter__(self) -> Any:
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *reason: object) -> None:
        self.shutdown()
        self.server_close()

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A client that hangs up or refuses the handshake is what many tests are about."""
        if not isinstance(sys.exc_info()[1], OSError):
            super().handle_error(request, client_address)


class Receiver(LoopbackServer):
    def __init__(self, tls: ssl.SSLContext | None = None, port: int = 0) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        if tls:
            self.socket = tls.wrap_socket(
                self.socket, server_side=True, do_handshake_on_connect=False
            )
        origin = "https://localhost" if tls else "http://127.0.0.1"
        self.url = f"{origin}:{self.server_port}/hook"
        self.requests: list[Request] = []
        self.answer: Answer | Callable[[Request], Answer] = accept
        self._script: deque[Answer] = deque()
        self._released = threading.Event()

    def __enter__(self) -> "Receiver":
        super().__enter__()
        return self

    def __exit__(self, *reason: object) -> None:
        self.release()
        super().__exit__(*reason)

    def script(self, *answers: Answer) -> None:
        self._script.extend(answers)

    def release(self) -> None:
        """Hangs up on the requests that hang."""
        released, self._released = self._released, threading.Event()
        released.set()

    def decide(self, request: Request) -> Answer:
        released = self._released
        answer = self._script.popleft() if self._script else self.answer
        if callable(answer):
            answer = answer(request)
        request.status = answer.status
        self.requests.append(request)
        if answer is HANG:
            released.wait()
        return answer

    def accepted(self) -> list[Request]:
        return [r for r in self.requests if r.method == "POST" and 200 <= r.status < 300]

    def messages(self, type_start: str = "") -> list[Message]:
        """The JSON messages accepted so far, repeats included."""
        messages = (request.json() for request in self.accepted())
        return [message for message in messages if message["type"].startswith(type_start)]

    def wait_for(self, type_start: str) -> Message:
        """The first such message, checked against the schema."""
        message = wait_for(lambda: self.messages(type_start), f"a message {type_start}")[0]
        check_message(message)
        return message

    def check_all(self, secret: str = SECRET) -> None:
        """Every accepted message was signed with the secret, and follows the schema."""
        for request in self.accepted():
            assert request.is_signed(secret)
            assert request.headers["webhook-id"] == request.json()["id"]
            check_message(request.json())
