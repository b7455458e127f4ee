"""The real breathd-ward on loopback, with gateways that sign and people who sign in.

    with Ward(tmp_path) as ward:
        gateway = ward.enrol("gw-1")
        gateway.send(gateway.summary())
        assert ward.sign_in("nurse").listed() == {"Stable": ["Patient of gw-1"]}
"""

import html
import http.client
import json
import re
import signal
import sqlite3
import ssl
import subprocess
import time
import uuid
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime, timezone
from pathlib import Path
from typing import Any, Callable, TypeVar
from urllib.parse import urlencode

from rigs.daemon import Wrapper, plainly
from rigs.programs import BUILD, DEADLINE_S, run, wait_for
from rigs.receiver import sign
from rigs.schema import Message

WARD = BUILD / "breathd-ward"
PASSWORD = "a password for tests"
HOUR_S = 3600
SLOT_S = 8 * HOUR_S
TONES = {"stable": "good", "learning": "unknown", "rate_raised": "alert", "no_breathing": "alert"}

T = TypeVar("T")


def iso(time_s: float) -> str:
    return datetime.fromtimestamp(int(time_s), timezone.utc).isoformat()


def named(name: str) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_URL, name))


def simulated_messages(patients: int) -> list[Message]:
    """What the demo's first patients send, made by the gateway's own code."""
    return [json.loads(line) for line in run(BUILD / "ward_patients", patients).stdout.splitlines()]


@dataclass
class Page:
    status: int
    headers: http.client.HTTPMessage
    html: str

    @property
    def text(self) -> str:
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", self.html)).split())

    def field(self, name: str) -> str:
        return str(re.findall(f"name='{name}' value='([^']*)'", self.html)[0])


class Ward:
    def __init__(self, folder: Path, **settings: object) -> None:
        folder.mkdir(exist_ok=True)
        self.config = folder / "ward.yaml"
        self.database = folder / "ward.db"
        self.log_file = folder / "ward.log"
        self.settings: dict[str, object] = {"database": self.database, "port": 0}
        self.configure(**settings)
        self.wrap: Wrapper = plainly
        self.port = 0
        self.tls: ssl.SSLContext | None = None

    def configure(self, **settings: object) -> None:
        self.settings |= settings
        self.config.write_text(json.dumps(self.settings, default=str))

    def command(self, *arguments: object) -> list[str]:
        return [str(word) for word in self.wrap(WARD, "--config", self.config, *arguments)]

    def ctl(self, *arguments: object, status: int = 0, stdin: str = PASSWORD) -> str:
        done = run(*self.command(*arguments), status=status, stdin=stdin)
        return done.stderr if status else done.stdout

    def start(self) -> None:
        with self.log_file.open("wb") as log:
            self.process = subprocess.Popen(self.command("serve"), stderr=log)

        def port() -> list[str]:
            assert self.process.poll() is None, self.log()
            return re.findall(r"^started: .* port (\d+)\n", self.log(), re.M)

        self.port = int(wait_for(port, "the ward to listen")[0])

    def stop(self) -> None:
        self.process.terminate()
        assert self.process.wait(DEADLINE_S) == 0, self.log()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def __enter__(self) -> "Ward":
        self.start()
        return self

    def __exit__(self, failure: object, *more: object) -> None:
        if failure or self.process.poll() is not None:
            self.kill()
        else:
            self.stop()

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def log(self) -> str:
        return self.log_file.read_text()

    def hurry_until(self, look: Callable[[], T | None], what: str) -> T:
        """As wait_for(), but the ward's loop turns at each look, and not every two seconds."""

        def turn_and_look() -> T | None:
            self.process.send_signal(signal.SIGUSR1)
            return look()

        return wait_for(turn_and_look, what)

    def health(self) -> tuple[int, list[str]]:
        """The status of /health, and the kinds of trouble that it names."""
        page = self.request("GET", "/health")
        return page.status, re.findall(r"^(\w+): ", page.html, re.M)

    def sql(self, statement: str, *values: object) -> list[Any]:
        with closing(sqlite3.connect(self.database, timeout=DEADLINE_S)) as database, database:
            return database.execute(statement, values).fetchall()

    def connect(self) -> http.client.HTTPConnection:
        if self.tls:
            return http.client.HTTPSConnection(
                "localhost", self.port, timeout=DEADLINE_S, context=self.tls
            )
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=DEADLINE_S)

    def request(
        self, method: str, path: str, body: bytes | None = None, headers: Any = None
    ) -> Page:
        with closing(self.connect()) as connection:
            connection.request(method, path, body, headers or {})
            answer = connection.getresponse()
            return Page(answer.status, answer.headers, answer.read().decode())

    def enrol(self, name: str) -> "Signer":
        return Signer(self, name, re.findall(r"whsec_\S+", self.ctl("enrol", name))[0])

    def sign_in(self, role: str = "nurse", name: str = "") -> "Visitor":
        name = name or role
        if not self.sql("SELECT 1 FROM accounts WHERE name = ?", name):
            self.ctl("add-user", name, role)
        visitor = Visitor(self)
        assert visitor.sign_in(name).status == 303
        return visitor


