"""Plain courses of a patient, told to the real daemon through its database.

No waveform is analysed and the patient's epoch is fixed, so every run gives the same messages.
tests/fixtures/1.1.0/ holds what that release made of them.
"""

import json
from datetime import datetime, timezone
from pathlib import Path
from typing import Any, Callable, Sequence

from rigs.daemon import Gateway, simulated
from rigs.history import DAY_S, START_S, change
from rigs.programs import ROOT, wait_for
from rigs.receiver import Receiver

FROZEN = ROOT / "tests/fixtures/1.1.0"
PATIENT = {"system": "https://example.org/patients", "id": "P-1001", "label": "Test patient"}
SIGNED = "--by", "Night desk", "--note", "Rang; visit at 10"
HOUR_S = 3600
USUAL, RAISED, OVER_THE_LIMIT, LOW = 16, 23, 34, 6
NO_SUCH_LAMP = {"led": "no-such-lamp"}
CONCENTRATOR = {
    "purity_percent": 93.5,
    "lowest_purity_percent": 91,
    "flow_l_min": 2,
    "running_h": 812.5,
    "alarm_bits": 0,
}


class Story(Gateway):
    """`now_s` moves from one short run of the daemon to the next."""

    def __init__(self, folder: Path, webhook: Receiver, fhir: Receiver) -> None:
        # A run of 86 s ends before its first phase of 120 s does.
        super().__init__(folder, patient=PATIENT, phases={"duration_s": 120})
        self.configure(slots={"min_phases": 3})
        self.webhook, self.fhir = webhook, fhir
        self.now_s = START_S

    def begin(self, usual_days: int = 0) -> None:
        """The receivers are added after the usual days, and get no summaries of them."""
        self.wake()
        change(self, "UPDATE patient SET epoch = '0123456789abcdef0123456789abcdef'")
        if usual_days:
            self.live([USUAL] * usual_days)
        self.connect()

    def connect(self) -> None:
        topics = ["clinical", "technical", "summary"]
        webhook = {"name": "webhook", "url": self.webhook.url, "topics": topics}
        fhir = {"name": "fhir", "url": self.fhir.url, "topics": topics, "format": "fhir"}
        self.configure(receivers=[webhook, fhir | {"bundle_size": 200}])

    def set_clock(self, after_s: int) -> None:
        self.now_s += after_s
        start = datetime.fromtimestamp(self.now_s, timezone.utc).isoformat()
        self.configure(simulated(start=start, days=0.001, wearing="machine_off"))

    def wake(self, after_s: int = 0) -> None:
        self.set_clock(after_s)
        self.run()

    def act(self, *commands: Sequence[str]) -> None:
        """Runs breathctl commands ten minutes later, while the daemon's clock stands still."""
        self.set_clock(600)
        ends = len(self.lines("source_ended"))
        with self.running("--stay"):
            self.wait_for_log("source_ended", count=ends + 1)
            for command in commands:
                self.ctl(*command)
                self.wait_for_delivery()

    def wait_for_delivery(self) -> None:
        wait_for(lambda: not self.rows("SELECT 1 FROM outbox WHERE state = 'waiting'"), "delivery")

    def live(self, rates_bpm: Sequence[float], use_h: float = 18) -> None:
        """A rate for each day, from today. The slots are closed in two runs: the last by itself."""
        today_s = self.now_s - self.now_s % DAY_S
        phases = [
            f"({today_s + day * DAY_S + slot * 8 * HOUR_S + (4 + step) * HOUR_S + 600}, 30, "
            f"{rate_bpm + step}, {70 + slot}, 0.9, '')"
            for day, rate_bpm in enumerate(rates_bpm)
            for slot in range(3)
            for step in (-1, 0, 1)
        ]
        columns = "start_s, duration_s, rate_bpm, heart_rate_bpm, quality, reason"
        change(self, f"INSERT INTO phases ({columns}) VALUES {', '.join(phases)}")
        self.change_signals(
            "REPLACE INTO open_readings SELECT start_s, 'heart_rate_bpm', heart_rate_bpm "
            f"FROM phases WHERE start_s >= {today_s} AND heart_rate_bpm NOT NULL"
        )
        self.wake(today_s + len(rates_bpm) * DAY_S - 8 * HOUR_S - self.now_s)
        columns = ", ".join(f"{key} = {value}" for key, value in CONCENTRATOR.items())
        measured = f"in_use_s = {use_h * 1200}, off_s = {(24 - use_h) * 1200}, {columns}"
        change(
            self,
            f"UPDATE slots SET {measured} WHERE start_s >= {today_s};"
            f"UPDATE open_slot SET {measured}, purity_readings = 1, flow_readings = 1",
        )
        self.change_signals(
            f"REPLACE INTO slot_values SELECT number, key, value, 1 FROM (SELECT number FROM slots "
            f"WHERE start_s >= {today_s} UNION SELECT number FROM open_slot), "
            f"json_each('{json.dumps(CONCENTRATOR)}')"
        )
        self.wake(8 * HOUR_S)

    def change_signals(self, sql: str) -> None:
        """Release 1.1.0 has no tables of signals, and needs only its columns."""
        if self.rows("PRAGMA user_version") != [(2,)]:
            change(self, sql)

    def add_boot(self, boot_id: str, first_s: int, state: str, rates_bpm: Sequence[object]) -> None:
        """Phases of half an hour, as a boot leaves them whose clock was not yet trusted."""
        boot = "(SELECT max(number) FROM undated_boots)"
        change(
            self,
            "INSERT INTO undated_boots (boot_id, first_s, last_s) "
            f"VALUES ('{boot_id}', {first_s}, {first_s + 1800 * len(rates_bpm)});"
            + "".join(
                "INSERT INTO undated_phases (boot, start_s, duration_s, state, rate_bpm, reason) "
                f"VALUES ({boot}, {first_s + 1800 * i}, 1800, '{state}', {rate_bpm}, '');"
                for i, rate_bpm in enumerate(rates_bpm)
            ),
        )

    def spend_an_hour(self, state: str, rate_bpm: object = "NULL") -> None:
        """The daemon dates the phases of this boot, and takes them as it takes a sensor's."""
        self.add_boot(this_boot(), self.now_s, state, [rate_bpm] * 2)
        self.wake(HOUR_S)

    def measure_without_a_date(self) -> None:
        self.add_boot("an earlier boot", 60, "in_use", [OVER_THE_LIMIT] * 6)
        self.wake(4 * HOUR_S)

    def received(self) -> list[dict[str, Any]]:
        """Each message, then its Bundle. Of the summaries of one run, only the last counts."""
        bundles = {r.headers["webhook-id"]: r.json() for r in self.fhir.accepted()}
        messages = sorted(self.webhook.messages(), key=lambda message: int(message["sequence"]))
        last = {m["timestamp"]: m for m in messages if m["type"] == "slot_summary"}
        return [
            {"message": message, "bundle": bundles.get(message["id"])}
            for message in messages
            if message["type"] != "slot_summary"
            or (last[message["timestamp"]] is message and "T00:" in message["timestamp"])
        ]


