"""What the messages say, as JSON and as FHIR. `./run interop` has the FHIR validators."""

import copy
import json
import re
import uuid
from typing import Any

import pytest
from jsonschema import ValidationError
from rigs.courier import sample, samples
from rigs.programs import ROOT
from rigs.schema import SCHEMA_PATH, check_message

LABEL = '=1+1 <b>"Núria"</b>\n\\'


def resources(bundle: Any, resource_type: str) -> list[Any]:
    found = (entry["resource"] for entry in bundle["entry"])
    return [resource for resource in found if resource["resourceType"] == resource_type]


def bundle_for(message: Any) -> Any:
    return samples("fhir")[samples().index(message)]


def observation(bundle: Any, code: str) -> Any:
    (found,) = (
        o for o in resources(bundle, "Observation") if o["code"]["coding"][0]["code"] == code
    )
    return found


def test_every_type_follows_the_schema() -> None:
    for message in samples():
        check_message(message)
    published = json.loads(SCHEMA_PATH.read_text())["properties"]["type"]["enum"]
    assert {message["type"] for message in samples()} == set(published)


@pytest.mark.parametrize("change", [{"undescribed": 1}, {"rate_bpm": "19"}, {"state": "fine"}])
def test_the_schema_can_refuse(change: dict[str, object]) -> None:
    message = copy.deepcopy(sample("breathing_alert.opened"))
    message["data"]["verdict"].update(change)
    with pytest.raises(ValidationError):
        check_message(message)


def test_an_alert_leads_with_a_sentence_that_agrees_with_its_evidence() -> None:
    alert = sample("breathing_alert.opened")
    verdict, evidence = alert["data"]["verdict"], alert["data"]["evidence"]
    assert next(iter(alert)) == "sentence"
    assert alert["sentence"].startswith(
        f"Daytime breathing rate is {verdict['rate_bpm']}/min, {verdict['rise_percent']:.0f}% "
        f"above the usual {verdict['baseline_bpm']}/min"
    )
    assert alert["sentence"].endswith(f" {int(alert['data']['episode']['since'][-2:])} April.")
    assert len({slot["date"] for slot in evidence["slots"]}) == 14
    assert evidence["slots"][-1]["rate_bpm"] == verdict["rate_bpm"]

    # The story has a power cut of one day, and today has only begun.
    assert evidence["coverage"] == {"slots": 41, "slots_with_rate": 38}
    unknown = [day["date"] for day in evidence["use"]["days"] if day["use_h"] is None]
    assert unknown == ["2026-03-31", verdict["date"]]
    assert evidence["use"]["mean_h"] == pytest.approx(21, abs=0.15)


def test_only_a_recovery_reads_as_one() -> None:
    endings = [m for m in samples() if m["data"].get("outcome")]
    assert len({m["data"]["outcome"] for m in endings}) == 7
    for message in endings:
        recovered = message["data"]["outcome"] == "recovered"
        assert message["type"].endswith(".resolved" if recovered else ".closed")
        reads_so = re.search("^Back to usual|is back (up|down)|is seen again", message["sentence"])
        assert bool(reads_so) == recovered


def test_a_slot_without_data_is_unknown_and_says_when_the_next_is_due() -> None:
    (summary,) = (m for m in samples() if m["sentence"].startswith("No night-time"))
    data = summary["data"]
    assert data["verdict"]["state"] == "not_enough_data"
    assert data["slot"]["rate_bpm"] is data["use"]["use_h"] is data["concentrator"] is None
    assert data["next_due"] == "2026-03-31T17:00:00+02:00"
    assert data["open_faults"] == [sample("technical_alert.raised")["data"]["fault"]]

    bundle = bundle_for(summary)
    for code in ("9279-1", "use_h"):
        assert "valueQuantity" not in observation(bundle, code)
        assert "dataAbsentReason" in observation(bundle, code)
    assert observation(bundle, "next_due")["valueDateTime"] == data["next_due"]


def test_pap_indexes_are_per_observed_hour() -> None:
    night, unobserved = (m["data"] for m in samples() if m["type"] == "pap_report")
    assert (night["ahi"], night["apnea_index"], night["hypopnea_index"]) == (2.0, 1.4, 0.6)
    assert unobserved["ahi"] is None and unobserved["unobserved_percent"] == 100


def test_ids_are_distinct_and_never_change() -> None:
    assert len({message["id"] for message in samples()}) == len(samples())
    namespace = uuid.UUID("6e1d52c8-930b-4f7a-a534-d9602ce7814b")
    subject = uuid.uuid5(namespace, "epoch/test/1")
    assert sample("test_alert")["id"] == str(uuid.uuid5(namespace, f"epoch/{subject}"))
    stages = [sample(f"breathing_alert.{stage}") for stage in ("opened", "escalated", "resolved")]
    assert len({message["data"]["episode"]["id"] for message in stages}) == 1


def test_the_patient_stays_text_and_out_of_the_sentence() -> None:
    for message, plain in zip(samples("json", "a|b,c&d", LABEL), samples()):
        assert (message["patient"]["id"], message["patient"]["label"]) == ("a|b,c&d", LABEL)
        assert message["sentence"] == plain["sentence"] and "P-1001" not in plain["sentence"]
    search = samples("fhir", "a|b,c&d")[0]["entry"][0]["request"]["ifNoneExist"]
    assert search == "identifier=https://example.org/patients%7Ca%5C%7Cb%5C%2Cc%26d"


def test_fhir_units_and_time_zones_which_the_validators_miss() -> None:
    bundle = bundle_for(sample("slot_summary"))
    for loinc, value, unit in (
        ("9279-1", sample("slot_summary")["data"]["slot"]["rate_bpm"], "/min"),
        ("8867-4", 72, "/min"),
        ("3151-8", 2, "L/min"),
    ):
        quantity = observation(bundle, loinc)["valueQuantity"]
        assert (quantity["value"], quantity["code"]) == (value, unit)
    zones = re.findall(r'\dT\d\d:\d\d:\d\d([^"]*)"', json.dumps(samples("fhir")))
    assert set(zones) == {"+01:00", "+02:00"}


def test_every_fhir_reference_is_to_an_entry_of_its_bundle() -> None:
    for bundle in samples("fhir") + samples("export"):
        urls = [entry["fullUrl"] for entry in bundle["entry"]]
        assert len(set(urls)) == len(urls) > 2
        assert set(re.findall(r'"reference": "([^"]*)"', json.dumps(bundle))) <= set(urls)


def test_the_examples_in_the_manual_follow_the_schema() -> None:
    page = (ROOT / "docs/integrator/integration.md").read_text()
    examples = [json.loads(text) for text in re.findall(r"```json\n(.*?)```", page, re.DOTALL)]
    messages = [example for example in examples if "sentence" in example]
    assert len(messages) >= 3
    for message in messages:
        check_message(message)
