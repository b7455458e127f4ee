"""The real daemon against what real servers do: small Bundles, empty answers, SMART, rotation."""

import base64
import hashlib
import json
from pathlib import Path
from typing import Any, Iterator
from urllib.parse import parse_qs

import jwt
import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from rigs.alerting import HALF_AN_HOUR_LATER, PATIENT, AlertingGateway
from rigs.courier import complaint, post_once, sample
from rigs.daemon import Gateway, simulated
from rigs.programs import BREATHD, run, wait_for
from rigs.receiver import SECRET, Answer, Receiver, Request, sign, write_secret
from rigs.tls import Authority

PAGE = {"Content-Type": "text/html"}


@pytest.fixture
def server() -> Iterator[Receiver]:
    with Receiver() as receiver:
        yield receiver


def as_medplum(request: Request) -> Answer:
    assert request.headers["prefer"] == "return=minimal"
    return Answer(200 if len(request.json()["entry"]) <= 8 else 400)


def resources(requests: list[Request], kind: str) -> list[Any]:
    entries = (entry for request in requests for entry in request.json()["entry"])
    return [e["resource"] for e in entries if e["resource"]["resourceType"] == kind]


def is_marked(resource: Any) -> bool:
    return "HTEST" in [label["code"] for label in resource.get("meta", {}).get("security", [])]


def test_an_alert_goes_first_and_its_evidence_follows_also_to_another_url(
    tmp_path: Path, server: Receiver
) -> None:
    gateway = AlertingGateway(tmp_path, {"url": server.url, "format": "fhir", "bundle_size": 4})
    server.answer = lambda r: Answer(503 if resources(server.accepted(), "DetectedIssue") else 200)
    gateway.run()
    (issue,) = resources(server.accepted(), "DetectedIssue")
    assert len(server.accepted()[-1].json()["entry"]) == 3
    assert server.accepted()[-1].headers["webhook-id"] == gateway.alert_id()
    assert "breathing_alert.opened,waiting" in gateway.ctl("outbox", "--format=csv").stdout

    with Receiver() as moved:
        moved.answer = as_medplum
        gateway.configure(receivers=[{"url": moved.url, "format": "fhir", "bundle_size": 4}])
        gateway.run()
    gateway.wait_for_empty_queues()
    arrived = moved.accepted()
    assert resources(arrived, "DetectedIssue") == [issue]
    assert max(len(request.json()["entry"]) for request in arrived) == 4
    assert len({request.headers["webhook-id"] for request in arrived}) == len(arrived)

    observations = resources(arrived, "Observation")
    evidence = [d["identifier"] for e in issue["evidence"] for d in e.get("detail", [])]
    assert len(evidence) > 8 and all(
        [e] in [o["identifier"] for o in observations] for e in evidence
    )
    assert all(map(is_marked, [issue, *observations]))  # the source is a simulator
    assert not any(map(is_marked, resources(arrived, "Patient") + resources(arrived, "Device")))


def test_refused_evidence_holds_back_no_alert_and_the_status_is_worded(
    tmp_path: Path, server: Receiver
) -> None:
    gateway = AlertingGateway(tmp_path, {"url": server.url, "format": "fhir"})
    server.answer = lambda request: Answer(422 if resources([request], "Observation") else 200)
    gateway.run()
    gateway.configure(HALF_AN_HOUR_LATER)
    gateway.run()
    (alert,) = gateway.alerts()  # and no fault for an overdue alert
    assert {i["detail"] for i in resources(server.accepted(), "DetectedIssue")} == {
        alert["sentence"]
    }

    tried = resources(server.requests, "Observation")
    statuses = [o for o in tried if o["code"]["coding"][0]["code"] == "patient_status"]
    by_sequence = {o["component"][-1]["valueQuantity"]["value"]: o for o in statuses}
    newest = by_sequence[max(by_sequence)]
    assert newest["valueCodeableConcept"]["coding"][0]["code"] == "rate_raised"
    assert newest["valueCodeableConcept"]["text"] == alert["status"]["headline"]
    assert newest["effectivePeriod"]["end"] == alert["status"]["valid_until"]


