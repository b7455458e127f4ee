"""Exports: that they say what is stored, feed breathctl trend, and repeat what was posted."""

import csv
import io
import json
import re
from pathlib import Path
from typing import Any, Iterator

import pytest

from rigs.daemon import Gateway, simulated
from rigs.history import RECOVERED, START_S, add_instruments, change, live
from rigs.memory import capped
from rigs.programs import BREATHCTL, breathctl, run
from rigs.receiver import Receiver

FORMULA = '=HYPERLINK("x"), <b>'
PATIENT = {"id": "MRN-7731", "system": "https://clinic.example/id", "label": FORMULA}
Posted = tuple[Gateway, list[Any]]


def table(text: str) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(text)))


def resources(*bundles: Any) -> dict[str, Any]:
    """Each in its last state, and with evidence named as it is across Bundles.

    Notes are left out: a sentence ends with the status or the adherence, which are not stored.
    """

    def comparable(node: dict[str, Any]) -> dict[str, Any]:
        left_out = ("note", "reference") if "identifier" in node else ()
        return {key: value for key, value in node.items() if key not in left_out}

    plain = json.loads(json.dumps(bundles), object_hook=comparable)
    return {entry["fullUrl"]: entry for bundle in plain for entry in bundle["entry"]}


@pytest.fixture(scope="module")
def posted(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Posted]:
    """A patient who worsened, recovered and worsened again, and the Bundles that a server got."""
    with Receiver() as server:
        gateway = Gateway(
            tmp_path_factory.mktemp("posted"),
            patient=PATIENT,
            timezone="America/St_Johns",
            slots={"night": "22:00", "min_phases": 3},
            receivers=[{"url": server.url, "format": "fhir"}],
        )
        hours = range(0, 24, 2)  # too far apart for the rule on hours, which never saw them
        live(gateway, RECOVERED, hours=hours)
        live(gateway, [None, 1, 1.4, 1.4, 1.7, 1.7], len(RECOVERED), hours)
        yield gateway, [request.json() for request in server.accepted()]


@pytest.mark.parametrize("what", ["slots", "phases"])
def test_trend_gives_the_daemons_own_alerts_from_an_export(posted: Posted, what: str) -> None:
    gateway, _ = posted
    history = gateway.ctl("export", "--list", what).stdout
    options = "--format", "csv", "--config", gateway.config
    judged = table(breathctl("trend", "-", *options, stdin=history).stdout)
    own = gateway.rows("SELECT date, slot, event FROM verdicts WHERE event <> 'no_change'")
    assert [(row["date"], row["slot"], row["event"]) for row in judged if row["event"]] == own
    assert [event for _, _, event in own] == ["opened", "resolved", "opened", "escalated"]


def test_a_range_of_slots_has_their_phases_and_unknown_is_not_zero(posted: Posted) -> None:
    gateway, _ = posted
    dates = "--from", "2026-01-30", "--to", "2026-02-01"
    slots = json.loads(gateway.ctl("export", "--format", "json", *dates).stdout)
    stored = gateway.rows(
        "SELECT date, slot, round(rate_bpm, 4) FROM slots "
        "WHERE date BETWEEN '2026-01-30' AND '2026-02-01'"
    )
    assert [(slot["date"], slot["slot"], slot["rate_bpm"]) for slot in slots] == stored
    assert len(slots) == 9 and any(slot["rate_bpm"] is None for slot in slots)
    assert slots[0]["start"] == "2026-01-29T22:00:00-03:30" and slots[0]["alarm_bits"] is None
    phases = table(gateway.ctl("export", "--list=phases", "--days=3", *dates[2:]).stdout)
    assert len(phases) == sum(slot["phases"] for slot in slots)


def test_a_formula_stays_text(posted: Posted) -> None:
    gateway, _ = posted
    alerts = table(gateway.ctl("export", "--list", "alerts").stdout)
    assert [alert["id"] for alert in alerts] == [alert["id"] for alert in gateway.alerts()]
    assert {alert["patient_label"] for alert in alerts} == {"'" + FORMULA}
    assert json.loads(gateway.ctl("export", "--format=json").stdout)[0]["patient_label"] == FORMULA


def test_the_bundle_repeats_what_was_posted(posted: Posted) -> None:
    gateway, bundles = posted
    bundle = json.loads(gateway.ctl("export", "--format", "fhir").stdout)
    exported, sent = resources(bundle), resources(*bundles)
    assert len(exported) == len(bundle["entry"]) and exported.keys() <= sent.keys()
    lacking = {sent[url]["resource"]["code"]["coding"][0]["code"] for url in sent - exported.keys()}
    assert lacking == {"patient_status"}  # that of a summary is not stored
    for url, entry in exported.items():
        assert entry["request"] == sent[url]["request"]
        if "use_h" not in json.dumps(entry):  # the hours were filled in after the posts
            assert entry == sent[url]
    assert "has all" in gateway.ctl("export", "--format=fhir", "--list=slots", status=2).stderr


