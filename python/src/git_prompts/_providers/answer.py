"""What a prompt asks the model to answer with, and how that answer is read."""

from __future__ import annotations

import re
from typing import Any
from urllib.parse import quote

from .._json import Map, map_in, parse_json, present, sketch
from .._text import trim
from ..errors import InvalidError, Problem

ASK_AGAIN = "ask the model again; if its answer was cut short, raise max_tokens"

_JSON_TYPES = {"str": "string", "float": "number", "bool": "boolean"}
_PROSE = ("description", "title", "$comment", "example", "examples")


def answer_of(outputs: list[Map], response_format: Map | None = None) -> tuple[Map | None, str | None]:
    """The answer's schema, unless it is plain text, and the one output that all of it stands for, if any."""
    kind = map_in(response_format).get("type")
    if response_format and kind == "json_schema":
        return response_format["json_schema"].get("schema"), None
    only = outputs[0] if len(outputs) == 1 else {}
    if not outputs or only.get("type") == "str":
        return ({"type": "object"}, None) if kind == "json_object" else (None, only.get("identifier"))
    if only.get("json_schema", {}).get("type") == "object":
        return only["json_schema"], only["identifier"]
    properties = {output["identifier"]: _schema_of(output) for output in outputs}
    return {
        "type": "object",
        "properties": properties,
        "required": list(properties),
        "additionalProperties": False,
    }, None


def format_of(outputs: list[Map]) -> Map | None:
    schema, _ = answer_of(outputs)
    # Strict mode takes only part of JSON Schema, so it is asked for only where the schema is all ours.
    strict = all(output["type"] != "json_schema" for output in outputs) or None
    return schema and {
        "type": "json_schema",
        "json_schema": present(name="outputs", strict=strict, schema=schema),
    }


def _schema_of(output: Map) -> Map:
    described = present(description=output.get("description") or None)
    if output["type"] != "json_schema":
        return {**described, "type": _JSON_TYPES[output["type"]]}
    step = quote(output["identifier"].replace("~", "~0").replace("/", "~1"), safe="!'()*")
    return {**described, **_rebased(output.get("json_schema", {}), f"#/properties/{step}")}


def _rebased(value: Any, root: str, key: str = "") -> Any:
    """A schema's `$ref`s start at its own root, which moves when it becomes a property of another."""
    if isinstance(value, dict):
        return {name: _rebased(child, root, name) for name, child in value.items()}
    if isinstance(value, list):
        return [_rebased(item, root) for item in value]
    is_local = key == "$ref" and isinstance(value, str) and (value == "#" or value.startswith("#/"))
    return root + value[1:] if is_local else value


def has_variables(value: Any) -> bool:
    """Whether a schema has one of Helicone's variables outside its prose. A property `title` is no prose."""
    if isinstance(value, dict):
        value = [child for key, child in value.items() if key not in _PROSE or isinstance(child, dict)]
    if isinstance(value, list):
        return any(map(has_variables, value))
    return isinstance(value, str) and bool(re.search(r"\{\{\s*hc\s*:", value))


def json_in(answer: str) -> Any:
    text = trim(answer)
    # Models that are not held to a schema like to put their JSON in a Markdown fence.
    fenced = re.fullmatch(r"(?is)```(?:json)?\r?\n(.*)```", text)
    try:
        return parse_json(fenced[1] if fenced else text)
    except ValueError:
        raise InvalidError(Problem(f"the answer is not JSON: {sketch(text, 80)}", ASK_AGAIN)) from None
