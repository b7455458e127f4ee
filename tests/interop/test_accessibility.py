"""Every page of the ward under axe-core, for WCAG 2.2 AA, on a desktop and a phone."""

import re
from pathlib import Path
from typing import Any

from rigs.browser import DESKTOP, PHONE, check_fits, chromium, sign_in, wait_for_text
from rigs.programs import BUILD, ROOT, run
from rigs.ward import Ward, simulated_messages

AXE = Path(__file__).parent / "node_modules/axe-core/axe.min.js"
RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
HAZEL = "5"  # who has calls, a struck entry and a follow-up


def paths_for(role: str) -> list[str]:
    """From the source, so that a new page is checked without being named here."""
    routes = (ROOT / "ward/web/routes.c").read_text()
    return [
        path.replace("/equipment/*", "/equipment/gw-04")
        .replace("*/strike", "*/strike?entry=2")
        .replace("*", HAZEL)
        for path in re.findall(rf'\{{GET, ACCESS_{role}, "([^"]+)"', routes)
        if not path.endswith((".csv", "/audit/*", "/session"))
    ]


def violations(browser: Any) -> list[str]:
    browser.execute_script(AXE.read_text())
    found = browser.execute_async_script(
        "axe.run({runOnly: arguments[0], resultTypes: ['violations']})"
        ".then((result) => arguments[1](result.violations))",
        RULES,
    )
    return [f"{rule['id']}: {node['html'][:120]}" for rule in found for node in rule["nodes"][:3]]


def test_no_page_breaks_a_rule(tmp_path: Path) -> None:
    found = {}
    with Ward(tmp_path) as ward, chromium() as browser:
        browser.set_script_timeout(180)
        signers = {f"gw-{number:02}": ward.enrol(f"gw-{number:02}") for number in range(1, 9)}
        for message in simulated_messages(len(signers)):
            signers[message["gateway"]["id"]].send(message)
        for name, role in ("nurse", "nurse"), ("colleague", "nurse"), ("technician", "technician"):
            ward.ctl("add-user", name, role)
        run(BUILD / "ward_nurses", ward.database)

        for role, others in ("technician", ["ANYONE", "SIGNED_IN"]), ("nurse", ["STAFF"]):
            sign_in(browser, ward, role)
            for path in (path for each in [role.upper(), *others] for path in paths_for(each)):
                browser.get(ward.url + path)
                for screen in DESKTOP, PHONE:
                    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
                    check_fits(browser, screen)
                    found[path, screen["width"]] = violations(browser)

        browser.get(f"{ward.url}/patients/1")
        browser.find_element("name", "spo2").send_keys("900\n")
        wait_for_text(browser, "must be a number")
        found["a refused form", PHONE["width"]] = violations(browser)
        browser.execute_script("document.body.append(document.createElement('input'))")
        assert any(line.startswith("label:") for line in violations(browser))
    assert len(found) > 30 and {page: lines for page, lines in found.items() if lines} == {}
