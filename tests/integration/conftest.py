"""Settings shared by every test of the programs."""

import os
import signal
from typing import Any, Iterator

import pytest

pytest.register_assert_rewrite("rigs")

# A sanitizer's finding must not pass for the exit status of bad input. ASan's default
# quarantine of 256 MiB would hide how much memory a program takes, and is slow to fill.
os.environ["ASAN_OPTIONS"] = "exitcode=99:quarantine_size_mb=16"
os.environ["UBSAN_OPTIONS"] = "halt_on_error=1:print_stacktrace=1:exitcode=99"
os.environ["TZ"] = "UTC"
# A shell's background job ignores Ctrl-C, and the programs would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = "unix:path=/nonexistent"  # never the machine's Bluetooth
for name in list(os.environ):
    if name.lower().endswith("_proxy") or name in ("JOURNAL_STREAM", "NOTIFY_SOCKET"):
        del os.environ[name]


@pytest.fixture
def browser() -> Iterator[Any]:
    from rigs.browser import chromium  # only now, since it is slow and pytest must rewrite it

    with chromium() as driver:
        yield driver
