"""Requests for OpenAI's Responses API."""

from __future__ import annotations

from typing import Any

from .._json import UNDEFINED, Map, is_set, list_in, map_in, omit, present, to_number
from .._messages import parts_of, text_in
from .apis import TITLES
from .chat import Chat, as_arguments
from .messages import drop_speakers, limit_cache_marks, move_media_to_user, tool_calls_of
from .openai import fit_gpt
from .spellings import TOKEN_LIMITS
from .tools import functions_as_tools, keep_tools_of, no_arguments, tool_name

_API = TITLES["responses"]
_LEAST_TOKENS = 16
_LOGPROBS = "message.output_text.logprobs"
# Keywords that the SDK has had since this API came.
_KEYWORDS = """model input include instructions max_output_tokens metadata parallel_tool_calls
    previous_response_id reasoning store stream temperature text tool_choice tools top_p truncation user"""


def to_responses(chat: Chat) -> Map:
    functions_as_tools(chat)
    chat.keep_parameters_of("responses")
    keep_tools_of(chat, "openai", _API)
    fit_gpt(chat)
    limit = "max_completion_tokens" if "max_completion_tokens" in chat.parameters else "max_tokens"
    if to_number(chat.parameters.get(limit, UNDEFINED)) < _LEAST_TOKENS:
        chat.adjust(limit, _LEAST_TOKENS, f"{_API} takes no less")
    limit_cache_marks(chat, 0, _API)
    move_media_to_user(chat, "assistant")
    drop_speakers(chat, _API)

    rest = omit(chat.parameters, *TOKEN_LIMITS)
    if is_set(rest.pop("logprobs", None)) and _LOGPROBS not in (included := list_in(rest.get("include"))):
        rest["include"] = [*included, _LOGPROBS]
    reasoning = map_in(rest.pop("reasoning", None)) | present(effort=rest.pop("reasoning_effort", None))
    text = map_in(rest.pop("text", None)) | present(
        verbosity=rest.pop("verbosity", None), format=_format(chat)
    )
    request = {"model": chat.model_name("openai"), "input": _items(chat.messages), **rest} | present(
        max_output_tokens=chat.token_limit(),
        reasoning=reasoning or None,
        text=text or None,
        tools=list(map(_tool, chat.tools)) or None,
        tool_choice=_choice(rest.get("tool_choice")),
    )
    return as_arguments(request, _KEYWORDS)


def _items(messages: list[Map]) -> list[Map]:
    """A call and its result are items of their own, beside the messages."""
    items: list[Map] = []
    custom_calls = []
    for message in messages:
        role, call_id = message["role"], message.get("tool_call_id")
        if role == "tool":
            kind = "custom_tool_call_output" if call_id in custom_calls else "function_call_output"
            items.append({"type": kind, "call_id": call_id, "output": _content(message)})
        elif role != "assistant":
            items.append({"role": role, "content": _content(message)})
        else:
            items += [{"role": role, "content": text}] if (text := text_in(message)) else []
            for call in tool_calls_of(message):
                kind, key = (
                    ("custom_tool_call", "input") if call.is_custom else ("function_call", "arguments")
                )
                items.append({"type": kind, "call_id": call.id, "name": call.name, key: call.text})
                custom_calls += [call.id] if call.is_custom else []
    return items


def _content(message: Map) -> Any:
    return (
        list(map(_part, parts_of(message))) if isinstance(message.get("content"), list) else text_in(message)
    )


def _part(part: Map) -> Map:
    """A part that is not of chat completions is taken to be of this API."""
    kind, rest = part.get("type"), omit(part, "type", "image_url", "file")
    if kind == "text":
        return {"type": "input_text", **rest}
    if kind == "file":
        return {"type": "input_file", **map_in(part.get("file")), **rest}
    if kind != "image_url":
        return part
    image = map_in(part.get("image_url"))
    return {
        "type": "input_image",
        "image_url": image.get("url"),
        "detail": image.get("detail", "auto"),
        **rest,
    }


def _tool(tool: Map) -> Map:
    rest = omit(tool, "function", "custom")
    if isinstance(tool.get("function"), dict):
        # This API is strict unless told otherwise, and chat completions is not.
        return {**rest, "parameters": no_arguments(), "strict": False, **tool["function"]}
    if not isinstance(custom := tool.get("custom"), dict):
        return tool
    written = map_in(custom.get("format"))
    flat = omit(written, "grammar") | map_in(written["grammar"]) if "grammar" in written else None
    return rest | custom | present(format=flat)


def _choice(choice: Any) -> Any:
    kind, allowed = map(map_in(choice).get, ("type", "allowed_tools"))
    if (name := tool_name(choice)) is not None:
        return {"type": kind, "name": name}
    if not isinstance(allowed, dict):
        return choice
    return {
        "type": kind,
        "mode": allowed.get("mode", "auto"),
        "tools": list(map(_choice, list_in(allowed.get("tools")))),
    }


def _format(chat: Chat) -> Map | None:
    if chat.format.get("type") != "json_schema":
        return chat.format or None
    return {"type": "json_schema", "strict": False, **chat.format["json_schema"]}
