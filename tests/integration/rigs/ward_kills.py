"""Kills the ward again and again while gateways post to it, and a nurse records calls."""

import random
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from pathlib import Path

from rigs.programs import wait_for
from rigs.ward import Signer, Visitor, Ward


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


def call_until_killed(nurse: Visitor, saved: list[str]) -> None:
    while True:
        note = str(uuid.uuid4())
        try:
            assert nurse.act(1, "acknowledge", call="no_answer", note=note).status == 303
        except (OSError, HTTPException):
            return
        saved.append(note)


def lost_in_kills(folder: Path, kills: int) -> dict[str, tuple[int, int]]:
    """For messages and for contacts: how many were answered, and how many of those are not kept."""
    ward = Ward(folder, keep_days=36500)
    called, *gateways = (ward.enrol(f"gw-{number}") for number in range(4))
    with ward:
        called.send(called.alert())
        nurse = ward.sign_in()
    chance = random.Random(1)
    answered: list[str] = []
    saved: list[str] = []
    for _ in range(kills):
        before = len(answered), len(saved)
        with ThreadPoolExecutor(len(gateways) + 1) as pool, ward:
            posting = [pool.submit(post_until_killed, gateway, answered) for gateway in gateways]
            posting.append(pool.submit(call_until_killed, nurse, saved))
            wait_for(lambda: len(answered) > before[0] and len(saved) > before[1], "an answer")
            time.sleep(chance.uniform(0, 0.03))
            ward.kill()
        for done in posting:
            done.result()
    assert ward.sql("PRAGMA integrity_check") == [("ok",)]
    stored = ward.sql(
        "SELECT id FROM events UNION SELECT substr(stamp, -36) FROM slots "
        "UNION SELECT note FROM case_entries"
    )
    return {
        what: (len(ids), len(set(ids) - {each for (each,) in stored}))
        for what, ids in (("messages", answered), ("contacts", saved))
    }