@pytest.mark.parametrize("size", [3, 8, 100])
def test_bundles_of_a_size_hold_the_same_and_each_stands_alone(posted: Posted, size: int) -> None:
    gateway, _ = posted
    whole = json.loads(gateway.ctl("export", "--format=fhir").stdout)
    lines = gateway.ctl("export", "--format=fhir", "--bundle-size", size).stdout.splitlines()
    bundles = [json.loads(line) for line in lines]
    assert resources(*bundles) == resources(whole)
    assert {len(bundle["entry"]) for bundle in bundles[:-1]} == {size}
    assert sum(len(bundle["entry"]) - 2 for bundle in bundles) == len(whole["entry"]) - 2
    for line, bundle in zip(lines, bundles):
        assert set(re.findall(r'"reference":"([^"]*)"', line)) <= resources(bundle).keys()


def test_years_are_exported_in_less_memory_than_one_bundle_of_them_takes(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    live(gateway, [1])
    change(
        gateway,
        "WITH RECURSIVE d(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM d LIMIT 500) "
        "INSERT INTO slots (number, start_s, end_s, rate_bpm, phases, off_s, idle_s, in_use_s, "
        "unusable_s) SELECT number - 3 * n, start_s - 86400 * n, end_s - 86400 * n, 16, 20, 0, 0, "
        "28800, 0 FROM slots, d",
    )
    options = "--format=fhir", "--bundle-size=8", "--config", gateway.config
    assert run(*capped(BREATHCTL, "export", *options)).stdout.count('"next_due"') == 501 * 3


def test_a_bundle_of_old_dates_does_not_reopen_an_issue(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    live(gateway, RECOVERED[:22])
    live(gateway, RECOVERED[22:], first_day=22)
    bundle = json.loads(gateway.ctl("export", "--format", "fhir", "--to", "2026-01-27").stdout)
    found = [entry["resource"] for entry in bundle["entry"]]
    assert [one["status"] for one in found if one["resourceType"] == "DetectedIssue"] == ["final"]

    change(gateway, "UPDATE slots SET number = number - 3 * 366 WHERE date = '2026-01-05'")
    assert "366 days" in gateway.ctl("export", "--format", "fhir", status=2).stderr


def test_pap_reports_and_shutter_tests_have_the_ids_that_were_posted(tmp_path: Path) -> None:
    with Receiver() as server:
        gateway = Gateway(
            tmp_path,
            simulated(start="2026-01-05T23:00:00", days=0.03, rate_hz=25),
            profile="pap",
            patient=PATIENT,
            receivers=[{"url": server.url, "format": "fhir"}],
        )
        test = {"accepted": 5, "rejected": 1, "resistance_intercept_pa_s_l": 380}
        with gateway.running("--stay"):
            gateway.wait_for_log("source_ended")
            assert gateway.ask("shutter_test", test=test) == {}
        gateway.run()  # to deliver what is left
        sent = resources(*(request.json() for request in server.accepted()))
    assert resources(json.loads(gateway.ctl("export", "--format", "fhir").stdout)) == sent
    assert all(code in json.dumps(sent) for code in ("pap_night", "pap_interval", "shutter_test"))


def test_the_other_lists_say_what_is_stored(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    live(gateway, [1] * 8)
    add_instruments(gateway)
    change(gateway, f"INSERT INTO actions VALUES ({START_S}, 'ack', '@nurse', 'a\nb')")
    for what, expected in {
        "slots": {"in_use_h": "5.333", "unobserved_h": "0.000", "running_h": "812.5", "c": ""},
        "pap-nights": {"observed_h": "7.000", "ahi": "3.0", "leak_l_s": "0.400"},
        "pap-intervals": {"end": "2026-01-05T12:00:00+00:00", "pressure_cmh2o": "10.0"},
        "shutter-tests": {"resistance_peak_pa_s_l": "410", "compliance_l_pa": "0.001100"},
        "actions": {"action": "ack", "by": "'@nurse", "note": "a\nb"},
    }.items():
        first = table(gateway.ctl("export", "--list", what).stdout)[0]
        assert expected.items() <= first.items()
    assert json.loads(gateway.ctl("export", "--format=json", "--from=2026-06-01").stdout) == []
