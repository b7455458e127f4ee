"""Files on the boot partition of a gateway that has already run. See also test_fleet.py."""

from typing import Iterator

import pytest

from rigs.machines import PACKAGE, Container, booted, new_gateway

SENSOR = "sensor: {device: ads1015}\n"
CONFIG = SENSOR + 'gateway_id: "Ward 3 bed 1"\n'


def give(gateway: Container, config: str, encoding: str = "utf-8") -> None:
    gateway.shell("systemctl stop breathd; systemctl reset-failed; mkdir -p /boot/firmware/breathd")
    (gateway.root / "boot/firmware/breathd/breathd.yaml").write_text(config, encoding)


@pytest.fixture(scope="module")
def gateway(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Container]:
    root = new_gateway(tmp_path_factory.mktemp("provision"))
    with booted(root, tmp_path_factory.mktemp("share")) as gateway:
        gateway.shell(f"dpkg --install {PACKAGE}")
        give(gateway, CONFIG)
        gateway.shell("systemctl start breathd; test -e /var/lib/breathd/breathd.db")
        yield gateway


@pytest.mark.parametrize(
    "config, reason",
    [
        (CONFIG.replace("bed 1", "bed 2"), "not made under this gateway_id"),
        (CONFIG + "pateint: {id: another}\n", "pateint"),
        (SENSOR, "has no gateway_id"),
    ],
)
def test_after_a_refusal_it_does_not_go_on_as_the_earlier_patient(
    gateway: Container, config: str, reason: str
) -> None:
    give(gateway, config)
    gateway.shell("systemctl start breathd", status=1)
    assert reason in gateway.shell("cat /boot/firmware/breathd-refused.txt")
    assert gateway.unit("ActiveState") == "inactive"
    assert gateway.shell("cat /etc/breathd/breathd.yaml") == CONFIG.strip()


def test_the_same_gateway_takes_new_files_in_any_encoding(gateway: Container) -> None:
    give(gateway, CONFIG.replace("gateway_id", "Gateway_ID"), "utf-16")
    gateway.shell("systemctl start breathd")
    assert gateway.shell("ls /boot/firmware") == ""
    assert "Gateway_ID" in (gateway.root / "etc/breathd/breathd.yaml").read_text("utf-16")
