"""The published JSON Schema, made strict: tests allow no field that it does not describe."""

import json
from functools import cache
from typing import Any

from rigs.programs import ROOT

Message = dict[str, Any]

SCHEMA_PATH = ROOT / "docs/schema/message-v1.schema.json"


def _close(node: dict[str, Any]) -> dict[str, Any]:
    return {**node, "additionalProperties": False} if "required" in node else node


@cache
def _validator() -> Any:
    from jsonschema import Draft202012Validator  # slow to import, and many tests never need it

    schema = json.loads(SCHEMA_PATH.read_text(), object_hook=_close)
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def check_message(message: Message) -> None:
    _validator().validate(message)
