"""Runs the topics, or those that are named, and compares their tables with docs/figures.md.

A topic is TOPIC.c or TOPIC.py in this folder. It prints Markdown tables, from fixed seeds. Each
table is found in the page by its header row. Any other table there must name its source just above.
"""

import argparse
import difflib
import re
import subprocess
import sys
from pathlib import Path

from rigs.programs import BUILD, ROOT

PAGE = ROOT / "docs/figures.md"
FOLDER = Path(__file__).parent
SOURCES = sorted([*FOLDER.glob("*.c"), *FOLDER.glob("*.py")])
TOPICS = {file.stem: file for file in SOURCES if file.stem not in ("accuracy", "topic")}


def tables_in(text: str) -> dict[str, str]:
    """By their header rows."""
    tables = re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE)
    return {table.splitlines()[0]: table for table in tables}


def measure(topic: str) -> dict[str, str]:
    source = TOPICS[topic]
    program = BUILD / "tests/accuracy" / topic
    command = [sys.executable, str(source)] if source.suffix == ".py" else [str(program)]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    tables = tables_in(done.stdout)
    if done.returncode or not tables:
        sys.exit(f"{done.stdout}The topic {topic} failed, with status {done.returncode}.")
    return tables


def reconcile(header: str, table: str, update: bool) -> bool:
    """Whether the page has this table, or has been given it."""
    page = PAGE.read_text()
    stated = tables_in(page).get(header)
    if stated is None:
        print(f"{PAGE.name} has no table with this header row.\n")
        return False
    if update:
        PAGE.write_text(page.replace(stated, table))
    elif stated != table:
        changes = difflib.ndiff(stated.splitlines(), table.splitlines())
        print(f"{PAGE.name} (-) differs from what was measured (+):")
        print(*(line for line in changes if line[0] in "+-"), "", sep="\n")
    return update or stated == table


def without_source(measured: set[str]) -> list[str]:
    """The header rows of tables that no topic, benchmark or scoring job accounts for."""
    paragraphs = PAGE.read_text().split("\n\n")
    return [
        header
        for above, paragraph in zip(paragraphs, paragraphs[1:])
        for header in tables_in(paragraph + "\n")
        if header not in measured and not re.search(r"`(score|\./run bench)\b", above)
    ]


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run accuracy")
    parser.add_argument("--update", action="store_true", help="write the tables into the page")
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(TOPICS))
    arguments = parser.parse_args()
    if set(arguments.topics) - set(TOPICS):
        parser.error(f"the topics are: {', '.join(TOPICS)}")

    differing, measured = 0, set()
    for topic in arguments.topics or TOPICS:
        print(f"{topic}:\n", flush=True)
        for header, table in measure(topic).items():
            print(table)
            measured.add(header)
            differing += not reconcile(header, table, arguments.update)
    if not arguments.topics:
        for header in without_source(measured):
            print(f"No topic makes this table: {header}")
            differing += 1
    print(f"Tables that differ: {differing}" if differing else f"{PAGE.name} agrees")
    return int(differing > 0)


if __name__ == "__main__":
    sys.exit(main())
