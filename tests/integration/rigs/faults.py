"""Real gateways, a real ward on a small disk and a mail server, under faults in random order.

Days pass in moments: a slot's phases go in by SQL, and the daemon runs just long enough to judge
them and deliver. The ward is watched only from outside, by its pages, /health and its mail.
"""

import random
import re
import shutil
import signal
import socket
from collections import Counter
from contextlib import ExitStack, suppress
from http.client import HTTPException
from pathlib import Path

from rigs.daemon import Gateway, simulated
from rigs.disk import SmallDisk
from rigs.history import DAY_S, START_S, change
from rigs.mail import NURSE, TAKEN, MailServer
from rigs.programs import DEADLINE_S, wait_for
from rigs.receiver import write_secret
from rigs.stories import HOUR_S, OVER_THE_LIMIT, PATIENT, USUAL, Story, tell
from rigs.wall_clock import WallClock
from rigs.ward import SLOT_S, Visitor, Ward, iso

HOMES = ["gw-1", "gw-2"]  # each patient has their gateway's name
USUAL_DAYS = 20
SLOTS = 3  # with faults; one before and two after have none
FAULTS = "ward_down", "ward_killed", "full_disk", "mail_down", "ward_clock"
FAULTS_OF_GATEWAY = "link_down", "clock", "killed"
EVENTS = "backup", "restore", "restore_after_loss"
# Every jump of the rig's clock looks like these two to the ward, so they prove nothing.
OF_THE_RIG = {"outage", "stalled"}


def make_models(folder: Path) -> Path:
    """What every seed starts from: gateways with a baseline, and a ward with a nurse."""

    def course(story: Story) -> None:
        story.configure(patient={"label": story.config.parent.name})
        story.wake()
        story.live([USUAL] * USUAL_DAYS)

    for name in HOMES:
        tell(course, folder / name)
    Ward(folder / "ward").ctl("add-user", "ann", "nurse")
    return folder


class Home(Gateway):
    def __init__(self, folder: Path, models: Path, ill_from: int) -> None:
        shutil.copytree(models / folder.name / "state", folder / "state")
        super().__init__(folder, gateway_id=folder.name, phases={"duration_s": 120})
        self.configure(slots={"min_phases": 3}, patient=PATIENT | {"label": folder.name})
        self.name, self.clock, self.ill_from = folder.name, WallClock(folder), ill_from
        self.secret: Path | None = None
        self.clock_off_s = 0
        self.backups: list[Path] = []
        self.had_alerted = False  # before a restore, which may take the alert away

    def back_up(self) -> None:
        self.backups.append(self.config.with_name(f"backup-{len(self.backups)}.db"))
        self.ctl("backup", self.backups[-1])

    def restore(self, backup: Path) -> None:
        self.had_alerted |= self.has_alerted()
        for file in self.database.parent.glob("breathd.db*"):
            file.unlink()
        shutil.copy(backup, self.database)

    def live(self, slot: int, start_s: int) -> None:
        rate_bpm = OVER_THE_LIMIT if slot >= self.ill_from else USUAL
        phases = (f"({start_s + hour * HOUR_S}, 30, {rate_bpm}, 0.9, '')" for hour in range(1, 7))
        columns = "start_s, duration_s, rate_bpm, quality, reason"
        change(self, f"INSERT INTO phases ({columns}) VALUES {', '.join(phases)}")

    def wake(self, now_s: int, url: str, kill_at: int = -1) -> None:
        self.clock.set(now_s + self.clock_off_s)
        receiver = {"url": f"{url}/gateways/{self.name}", "signing_secret_file": self.secret}
        source = simulated(start=iso(now_s + self.clock_off_s), days=0.001, wearing="machine_off")
        self.configure(source, receivers=[receiver | {"name": "ward"}])
        process = self.start(wrap=self.clock.with_shims("disk", SHIM_KILL_AT=kill_at))
        assert process.wait(DEADLINE_S) in (0, -signal.SIGKILL), self.log()
        if process.returncode:
            self.wake(now_s, url)

    def has_alerted(self) -> bool:
        return any(message["type"] == "breathing_alert.opened" for message in self.alerts())

    def has_backlog(self) -> bool:
        return bool(self.rows("SELECT 1 FROM outbox WHERE state = 'waiting'"))