class Signer:
    """Speaks as a gateway. It makes only the fields that the ward reads."""

    def __init__(self, ward: Ward, name: str, secret: str) -> None:
        self.ward, self.name, self.secret = ward, name, secret
        self.patient = {"id": "P-1", "label": f"Patient of {name}", "monitoring_id": named(name)}
        self.sequence = 0

    def post(self, message: Message, sent_s: float = 0, body: bytes = b"") -> Page:
        body = body or json.dumps(message).encode()
        timestamp = str(int(sent_s or time.time()))
        headers = {
            "webhook-id": message["id"],
            "webhook-timestamp": timestamp,
            "webhook-signature": sign(self.secret, message["id"], timestamp, body),
        }
        return self.ward.request("POST", f"/gateways/{self.name}", body, headers)

    def send(self, *messages: Message) -> list[Any]:
        """Returns the commands in the last answer."""
        for message in messages:
            answer = self.post(message)
            assert answer.status in (200, 204), answer.html
        return list(json.loads(answer.html)["commands"]) if answer.html else []

    def message(
        self, kind: str, topic: str, data: Any, status: str = "", hours_ago: float = 0
    ) -> Message:
        self.sequence += 1
        made_s = time.time() - hours_ago * HOUR_S
        message = {
            "sentence": f"The sentence of {kind} {self.sequence}.",
            "type": kind,
            "topic": topic,
            "id": str(uuid.uuid4()),
            "schema_version": 1,
            "timestamp": iso(made_s),
            "sequence": self.sequence,
            "gateway": {"id": self.name, "version": "1.1.0"},
            "patient": dict(self.patient),
            "data": data,
        }
        if status:
            message["status"] = {
                "code": status,
                "tone": TONES.get(status, "warning"),
                "headline": f"Headline of {status}",
                "sentence": f"The status is {status}.",
                "valid_until": iso(made_s + 9 * HOUR_S),
            }
        return message

    def summary(self, status: str = "stable", hours_ago: float = 0, **data: object) -> Message:
        made_s = time.time() - hours_ago * HOUR_S
        number = int(made_s // SLOT_S) - 1
        slot = {
            "date": iso(number * SLOT_S)[:10],
            "slot": ("night", "day", "evening")[number % 3],
            "start": iso(number * SLOT_S),
            "end": iso((number + 1) * SLOT_S),
            "rate_bpm": 16.5,
            "baseline_bpm": 16.0,
        }
        usual = {
            "next_due": iso(made_s + 9 * HOUR_S),
            "slot": slot,
            "verdict": {"threshold_bpm": 18.5, "low_limit_bpm": 8, "high_limit_bpm": 30},
            "use": {"prescribed_h": 15, "state_h": {"off": 2, "idle": 0, "in_use": 6}},
            "open_episode": None,
            "open_faults": [],
        }
        return self.message("slot_summary", "summary", {**usual, **data}, status, hours_ago)

    def alert(self, stage: str = "opened", level: int = 1, hours_ago: float = 0) -> Message:
        status = "rate_raised" if stage in ("opened", "escalated") else "stable"
        data = {"episode": {"id": named("episode"), "level": level}}
        return self.message(f"breathing_alert.{stage}", "clinical", data, status, hours_ago)

    def fault(self, stage: str = "raised") -> Message:
        data = {"fault": {"id": named("fault"), "remedy": "Check its cable."}}
        return self.message(f"technical_alert.{stage}", "technical", data)

    def poll(self) -> list[Any]:
        return self.send(self.message("poll", "summary", {}))

    def result(self, command: Any, reason: str | None = None) -> Message:
        data = {"command": {"id": command["id"]}, "reason": reason}
        return self.message("command.refused" if reason else "command.applied", "technical", data)


class Visitor:
    """A browser's cookies and forms, without the browser."""

    def __init__(self, ward: Ward, address: str = "") -> None:
        self.ward = ward
        self.cookies: dict[str, str] = {}
        self.headers = {"X-Real-IP": address} if address else {}

    def request(self, method: str, path: str, form: dict[str, str] | None = None) -> Page:
        cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        body = None if form is None else urlencode(form).encode()
        page = self.ward.request(method, path, body, {"Cookie": cookies, **self.headers})
        for name, value in re.findall(r"^([^=]+)=([^;]*)", page.headers.get("Set-Cookie", "")):
            self.cookies[name] = value
        return page

    def get(self, path: str) -> Page:
        page = self.request("GET", path)
        assert page.status == 200, page.text
        return page

    def sign_in(self, name: str, password: str = PASSWORD, **more: str) -> Page:
        form = {"csrf": self.get("/login").field("csrf"), "name": name, "password": password}
        return self.request("POST", "/login", {**form, **more})

    def act(self, patient: int, action: str, page: Page | None = None, **fields: str) -> Page:
        """Sends a form of the patient's page, as it is now or as it was."""
        page = page or self.get(f"/patients/{patient}")
        hidden = {name: page.field(name) for name in ("csrf", "shown")}
        return self.request("POST", f"/patients/{patient}/{action}", {**hidden, **fields})

    def listed(self, **query: str) -> dict[str, list[str]]:
        """The names under each heading of the list, in order."""
        parts = re.split(r"<h2>(.*?)</h2>", self.get(f"/patients?{urlencode(query)}").html)
        return {
            title: [html.unescape(name) for name in re.findall(r"'><bdi>(.*?)</bdi></a>", rows)]
            for title, rows in zip(parts[1::2], parts[2::2])
        }

    def groups(self) -> list[str]:
        return list(self.listed())
