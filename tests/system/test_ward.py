"""The ward's package under real systemd. The tests share one server, and run in this order."""

import re
from typing import Iterator

import pytest

from rigs.machines import PACKAGE, Container, booted, eventually, new_gateway

WARD_PACKAGE = "/opt/breathd-ward.deb"
FETCH_LOGIN = """python3 -c 'from urllib.request import urlopen
print(urlopen("http://127.0.0.1:8643/login").read().decode())'
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Container]:
    folder = tmp_path_factory.mktemp("ward")
    with booted(new_gateway(folder), tmp_path_factory.mktemp("share")) as server:
        yield server


def test_it_installs_without_breathd_and_serves_at_once(server: Container) -> None:
    server.shell(f"dpkg --install {WARD_PACKAGE}")
    assert "password" in server.shell(FETCH_LOGIN)
    assert server.unit("UnitFileState", "breathd-ward") == "enabled"
    assert server.shell("stat -c '%U %a' /var/lib/breathd-ward") == "breathd-ward 700"
    assert server.shell("systemd-analyze verify --man=no breathd-ward.service") == ""
    server.shell("systemd-analyze security --threshold=20 breathd-ward")


def test_a_gateway_that_root_has_enrolled_is_listed(server: Container) -> None:
    server.shell("echo 'twelve letters or more' | breathd-ward add-user ann nurse")
    enrolled = server.shell("breathd-ward enrol gw-1")
    (secret,) = re.findall(r"whsec_[\w+/=]+", enrolled)
    (url,) = re.findall(r"url: (\S+)", enrolled)
    assert server.shell("find /var/lib/breathd-ward ! -user breathd-ward") == ""

    server.shell(f"dpkg --install {PACKAGE}")
    server.write("/etc/breathd/ward.secret", secret)
    server.write(
        "/etc/breathd/breathd.yaml",
        "simulator: {rate_hz: 10, days: 1}\ngateway_id: gw-1\npatient: {label: Bed 4}\n"
        f"receivers:\n  - url: {url}\n    signing_secret_file: /etc/breathd/ward.secret\n",
    )
    server.shell("systemctl start breathd")
    eventually(lambda: "gw-1" in server.shell("breathd-ward patients"), "the gateway's patient")


def test_a_gateway_that_joins_by_hand_can_read_its_secret(server: Container) -> None:
    (code,) = set(re.findall(r"\w{4}-\w{4}-\w{4}", server.shell("breathd-ward join-code gw-3")))
    server.shell("systemctl stop breathd; rm /var/lib/breathd/*")
    server.write("/etc/breathd/breathd.yaml", "sensor: {device: ads1015}\ntrust_clock: always\n")
    assert server.shell("stat -c %G /etc/breathd/breathd.yaml") == "root"
    server.shell(f"breathctl join --ward http://127.0.0.1:8643 --code {code}")
    assert server.shell("stat -c '%U %G %a' /etc/breathd/ward-*.secret") == "root breathd 640"
    server.shell("systemctl start breathd; breathctl test-alert")


def test_a_card_with_a_code_joins_once_the_ward_answers(server: Container) -> None:
    (code,) = set(re.findall(r"\w{4}-\w{4}-\w{4}", server.shell("breathd-ward join-code gw-2")))
    server.shell("systemctl stop breathd breathd-ward; rm /var/lib/breathd/*")
    server.shell("mkdir -p /boot/firmware/breathd")
    server.write(
        "/boot/firmware/breathd/breathd.yaml",
        "sensor: {device: ads1015}\npatient: {label: Bed 5}\n"
        f'join: {{ward: "http://127.0.0.1:8643", code: {code}}}\n',
    )
    server.shell("systemctl start breathd")
    eventually(lambda: server.unit("SubState", "breathd-join") == "auto-restart", "a first try")
    assert server.unit("ActiveState") == "active"

    server.shell("systemctl start breathd-ward")
    eventually(lambda: "gw-2" in server.shell("breathd-ward patients"), "the next try")
    assert server.shell("breathd --check-config").endswith("gateway_id: gw-2")
    assert code not in server.shell("journalctl")


def test_an_upgrade_restarts_it_with_its_records(server: Container) -> None:
    process = server.unit("MainPID", "breathd-ward")
    server.shell(f"dpkg --install {WARD_PACKAGE}")
    assert server.unit("MainPID", "breathd-ward") not in ("0", process)
    assert "gw-1" in server.shell("breathd-ward patients")


def test_a_purge_keeps_the_patients_data_and_says_so(server: Container) -> None:
    assert "has been kept in /var/lib/breathd-ward" in server.shell("dpkg --purge breathd-ward")
    server.shell("test -s /var/lib/breathd-ward/ward.db; ! pgrep -x breathd-ward")
