"""Reads messages in the shape of chat completions."""

from __future__ import annotations

from typing import Any

from ._json import Map, first_given, to_string


def is_message(value: object) -> bool:
    return isinstance(value, dict) and isinstance(value.get("role"), str)


def is_instruction(message: Map) -> bool:
    return message.get("role") in ("system", "developer")


def parts_of(message: Map) -> list[Map]:
    """Earlier turns come from a model's answers, whose content is null beside tool calls."""
    content = message.get("content")
    if isinstance(content, list):
        return list(map(_standard_part, content))
    text = content or message.get("refusal")
    return [{"type": "text", "text": text}] if text else []


def _standard_part(part: Any) -> Map:
    if not isinstance(part, dict):
        return {"type": "text", "text": to_string(first_given(part, ""))}
    if part.get("type") == "refusal":
        return {"type": "text", "text": part.get("refusal") or ""}
    is_bare = part.get("type") == "image_url" and isinstance(part.get("image_url"), str)
    return {**part, "image_url": {"url": part["image_url"]}} if is_bare else part


def text_of_part(part: Map) -> str:
    return to_string(first_given(part.get("text"), ""))


def text_in(message: Map) -> str:
    content = message.get("content")
    return content if content and type(content) is str else "\n".join(map(text_of_part, parts_of(message)))
