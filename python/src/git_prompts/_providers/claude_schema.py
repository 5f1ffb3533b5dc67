"""The part of JSON Schema that Anthropic holds a model to."""

from __future__ import annotations

from typing import Any

from .._json import Map, is_number, is_set, map_in, omit, present, to_string
from .._output import json_text
from .chat import Chat

_FORMATS = ("date-time", "time", "date", "duration", "email", "hostname", "uri", "ipv4", "ipv6", "uuid")


def claude_schema(chat: Chat, schema: Any, path: str = "the schema") -> Map:
    """Objects are closed, and every other constraint is told to the model in the description."""
    keywords = omit(map_in(schema), "$schema", "description")
    composition = next(
        (key for key in ("anyOf", "oneOf", "allOf") if isinstance(keywords.get(key), list)), None
    )
    kind = _type_of(keywords, is_composed=composition is not None)
    kinds = kind if isinstance(kind, list) else [kind]
    kept: Map = {}
    told = []

    def each(children: Any) -> Map:
        return {name: claude_schema(chat, child, name) for name, child in map_in(children).items()}

    for key, value in keywords.items():
        if key in ("$defs", "definitions"):
            kept[key] = each(value)
        elif key == "$ref":
            kept[key] = value
        elif "$ref" in keywords or key == "type":
            continue
        elif key == composition:
            kept["anyOf" if key == "oneOf" else key] = [claude_schema(chat, one, path) for one in value]
        elif key == "properties" and "object" in kinds:
            kept[key] = each(value)
        elif key == "items" and kind == "array" and isinstance(value, dict):
            kept[key] = claude_schema(chat, value, path)
        elif _is_taken(key, value, kinds):
            kept[key] = value
        elif key != "additionalProperties" or "object" not in kinds:
            told.append(f"{key}: {json_text(value)}")

    is_shaped = any(key in kept for key in ("$ref", "anyOf", "allOf", "enum", "const"))
    if not is_shaped and kind is None:
        chat.warn(
            "response_format",
            f"{path} has no type, so Claude can give no list or map there",
            "give it a type",
        )
        kept["anyOf"] = [{"type": scalar} for scalar in ("string", "number", "boolean", "null")]
    if "object" in kinds and "$ref" not in keywords:
        if "properties" not in keywords and not is_shaped:
            message = f"{path} is a map with no properties, which Claude always leaves empty"
            chat.warn("response_format", message, "name its properties, or use a list")
        kept |= {"properties": kept.get("properties", {}), "additionalProperties": False}
    texts = (map_in(schema).get("description"), told and f"{{{', '.join(told)}}}")
    description = "\n\n".join(to_string(text) for text in texts if text)
    return present(type=None if is_shaped else kind, description=description or None) | kept


def _type_of(schema: Map, is_composed: bool) -> Any:
    """The type as it is written or implied, where its keywords are taken."""
    implied = (
        "object" if is_set(schema.get("properties")) else "array" if is_set(schema.get("items")) else None
    )
    kind = schema.get("type", None if is_composed else implied)
    has_literals = any(key in schema and _is_taken(key, schema[key], []) for key in ("enum", "const"))
    return None if has_literals or (is_composed and isinstance(kind, list)) else kind


def _is_taken(key: str, value: Any, kinds: list[Any]) -> bool:
    if key in ("enum", "const"):
        choices = value if key == "enum" else [value]
        return (
            isinstance(choices, list)
            and choices != []
            and not any(isinstance(one, list | dict) for one in choices)
        )
    if key == "format":
        return "string" in kinds and value in _FORMATS
    if key == "minItems":
        return "array" in kinds and is_number(value) and value in (0, 1)
    return key == "title" or (key == "required" and "object" in kinds)
