"""The courier and the message builders, through their test programs."""

import json
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, Iterator

from rigs.programs import BUILD, DEADLINE_S, run
from rigs.schema import Message

COURIER = BUILD / "tests/courier"


@cache
def samples(form: str = "json", *patient: str) -> list[Any]:
    """A made-up patient's story, with every type of message. Do not change the result."""
    lines = run(BUILD / "tests/sample_messages", form, *patient).stdout.splitlines()
    return [json.loads(line) for line in lines]


def sample(message_type: str, *patient: str) -> Message:
    messages: list[Message] = samples("json", *patient)
    return next(message for message in messages if message["type"] == message_type)


@dataclass
class Outcome:
    delivery: str
    status: int
    retry_after_s: float
    cause: str
    wakeups: int
    quiet: bool


@dataclass
class Courier:
    process: subprocess.Popen[str]

    def post(self, message: Message | None = None) -> Outcome:
        assert self.process.stdin and self.process.stdout
        print(json.dumps(message or sample("test_alert")), file=self.process.stdin, flush=True)
        outcome = Outcome(**json.loads(self.process.stdout.readline()))
        assert outcome.quiet, "an idle courier must cause no wake-ups"
        return outcome


@contextmanager
def courier(**settings: object) -> Iterator[Courier]:
    command = [str(COURIER), "post", json.dumps(settings, default=str)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as tool:
        try:
            yield Courier(tool)
            tool.communicate(timeout=DEADLINE_S)
            assert tool.returncode == 0
        finally:
            tool.kill()


def post_once(**settings: object) -> Outcome:
    with courier(**settings) as sender:
        return sender.post()


def complaint(task: str, **settings: object) -> str:
    """What "check" or "probe" finds wrong, or nothing."""
    command = [str(COURIER), task, json.dumps(settings, default=str)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=DEADLINE_S)
    assert done.returncode == bool(done.stderr), done.stderr
    return done.stderr
