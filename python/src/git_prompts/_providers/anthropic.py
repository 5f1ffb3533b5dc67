"""Requests for Anthropic's `messages.create`."""

from __future__ import annotations

from base64 import b64decode
from contextlib import suppress
from typing import Any

from .._json import Map, map_in, omit, present, to_string
from .._messages import is_instruction, parts_of
from .apis import TITLES
from .chat import Chat, as_arguments, described_schema, lacking
from .claude import fit_claude
from .claude_schema import claude_schema
from .messages import base64_in, tool_calls_of, with_cache_mark
from .spellings import TOKEN_LIMITS
from .tools import no_arguments, tool_name

# Keywords of every version of the SDK since 2025. The newest has none for `temperature` and its like.
_KEYWORDS = "model max_tokens messages system metadata stop_sequences stream thinking tool_choice tools"


def to_anthropic(chat: Chat) -> Map:
    if chat.token_limit() is None:
        raise lacking("max_tokens", f"{TITLES['anthropic']} needs max_tokens, and the prompt sets none")
    fit_claude(chat)
    system = [block for one in chat.messages if is_instruction(one) for block in _blocks(one)]
    turns = _turns([one for one in chat.messages if not is_instruction(one)])
    request = present(
        model=chat.model_name("anthropic"), system=system or None, messages=turns
    ) | settings_of(chat)
    if betas := request.pop("betas", None):
        request["extra_headers"] = {"anthropic-beta": to_string(betas)} | map_in(request.get("extra_headers"))
    return as_arguments(request, _KEYWORDS)


def settings_of(chat: Chat) -> Map:
    """All of a request but its model and messages, for a chat that fits Claude."""
    rest = omit(chat.parameters, *TOKEN_LIMITS, "stop")
    tools = [_tool(chat, tool) for tool in chat.tools]
    config = map_in(rest.pop("output_config", None)) | present(effort=rest.pop("reasoning_effort", None))
    if chat.format.get("type") == "json_schema":
        config["format"] = {"type": "json_schema", "schema": claude_schema(chat, described_schema(chat))}
    own = present(
        max_tokens=chat.token_limit(),
        stop_sequences=chat.stops(),
        tools=tools or None,
        tool_choice=_choice(rest.pop("tool_choice", None), rest.pop("parallel_tool_calls", None)),
        metadata=present(user_id=rest.pop("user", None)) or None,
        output_config=config or None,
    )
    return rest | own


def _turns(messages: list[Map]) -> list[Map]:
    """The results of calls that were made together must come in one turn, and before all else in it."""
    turns: list[Map] = []
    for message in messages:
        role = "user" if message["role"] == "tool" else message["role"]
        if not turns or turns[-1]["role"] != role:
            turns.append({"role": role, "content": []})
        turns[-1]["content"] += _blocks(message)
    for turn in turns:
        turn["content"].sort(key=lambda block: block.get("type") != "tool_result")
    return turns


def _blocks(message: Map) -> list[Map]:
    blocks = list(map(block_of, parts_of(message)))
    if message["role"] == "tool":
        blocks = [{"type": "tool_result", "tool_use_id": message.get("tool_call_id"), "content": blocks}]
    else:
        calls = tool_calls_of(message)
        blocks += [{"type": "tool_use", "id": one.id, "name": one.name, "input": one.input} for one in calls]
    return with_cache_mark(blocks, message.get("cache_control"))


def block_of(part: Map) -> Map:
    """A part that is not of chat completions is taken to be Anthropic's own."""
    rest = omit(part, "type", "image_url", "file")
    if part.get("type") == "image_url":
        return {"type": "image", "source": _source(map_in(part.get("image_url")).get("url")), **rest}
    if part.get("type") != "file" or "file" not in part:
        return part
    data, file_id = map(map_in(part["file"]).get, ("file_data", "file_id"))
    return {
        "type": "document",
        "source": {"type": "file", "file_id": file_id} if file_id else _source(data),
        **rest,
    }


def _source(url: Any) -> Map:
    inline = base64_in(url)
    if inline is None:
        return {"type": "url", "url": url}
    media_type, data = inline
    if media_type.startswith("text/"):
        with suppress(ValueError):
            text = b64decode(data + "=" * (-len(data) % 4), validate=True).decode("utf-8-sig", "replace")
            return {"type": "text", "media_type": "text/plain", "data": text}
    return {"type": "base64", "media_type": media_type, "data": data}


def _tool(chat: Chat, tool: Map) -> Map:
    if not isinstance(declared := tool.get("function"), dict):
        return tool
    schema = {"type": "object", **map_in(declared.get("parameters", no_arguments()))}
    if declared.get("strict"):
        schema = claude_schema(chat, schema, f"the tool {declared.get('name')}")
    return {**omit(declared, "parameters"), "input_schema": schema, **omit(tool, "type", "function")}


def _choice(choice: Any, parallel: Any) -> Any:
    translated = {"type": "any" if choice == "required" else choice} if isinstance(choice, str) else choice
    if (name := tool_name(choice)) is not None:
        translated = {"type": "tool", "name": name}
    if parallel is not False or choice == "none":
        return translated
    return {"type": "auto", **map_in(translated), "disable_parallel_tool_use": True}