def test_a_login_page_keeps_the_queue_and_an_empty_answer_drains_it(
    tmp_path: Path, server: Receiver
) -> None:
    gateway = AlertingGateway(tmp_path, {"url": server.url, "format": "fhir"})
    for portal in Answer(200, b"<p>Log in", PAGE), Answer(200, b"", {"Refresh": "0; url=/login"}):
        server.answer = portal
        gateway.run()
        assert "login page" in gateway.lines("receiver_down")[-1]
        assert gateway.rows("SELECT DISTINCT state, entries_sent FROM outbox") == [("waiting", 0)]
    server.answer = as_medplum
    gateway.run()
    assert gateway.rows("SELECT DISTINCT state FROM outbox") == [("delivered",)]
    assert {request.status for request in server.requests} == {200}


def test_only_an_unencrypted_empty_page_is_taken_for_a_portal(
    tmp_path: Path, server: Receiver
) -> None:
    server.answer = Answer(200, b"\n", PAGE)
    assert post_once(url=server.url, format="fhir").delivery == "unavailable"
    authority = Authority(tmp_path)
    with Receiver(authority.server()) as secure:
        secure.answer = server.answer
        outcome = post_once(url=secure.url, format="fhir", ca_file=authority.file, bundle_size=99)
    assert outcome.delivery == "done"


def test_the_test_alert_is_as_large_as_an_alert_and_says_where_it_went(
    tmp_path: Path, server: Receiver
) -> None:
    server.answer = as_medplum
    with Receiver() as hook, Receiver() as strict:
        strict.answer = as_medplum
        receivers = [
            {"name": "records", "url": server.url, "format": "fhir", "topics": ["clinical"]},
            {"name": "hook", "url": hook.url + "?key=hush", "topics": ["technical"]},
            {"name": "large", "url": strict.url, "format": "fhir", "bundle_size": 500},
        ]
        gateway = Gateway(tmp_path, simulated(days=0.001), patient=PATIENT, receivers=receivers)
        with gateway.running("--stay"):
            said = gateway.ctl("test-alert", status=1).stdout
    assert 'Patient: P-1001 in https://example.org/patients, labelled "Núria Vidal"\n' in said
    assert f"records: delivered\n  to {server.url}, as fhir\n" in said
    assert f"hook: delivered\n  to {hook.url}, as json\n" in said
    assert "large: not delivered: the receiver answered 400" in said

    test, real = hook.wait_for("test_alert")["data"], sample("breathing_alert.opened")["data"]
    assert test.keys() == real.keys() and test["verdict"].keys() == real["verdict"].keys()
    assert len(json.dumps(test)) >= len(json.dumps(real))
    observations = resources(server.accepted(), "Observation")
    assert len(observations) == 42 + 14 + 1 and all(map(is_marked, observations))
    assert "loinc" not in json.dumps(observations) and "vital-signs" not in json.dumps(observations)


def write_key(folder: Path, key: Any) -> Path:
    path = folder / "client-key.pem"
    form = serialization.PrivateFormat.PKCS8
    path.write_bytes(
        key.private_bytes(serialization.Encoding.PEM, form, serialization.NoEncryption())
    )
    return path


def thumbprint(jwk: dict[str, str]) -> str:
    required = {name: jwk[name] for name in sorted(jwk) if name not in ("alg", "kid", "use")}
    digest = hashlib.sha256(json.dumps(required, separators=(",", ":")).encode()).digest()
    return base64.urlsafe_b64encode(digest).decode().rstrip("=")


