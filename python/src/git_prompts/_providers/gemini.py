"""Requests for `models.generate_content` of google-genai, and what Gemini refuses."""

from __future__ import annotations

import re
from typing import Any

from .._json import Map, first_given, is_set, list_in, map_in, omit, present, to_string
from .._messages import is_instruction, parts_of, text_in
from .apis import GOOGLE, PARAMETERS, TITLES, gemini_generation, is_on_vertex
from .chat import Chat, described_schema
from .messages import (
    ToolCall,
    base64_in,
    drop_blanks,
    drop_speakers,
    expect_turn,
    limit_cache_marks,
    move_media_to_user,
    tool_calls_of,
    warn_of_prefill,
)
from .spellings import TOKEN_LIMITS, snake_case
from .tools import (
    custom_tools_as_functions,
    drop_idle_tool_settings,
    functions_as_tools,
    keep_tools_of,
    simplify_choice,
    tool_name,
)

_API = TITLES["gemini"]
# Gemini 2.5 takes a number of tokens where later models take a level.
_BUDGETS = {"none": 0, "minimal": 1024, "low": 1024, "medium": 8192, "high": 24_576}
_NEAREST_LEVELS = {"none": "minimal", "xhigh": "high", "max": "high"}
_MEDIA_TYPES = {one: f"image/{one}" for one in ("png", "webp", "gif", "heic", "heif")} | {
    "pdf": "application/pdf"
}
# Keys whose maps hold the user's own names.
_DATA = ("labels", "metadata", "headers", "http_options")
# Gemini 3 refuses a call in the history that it has not signed, unless the call has this in its place.
_UNSIGNED = "skip_thought_signature_validator"


def to_gemini(chat: Chat) -> Map:
    fit_gemini(chat)
    # The SDK refuses a setting that it does not know.
    unknown = [name for name in chat.parameters if snake_case(name) not in PARAMETERS["gemini"]]
    chat.leave_out(unknown, f"{_API} has no such setting")
    drop_idle_tool_settings(chat)
    expect_turn(chat, _API)
    instructions = [part_of(part) for one in chat.messages if is_instruction(one) for part in parts_of(one)]
    config = present(system_instruction={"parts": instructions} if instructions else None) | config_of(chat)
    return {"model": chat.model_name(*GOOGLE), "contents": _contents(chat), "config": config}


def fit_gemini(chat: Chat) -> None:
    functions_as_tools(chat)
    chat.keep_parameters_of("gemini")
    keep_tools_of(chat, "google", _API)
    custom_tools_as_functions(chat)
    simplify_choice(chat)
    _fit_effort(chat)
    if gemini_generation(chat.model) >= 2.5 and not is_on_vertex(chat.model):
        chat.leave_out(["frequency_penalty", "presence_penalty"], f"{chat.model} takes no penalty")
    if (tier := to_string(chat.parameters.get("service_tier", "standard"))) not in (
        "standard",
        "flex",
        "priority",
    ):
        chat.leave_out(["service_tier"], f"{_API} has no tier {tier}")
    chat.limit_stops(5)
    limit_cache_marks(chat, 0, _API)
    move_media_to_user(chat, "tool")
    drop_blanks(chat)
    drop_speakers(chat, _API)
    roles = [one["role"] for one in chat.messages if not is_instruction(one)]
    if roles[-1:] == ["assistant"] and _refuses_prefill(chat.model):
        warn_of_prefill(chat)


def _refuses_prefill(model: str) -> bool:
    """Outside Vertex, later models serve the names of 2.5 Flash and Pro."""
    if gemini_generation(model) >= 3.6 or "gemini-3.5-flash-lite" in model:
        return True
    return model.endswith(("gemini-2.5-flash", "gemini-2.5-pro")) and not is_on_vertex(model)


def _fit_effort(chat: Chat) -> None:
    """The effort takes the place of a budget beside it, since the API refuses the two together."""
    model, generation = chat.model, gemini_generation(chat.model)
    if generation < 2.5:
        chat.leave_out(["reasoning_effort"], f"{model} does not think")
    if "reasoning_effort" not in chat.parameters:
        return
    asked = to_string(chat.parameters["reasoning_effort"])
    if "-pro" in model and (asked == "none" or (asked == "minimal" and generation != 2.5)):
        chat.adjust("reasoning_effort", "low", f"{model} has no level {asked}")
    elif asked in _NEAREST_LEVELS and not (generation == 2.5 and asked == "none"):
        chat.adjust("reasoning_effort", _NEAREST_LEVELS[asked], f"{model} has no level {asked}")
    effort = to_string(chat.parameters.pop("reasoning_effort"))
    name = next((key for key in chat.parameters if snake_case(key) == "thinking_config"), "thinking_config")
    rest = omit(_in_snake_case(map_in(chat.parameters.get(name))), "thinking_budget")
    takes_budget = generation == 2.5 and effort in _BUDGETS
    chat.parameters[name] = rest | (
        {"thinking_budget": _BUDGETS[effort]} if takes_budget else {"thinking_level": effort}
    )