class Trial:
    """`tally` counts the faults, the alerts, and how each look at an alert came out."""

    def __init__(self, folder: Path, models: Path, seed: int, stack: ExitStack) -> None:
        self.chance, self.tally = random.Random(seed), Counter[str]()
        self.story = [f"seed {seed}"]
        self.faults = set[str]()
        self.now_s = START_S + USUAL_DAYS * DAY_S
        self.homes = [Home(folder / name, models, self.chance.randint(1, SLOTS)) for name in HOMES]
        self.mail = stack.enter_context(MailServer())
        self.links: dict[str, str] = {}  # the gateway that each alert's link opened
        closed = stack.enter_context(socket.socket())
        closed.bind(("127.0.0.1", 0))
        self.nowhere = f"http://127.0.0.1:{closed.getsockname()[1]}"

        state, self.backups = folder / "state", folder / "backups"
        state.mkdir()
        shutil.copy(models / "ward/ward.db", state)
        self.disk = stack.enter_context(SmallDisk(state, size_mib=12))
        self.clock, self.ward_off_s = WallClock(folder), 0
        self.ward = Ward(folder, database=state / "ward.db", **self.mail.settings)
        self.ward.configure(backup_folder=self.backups, keep_backups=0, session_h=168)
        self.nurse = Visitor(self.ward)
        self.pass_time(0)
        self.start_ward()
        stack.callback(self.ward.kill)

    def pass_time(self, seconds: int) -> None:
        self.now_s += seconds
        self.clock.set(self.now_s + self.ward_off_s)

    def wrap_ward(self, kill_at: int = -1) -> None:
        shims = self.clock.with_shims("disk", SHIM_KILL_AT=kill_at)
        self.ward.wrap = lambda *command: self.disk.wrap(*shims(*command))

    def start_ward(self, kill_at: int = -1) -> None:
        self.wrap_ward(kill_at)
        try:
            self.ward.start()
        except AssertionError:
            assert kill_at > 0 or "full_disk" in self.faults, self.ward.log()
        self.wrap_ward()

    def is_ward_up(self) -> bool:
        return self.ward.process.poll() is None

    def restart_ward(self) -> None:
        self.ward.kill()
        if "ward_down" not in self.faults:
            self.start_ward(self.chance.randint(1, 60) if "ward_killed" in self.faults else -1)

    def back_up(self) -> None:
        self.ward.ctl("backup", self.backups / f"made-{len(self.story)}.db")

    def restore(self, is_lost: bool) -> None:
        self.ward.kill()
        for file in self.disk.inside.glob("ward.db*" if is_lost else "ward.db.replaced*"):
            file.unlink()
        self.ward.ctl("restore", self.chance.choice(sorted(self.backups.glob("made-*.db"))))
        self.restart_ward()

    def toggle(self, fault: str) -> None:
        self.faults ^= {fault}
        is_on = fault in self.faults
        self.story.append(f"{fault} {'begins' if is_on else 'ends'}")
        self.tally["faults"] += is_on
        if fault == "full_disk":
            self.disk.fail("full") if is_on else self.disk.mend()
        elif fault in ("ward_down", "ward_killed"):
            self.restart_ward()
        elif fault == "mail_down":
            self.mail.sender_answer = "421 Not now" if is_on else TAKEN
        elif fault == "ward_clock":
            self.ward_off_s = is_on * self.chance.choice((-1200, -360, 360, 1200))
        for home in self.homes:
            if fault == f"{home.name} clock":
                home.clock_off_s = is_on * self.chance.choice((-360, 360, 3 * HOUR_S))

    def disturb(self) -> None:
        """Ends a fault that lasts, or else begins one or has something happen."""
        of_gateways = [f"{home.name} {each}" for home in self.homes for each in FAULTS_OF_GATEWAY]
        can_begin = [each for each in (*FAULTS, *of_gateways) if each not in self.faults]
        restorable = {f"{home.name} restore": home for home in self.homes}
        can_begin += restorable
        can_begin += 2 * EVENTS if "full_disk" not in self.faults else ()
        ends = self.faults and self.chance.random() < 0.3
        what = self.chance.choice(sorted(self.faults) if ends else can_begin)
        if what not in EVENTS and what not in restorable:
            return self.toggle(what)
        self.story.append(what)
        self.tally["faults"] += what != "backup"
        if home := restorable.get(what):
            self.tally["gateways restored"] += 1
            home.restore(self.chance.choice(home.backups))
        else:
            self.back_up() if what == "backup" else self.restore(what == "restore_after_loss")

    def wake(self, home: Home, has_slot_ended: bool) -> None:
        is_cut = f"{home.name} link_down" in self.faults or not self.is_ward_up()
        if not has_slot_ended and (is_cut or not home.has_backlog()):
            return
        kill_at = self.chance.randint(1, 40) if f"{home.name} killed" in self.faults else -1
        home.wake(self.now_s, self.nowhere if is_cut else self.ward.url, kill_at)

    def page(self, path: str) -> str:
        """Empty if the nurse gets an error in its place."""
        if self.nurse.request("GET", "/password").status == 303:
            if self.nurse.request("GET", "/login").status == 200:
                self.nurse.sign_in("ann")
        page = self.nurse.request("GET", path)
        return page.html if page.status == 200 else ""

    def read_mail(self) -> None:
        """The nurse follows the link of each alert. It must never open a second patient."""
        links = re.findall(r"^Alert: raised.*(/patients/\d+)", self.mail.text_for(NURSE), re.M)
        for link in set(links):
            for name in re.findall(r"gw-\d", self.page(link))[:1]:
                assert self.links.setdefault(link, name) == name, self.story

    def verdict_on(self, home: Home) -> str | None:
        """Of a patient who is ill. None while the ward has them as stable, or keeps quiet."""
        if not self.is_ward_up():
            return "the ward was down"
        self.ward.process.send_signal(signal.SIGUSR1)
        with suppress(OSError, HTTPException):  # it was killed just now
            listed = self.page("/patients")
            others, _, stable = listed.partition("<h2>Stable</h2>")
            if home.name in stable:
                return None
            self.read_mail()
            if home.name in self.links.values():
                return "mailed"
            warns = not listed or home.name in others or "restored from a backup" in others
            if warns and set(self.ward.health()[1]) - OF_THE_RIG:
                return "the list and /health warned"
            if warns and not home.has_alerted():  # no trace of the alert is left anywhere
                return "a restored gateway had forgotten it"
        return None

    def check(self, is_summary_due: bool) -> None:
        for home in self.homes:
            # Until then, a gateway without a link cannot be told from one with nothing to say.
            can_know = is_summary_due or f"{home.name} link_down" not in self.faults
            if can_know and (home.had_alerted or home.has_alerted()):
                what = f"word of {home.name}'s alert after: {self.story}"
                self.tally[wait_for(lambda: self.verdict_on(home), what)] += 1

    def live_slot(self, slot: int, has_faults: bool) -> None:
        start_s = self.now_s - self.now_s % SLOT_S
        self.story.append(f"slot {slot}")
        for home in self.homes:
            home.live(slot, start_s)
        self.pass_time(start_s + SLOT_S - self.now_s)
        for minutes in 10, 20, 80:  # as it ends, at a retry, and when its summary is overdue
            if has_faults:
                self.disturb()
            self.pass_time(60 * minutes)
            if not self.is_ward_up():  # as systemd would
                self.restart_ward()
            for home in self.chance.sample(self.homes, len(self.homes)):
                self.wake(home, has_slot_ended=minutes == 10)
            self.check(is_summary_due=minutes == 80)

    def enrol(self, home: Home) -> None:
        home.secret = write_secret(home.config.parent, self.ward.enrol(home.name).secret)

    def run(self) -> None:
        """The first backup lacks the second gateway. In the end, every alert must be mailed."""
        self.enrol(self.homes[0])
        self.back_up()
        self.enrol(self.homes[1])
        self.live_slot(0, has_faults=False)
        assert self.page("/patients") and self.nurse.listed() == {"Stable": HOMES}
        assert set(self.ward.health()[1]) <= OF_THE_RIG
        self.back_up()
        for slot in range(1, SLOTS + 1):
            for home in self.homes:
                home.back_up()
            self.live_slot(slot, has_faults=True)
        for fault in sorted(self.faults):
            self.toggle(fault)
        for slot in SLOTS + 1, SLOTS + 2:  # a restored gateway must find the illness anew
            self.live_slot(slot, has_faults=False)
        for home in self.homes:
            assert home.has_alerted(), self.story
            wait_for(lambda: self.verdict_on(home) == "mailed", f"a mail after: {self.story}")
            self.tally["alerts"] += 1
        self.ward.hurry_until(lambda: self.ward.health()[0] == 200, f"health after: {self.story}")


def run_seed(folder: Path, models: Path, seed: int) -> Counter[str]:
    with ExitStack() as stack:
        trial = Trial(folder, models, seed, stack)
        trial.run()
    return trial.tally