@pytest.mark.parametrize("algorithm, key_id", [("RS384", "gw 7"), ("ES384", "")])
def test_pyjwt_verifies_the_client_assertion_with_the_printed_key(
    tmp_path: Path, server: Receiver, algorithm: str, key_id: str
) -> None:
    is_rsa = algorithm == "RS384"
    key: Any = (
        rsa.generate_private_key(65537, 2048) if is_rsa else ec.generate_private_key(ec.SECP384R1())
    )
    with Receiver() as issuer:
        issuer.answer = Answer.json({"access_token": "hush", "expires_in": 0})
        settings = {
            "url": server.url,
            "oauth_token_url": issuer.url,
            "oauth_client_id": 'gateway "7"',
            "oauth_private_key_file": write_key(tmp_path, key),
            "oauth_scope": "system/*.cu",
        } | ({"oauth_key_id": key_id} if key_id else {})
        gateway = Gateway(tmp_path, simulated(days=0.001), receivers=[settings])
        with gateway.running("--stay"):
            for _ in range(3):
                gateway.ctl("test-alert")
    (jwk,) = json.loads(gateway.ctl("public-key").stdout)["keys"]
    public_key = jwt.PyJWK.from_dict(jwk).key  # type: ignore[no-untyped-call]
    assert public_key.public_numbers() == key.public_key().public_numbers()
    assert jwk["kid"] == (key_id or thumbprint(jwk)) and "d" not in jwk
    assert {request.headers["authorization"] for request in server.requests} == {"Bearer hush"}

    used = set()
    for request in issuer.requests:
        form = parse_qs(request.body.decode(), strict_parsing=True)
        (assertion,) = form.pop("client_assertion")
        assert "authorization" not in request.headers and assertion not in gateway.log()
        assert form == {
            "grant_type": ["client_credentials"],
            "scope": ["system/*.cu"],
            "client_assertion_type": ["urn:ietf:params:oauth:client-assertion-type:jwt-bearer"],
        }
        header = jwt.get_unverified_header(assertion)
        assert header == {"alg": algorithm, "typ": "JWT", "kid": jwk["kid"]}
        claims = jwt.decode(assertion, public_key, [algorithm], audience=issuer.url)
        assert claims["iss"] == claims["sub"] == 'gateway "7"'
        assert 0 < claims["exp"] - request.time_s <= 300
        used.add(claims["jti"])
    assert len(used) == len(issuer.requests) >= 3


def test_a_key_that_smart_does_not_allow_is_named_before_it_is_needed(tmp_path: Path) -> None:
    oauth = {"url": "https://a.test/", "oauth_token_url": "https://a.test/", "oauth_client_id": "g"}
    for key in ec.generate_private_key(ec.SECP256R1()), rsa.generate_private_key(65537, 1024):
        path = write_key(tmp_path, key)
        assert f"{path}: neither an RSA" in complaint("check", oauth_private_key_file=path, **oauth)
    assert "or oauth_private_key_file" in complaint("check", **oauth)


def test_a_key_without_a_scope_is_named(tmp_path: Path) -> None:
    oauth = {"url": "https://a.test/", "oauth_token_url": "https://a.test/", "oauth_client_id": "g"}
    oauth["oauth_private_key_file"] = str(
        write_key(tmp_path, ec.generate_private_key(ec.SECP384R1()))
    )
    assert "needs oauth_scope" in complaint("check", **oauth)
    assert complaint("check", oauth_scope="system/*.cus", **oauth) == ""


def test_a_bundle_that_was_only_stored_is_not_delivered(tmp_path: Path, server: Receiver) -> None:
    server.answer = Answer(201)
    gateway = AlertingGateway(tmp_path, {"url": f"{server.url}/Bundle/", "format": "fhir"})
    gateway.run()
    assert server.requests and "with no /Bundle" in gateway.log()
    assert gateway.rows("SELECT DISTINCT state FROM outbox") == [("waiting",)]
    refusal = run(BREATHD, "--config", gateway.config, "--check-config", status=1).stderr
    assert "give the server's base" in refusal


def test_a_secret_is_replaced_without_one_refused_message(tmp_path: Path, server: Receiver) -> None:
    new = "whsec_" + base64.b64encode(b"the secret that comes after it!!").decode()
    (tmp_path / "new").write_text(new)
    known = [SECRET]

    def verify(request: Request) -> Answer:
        message_id, timestamp = request.headers["webhook-id"], request.headers["webhook-timestamp"]
        expected = sign(known[0], message_id, timestamp, request.body)
        return Answer(204 if expected in request.headers["webhook-signature"].split(" ") else 401)

    server.answer = verify
    old_only = {"url": server.url, "signing_secret_file": write_secret(tmp_path)}
    gateway = AlertingGateway(tmp_path, old_only | {"second_signing_secret_file": tmp_path / "new"})
    with gateway.running("--stay"):
        server.wait_for("breathing_alert.opened")
        known[0] = new
        gateway.ctl("test-alert")
        gateway.set_receivers({"url": server.url, "signing_secret_file": tmp_path / "new"})
        gateway.ctl("test-alert")
        wait_for(lambda: len(server.messages("test_alert")) == 2, "both tests")
    assert {request.status for request in server.requests} == {204}
    assert server.requests[-1].is_signed(new)