def _in_snake_case(value: Any) -> Any:
    if isinstance(value, dict):
        renamed = {snake_case(key): child for key, child in value.items()}
        return {key: child if key in _DATA else _in_snake_case(child) for key, child in renamed.items()}
    return list(map(_in_snake_case, value)) if isinstance(value, list) else value


def _upper(word: Any) -> str:
    return to_string(word).upper()


def config_of(chat: Chat) -> Map:
    """All of `config` but the instructions, for a chat that fits Gemini."""
    moved = ("n", "logprobs", "top_logprobs", "modalities", "tool_choice")
    count, logprobs, top_logprobs, modalities, choice = map(chat.parameters.get, moved)
    config: Map = _in_snake_case(omit(chat.parameters, *TOKEN_LIMITS, "stop", *moved))
    if level := map_in(config.get("thinking_config")).get("thinking_level"):
        config["thinking_config"]["thinking_level"] = _upper(level)
    if is_set(choice):
        config["tool_config"] = map_in(config.get("tool_config")) | {
            "function_calling_config": _choice(choice)
        }
    if chat.format and chat.format.get("type") != "text":
        config["response_mime_type"] = "application/json"
    return config | present(
        max_output_tokens=chat.token_limit(),
        stop_sequences=chat.stops(),
        candidate_count=count,
        response_logprobs=logprobs if top_logprobs is None else True,
        logprobs=top_logprobs,
        response_modalities=modalities and list(map(_upper, list_in(modalities))),
        response_json_schema=described_schema(chat) if chat.format.get("type") == "json_schema" else None,
        tools=_tools(chat.tools) or None,
    )


def _contents(chat: Chat) -> list[Map]:
    """The results of calls that were made together must come in one turn, with nothing else in it."""
    turns: list[Map] = []
    names: dict[Any, str] = {}
    previous_role = None
    for message in (one for one in chat.messages if not is_instruction(one)):
        role, calls = message["role"], tool_calls_of(message)
        names |= {call.id: call.name for call in calls}
        if role != previous_role:
            turns.append({"role": "model" if role == "assistant" else "user", "parts": []})
        if role == "tool":
            turns[-1]["parts"].append(_result(chat, message, names))
        else:
            turns[-1]["parts"] += map(part_of, parts_of(message))
            turns[-1]["parts"] += [_call(chat, call, is_first=at == 0) for at, call in enumerate(calls)]
        previous_role = role
    return turns


def _call(chat: Chat, call: ToolCall, is_first: bool) -> Map:
    signature = map_in(map_in(call.written.get("extra_content")).get("google")).get("thought_signature")
    stand_in = _UNSIGNED if is_first and not gemini_generation(chat.model) < 3 else None
    fields = present(id=None if is_on_vertex(chat.model) else call.id, name=call.name, args=call.input)
    return present(function_call=fields, thought_signature=first_given(signature, stand_in))


def _result(chat: Chat, message: Map, names: dict[Any, str]) -> Map:
    call_id = message.get("tool_call_id")
    name = names.get(call_id, message.get("name"))
    if name is None and call_id is not None:
        hint = "keep the assistant's message with the call in the history"
        chat.warn("messages", f"the result of {call_id} has no call before it", hint)
    fields = present(id=None if is_on_vertex(chat.model) else call_id, name=first_given(name, "unknown"))
    return {"function_response": {**fields, "response": {"output": text_in(message)}}}


def part_of(part: Map) -> Map:
    """A part that is not of chat completions is taken to be Gemini's own."""
    kind = part.get("type")
    fields = map_in(part.get(to_string(kind)))
    if kind == "image_url":
        return _media(fields.get("url"), "image/jpeg")
    if kind == "file":
        return _media(first_given(fields.get("file_data"), fields.get("file_id")), "application/pdf")
    if kind == "input_audio":
        return {"inline_data": {"mime_type": f"audio/{fields.get('format')}", "data": fields.get("data")}}
    return omit(part, "type")


def _media(url: Any, likely_type: str) -> Map:
    if inline := base64_in(url):
        return {"inline_data": {"mime_type": inline[0], "data": inline[1]}}
    extension = re.search(r"(?a)\.(\w+)(?:[?#]|$)", str(url))
    media_type = _MEDIA_TYPES.get(extension[1].lower(), likely_type) if extension else likely_type
    return {"file_data": {"mime_type": media_type, "file_uri": url}}


def _tools(tools: list[Map]) -> list[Map]:
    declared = [
        omit(function, "strict", "parameters") | present(parameters_json_schema=function.get("parameters"))
        for tool in tools
        if isinstance(function := tool.get("function"), dict)
    ]
    hosted = [_in_snake_case(tool) for tool in tools if "function" not in tool]
    return [{"function_declarations": declared}, *hosted] if declared else hosted


def _choice(choice: Any) -> Map:
    if (name := tool_name(choice)) is not None:
        return {"mode": "ANY", "allowed_function_names": [name]}
    return {"mode": "ANY" if choice == "required" else _upper(choice)}
