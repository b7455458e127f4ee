"""Commands in a receiver's signed answer, through the real daemon, as the manual has them."""

import base64
import hmac
import json
import re
import signal
from pathlib import Path
from typing import Any, Callable, Iterator

import pytest

from rigs.alerting import AlertingGateway
from rigs.bedside import MINUTE_S, Clocks
from rigs.programs import BREATHD, ROOT, run, wait_for
from rigs.receiver import SECRET, Answer, Receiver, Request, sign, write_secret


def signer_from_the_manual() -> Any:
    (code,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/integrator/commands.md").read_text(), re.DOTALL
    )
    names: dict[str, Any] = {"base64": base64, "hmac": hmac}
    exec(code, names)
    return names["answer_headers"]


class Ward(Receiver):
    """Puts its commands in every answer, even those that have had their result."""

    def __init__(self) -> None:
        super().__init__()
        self.commands: list[dict[str, Any]] = []
        self.answer = self.signed

    def signed(self, request: Request, secret: str = SECRET, **changes: str) -> Answer:
        body = json.dumps({"commands": self.commands}).encode()
        return Answer(200, body, signer_from_the_manual()(request.headers | changes, secret, body))

    def give(self, kind: str, **fields: object) -> str:
        alert = self.wait_for("breathing_alert.opened")
        command_id = f"c{len(self.commands)}"
        common = {"monitoring_id": alert["patient"]["monitoring_id"], "seen": [alert["id"]]}
        self.commands.append({"id": command_id, "type": kind, **common, **fields})
        return command_id

    def result(self, command_id: str) -> str:
        def look() -> list[Any]:
            results = (message["data"] for message in self.messages("command."))
            return [data for data in results if data["command"]["id"] == command_id]

        return str(wait_for(look, f"the result of {command_id}")[0]["reason"] or "applied")

    def settings(self, folder: Path, **more: object) -> dict[str, object]:
        secret = write_secret(folder)
        return {"url": self.url, "signing_secret_file": secret, "accept_commands": True, **more}


@pytest.fixture
def ward() -> Iterator[Ward]:
    server = Ward()
    with server:
        yield server


def test_it_asks_every_quarter_of_an_hour_while_something_is_open_and_else_hourly(
    tmp_path: Path, ward: Ward
) -> None:
    gateway = AlertingGateway(tmp_path, ward.settings(tmp_path))
    clocks = Clocks(tmp_path, "2026-03-10T07:50")

    def polls_after(minutes: int) -> int:
        wait_for(lambda: not gateway.tick()["receivers"][0]["sending"], "a request to end")
        clocks.skip(minutes * MINUTE_S)
        wait_for(lambda: not gateway.tick()["receivers"][0]["sending"], "a request to end")
        return len(ward.messages("poll")) - at_start

    at_start = 0
    with gateway.running("--stay", wrap=clocks.wrap):
        gateway.wait_for_log("source_ended")
        gateway.wait_for_empty_queues()
        at_start = polls_after(0)
        assert at_start > 0
        acknowledgement = ward.give("acknowledge", by="Zoë", note="Rang Núria")
        assert polls_after(11) == 0 and gateway.tick()["lamp_on"]
        assert polls_after(4) == 1 and ward.result(acknowledgement) == "applied"
        assert not gateway.tick()["lamp_on"]

        rebaseline = ward.give("rebaseline")
        assert polls_after(15) == 2 and ward.result(rebaseline) == "applied"
        assert polls_after(50) == 2 and polls_after(10) == 3 and polls_after(60) == 4
    assert ward.wait_for("breathing_alert.closed")["data"]["outcome"] == "rebaseline"
    assert ward.wait_for("action.ack")["data"]["action"]["note"] == "Rang Núria"
    assert set(ward.wait_for("poll")["data"]) == {"holds", "prescription"} and ward.wait_for(
        "command.applied"
    )
    assert "Núria" not in gateway.log() and "Zoë" not in gateway.log()


