"""breathctl listen, as a technician or an integrator runs it."""

import http.client
import json
import socket
import subprocess
import time
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Iterator

from rigs.courier import sample, samples
from rigs.programs import BREATHCTL, DEADLINE_S, breathctl
from rigs.receiver import SECRET, sign, write_secret
from rigs.schema import Message

OTHER_SECRET = "whsec_" + "A" * 32


class Listener:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        assert process.stderr
        self.process = process
        greeting = process.stderr.readline()
        self.port = int(greeting.removeprefix("Listening on http://127.0.0.1:").strip("/\n"))

    def post(self, message: Message | bytes, *secrets: str, age_s: int = 0) -> int:
        body = message if isinstance(message, bytes) else json.dumps(message).encode()
        timestamp = str(int(time.time()) - age_s)
        headers = {"webhook-id": "1", "webhook-timestamp": timestamp}
        if secrets:
            headers["webhook-signature"] = " ".join(sign(s, "1", timestamp, body) for s in secrets)
        with closing(http.client.HTTPConnection("127.0.0.1", self.port)) as connection:
            connection.request("POST", "/", body, headers)
            return connection.getresponse().status

    def wait(self) -> tuple[str, str]:
        output = self.process.communicate(timeout=DEADLINE_S)
        assert self.process.returncode == 0, output
        return output

    def stop(self) -> tuple[str, str]:
        self.process.terminate()
        return self.wait()


@contextmanager
def listen(*options: object) -> Iterator[Listener]:
    command = [str(word) for word in (BREATHCTL, "listen", "--port=0", *options)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        try:
            yield Listener(run)
        finally:
            run.kill()


def test_it_prints_every_message_once(tmp_path: Path) -> None:
    with listen("--secret-file", write_secret(tmp_path)) as listener:
        for message in samples() + samples()[:1]:
            assert listener.post(message, OTHER_SECRET, SECRET) == 204
        shown, _ = listener.stop()
    assert shown.count("(signature verified)") == len(samples())
    assert all(message["sentence"] in shown for message in samples())
    assert "37 of 40 slots have a rate" in shown and "Remedy    Check its wiring" in shown


def test_it_refuses_what_it_cannot_trust(tmp_path: Path) -> None:
    alert = sample("test_alert")
    with listen("--secret-file", write_secret(tmp_path)) as listener:
        assert listener.post(alert) == 401
        assert listener.post(alert, OTHER_SECRET) == 401
        assert listener.post(alert, SECRET, age_s=600) == 401
        assert listener.post(alert, SECRET, age_s=-600) == 401
        assert listener.post(b"", SECRET) == 400
        assert listener.post(samples("fhir")[0], SECRET) == 415
        assert listener.post(b" " * (5 << 20), SECRET) == 413
        shown, complaints = listener.stop()
    assert shown == ""
    for reason in ("not signed", "does not match", "s old", "s ahead", "not a breathd", "4 MiB"):
        assert reason in complaints


def test_it_answers_the_last_alert_and_exits() -> None:
    alerts = [sample("breathing_alert.opened"), sample("test_alert")]
    with listen("--count=2", "--alerts-only", "--format=json") as listener:
        for message in (alerts[0], sample("slot_summary"), alerts[0], alerts[1]):
            assert listener.post(message) == 204
        shown, _ = listener.wait()
    assert [json.loads(line) for line in shown.splitlines()] == alerts


def test_a_message_cannot_drive_the_terminal() -> None:
    with listen("--count=1") as listener:
        listener.post({"id": "1", "sentence": "a\x1b[2J\nb", "data": {"evidence": {"use": 7}}})
        shown, _ = listener.wait()
    assert "a?[2J?b" in shown and "(signature not checked)" in shown


def test_it_says_why_it_cannot_start(tmp_path: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = breathctl("listen", "--port", taken.getsockname()[1], status=1)
    assert "Address already in use" in done.stderr
    done = breathctl("listen", "--secret-file", write_secret(tmp_path, "hunter2"), status=1)
    assert "not a signing secret" in done.stderr and "hunter2" not in done.stderr
