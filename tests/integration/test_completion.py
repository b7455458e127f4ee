"""Bash completion, against the real breathctl."""

import pytest

from rigs.programs import BREATHCTL, ROOT, run

COMPLETE = """
source "$0"
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
_breathctl "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
echo "${COMPREPLY[*]}"
"""


@pytest.mark.parametrize(
    "typed, offered",
    [
        ("sens", "sensors"),
        ("calibrate v", "venturi"),
        ("calibrate belts --form", "--format"),
        ("sensors --", "--host --format"),
        ("sensors --format ", "text csv json"),
        ("sensors --format = j", "json"),
        ("inspect ", ""),
    ],
)
def test_completion(typed: str, offered: str) -> None:
    script = ROOT / "packaging/breathctl.bash"
    shown = run("bash", "-c", COMPLETE, script, BREATHCTL, *typed.split(" ")).stdout
    assert shown.strip() == offered
