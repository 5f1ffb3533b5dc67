"""What Anthropic's API and models refuse."""

from __future__ import annotations

import re
from typing import Any

from .._json import UNDEFINED, first_given, is_set, list_in, map_in, omit, present, to_number, to_string
from .._messages import is_instruction, parts_of
from .._text import SPACE, list_of, trim
from .apis import TITLES, claude_generation
from .chat import Chat
from .messages import (
    drop_blanks,
    drop_speakers,
    expect_turn,
    limit_cache_marks,
    move_media_to_user,
    warn_of_prefill,
)
from .openai import is_neutral
from .tools import (
    custom_tools_as_functions,
    drop_idle_tool_settings,
    functions_as_tools,
    keep_tools_of,
    simplify_choice,
)

_API = TITLES["anthropic"]


def fit_claude(chat: Chat) -> None:
    functions_as_tools(chat)
    _user_as_only_metadata(chat)
    chat.keep_parameters_of("anthropic")
    keep_tools_of(chat, "anthropic", _API)
    custom_tools_as_functions(chat)
    simplify_choice(chat)
    _fit_thinking(chat)
    _put_forced_tool_first(chat)
    _fit_sampling(chat)
    _fit_effort(chat)
    _drop_blank_stops(chat)
    if (tier := chat.parameters.get("service_tier", "auto")) not in ("auto", "standard_only"):
        chat.leave_out(["service_tier"], f"{_API} has no tier {to_string(tier)}")
    if chat.format.get("type") == "json_object":
        message = f"the format json_object is left out, since {_API} takes JSON only with a schema"
        chat.warn("response_format", message, "give a schema, or ask for JSON in the text")
        chat.format = {}
    move_media_to_user(chat)
    drop_blanks(chat)
    drop_speakers(chat, _API)
    _simplify_call_ids(chat)
    _trim_prefill(chat)
    limit_cache_marks(chat, 4, _API)
    drop_idle_tool_settings(chat)
    expect_turn(chat, _API)


def _user_as_only_metadata(chat: Chat) -> None:
    metadata = map_in(chat.parameters.pop("metadata", None))
    if extra := [f"metadata.{key}" for key in omit(metadata, "user_id", "userId")]:
        message = f"{_API} takes nothing in metadata but user_id, so {list_of(extra)} cannot be sent"
        chat.warn("metadata", message, "keep such facts in a trace's attributes")
    given = [chat.parameters.pop(key, None) for key in ("user", "safety_identifier")]
    chat.parameters |= present(user=first_given(*given, metadata.get("user_id"), metadata.get("userId")))


def _thinking_type(chat: Chat) -> Any:
    return map_in(chat.parameters.get("thinking")).get("type")


def _fit_thinking(chat: Chat) -> None:
    if _thinking_type(chat) != "enabled":
        return
    thinking, limit = chat.parameters["thinking"], first_given(chat.token_limit(), UNDEFINED)
    budget = thinking.get("budget_tokens", thinking.get("budgetTokens"))
    rest = omit(thinking, "type", "budget_tokens", "budgetTokens")
    if claude_generation(chat.model) >= 4.7:
        chat.adjust("thinking", {**rest, "type": "adaptive"}, f"{chat.model} takes no budget")
    # Between calls of tools a budget may be for several answers, and so be above the limit of one.
    elif not chat.tools and budget is not None and to_number(budget) >= to_number(limit):
        chat.leave_out(["thinking"], "its budget is not below max_tokens")
    else:
        chat.parameters["thinking"] = present(type="enabled", budget_tokens=budget) | rest


def _put_forced_tool_first(chat: Chat) -> None:
    """The caller counts on the call of a tool that is forced, so the choice itself is never loosened."""
    if chat.parameters.get("tool_choice", "auto") in ("auto", "none"):
        return
    if claude_generation(chat.model) > 5 and "haiku" not in chat.model:
        hint = "ask for the tool in the text, or give the answer a schema"
        chat.warn("tool_choice", f"tool_choice forces a tool, which {chat.model} refuses", hint)
    if _thinking_type(chat) == "enabled":
        chat.leave_out(["thinking"], "tool_choice forces a tool")


def _fit_sampling(chat: Chat) -> None:
    generation = claude_generation(chat.model)
    if generation >= 4.7:
        chat.leave_out(["temperature", "top_p", "top_k"], f"{chat.model} takes no such setting")
    elif _thinking_type(chat) not in (None, "disabled"):
        chat.leave_out([*([] if is_neutral(chat) else ["temperature"]), "top_p", "top_k"], "thinking is on")
    elif "temperature" in chat.parameters:
        if generation >= 4.1:
            chat.leave_out(["top_p"], f"{chat.model} takes either it or temperature")
        if to_number(chat.parameters["temperature"]) > 1:
            chat.adjust("temperature", 1, f"{_API} takes no more")


def _fit_effort(chat: Chat) -> None:
    if claude_generation(chat.model) < (4.5 if "opus" in chat.model else 4.6):
        chat.leave_out(["reasoning_effort"], f"{chat.model} takes no effort")
    elif chat.parameters.get("reasoning_effort") in ("none", "minimal"):
        chat.adjust("reasoning_effort", "low", f"{_API} takes no less")


def _drop_blank_stops(chat: Chat) -> None:
    written, reason = chat.stops() or [], f"{_API} takes none of white space alone"
    stops = [stop for stop in written if trim(to_string(stop))]
    if stops and stops != written:
        chat.adjust("stop", stops, reason)
    elif stops != written:
        chat.leave_out(["stop"], reason)


def _simplify_call_ids(chat: Chat) -> None:
    """Other providers put such as `:` and `.` in the id of a call."""

    def simple(call_id: Any) -> str:
        return re.sub("[^A-Za-z0-9_-]", lambda sign: f"_{ord(sign[0])}", to_string(call_id))

    for at, message in enumerate(chat.messages):
        calls = [
            {**call, "id": simple(call.get("id", UNDEFINED))}
            for call in map(map_in, list_in(message.get("tool_calls")))
        ]
        answered = simple(message["tool_call_id"]) if message.get("tool_call_id") else None
        changed = present(
            tool_calls=calls if is_set(message.get("tool_calls")) else None, tool_call_id=answered
        )
        chat.messages[at] = omit(message, "tool_calls", "tool_call_id") | changed


def _trim_prefill(chat: Chat) -> None:
    """A last message of the assistant's is the start of its answer, which may not end in white space."""
    at = max((at for at, one in enumerate(chat.messages) if not is_instruction(one)), default=None)
    if at is None or chat.messages[at]["role"] != "assistant" or "tool_calls" in chat.messages[at]:
        return
    *earlier, last = parts_of(chat.messages[at]) or [{}]
    if not isinstance(last.get("text"), str):
        return
    if claude_generation(chat.model) >= 4.6:
        warn_of_prefill(chat)
    chat.messages[at] = {
        **chat.messages[at],
        "content": [*earlier, {**last, "text": last["text"].rstrip(SPACE)}],
    }
