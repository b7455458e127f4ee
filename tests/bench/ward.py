"""The ward at the size of one team, of a large provider, and of a country."""

import shutil
import sqlite3
import time
import uuid
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median
from typing import Iterator

from figure import MIB, Figure, usage_of
from rigs.faults import make_models, run_seed
from rigs.schema import Message
from rigs.ward import SLOT_S, Signer, Visitor, Ward, iso, simulated_messages
from rigs.ward_kills import lost_in_kills

MODELS = 40  # the demo's patients, whom all the others copy
SIZES = [(300, 365, 50), (10_000, 365, 50), (100_000, 30, 200)]  # patients, days, ms for the list
MESSAGES = 4000
SENDERS = 4
PAGES = 15
SEEDS = 300
VERDICTS = "the list and /health warned", "the ward was down", "a restored gateway had forgotten it"


def copy_rows(database: sqlite3.Connection, table: str, source: str, **changed: str) -> None:
    names = [row[1] for row in database.execute(f"PRAGMA table_info({table})")]
    values = ", ".join(changed.get(name, f"t.{name}") for name in names)
    database.execute(f"INSERT OR IGNORE INTO {table} SELECT {values} FROM {source}")


def multiply(ward: Ward, patients: int, days: int) -> None:
    """By SQL, since posting ten million summaries would take hours."""
    with closing(sqlite3.connect(ward.database)) as database, database:
        database.execute("PRAGMA synchronous = OFF")
        newest = int(time.time() // SLOT_S) - 1
        database.execute("CREATE TEMP TABLE wanted (n)")
        database.executemany(
            "INSERT INTO wanted VALUES (?)", [(newest - n,) for n in range(3 * days)]
        )
        copy_rows(database, "slots", "wanted, slots t GROUP BY stretch, n", number="n")
        database.execute("DELETE FROM slots WHERE number NOT IN wanted")

        database.execute("CREATE TEMP TABLE copies (n INTEGER PRIMARY KEY, model)")
        copies = [(n + 1, n % MODELS + 1) for n in range(MODELS, patients)]
        database.executemany("INSERT INTO copies VALUES (?, ?)", copies)
        name = "'gw-' || n"
        of_patient = "copies CROSS JOIN {} t ON t.stretch = model"
        copy_rows(database, "gateways", of_patient.format("gateways"), id=name, stretch="n")
        by_id = "copies CROSS JOIN {} t ON t.id = model"
        label = "name || ' ' || n"
        copy_rows(database, "people", by_id.format("people"), id="n", stretch="n", name=label)
        source = by_id.format("stretches")
        copy_rows(database, "stretches", source, id="n", person="n", gateway=name)
        for table in "latest", "stamps", "slots", "events":
            copy_rows(database, table, of_patient.format(table), stretch="n")
        copy_rows(database, "concerns", of_patient.format("concerns"), stretch="n", is_gathered="0")


def pages_ms(visitor: Visitor, path: str, count: int = PAGES) -> list[float]:
    times_ms = []
    for _ in range(count):
        start_s = time.perf_counter()
        visitor.get(path)
        times_ms.append(1000 * (time.perf_counter() - start_s))
    return times_ms


def cpu_ms_since(ward: Ward, cpu_s: float) -> float:
    return 1000 * (usage_of(ward.process.pid).cpu_s - cpu_s)


def messages_a_second(ward: Ward, summary: Message) -> float:
    """A new slot's summary from gateways all over the database, each on a new connection."""
    gateways = ward.sql(
        "SELECT g.id, secret, monitoring_id FROM gateways g JOIN stretches p ON p.id = g.stretch "
        "ORDER BY p.id * 7919 % 10007"
    )

    def send(count: int) -> None:
        name, secret, monitoring_id = gateways[count % len(gateways)]
        gateway = Signer(ward, name, secret)
        slot = gateway.summary(hours_ago=-8 * (1 + count // len(gateways)))["data"]["slot"]
        gateway.send(
            {
                **summary,
                "id": str(uuid.uuid4()),
                "timestamp": iso(time.time()),
                "gateway": {**summary["gateway"], "id": name},
                "patient": {**summary["patient"], "monitoring_id": monitoring_id},
                "data": {**summary["data"], "slot": slot},
            }
        )

    ((before,),) = ward.sql("SELECT count(*) FROM slots")
    start_s = time.perf_counter()
    with ThreadPoolExecutor(SENDERS) as pool:
        list(pool.map(send, range(MESSAGES)))
    took_s = time.perf_counter() - start_s
    assert ward.sql("SELECT count(*) FROM slots") == [(before + MESSAGES,)]
    return MESSAGES / took_s


def measure(
    folder: Path, patients: int, days: int, list_ms: int, messages: list[Message]
) -> Iterator[Figure]:
    with Ward(folder, keep_backups=0) as ward:
        signers = {f"gw-{n:02}": ward.enrol(f"gw-{n:02}") for n in range(1, MODELS + 1)}
        for message in messages:
            signers[message["gateway"]["id"]].send(message)
    multiply(ward, patients, days)
    assert ward.sql("SELECT count(*) FROM slots") == [(patients * days * 3,)]
    size = f"{patients:,} with {days} days"
    ward.ctl("add-user", "nurse", "nurse")
    with ward:
        nurse = ward.sign_in()
        first_ms = pages_ms(nurse, "/patients", 1)[0]
        yield Figure(f"{size}: the first list after an upgrade", first_ms, "ms")
        assert f"among {patients}." in nurse.get("/patients").text
        cpu_s = usage_of(ward.process.pid).cpu_s
        times_ms = pages_ms(nurse, "/patients")
        yield Figure(f"{size}: the list", median(times_ms), "ms", list_ms)
        yield Figure(f"{size}: the slowest list", max(times_ms), "ms")
        yield Figure(f"{size}: its CPU time", cpu_ms_since(ward, cpu_s) / PAGES, "ms")
        yield Figure(f"{size}: a search", median(pages_ms(nurse, "/patients?q=oak")), "ms", 200)
        yield Figure(f"{size}: a patient's page", median(pages_ms(nurse, "/patients/1")), "ms")
        yield Figure(f"{size}: the audit", pages_ms(nurse, "/audit", 1)[0], "ms")
        summary = [message for message in messages if message["type"] == "slot_summary"][-1]
        cpu_s = usage_of(ward.process.pid).cpu_s
        yield Figure(f"{size}: messages taken", messages_a_second(ward, summary), "/s", least=200)
        yield Figure(f"{size}: CPU time of each", cpu_ms_since(ward, cpu_s) / MESSAGES, "ms")
        yield Figure(f"{size}: memory", usage_of(ward.process.pid).anonymous_mib, "MiB")
    yield Figure(f"{size}: database", ward.database.stat().st_size / MIB, "MiB")
    shutil.rmtree(folder)


def ward(folder: Path) -> Iterator[Figure]:
    """breathd-ward with simulated patients; pages are medians of 15"""
    messages = simulated_messages(MODELS)
    for patients, days, list_ms in SIZES:
        yield from measure(folder / str(patients), patients, days, list_ms, messages)


def ward_kills(folder: Path) -> Iterator[Figure]:
    """SIGKILL to breathd-ward, 200 times, while three gateways post and a nurse records calls"""
    for what, (answered, lost) in lost_in_kills(folder, kills=200).items():
        yield Figure(f"{what} answered", answered, "", least=200)
        yield Figure("of those, lost", lost, "", 0)


def tally_seed(models: Path, seed: int) -> Counter[str]:
    folder = models / f"seed-{seed}"
    try:
        return run_seed(folder, models, seed) + Counter(passed=1)
    except AssertionError as failure:
        print(f"  seed {seed} failed: {failure}", flush=True)
        return Counter()
    finally:
        shutil.rmtree(folder)


def ward_faults(folder: Path) -> Iterator[Figure]:
    """Two gateways, the ward and a mail server, under faults in random order"""
    with ProcessPoolExecutor() as pool:
        tally = sum(
            pool.map(partial(tally_seed, make_models(folder)), range(SEEDS)), Counter[str]()
        )
    yield Figure("seeds with no alert lost in silence", tally["passed"], "", least=SEEDS)
    yield Figure("faults", tally["faults"], "")
    yield Figure("alerts, each mailed in the end", tally["alerts"], "")
    for verdict in VERDICTS:
        yield Figure(f"looks at which {verdict}", tally[verdict], "")
