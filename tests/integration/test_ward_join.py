"""A gateway joins the ward with one short code."""

import re
from pathlib import Path
from typing import Iterator

import pytest

from rigs.daemon import Gateway, simulated
from rigs.iio import IioRig
from rigs.installation import Installation
from rigs.joined import code_for, join
from rigs.programs import BREATHD, ROOT, run, wait_for
from rigs.ward import Ward
from test_setup import DIGITAL, batch, monitoring

BRIEFLY = simulated(days=0.001)


@pytest.fixture
def ward(tmp_path: Path) -> Iterator[Ward]:
    with Ward(tmp_path / "ward") as running:
        yield running


def try_code(ward: Ward, gateway: Gateway, code: str, status: int = 1) -> str:
    done = gateway.ctl("join", f"--ward={ward.url}/", f"--code={code}", status=status)
    return done.stdout + done.stderr


def test_a_code_from_the_page_sets_the_id_the_secret_and_commands(
    ward: Ward, tmp_path: Path
) -> None:
    technician = ward.sign_in("technician")
    form = {"csrf": technician.get("/join-code").field("csrf"), "gateway": "van-7"}
    assert technician.request("POST", "/join-code", form | {"gateway": "<b>"}).status == 422
    code = re.findall(r"id='code'>([^<]+)", technician.request("POST", "/join-code", form).html)[0]
    for method in "GET", "POST":
        assert ward.sign_in().request(method, "/join-code").status == 403

    gateway = Gateway(tmp_path, BRIEFLY)
    with gateway.running("--stay"):
        assert "joined as van-7" in try_code(ward, gateway, code.lower().replace("-", " "), 0)
        assert "ward: delivered" in gateway.ctl("test-alert").stdout
        assert "joined as van-7" in try_code(ward, gateway, code, 0)  # as if the answer was lost
    assert "hand_over" in ward.sql("SELECT commands FROM gateways WHERE id = 'van-7'")[0][0]
    (secret,) = tmp_path.glob("ward-*.secret")
    assert secret.stat().st_mode & 0o777 == 0o640
    logs = ward.log() + ward.ctl("log") + gateway.log()
    assert "gateway_joined" in logs and code not in logs and secret.read_text().strip() not in logs
    assert "already enrolled" in ward.ctl("join-code", "van-7", status=1)
    assert "used or expired" in try_code(ward, Gateway(tmp_path / "another"), code)


def test_a_cards_config_joins_and_keeps_its_comments(ward: Ward, tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    shipped = (ROOT / "config/breathd.yaml").read_text()
    card = shipped.replace("#ward: https://ward.example.org", f"ward: {ward.url}")
    gateway.config.write_text(
        card.replace("#code: 7KQ2-M9XD-4TBH", "code: 7KQ2\nsimulator: {days: 1}")
    )
    assert "join.code: a join" in run(BREATHD, "--check-config", gateway.config, status=1).stderr
    card = card.replace("#code: 7KQ2-M9XD-4TBH", f"code: {code_for(ward)}")
    gateway.config.write_text(f"{card}simulator: {{days: 1}}\ncontrol_socket: {gateway.socket}\n")
    assert f"\njoin: {ward.url}\n" in run(BREATHD, "--check-config", gateway.config).stdout
    gateway.ctl("join")
    verdict = run(BREATHD, "--check-config", gateway.config).stdout
    assert verdict.endswith("1 receiver.\ngateway_id: gw-0001\n")
    assert "accept_commands: true" in gateway.config.read_text()
    assert gateway.config.read_text().count("#") == card.count("#")


def test_setup_joins_and_then_passes(ward: Ward, tmp_path: Path) -> None:
    gateway = Gateway(tmp_path, sensor=DIGITAL)
    flags = f"--receiver={ward.url}", f"--join-code={code_for(ward)}"
    with IioRig(tmp_path, speed=300) as rig, monitoring(rig, gateway, Installation(), topics=()):
        assert "12 letters and digits" in batch(rig, gateway, flags[0], "--join-code=7KQ2")
        assert "joined the ward as gw-0001" in batch(rig, gateway, *flags, status=0)
        wait_for(lambda: ward.sql("SELECT 1 FROM events WHERE type = 'setup_record'"), "its record")
    assert "set_prescription" in ward.sql("SELECT commands FROM gateways")[0][0]


def test_a_bad_code_changes_nothing(ward: Ward, tmp_path: Path) -> None:
    gateway, fhir = Gateway(tmp_path), Gateway(
        tmp_path / "fhir", receivers=[{"url": ward.url + "/r4"}]
    )
    before = gateway.config.read_text()
    replaced, expired = code_for(ward, "gw-1"), code_for(ward, "gw-2")
    revoked, good = code_for(ward, "gw-3"), code_for(ward, "gw-1")
    ward.sql("UPDATE join_codes SET expires_s = unixepoch() WHERE gateway = 'gw-2'")
    ward.ctl("revoke", "gw-3")
    assert "12 letters and digits" in try_code(ward, gateway, good[:-1])
    assert "first receiver is not a ward" in try_code(ward, fhir, good)
    for code in [replaced, expired, revoked] + ["0000-0000-0000"] * 7:
        assert "mistyped, used or expired" in try_code(ward, gateway, code)
    assert gateway.config.read_text() == before and ward.sql("SELECT id FROM gateways") == []
    assert 1 <= ward.log().count("join_refused") < 10
    assert "joined as gw-1" in try_code(ward, gateway, good, 0)  # all may be behind one proxy


def test_a_wrong_gateway_id_is_named_and_what_it_held_up_arrives(
    ward: Ward, tmp_path: Path
) -> None:
    gateway = join(ward, tmp_path)
    gateway.configure(BRIEFLY, gateway_id="raspberrypi")
    with gateway.running("--stay"):
        told = gateway.ctl("test-alert", "--wait=1", status=1).stdout
    assert "gateway_id is raspberrypi, but the URL is that of gw-0001" in told
    gateway.configure(gateway_id="gw-0001")
    with gateway.running("--stay"):
        wait_for(lambda: ward.sql("SELECT 1 FROM events WHERE type = 'test_alert'"), "that alert")
