"""Changes each constant and condition of trend/ in turn, and counts what its unit tests catch.

It works on a copy of the sources. Only the files that a change reaches are compiled again, without
optimisation, and the tests stop at the first that fails. A crash or a hang counts as caught.
"""

import argparse
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

from changes import changes_of

ROOT = Path(__file__).resolve().parents[2]
TARGET_PERCENT = 90
CPU_LIMIT_S = 5
COMPILER = ["gcc", "-std=c11", "-D_GNU_SOURCE", "-O0", "-w", "-pipe", "-I."]
FOLDERS = "base", "trend", "report", "tests/support", "tests/unit"


@cache
def includes_of(name: str) -> frozenset[str]:
    """The file itself, and the project's headers that it includes at any depth."""
    text = (ROOT / name).read_text() if (ROOT / name).exists() else ""
    headers = re.findall(r'^#include "(.+)"', text, re.MULTILINE)
    return frozenset([name]).union(*map(includes_of, headers))


@cache
def sources_of(test: str) -> frozenset[str]:
    """The C files that a test program is made of: one for each header that any of them includes."""
    sources, waiting = set(), [test, "tests/support/main.c"]
    while waiting:
        source = waiting.pop()
        if source not in sources and (ROOT / source).exists():
            sources.add(source)
            waiting += [header[:-1] + "c" for header in includes_of(source)]
    return frozenset(sources)


def unit_tests() -> list[str]:
    """Those that use trend/, and no part of the product that needs a library."""
    tests = sorted(str(path.relative_to(ROOT)) for path in ROOT.glob("tests/unit/test_*.c"))
    return [
        test
        for test in tests
        if any(source.startswith("trend/") for source in sources_of(test))
        and all(source.startswith(FOLDERS) for source in sources_of(test))
    ]


def limit_resources() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_LIMIT_S, CPU_LIMIT_S))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


class Copy:
    """The sources in a folder of their own, with the object files of the unchanged ones."""

    def __init__(self, folder: Path):
        self.folder = folder
        self.libraries = subprocess.check_output(["pkgconf", "--libs", "check"], text=True).split()

    def compile(self, source: str, ending: str) -> bool:
        command = [*COMPILER, "-c", source, "-o", source + ending]
        return subprocess.run(command, cwd=self.folder, capture_output=True).returncode == 0

    def passes(self, test: str, changed: set[str]) -> bool:
        objects = [s + (".changed.o" if s in changed else ".o") for s in sorted(sources_of(test))]
        link = ["gcc", *objects, *self.libraries, "-lm", "-o", "test"]
        subprocess.run(link, cwd=self.folder, check=True)
        done = subprocess.run(
            ["./test"],
            cwd=self.folder,
            env={**os.environ, "CK_FORK": "no"},
            capture_output=True,
            preexec_fn=limit_resources,
        )
        return done.returncode == 0

    def is_caught(self, name: str, tests: list[str]) -> bool | None:
        """None if the change does not compile. The test that catches it moves to the front."""
        changed: set[str] = set()
        for test in tests:
            for source in sources_of(test) - changed:
                if name in includes_of(source):
                    if not self.compile(source, ".changed.o"):
                        return None
                    changed.add(source)
            if changed & sources_of(test) and not self.passes(test, changed):
                tests.insert(0, tests.pop(tests.index(test)))
                return True
        return False


def prepare(folder: Path) -> None:
    for part in FOLDERS:
        shutil.copytree(ROOT / part, folder / part)
    copy = Copy(folder)
    for source in frozenset().union(*map(sources_of, unit_tests())):
        if not copy.compile(source, ".o"):
            sys.exit(f"{source} does not compile")
    for test in unit_tests():
        if not copy.passes(test, set()):
            sys.exit(f"{test} fails, or takes over {CPU_LIMIT_S} s, before anything is changed")


def mutate_file(prepared: Path, name: str) -> tuple[int, list[str]]:
    """How many changes were tried, and a line for each that no test caught."""
    text, tests = (prepared / name).read_text(), unit_tests()
    tried, missed = 0, []
    with tempfile.TemporaryDirectory() as work:
        copy = Copy(shutil.copytree(prepared, Path(work) / "copy"))
        for change in changes_of(text):
            (copy.folder / name).write_text(change.text)
            caught = copy.is_caught(name, tests)
            tried += caught is not None
            if caught is False:
                line = text.splitlines()[change.line - 1].strip()
                missed.append(f"  {name}:{change.line}: '{change.old}' to '{change.new}': {line}")
    return tried, missed


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run mutate", description=__doc__)
    parser.add_argument("files", nargs="*", help="under trend/; all of them by default")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="files at a time")
    options = parser.parse_args()
    known = sorted(f"trend/{path.name}" for path in ROOT.glob("trend/*.[ch]"))
    names = options.files or known
    if set(names) - set(known):
        parser.error(f"not a source file under trend/: {min(set(names) - set(known))}")
    total = caught = 0
    with tempfile.TemporaryDirectory() as work, ProcessPoolExecutor(options.jobs) as pool:
        prepare(Path(work))
        results = pool.map(mutate_file, [Path(work)] * len(names), names)
        for name, (tried, missed) in zip(names, results):
            total, caught = total + tried, caught + tried - len(missed)
            if tried:
                print(f"{name}: {tried - len(missed)} of {tried}", *missed, sep="\n", flush=True)
    percent = 100 * caught / total if total else 0
    print(f"Caught {caught} of {total} changes, {percent:.1f}%. The target is {TARGET_PERCENT}%.")
    return percent < TARGET_PERCENT


if __name__ == "__main__":
    sys.exit(main())
