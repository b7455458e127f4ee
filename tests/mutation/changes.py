"""The deliberate faults that can be put into one C file: one for each constant and condition."""

import re
from dataclasses import dataclass
from typing import Iterator

SWAPS = {
    "<": ">=",
    "<=": ">",
    ">": "<=",
    ">=": "<",
    "==": "!=",
    "!=": "==",
    "&&": "||",
    "||": "&&",
    "!": "",
    "true": "false",
    "false": "true",
    "fmin": "fmax",
    "fmax": "fmin",
}

# A tuning constant grows by this factor, and so does any fraction. A whole number grows by one.
FACTOR = 1.25

TOKEN = re.compile(
    r"""(?P<skipped>
          /\*.*?\*/ | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])' | ^\#[^\n]*
        | \bassert\([^;]*; | \{0\} | \bchar\ \w+\[\d+\] | -> | << | >> )
      | (?P<number> \d+\.?\d*(?:e-?\d+)? )
      | \w+ | [<>=!]= | && | \|\| | [<>!]""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)


@dataclass
class Change:
    line: int
    old: str
    new: str
    text: str  # the whole file, changed


def changed_number(number: str, line: str) -> str:
    is_tuning = line.startswith("static const double")
    if float(number) and (is_tuning or not number.isdigit()):
        return repr(float(number) * FACTOR)
    return str(int(float(number)) + 1)


def changes_of(text: str) -> Iterator[Change]:
    lines = text.splitlines()
    for token in TOKEN.finditer(text):
        old, line = token[0], text.count("\n", 0, token.start())
        new = changed_number(old, lines[line]) if token["number"] else SWAPS.get(old)
        if new is not None:
            yield Change(line + 1, old, new, text[: token.start()] + new + text[token.end() :])
