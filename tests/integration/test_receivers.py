"""The real daemon with several receivers: what each gets, and what the journal says."""

from contextlib import ExitStack
from pathlib import Path

from rigs.daemon import Gateway, simulated
from rigs.programs import wait_for
from rigs.proxy import Proxy
from rigs.receiver import SECRET, Answer, Receiver, write_secret
from rigs.tls import Authority

PATIENT = {"system": "https://example.org/patients", "id": "P-1001", "label": "Núria <b>Vidal"}


def assert_discreet(gateway: Gateway, *secrets: str) -> None:
    for private in ("P-1001", "Vidal", SECRET.removeprefix("whsec_"), *secrets):
        assert private not in gateway.log()


def test_the_journal_names_each_tls_fault_and_the_sound_receiver_is_served(tmp_path: Path) -> None:
    authority = Authority(tmp_path)
    servers = {
        "is for another name": authority.server("elsewhere.test"),
        "has expired": authority.server(days=(-2, -1)),
        "is from an unknown authority": Authority(tmp_path, "stranger").server(),
    }
    with ExitStack() as stack:
        refused = [stack.enter_context(Receiver(context)) for context in servers.values()]
        sound = stack.enter_context(Receiver(authority.server()))
        receivers = [
            {"name": f"r{at}", "url": receiver.url + "?key=hush", "ca_file": authority.file}
            for at, receiver in enumerate([*refused, sound])
        ]
        gateway = Gateway(tmp_path, simulated(days=0.001), patient=PATIENT, receivers=receivers)
        with gateway.running("--stay"):
            gateway.ask("test_alert")
            sound.wait_for("test_alert")
            gateway.wait_for_log("receiver_down", count=len(refused))

    for line, cause in zip(sorted(gateway.lines("receiver_down")), servers, strict=True):
        assert f"the server's TLS certificate {cause}" in line
    assert not any(receiver.requests for receiver in refused)
    assert_discreet(gateway, "hush")


def test_an_expired_token_is_renewed_over_mutual_tls_and_a_proxy(tmp_path: Path) -> None:
    authority = Authority(tmp_path)
    certificate, key = authority.issue("gateway")
    (tmp_path / "client").write_text("client-hush")
    (tmp_path / "login").write_text("gw:proxy-hush")
    tls = authority.server(mutual=True)
    with Receiver(tls) as receiver, Receiver(tls) as issuer, Proxy("gw:proxy-hush") as proxy:
        issuer.script(*(Answer.json({"access_token": f"hush{n}"}) for n in (1, 2)))
        receiver.script(Answer(), Answer(401, b"hush1 has expired"))
        settings = {
            "url": receiver.url,
            "ca_file": authority.file,
            "client_certificate_file": certificate,
            "client_key_file": key,
            "oauth_token_url": issuer.url,
            "oauth_client_id": "gw",
            "oauth_client_secret_file": tmp_path / "client",
            "proxy_url": proxy.url,
            "proxy_login_file": tmp_path / "login",
        }
        gateway = Gateway(tmp_path, simulated(days=0.001), patient=PATIENT, receivers=[settings])
        with gateway.running("--stay"):
            ids = [gateway.ask("test_alert")["id"] for _ in range(2)]
            gateway.wait_for_log("delivered", count=2)

    assert [message["id"] for message in receiver.messages()] == ids
    tokens = [request.headers["authorization"] for request in receiver.requests]
    assert tokens == ["Bearer hush1", "Bearer hush1", "Bearer hush2"]
    assert len(proxy.tunnels) == 5 and not gateway.lines("receiver_down")
    assert_discreet(gateway, "hush")


def test_each_receiver_gets_its_topics_in_its_format(tmp_path: Path) -> None:
    with Receiver() as platform, Receiver() as nurse, Receiver() as records:
        receivers = [
            {"name": "all", "url": platform.url, "signing_secret_file": write_secret(tmp_path)},
            {"name": "nurse", "url": nurse.url, "topics": ["clinical"]},
            {"name": "records", "url": records.url, "format": "fhir"},
        ]
        gateway = Gateway(tmp_path, simulated(days=0.7), patient=PATIENT, receivers=receivers)
        with gateway.running("--stay"):
            gateway.wait_for_log("source_ended")
            gateway.ask("test_alert")
            waiting = "SELECT 1 FROM outbox WHERE state <> 'delivered'"
            wait_for(lambda: not gateway.rows(waiting), "empty queues")

    platform.check_all()
    summaries = platform.messages("slot_summary")
    assert len(summaries) >= 2 and summaries[0]["patient"]["label"] == PATIENT["label"]
    assert summaries[1]["timestamp"] < summaries[0]["data"]["next_due"]
    assert [message["type"] for message in nurse.messages()] == ["test_alert"]
    assert {request.json()["resourceType"] for request in records.requests} == {"Bundle"}
    sent_ids = {request.headers["webhook-id"] for request in records.requests}
    assert {message["id"] for message in platform.messages()} <= sent_ids
    assert_discreet(gateway)
