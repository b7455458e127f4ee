"""The manual pages, the catalog and the commented config keep up with the programs."""

import re
from pathlib import Path

from rigs.programs import BREATHD, BUILD, ROOT, breathctl, run


def page(name: str) -> str:
    return re.sub(r"\\f[BIRP]|\\&|\\(?=-)", "", (BUILD / "man" / name).read_text())


def commands() -> list[str]:
    return re.findall(r"^  (\S+(?: [a-z]+)?) +[A-Za-z]", breathctl("--help").stdout, re.M)


def test_every_command_and_option_is_in_the_manual() -> None:
    manual = page("breathctl.1")
    assert len(commands()) >= 20
    for command in commands():
        assert f".SS {command}\n" in manual
        for option in re.findall(
            r"^  (--[\w-]+)", breathctl(*command.split(), "--help").stdout, re.M
        ):
            assert option in manual, f"{command} {option}"
    for option in re.findall(r"--[\w-]+", run(BREATHD, "--help").stdout):
        assert option in page("breathd.8")


def test_every_config_key_is_in_the_manual() -> None:
    keys = set(re.findall(r'[A-Z]\("(\w+)",', (ROOT / "config/keys.c").read_text()))
    words = set(re.findall(r"\w+", page("breathd.yaml.5").lower()))
    assert len(keys) > 100 and keys - words == set()


def test_every_event_is_in_the_catalog_and_in_troubleshooting() -> None:
    source = (ROOT / "patient/events.c").read_text()
    events = dict(re.findall(r'"([0-9a-f]{32})",\s*LOG_\w+,\s*"(\w+)"', source))
    notices = (ROOT / "model/notice.c").read_text()
    events |= {id: code for code, id in re.findall(r'FAULT\("(\w+)", "([0-9a-f]{32})"', notices)}
    assert len(events) == source.count("LOG_") + notices.count("LOG_") > 0
    catalog = (ROOT / "daemon/breathd.catalog").read_text()
    assert sorted(re.findall(r"^-- (\w+)", catalog, re.M)) == sorted(events)
    table = (ROOT / "docs/technician/troubleshooting.md").read_text()
    assert [name for name in events.values() if f"`{name}`" not in table] == []


def test_the_commented_config_works_with_every_setting_switched_on(tmp_path: Path) -> None:
    shipped = ROOT / "config/breathd.yaml"
    assert "needs sensor.device" in run(BREATHD, "--check-config", shipped, status=1).stderr
    text = re.sub(r"^#(?=\w)|(?<=^  )#", "", shipped.read_text(), flags=re.M)
    config = tmp_path / "breathd.yaml"
    config.write_text(text.replace("/etc/breathd/", ""))
    (tmp_path / "signing-secret").write_text("whsec_" + "A" * 32)
    assert "1 receiver" in run(BREATHD, "--check-config", config).stdout


def test_bad_usage_exits_with_2() -> None:
    assert "not a command" in breathctl("rates", status=2).stderr
    assert "missing FILE" in breathctl("rate", status=2).stderr
    assert "derivative or direct" in breathctl("rate", "-", "--sensor=x", status=2).stderr
    assert "unknown option" in breathctl("rate", "-", "--nothing", status=2).stderr
    assert "Usage" in run(BREATHD, "--nothing", status=2).stderr
