"""Reads and writes tests/fixtures/1.1.0/. Its README says how to run this as a program."""

import json
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any, Iterator

from rigs import stories
from rigs.programs import BREATHD, run
from rigs.receiver import SECRET
from rigs.stories import FROZEN, Story
from rigs.ward import Signer, Ward

KEEP_EVERYTHING = {"keep_days": 36500, "keep_log_days": 36500}
GATEWAYS = "test-gateway", "second-gateway", "third-gateway"  # of patients 1 to 3


def lines_of(story: Story) -> Iterator[Any]:
    """A message, its Bundle without entries, then each entry: in full, or its URL if it recurs."""
    known: dict[str, Any] = {}
    for news in story.received():
        yield {"message": news["message"]}
        if news["bundle"]:
            yield {"bundle": news["bundle"] | {"entry": []}}
            for entry in news["bundle"]["entry"]:
                url = entry["fullUrl"]
                yield {"again": url} if known.get(url) == entry else {"entry": entry}
                known[url] = entry


def read_story(name: str) -> list[dict[str, Any]]:
    """As Story.received() gave it."""
    received: list[dict[str, Any]] = []
    known: dict[str, Any] = {}
    for line in map(json.loads, (FROZEN / f"{name}.jsonl").read_text().splitlines()):
        if "message" in line:
            received.append(line)
        elif "bundle" in line:
            received[-1] |= line
        else:
            entry = line.get("entry") or known[line["again"]]
            known[entry["fullUrl"]] = entry
            received[-1]["bundle"]["entry"].append(entry)
    return received


def write_database(path: Path, name: str) -> None:
    with closing(sqlite3.connect(path)) as database:
        marks = [
            f"PRAGMA {pragma} = {database.execute(f'PRAGMA {pragma}').fetchone()[0]};"
            for pragma in ("application_id", "user_version", "journal_mode")
        ]
    dump = run("sqlite3", path, ".dump").stdout
    (FROZEN / name).write_text("\n".join([*marks, dump]))


def signer(ward: Ward, gateway: str) -> Signer:
    """It speaks of the stories' patient."""
    signing = Signer(ward, gateway, SECRET)
    signing.patient = read_story("fault")[0]["message"]["patient"]
    return signing


def send(gateway: Signer, received: list[dict[str, Any]]) -> None:
    sender = {"gateway": {"id": gateway.name, "version": "1.1.0"}}
    gateway.send(*(news["message"] | sender for news in received))


def fill_ward(ward: Ward, everything: Story) -> None:
    for name in GATEWAYS:
        ward.enrol(name)
    ward.sql("UPDATE gateways SET secret = ?", SECRET)
    first, second, third = (signer(ward, name) for name in GATEWAYS)
    send(first, everything.received())
    send(second, read_story("low_rate_and_actions")[:2])
    send(third, read_story("no_breathing")[:1])
    nurse = ward.sign_in()
    nurse.act(1, "limits", low="7", high="28", note="Agreed with the chest clinic")
    nurse.act(2, "acknowledge", note="Rang; no answer")
    second.send(second.result(*second.poll()))
    send(second, read_story("low_rate_and_actions")[2:4])  # which close its alert
    nurse.act(2, "acknowledge", note="Her daughter will look in")  # so this is only a note
    nurse.act(2, "rebaseline", note="Home from hospital")
    nurse.act(3, "acknowledge", note="Away until Sunday")
    ward.sql("DELETE FROM sessions")


def freeze(folder: Path) -> None:
    assert "1.1.0" in run(BREATHD, "--version").stdout
    everything = stories.tell(stories.open_everything, folder / "everything")
    write_database(everything.database, "gateway.sql")
    for course in stories.STORIES:
        lines = lines_of(stories.tell(course, folder / course.__name__))
        text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)
        (FROZEN / f"{course.__name__}.jsonl").write_text(text)
    with Ward(folder / "ward", **KEEP_EVERYTHING) as ward:
        fill_ward(ward, everything)
    write_database(ward.database, "ward.sql")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        freeze(Path(scratch))
