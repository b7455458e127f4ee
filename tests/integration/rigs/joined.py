"""Real gateways that have joined a real ward, with a patient whose days lead up to today."""

import math
import re
from contextlib import contextmanager
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Iterator

from rigs.daemon import Gateway
from rigs.history import START, Course, live, wake_on
from rigs.programs import wait_for
from rigs.ward import Ward

# In days, as rigs.history counts them.
NOW = (datetime.now(timezone.utc) - START) // timedelta(minutes=1) / 1440
TODAY = math.floor(NOW)


def code_for(ward: Ward, *gateway: str) -> str:
    return str(re.findall(r"\w{4}-\w{4}-\w{4}", ward.ctl("join-code", *gateway))[0])


def join(ward: Ward, folder: Path, code: str = "", **settings: object) -> Gateway:
    """Joining edits the config, so the rig's own settings are made to agree with it."""
    gateway = Gateway(folder, {"patient": {"id": "P-1", "label": "Simulated Sam"}, **settings})
    name = gateway.ctl("join", "--ward", ward.url, "--code", code or code_for(ward)).stdout
    name = re.findall(r"joined as (\S+)\.", name)[0]
    (secret,) = folder.glob("ward-*.secret")
    receiver = {"url": f"{ward.url}/gateways/{name}", "signing_secret_file": secret}
    gateway.configure(
        gateway_id=name, receivers=[{"name": "ward", "accept_commands": True, **receiver}]
    )
    return gateway


def talk(ward: Ward, gateway: Gateway) -> None:
    """Has a running gateway ask, as it does every hour, until neither side has more to say."""
    name = gateway.settings["gateway_id"]

    def is_quiet() -> bool:
        pending = (
            "SELECT 1 FROM commands JOIN stretches s ON s.id = stretch "
            "WHERE state = 'pending' AND gateway = ? AND ended_s IS NULL"
        )
        unsent = "SELECT 1 FROM outbox WHERE state = 'waiting'"
        return not (ward.sql(pending, name) or gateway.rows(unsent))

    wait_for(lambda: not gateway.rows("SELECT 1 FROM outbox WHERE state = 'waiting'"), "its queue")
    ward.sql("UPDATE gateways SET heard_s = NULL WHERE id = ?", name)
    gateway.ask("retry")
    wait_for(lambda: ward.sql("SELECT 1 FROM gateways WHERE id = ? AND heard_s", name), "its poll")
    wait_for(is_quiet, "every command's result")


@contextmanager
def awake(ward: Ward, gateway: Gateway, day: int = TODAY) -> Iterator[None]:
    """It runs now or in the first minutes of an earlier day, and has talked to the ward."""
    wake_on(gateway, NOW if day == TODAY else day)
    ends = len(gateway.lines("source_ended"))
    with gateway.running("--stay"):
        gateway.wait_for_log("source_ended", count=ends + 1)
        talk(ward, gateway)
        yield


def live_until(ward: Ward, gateway: Gateway, course: Course, day: int) -> None:
    """The course ends as that day begins. The gateway must have been awake on its first day."""
    live(gateway, course, first_day=day - len(course))
    with awake(ward, gateway, day):
        pass