def test_each_is_carried_out_once_and_only_for_its_patient(tmp_path: Path, ward: Ward) -> None:
    gateway = AlertingGateway(tmp_path, ward.settings(tmp_path, poll_interval_s=1))
    process = gateway.start("--stay")
    try:
        stranger = ward.give("rebaseline", monitoring_id="85e29371-38ef-541e-a4e8-3b8ab42bcdf0")
        too_early = ward.give("acknowledge", seen=[])
        acknowledgement = ward.give("acknowledge")
        limits = ward.give("set_limits", limits={"low_bpm": 6, "high_bpm": 33.5})
        crossed = ward.give("set_limits", limits={"low_bpm": 19, "high_bpm": 13})
        wait_for(lambda: gateway.rows("SELECT 1 FROM actions"), "the acknowledgement")
    finally:
        process.kill()
    gateway.wait(-signal.SIGKILL)
    with gateway.running("--stay"):
        polls = len(ward.messages("poll"))
        wait_for(lambda: len(ward.messages("poll")) > polls + 1, "the commands to be repeated")
    results = [ward.result(one) for one in (stranger, too_early, acknowledgement, limits, crossed)]
    assert results == ["other_patient", "unseen_alert", "applied", "applied", "invalid"]
    assert gateway.rows("SELECT kind FROM actions") == [("ack",), ("limits",)]
    assert "33.5" in gateway.ctl("limits").stdout
    assert len({message["id"] for message in ward.messages("command.")}) == 5
    ward.check_all()


def test_only_an_allowed_receiver_s_answer_to_this_request_counts(
    tmp_path: Path, ward: Ward
) -> None:
    other = "whsec_" + base64.b64encode(b"another gateway's signing secret").decode()

    def signed_as_a_request(request: Request) -> Answer:
        body, headers = ward.signed(request).body, request.headers
        signature = sign(SECRET, headers["webhook-id"], headers["webhook-timestamp"], body)
        return Answer(200, body, {"webhook-signature": signature})

    forgeries: list[Callable[[Request], Answer]] = [
        lambda request: Answer(200, ward.signed(request).body),
        lambda request: ward.signed(request, other),
        lambda request: ward.signed(request, **{"webhook-timestamp": "1"}),
        lambda request: ward.signed(request, **{"webhook-id": ward.messages()[0]["id"]}),
        signed_as_a_request,
        lambda request: Answer(200, ward.signed(request).body + b" ", ward.signed(request).headers),
    ]
    gateway = AlertingGateway(tmp_path, ward.settings(tmp_path, accept_commands=False))
    with gateway.running("--stay"):
        command = ward.give("acknowledge")
        gateway.ctl("test-alert")
        assert not gateway.lines("command_refused")
        ward.answer = forgeries[0]
        gateway.set_receivers(ward.settings(tmp_path))
        for forgery in forgeries:
            ward.answer = forgery
            gateway.ctl("test-alert")
        assert gateway.rows("SELECT id FROM commands") == [] and gateway.tick()["lamp_on"]
        (line,) = gateway.lines("command_refused")
        assert "no webhook-signature" in line

        (tmp_path / "second").write_text(other)
        ward.answer = forgeries[1]
        gateway.set_receivers(
            ward.settings(tmp_path, second_signing_secret_file=tmp_path / "second")
        )
        assert ward.result(command) == "applied"


@pytest.mark.parametrize(
    "change, complaint",
    [
        ({"format": "fhir"}, "the json format"),
        ({"signing_secret_file": ""}, "signing_secret_file"),
        ({"topics": ["clinical"]}, "the topics clinical and technical"),
    ],
)
def test_a_config_that_could_not_check_commands_is_refused(
    tmp_path: Path, change: dict[str, object], complaint: str
) -> None:
    receiver = {"url": "https://ward.test/", "signing_secret_file": "/s", "accept_commands": True}
    gateway = AlertingGateway(tmp_path, {k: v for k, v in (receiver | change).items() if v})
    said = run(BREATHD, "--check-config", gateway.config, status=1).stderr
    assert f"accept_commands needs {complaint}" in said
