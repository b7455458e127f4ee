"""The nurse's page: what its status says, what it draws, and how it travels."""

import re
import shutil
import stat
from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import Path

import pytest

from rigs.daemon import Gateway
from rigs.history import (
    DAY_S,
    RECOVERED,
    START_S,
    STEADY,
    WORSENING,
    Course,
    add_fault,
    add_instruments,
    add_notice,
    change,
    live,
    wake_on,
)
from rigs.receiver import Receiver

STABLE = "Breathing rate is stable"
MARKUP = '=1+1<script>alert("x")</script> & <img src=x>'


@dataclass
class Page(HTMLParser):
    tags: list[tuple[str, dict[str, str | None]]] = field(default_factory=list)
    text: str = ""

    def __post_init__(self) -> None:
        super().__init__()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data: str) -> None:
        self.text += data

    def classes(self) -> set[str]:
        return {name for _, attrs in self.tags for name in (attrs.get("class") or "").split()}

    def charts(self) -> list[str | None]:
        return [attrs["aria-label"] for _, attrs in self.tags if attrs.get("role") == "img"]


def parse(html: str) -> Page:
    page = Page()
    page.feed(html)
    return page


def status(gateway: Gateway, *options: object) -> tuple[str, str]:
    """The headline, and all the text. Nothing may be green unless it is stable."""
    html = gateway.ctl("report", *options).stdout
    (headline,) = re.findall(r"</svg>([^<]+)</h1>", html)
    above_the_charts = parse(html[: html.index("<section>")])
    assert ("good" in above_the_charts.classes()) == (headline == STABLE)
    assert not re.search(r"\b(nan|inf)\b|\(null\)", html)
    return headline, parse(html).text


@pytest.fixture(scope="module")
def steady_database(tmp_path_factory: pytest.TempPathFactory) -> Path:
    gateway = Gateway(tmp_path_factory.mktemp("steady"))
    live(gateway, STEADY)
    return gateway.database


@pytest.fixture
def steady(tmp_path: Path, steady_database: Path) -> Gateway:
    gateway = Gateway(tmp_path)
    shutil.copytree(steady_database.parent, gateway.database.parent, dirs_exist_ok=True)
    wake_on(gateway, len(STEADY))
    return gateway


@pytest.mark.parametrize(
    "course, headline, words",
    [
        ([1.35], "Breathing rate is high, not yet confirmed", "above the usual"),
        ([1.05, 0.6, 1.05, 0.6, 1.3, 1.3], "Breathing rate is raised", "after a sudden rise on"),
        ([*WORSENING[18:], 1.6, 1.6], "Breathing rate is raised, and getting worse", "Worse"),
        ([*WORSENING[18:], *[None] * 5], "Alert open, and no recovery seen yet", "9 of the last"),
        (RECOVERED[18:], STABLE, "Back to usual"),
        ([0.6], "Breathing rate is lower than usual", "below the usual"),
        ([None], "Not enough data to judge", "The last rate is from 22 January"),
        ([*[None] * 9, 1], "Not enough data to judge", "Too few days"),
    ],
)
def test_the_status_follows_the_patient(
    steady: Gateway, course: Course, headline: str, words: str
) -> None:
    live(steady, course, first_day=len(STEADY))
    found, text = status(steady)
    assert found == headline and words in text


