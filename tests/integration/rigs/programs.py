"""Running the built programs, and waiting for what they do."""

import os
import subprocess
import time
from pathlib import Path
from typing import Callable, TypeVar

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("BREATHD_BUILD", ROOT / "build/test")).resolve()
BREATHCTL = BUILD / "breathctl"
BREATHD = BUILD / "breathd"

# Only there to end a hang: a busy machine must not fail a test.
DEADLINE_S = 180

T = TypeVar("T")


def run(
    *command: object, status: int = 0, stdin: str | None = None
) -> subprocess.CompletedProcess[str]:
    """Runs a command to its end, and checks its exit status."""
    done = subprocess.run(
        [str(word) for word in command],
        input=stdin or "",
        capture_output=True,
        text=True,
        timeout=DEADLINE_S,
    )
    assert done.returncode == status, f"exit {done.returncode}: {done.stderr[-3000:]}"
    return done


def breathctl(
    *arguments: object, status: int = 0, stdin: str | None = None
) -> subprocess.CompletedProcess[str]:
    return run(BREATHCTL, *arguments, status=status, stdin=stdin)


def wait_for(look: Callable[[], T | None], what: str) -> T:
    """Returns the first result of `look` that is true."""
    deadline = time.monotonic() + DEADLINE_S
    while not (seen := look()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return seen
