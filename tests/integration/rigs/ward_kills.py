"""Kills the ward again and again while gateways post to it."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from pathlib import Path

from rigs.programs import wait_for
from rigs.ward import Signer, Ward


def post_until_killed(gateway: Signer, answered: list[str]) -> None:
    """Alerts and summaries in turn. Each summary is of a slot of its own."""
    while True:
        count = gateway.sequence
        message = gateway.summary(hours_ago=4 * count) if count % 4 == 0 else gateway.alert()
        try:
            gateway.send(message)
        except (OSError, HTTPException):
            return
        answered.append(message["id"])


def lost_in_kills(folder: Path, kills: int) -> tuple[int, int]:
    """How many messages were answered, and how many of those are not in the database."""
    ward = Ward(folder, keep_days=36500)
    gateways = [ward.enrol(f"gw-{number}") for number in range(3)]
    chance = random.Random(1)
    answered: list[str] = []
    for _ in range(kills):
        before = len(answered)
        with ThreadPoolExecutor(len(gateways)) as pool, ward:
            posting = [pool.submit(post_until_killed, gateway, answered) for gateway in gateways]
            wait_for(lambda: len(answered) > before, "an answer")
            time.sleep(chance.uniform(0, 0.03))
            ward.kill()
        for done in posting:
            done.result()
    assert ward.sql("PRAGMA integrity_check") == [("ok",)]
    stored = ward.sql("SELECT id FROM events UNION SELECT substr(stamp, -36) FROM slots")
    return len(answered), len(set(answered) - {message_id for (message_id,) in stored})
