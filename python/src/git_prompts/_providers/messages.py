"""Fits a chat's messages, and the calls of tools in them, to what an API takes."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from .._json import UNDEFINED, Map, first_given, is_set, list_in, map_in, omit, parse_json, to_string
from .._messages import is_instruction, parts_of, text_of_part
from .._output import json_text
from .._text import trim
from .chat import Chat


def base64_in(url: Any) -> tuple[str, str] | None:
    """The media type and the data of a `data:` URL."""
    head = re.match("(?i)data:([^;,]+)[^,]*;base64,", url) if isinstance(url, str) else None
    return (head[1].lower().replace("image/jpg", "image/jpeg"), url[head.end() :]) if head else None


class ToolCall(NamedTuple):
    id: str
    name: str
    # What the model wrote: JSON for a function, and any text for a custom tool.
    text: str
    # For APIs whose tools take only objects. Text that is no JSON object stands under `input`.
    input: Map
    is_custom: bool
    written: Map


def tool_calls_of(message: Map) -> list[ToolCall]:
    return [_tool_call(map_in(written)) for written in list_in(message.get("tool_calls"))]


def _tool_call(written: Map) -> ToolCall:
    is_custom = isinstance(written.get("custom"), dict)
    fields = map_in(first_given(written.get("custom"), written.get("function"), written))
    given = first_given(fields.get("arguments"), fields.get("input"), fields.get("args"), {})
    text = given if isinstance(given, str) else json_text(given)
    try:
        parsed = None if is_custom else parse_json(text or "{}")
    except ValueError:
        parsed = None
    call_id, name = to_string(written.get("id", UNDEFINED)), to_string(fields.get("name", UNDEFINED))
    return ToolCall(
        call_id, name, text, parsed if isinstance(parsed, dict) else {"input": text}, is_custom, written
    )


def with_cache_mark(blocks: list[Map], mark: Any) -> list[Map]:
    return [*blocks[:-1], {**blocks[-1], "cache_control": mark}] if blocks and is_set(mark) else blocks


def drop_blanks(chat: Chat) -> None:
    """A blank part's cache mark moves to the part before it, where the cached text then ends."""
    messages: list[Map] = []
    for message in chat.messages:
        written, parts = parts_of(message), list[Map]()
        for part in written:
            if part.get("type") != "text" or trim(text_of_part(part)):
                parts.append(part)
            elif parts:
                parts = with_cache_mark(parts, part.get("cache_control"))
            else:
                messages = with_cache_mark(messages, part.get("cache_control"))
        if not parts and message["role"] != "tool" and not tool_calls_of(message):
            messages = with_cache_mark(messages, message.get("cache_control"))
        else:
            messages.append(message if len(parts) == len(written) else {**message, "content": parts or ""})
    chat.messages = messages


def move_media_to_user(chat: Chat, *other_roles: str) -> None:
    """Instructions and the other roles may hold only text. Their media go in a user's message after them."""
    messages: list[Map] = []
    media: list[Map] = []
    for message in chat.messages:
        # Nothing may come between the results of calls that were made together.
        if media and message["role"] != "tool" and not is_instruction(message):
            messages.append({"role": "user", "content": media})
            media = []
        parts = parts_of(message) if is_instruction(message) or message["role"] in other_roles else []
        moved = [part for part in parts if part.get("type") in ("image_url", "file", "input_audio")]
        media += moved
        messages.append(
            {**message, "content": [one for one in parts if one not in moved] or ""} if moved else message
        )
    chat.messages = [*messages, {"role": "user", "content": media}] if media else messages


def expect_turn(chat: Chat, api: str) -> None:
    """A caller may add turns to the request afterwards, so none is made up."""
    if all(map(is_instruction, chat.messages)) and not is_set(chat.parameters.get("messages")):
        hint = "add one to the prompt's file, or in code pass append=[message]"
        chat.warn("messages", f"the request has no user's message, which {api} needs", hint)


def drop_speakers(chat: Chat, api: str) -> None:
    unnamed = [one if one["role"] == "tool" else omit(one, "name") for one in chat.messages]
    if any("name" in one and one["role"] != "tool" for one in chat.messages):
        message = f"a message's name is left out, since {api} has no place for it"
        chat.warn("messages", message, "name the speaker in the message's text")
        chat.messages = unnamed


def limit_cache_marks(chat: Chat, most: int, api: str) -> None:
    """Keeps the first `most` of Anthropic's `cache_control` marks, in the order in which it reads them."""
    marks = int(most > 0 and is_set(chat.parameters.get("cache_control")))

    def limited(holder: Any) -> Any:
        nonlocal marks
        if not is_set(map_in(holder).get("cache_control")):
            return holder
        marks += 1
        return omit(holder, "cache_control") if marks > most else holder

    def within(holder: Map, key: str, change: Callable[[Any], Any]) -> Any:
        return limited({**holder, key: change(holder[key])} if key in holder else holder)

    def each(content: Any) -> Any:
        return list(map(limited, content)) if isinstance(content, list) else content

    chat.tools = [within(tool, "function", limited) for tool in chat.tools]
    chat.messages = [within(message, "content", each) for message in chat.messages]
    if marks > most:
        places = f"{marks - most} place{'s' if marks - most > 1 else ''}"
        taken = f"{most} at most" if most else "none"
        message = f"cache_control is left out in {places}, since {api} takes {taken}"
        chat.warn("messages", message, "remove it from the prompt's file or the history")


def warn_of_prefill(chat: Chat) -> None:
    message = f"the last message is the assistant's, which {chat.model} refuses"
    chat.warn("messages", message, "end with a user's message")
