"""The real daemon, with its config, database, socket and log in one folder.

    gateway = Gateway(tmp_path, simulated(days=2), receivers=[{"url": receiver.url}])
    gateway.run()                       # a simulation or a recording, to its end
    with gateway.running("--stay"):     # or in the background, and stopped by SIGTERM
        gateway.wait_for_log("source_ended")
        gateway.ctl("status")
"""

import json
import os
import signal
import socket
import sqlite3
import subprocess
import tempfile
import time
import weakref
from contextlib import closing, contextmanager
from pathlib import Path
from shutil import rmtree
from typing import Any, Callable, Iterator, Sequence

from rigs.programs import BREATHD, BUILD, DEADLINE_S, breathctl, wait_for

Settings = dict[str, Any]
Wrapper = Callable[..., Sequence[object]]


def simulated(**simulator: object) -> Settings:
    """Settings for a simulated patient, at the lowest sample rate."""
    return {"simulator": {"rate_hz": 10, **simulator}}


def plainly(*command: object) -> Sequence[object]:
    return command


def preloading(*shims: str, **variables: object) -> Wrapper:
    """Runs a command with some of tests/tools/*_shim.c, and these variables set."""
    variables["LD_PRELOAD"] = ":".join(f"{BUILD}/tests/{shim}_shim.so" for shim in shims)
    variables["ASAN_OPTIONS"] = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return lambda *command: ["env", *(f"{k}={v}" for k, v in variables.items()), *command]


def technical_news(messages: list[Any]) -> list[str]:
    return [
        f"{message['data']['fault']['code']} {message['type'].split('.')[1]}"
        for message in messages
        if message["type"].startswith("technical_alert.")
    ]


class Gateway:
    def __init__(self, folder: Path, settings: Settings | None = None, **more: object) -> None:
        self.config = folder / "breathd.yaml"
        self.database = folder / "state" / "breathd.db"
        self.log_file = folder / "breathd.log"
        self.database.parent.mkdir(parents=True, exist_ok=True)
        # A socket's path may have only 107 bytes, and pytest's folders are longer.
        short = tempfile.mkdtemp(prefix="breathd-")
        weakref.finalize(self, rmtree, short)
        self.socket = Path(short) / "control.sock"
        self.settings: Settings = {
            "gateway_id": "test-gateway",
            "timezone": "UTC",
            "trust_clock": "always",
            "storage": {"database": str(self.database)},
            "control_socket": str(self.socket),
        }
        self.process: subprocess.Popen[bytes] | None = None
        self.configure(settings, **more)

    def configure(self, settings: Settings | None = None, **more: object) -> None:
        """Adds to the settings, section by section, and writes the config again."""
        for key, value in {**(settings or {}), **more}.items():
            if isinstance(self.settings.get(key), dict) and isinstance(value, dict):
                value = {**self.settings[key], **value}
            self.settings[key] = value
        text = json.dumps(self.settings, indent=2, default=str, ensure_ascii=False)
        self.config.write_text(text, encoding="utf-8")  # JSON is YAML too

    def start(self, *options: object, wrap: Wrapper = plainly) -> subprocess.Popen[bytes]:
        """`wrap` puts the command inside another, such as IioRig.command."""
        command = wrap(BREATHD, "--config", self.config, *options)
        with self.log_file.open("ab") as log:
            self.process = subprocess.Popen([str(word) for word in command], stderr=log)
        return self.process

    def wait(self, status: int = 0) -> None:
        assert self.process
        try:
            assert self.process.wait(DEADLINE_S) == status, self.log()[-3000:]
        finally:
            self.process.kill()

    def run(self, *options: object, status: int = 0, wrap: Wrapper = plainly) -> None:
        self.start(*options, wrap=wrap)
        self.wait(status)

    @contextmanager
    def running(self, *options: object, wrap: Wrapper = plainly) -> Iterator[None]:
        starts = len(self.lines("started"))
        process = self.start(*options, wrap=wrap)
        try:
            self.wait_for_log("started", count=starts + 1)
            yield
            process.terminate()
            self.wait()
        finally:
            process.kill()
            process.wait()

    def reload(self) -> None:
        assert self.process
        self.process.send_signal(signal.SIGHUP)

    def log(self) -> str:
        return self.log_file.read_text() if self.log_file.exists() else ""

    def lines(self, event: str) -> list[str]:
        return [line for line in self.log().splitlines() if line.startswith(f"{event}: ")]

    def wait_for_log(self, event: str, count: int = 1) -> str:
        """Waits for the `count`th line of an event, and returns it."""

        def look() -> list[str]:
            ended = self.process is None or self.process.poll() is not None
            found = self.lines(event)[count - 1 :]
            assert found or not ended, f"breathd ended without {event}: {self.log()[-3000:]}"
            return found

        return wait_for(look, f"a line of {event}")[0]

    def rows(self, sql: str, *values: object) -> list[Any]:
        with closing(sqlite3.connect(f"file:{self.database}?mode=ro", uri=True)) as database:
            return database.execute(sql, values).fetchall()

    def alerts(self) -> list[Any]:
        """The stored messages that are not routine, oldest first."""
        sql = "SELECT body FROM messages WHERE topic <> 'summary' ORDER BY serial"
        return [json.loads(body) for (body,) in self.rows(sql)]

    def technical(self) -> list[str]:
        """The technical alerts so far, such as "sensor_lost raised"."""
        return technical_news(self.alerts())

    def tick(self) -> Any:
        """Has the daemon look at its clocks, and gives its status after that."""
        self.ask("status")
        return self.ask("status")

    def wait_until_idle(self) -> None:
        """For half a second in which its loop hardly runs. A busy loop never has one."""
        assert self.process
        account = Path(f"/proc/{self.process.pid}/schedstat")

        def is_idle() -> bool:
            before = [int(word) for word in account.read_text().split()]
            time.sleep(0.5)
            after = [int(word) for word in account.read_text().split()]
            return after[0] - before[0] < 10e6 and after[2] - before[2] < 20  # ns, and turns

        wait_for(is_idle, "the daemon to be idle")

    def ctl(self, *arguments: object, status: int = 0) -> subprocess.CompletedProcess[str]:
        return breathctl(*arguments, "--config", self.config, status=status)

    def ask(self, command: str, **fields: object) -> Any:
        """One request on the control socket."""
        with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as connection:
            connection.settimeout(DEADLINE_S)
            connection.connect(str(self.socket))
            connection.send(json.dumps({"command": command, **fields}).encode())
            return json.loads(connection.recv(1 << 20))