def this_boot() -> str:
    return Path("/proc/sys/kernel/random/boot_id").read_text().strip().replace("-", "")


def rise(story: Story) -> None:
    story.begin(usual_days=20)
    story.live([USUAL])
    story.live([RAISED] * 2)
    story.live([OVER_THE_LIMIT] * 2)
    story.live([USUAL] * 3)


def low_rate_and_actions(story: Story) -> None:
    story.begin()
    story.live([LOW])
    limits = ["limits", "--low=7", "--high=32", "--by=root"]
    story.act(["ack", *SIGNED], ["rebaseline", *SIGNED], limits)
    story.live([OVER_THE_LIMIT])
    story.act(["new-patient", "--keep-identity", "--yes"])


def low_use(story: Story) -> None:
    story.begin()
    story.live([USUAL] * 3, use_h=6)
    story.live([USUAL] * 3)


def no_breathing(story: Story) -> None:
    story.begin()
    story.spend_an_hour("in_use", USUAL)
    story.now_s += DAY_S
    story.spend_an_hour("idle")
    story.spend_an_hour("in_use", USUAL)


def fault(story: Story) -> None:
    story.begin()
    story.configure(lamp=NO_SUCH_LAMP)
    story.wake(600)
    del story.settings["lamp"]
    story.wake(600)


def undated_rise(story: Story) -> None:
    story.begin()
    story.measure_without_a_date()


def pap_report(story: Story) -> None:
    story.begin()
    story.add_boot(this_boot(), START_S, "in_use", [])
    change(
        story,
        "INSERT INTO undated_pap_reports (boot, night, start_s, end_s, observed_s, apneas, "
        "hypopneas, rate_bpm, mean_rate_bpm, tidal_volume_l, leak_l_s, pressure_cmh2o, ie_ratio, "
        "leak_coefficient, unusual_leak_s) "
        f"SELECT 1, night, {START_S + 600}, {START_S + 600} + length_s, length_s, 7 * night, "
        "1 + 13 * night, 15, 15.2, 0.48, 0.4, 10, 0.7, 0.0127, 0 "
        "FROM (SELECT 0 AS night, 1200 AS length_s UNION SELECT 1, 25200)",
    )
    story.wake(7 * HOUR_S + 1200)


def open_everything(story: Story) -> None:
    """This made gateway.sql. It ends at EVERYTHING_OPEN_S."""
    story.begin(usual_days=20)
    story.live([RAISED] * 2, use_h=6)
    story.act(["ack", *SIGNED], ["limits", "--high=32"])
    story.live([LOW], use_h=6)
    story.configure(lamp=NO_SUCH_LAMP)
    story.measure_without_a_date()
    story.now_s += DAY_S
    story.spend_an_hour("idle")


EVERYTHING_OPEN_S = START_S + 24 * DAY_S + 5 * HOUR_S


def upgrade(story: Story) -> None:
    """All that is open in gateway.sql ends."""
    change(story, (FROZEN / "gateway.sql").read_text())
    story.now_s = EVERYTHING_OPEN_S
    story.connect()
    story.spend_an_hour("in_use", USUAL)
    story.act(["ack", *SIGNED])
    story.live([USUAL] * 4)


STORIES = (
    rise,
    low_rate_and_actions,
    low_use,
    no_breathing,
    fault,
    undated_rise,
    pap_report,
    upgrade,
)


def tell(course: Callable[[Story], None], folder: Path) -> Story:
    with Receiver() as webhook, Receiver() as fhir:
        story = Story(folder, webhook, fhir)
        course(story)
    return story
