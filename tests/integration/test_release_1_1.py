"""What release 1.1.0 sent and stored, from tests/fixtures/1.1.0/, against today's programs."""

import html
import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any, Callable, Iterator

import pytest

from rigs import stories
from rigs.frozen import GATEWAYS, KEEP_EVERYTHING, read_story, send, signer
from rigs.history import change
from rigs.stories import FROZEN, Story
from rigs.ward import Visitor, Ward

# The places that may differ from 1.1.0. Each is a pattern for the whole of a path that
# differences() gives, such as "slot_summary.message.data.verdict.c".
MAY_DIFFER = [r".*\.message\.gateway\.version"]


def differences(frozen: Any, now: Any, path: str) -> Iterator[str]:
    """An object may have gained fields, and a Bundle entries. All else must be equal."""
    if any(re.fullmatch(pattern, path) for pattern in MAY_DIFFER):
        return
    if isinstance(frozen, str):  # no story prescribes hours, and 1.1.0 called its default that
        frozen = frozen.replace("against the prescribed 15 h", "against the default 15 h")
    if path.endswith(".bundle.entry"):
        frozen, now = ({entry["fullUrl"]: entry for entry in each} for each in (frozen, now))
    if isinstance(frozen, dict) and isinstance(now, dict):
        for key, value in frozen.items():
            yield from differences(value, now.get(key, "<missing>"), f"{path}.{key}")
    elif isinstance(frozen, list) and isinstance(now, list) and len(frozen) == len(now):
        for place, pair in enumerate(zip(frozen, now)):
            yield from differences(pair[0], pair[1], f"{path}.{place}")
    elif frozen != now or isinstance(frozen, bool) != isinstance(now, bool):
        yield f"{path}: was {frozen!r:.300}, is {now!r:.300}"


def frozen_rows(name: str, sql: str) -> list[Any]:
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript((FROZEN / name).read_text())
        return database.execute(sql).fetchall()


@pytest.mark.parametrize("course", stories.STORIES)
def test_messages_and_bundles_keep_every_field_and_id(
    tmp_path: Path, course: Callable[[Story], None]
) -> None:
    frozen, now = read_story(course.__name__), stories.tell(course, tmp_path).received()
    types = [news["message"]["type"] for news in frozen]
    assert [news["message"]["type"] for news in now] == types
    found = [line for each in zip(frozen, now, types) for line in differences(*each)]
    assert not found, "\n".join(found[:40])


def test_only_additions_pass_the_comparison() -> None:
    frozen = read_story("fault")[0]
    text, fault_id = json.dumps(frozen), frozen["message"]["data"]["fault"]["id"]

    def passes(old: str, new: str) -> bool:
        assert old in text
        return not list(differences(frozen, json.loads(text.replace(old, new)), "fault"))

    assert passes('"code":', '"added": 1, "code":')
    assert passes('"entry": [', '"entry": [{"fullUrl": "added"}, ')
    assert passes('"version": "1.1.0"', '"version": "9"')
    assert not passes(fault_id, "another id")
    assert not passes(frozen["bundle"]["entry"][-1]["fullUrl"], "another URL")
    assert not passes('"valid_until": null', '"renamed": null')
    assert not passes('"test_data": true', '"test_data": 1')
    assert not passes('"Device"', '"Machine"')


def test_the_story_of_the_upgrade_ends_each_open_notice_under_its_id() -> None:
    """The first test shows that today's daemon tells that story in the same way."""

    def notice_ids(messages: list[Any], *stages: str) -> dict[str, str]:
        return {
            message["type"].split(".")[0]: subject["id"]
            for message in messages
            for key, subject in message["data"].items()
            if key in ("episode", "notice", "fault") and message["type"].endswith(stages)
        }

    stored = [
        json.loads(body) for (body,) in frozen_rows("gateway.sql", "SELECT body FROM messages")
    ]
    opened = notice_ids(stored, ".opened", ".raised")
    later = [news["message"] for news in read_story("upgrade")]
    assert len(opened) == 5 and notice_ids(later, ".resolved", ".cleared") == opened


def test_the_gateways_database_opens_whole(tmp_path: Path) -> None:
    def open_it(story: Story) -> None:
        change(story, (FROZEN / "gateway.sql").read_text())
        story.connect()
        story.configure(lamp=stories.NO_SUCH_LAMP)
        story.now_s = stories.EVERYTHING_OPEN_S
        story.wake(600)

    gateway = stories.tell(open_it, tmp_path)
    assert gateway.received() == []  # nothing has ended, and nothing is told again
    for table in "phases slots verdicts actions limits gaps undated_phases messages".split():
        names = frozen_rows("gateway.sql", f"SELECT name FROM pragma_table_info('{table}')")
        sql = f"SELECT {', '.join(name for (name,) in names)} FROM {table}"
        rows = frozen_rows("gateway.sql", sql)
        assert rows and gateway.rows(sql) == rows, table


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    """A pending command expires after a day, so the commands are made young again."""
    upgraded = Ward(tmp_path, **KEEP_EVERYTHING)
    with closing(sqlite3.connect(upgraded.database)) as database:
        database.executescript((FROZEN / "ward.sql").read_text())
        database.executescript("UPDATE commands SET time_s = strftime('%s')")
    with upgraded:
        yield upgraded


def findings(nurse: Visitor) -> str:
    """The part of the first patient's page that says what is open."""
    page = nurse.get("/patients/1").html
    return html.unescape(page[page.index("id='findings'") : page.index("id='act'")])


def test_the_wards_database_keeps_its_notes_and_pending_commands(ward: Ward) -> None:
    nurse = ward.sign_in()
    notes = frozen_rows("ward.sql", "SELECT patient, note FROM commands")
    assert len(notes) == 5
    for patient, note in notes:
        assert note in nurse.get(f"/patients/{patient}").text
    for patient, sentence in frozen_rows("ward.sql", "SELECT patient, sentence FROM events"):
        assert sentence in nurse.get(f"/patients/{patient}").text
    pending = frozen_rows(
        "ward.sql", "SELECT body FROM commands WHERE state = 'pending' ORDER BY patient"
    )
    for gateway, (body,) in zip(GATEWAYS, pending, strict=True):
        assert not list(differences([json.loads(body)], signer(ward, gateway).poll(), gateway))


def test_the_wards_open_alerts_stay_open_until_the_gateway_ends_them(ward: Ward) -> None:
    nurse = ward.sign_in()
    rows = frozen_rows("ward.sql", "SELECT sentence FROM open_concerns WHERE patient = 1")
    alerts = [sentence for (sentence,) in rows]
    assert len(alerts) == 6 and all(sentence in findings(nurse) for sentence in alerts)
    listed = nurse.get("/patients").text
    assert "1 to acknowledge" in listed and "Seen by nurse" in listed

    # Without the last summary, which would end them whatever their ids.
    send(signer(ward, GATEWAYS[0]), read_story("upgrade")[:-1])
    (left,) = (sentence for sentence in alerts if sentence in findings(nurse))
    assert "lost the time" in left  # an undated rise waits for a nurse