def test_a_new_gateway_is_learning(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    for days in 0, 3:
        live(gateway, [1] * days)
        assert status(gateway)[0] == "Still learning what is usual"


def test_a_patient_who_is_measured_only_at_night_can_be_stable(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    live(gateway, STEADY, hours=range(8))
    assert status(gateway)[0] == STABLE
    assert parse(gateway.ctl("report").stdout).charts() == ["Night", "Use"]


def test_a_gateway_that_stopped_is_not_stable_whatever_the_dates(steady: Gateway) -> None:
    del steady.settings["simulator"]
    change(steady, "UPDATE patient SET source = 'sensor'")
    steady.configure(sensor={"device": "hsc030pa"})
    headline, text = status(steady, "--to", "2026-01-22")
    assert headline == "No current data" and "breathd is not running" in text


@pytest.mark.parametrize(
    "hours, words", [(8.9, ""), (9.1, "The data end on 23 January, 00:00"), (-2, "clock is wrong")]
)
def test_data_are_stale_once_a_summary_is_overdue(
    steady: Gateway, hours: float, words: str
) -> None:
    now_s = round(START_S + len(STEADY) * DAY_S + hours * 3600)
    change(steady, f"UPDATE open_slot SET start_s = {now_s}, until_s = {now_s}")
    headline, text = status(steady)
    assert headline == ("No current data" if words else STABLE) and words in text


def test_a_fault_or_a_use_notice_is_not_stable_and_hides_no_other(steady: Gateway) -> None:
    change(
        steady, "REPLACE INTO use_spell VALUES (1, 1, 'low', '2026-01-20', 16, 1, 0, '1970-01-01')"
    )
    add_notice(steady, "use", "Use is under the prescription since 20 January.")
    assert status(steady)[0] == "Use of the therapy is low"
    add_fault(steady)
    headline, text = status(steady)
    assert headline == "The equipment needs attention"
    assert "purity is low" in text and "under the prescription since 20 January" in text


def test_old_dates_do_not_hide_an_open_alert(steady: Gateway) -> None:
    live(steady, WORSENING[18:], first_day=len(STEADY))
    headline, text = status(steady, "--from", "2026-01-05", "--to", "2026-01-20")
    assert headline == "Breathing rate is raised" and "Raised in 3 of 3 parts of the day" in text
    assert "5 January 2026 to 20 January 2026" in text and "Alert open" not in text

    shown = " ".join(steady.ctl("report", "--format", "text").stdout.split())
    rate_bpm, usual_bpm = steady.rows(
        "SELECT rate_bpm, baseline_bpm FROM verdicts WHERE date = '2026-01-26' "
        "ORDER BY rate_bpm / baseline_bpm DESC"
    )[0]
    rise = f"{rate_bpm:.1f}/min, {100 * (rate_bpm / usual_bpm - 1):.0f}% above the usual"
    assert headline in shown and rise in shown and rise in text
    assert "Alert open" in shown and "\x1b" not in shown
    assert all("not a certified medical device" in both for both in (shown, text))


def test_a_gap_breaks_the_line(steady: Gateway) -> None:
    change(steady, "UPDATE verdicts SET rate_bpm = NULL WHERE date = '2026-01-10'")
    page = parse(steady.ctl("report").stdout)
    lines = [attrs["d"] or "" for _, attrs in page.tags if attrs.get("stroke-width") == "1.6"]
    assert [(line.count("M"), line.count("L")) for line in lines] == [(2, 15)] * 3


def test_other_instruments_are_drawn_where_there_are_any(steady: Gateway) -> None:
    assert parse(steady.ctl("report").stdout).charts() == ["Night", "Day", "Evening", "Use"]
    add_instruments(steady)
    # The last night again, in two parts: 7 h with 21 events, and 1 h with 11.
    change(
        steady,
        "INSERT INTO pap_reports (night, start_s, end_s, observed_s, apneas, hypopneas, leak_l_s) "
        "SELECT 1, max(start_s) + 60000, max(end_s), 3600, 11, 0, 0.8 FROM pap_reports",
    )
    page = parse(steady.ctl("report").stdout)
    assert len(page.charts()) == 11
    for caption in "(latest: 8.0 h)", "(latest: 4.0 events", "(latest: 27.0 L/min)", "Device alarm":
        assert caption in page.text
    change(steady, "DELETE FROM pap_reports WHERE start_s > unixepoch('2026-01-09')")
    assert "(latest: 7.0 h, on 9 January)" in parse(steady.ctl("report").stdout).text


def test_peoples_text_stays_text_in_a_page_that_needs_nothing_else(steady: Gateway) -> None:
    steady.configure(patient={"label": MARKUP})
    change(steady, f"UPDATE patient SET label = '{MARKUP}'")
    change(steady, f"INSERT INTO actions VALUES ({START_S}, 'ack', '{MARKUP}', '{MARKUP}')")
    add_notice(steady, "low_purity", MARKUP)
    page = parse(steady.ctl("report").stdout)
    assert page.text.count(MARKUP) == 5  # the label twice, a name, a note and a fault
    assert not {"script", "img", "link"} & {tag for tag, _ in page.tags}
    assert not any({"src", "href"} & attrs.keys() for _, attrs in page.tags)


def test_the_next_patients_name_is_not_put_on_these_data(steady: Gateway) -> None:
    change(steady, "UPDATE patient SET identifier = 'MRN-1'")
    steady.configure(patient={"id": "MRN-2", "system": "urn:clinic", "label": "The next"})
    for command in "report", "export":
        shown = steady.ctl(command).stdout
        assert "MRN-1" in shown and "MRN-2" not in shown and "The next" not in shown


def test_files_are_private_and_mistakes_are_named(steady: Gateway, tmp_path: Path) -> None:
    output = tmp_path / "output"
    for command, start in ("report", "<!DOCTYPE"), ("export", "date,"):  # new, then replaced
        assert steady.ctl(command, "--output", output).stdout == ""
        assert stat.S_IMODE(output.stat().st_mode) == 0o600
        assert output.read_text().startswith(start)
        output.chmod(0o644)
    assert "own file" in steady.ctl("report", "--output", steady.database, status=1).stderr
    assert "No space" in steady.ctl("report", "--output", "/dev/full", status=1).stderr
    assert "such as 2026-01-31" in steady.ctl("report", "--from", "1/2/26", status=2).stderr
    backwards = "--from", "2026-02-01", "--to", "2026-01-01"
    assert "after --to" in steady.ctl("report", *backwards, status=2).stderr


@pytest.mark.parametrize("topics, attached", [(["clinical"], True), (["technical"], False)])
def test_it_travels_with_an_alert_to_those_who_ask(
    steady: Gateway, topics: list[str], attached: bool
) -> None:
    with Receiver() as asking, Receiver() as other:
        receivers = [
            {"name": "asking", "url": asking.url, "attach_report": True, "topics": topics},
            {"name": "other", "url": other.url, "topics": ["clinical"]},
        ]
        steady.configure(receivers=receivers)
        live(steady, [1.4, 1.4], first_day=len(STEADY))
        assert "report_html" not in other.wait_for("breathing_alert.opened")
        assert ("report_html" in steady.alerts()[0]) == attached
        if attached:
            page = parse(asking.wait_for("breathing_alert.opened")["report_html"])
            assert "alert" in page.classes() and "above the usual" in page.text


def test_a_later_prescription_makes_no_earlier_day_low(tmp_path: Path) -> None:
    gateway = Gateway(tmp_path)
    live(gateway, STEADY)  # 16 h a day

    def legend() -> set[str]:
        chart = gateway.ctl("report").stdout.split("hours a day")[1].split("</figcaption>")[0]
        return set(re.findall("Default|Prescribed|Low", chart))

    assert legend() == {"Default"}
    change(gateway, f"INSERT INTO prescribed VALUES ('use_h', {START_S + 18 * DAY_S}, 24)")
    assert legend() == {"Default", "Prescribed"}
    change(gateway, f"UPDATE prescribed SET since_s = {START_S + 15 * DAY_S}")
    assert legend() == {"Default", "Prescribed", "Low"}
