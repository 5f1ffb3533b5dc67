"""Requests for LangChain's chat models, whose classes for Python each take their own settings."""

from __future__ import annotations

from typing import Any

from .._json import Map, list_in, map_in, omit, present
from .._messages import is_instruction, parts_of
from ..results import LangChainRequest
from .anthropic import block_of, settings_of
from .apis import GOOGLE, TITLES, is_on_vertex
from .chat import Chat
from .claude import fit_claude
from .gemini import config_of, fit_gemini, part_of
from .messages import expect_turn, tool_calls_of, with_cache_mark
from .openai import fit_chat_completions
from .spellings import TOKEN_LIMITS
from .tools import custom_tools_as_functions, drop_idle_tool_settings, functions_as_tools, tool_name

# LangChain's names for providers, where they are not the usual prefix.
_PROVIDERS = {"azure": "azure_openai", "mistral": "mistralai", "bedrock": "bedrock_converse"}


def to_langchain(chat: Chat) -> LangChainRequest:
    prefix = chat.model.partition("/")[0] if "/" in chat.model else ""
    provider: str | None
    functions_as_tools(chat)
    if chat.keep_prefix:
        # A gateway speaks chat completions, whichever model is behind it.
        provider, set_up = "openai", _for_openai
    elif prefix in ("anthropic", "claude") or (not prefix and chat.model.startswith("claude-")):
        provider, set_up = "anthropic", _for_anthropic
    elif prefix in GOOGLE or (not prefix and chat.model.startswith("gemini-")):
        provider, set_up = "google_vertexai" if is_on_vertex(chat.model) else "google_genai", _for_gemini
    else:
        provider, set_up = _PROVIDERS.get(prefix, prefix) or None, _for_openai
    fields, options = set_up(chat)
    messages = list(map(_message, chat.messages))
    return LangChainRequest(provider, {"model": chat.model_name(prefix), **fields}, messages, options)


def _take(settings: Map, names: str) -> Map:
    return {name: settings.pop(name) for name in names.split() if name in settings}


def _for_openai(chat: Chat) -> tuple[Map, Map]:
    custom_tools_as_functions(chat)
    fit_chat_completions(chat)
    rest = omit(chat.parameters, *TOKEN_LIMITS, "stop")
    fields = _take(rest, "temperature top_p frequency_penalty presence_penalty logprobs top_logprobs n seed")
    fields |= _take(rest, "logit_bias reasoning_effort timeout")
    fields |= present(max_tokens=chat.token_limit(), streaming=rest.pop("stream", None))
    options = _take(rest, "tool_choice parallel_tool_calls extra_headers extra_query")
    if chat.model.rpartition("/")[2].startswith("gpt-5") and "reasoning_effort" not in fields:
        # The constructor drops it unless told that the model does not reason, though GPT-5.1 starts that way.
        options |= _take(fields, "temperature")
    options |= present(stop=chat.stops(), tools=chat.tools or None)
    # As an option, a format makes LangChain call the SDK's `parse`, which refuses tools that are not strict.
    body = present(response_format=chat.format or None) | map_in(rest.pop("extra_body", None))
    return fields | present(extra_body=rest | body or None), options


def _for_anthropic(chat: Chat) -> tuple[Map, Map]:
    fit_claude(chat)
    rest = settings_of(chat)
    fields = _take(
        rest, "max_tokens temperature top_p top_k stop_sequences thinking output_config betas timeout"
    )
    fields |= _take(rest, "inference_geo context_management mcp_servers container")
    fields |= present(streaming=rest.pop("stream", None))
    options = _take(rest, "tools tool_choice cache_control extra_headers extra_query")
    body = map_in(rest.pop("extra_body", None))
    for at, message in enumerate(chat.messages):
        blocks = [block_of(part) if part.get("type") == "file" else part for part in parts_of(message)]
        chat.messages[at] = {**message, "content": with_cache_mark(blocks, message.get("cache_control"))}
    _put_instructions_first(chat)
    return fields, options | present(extra_body=rest | body or None)


def _for_gemini(chat: Chat) -> tuple[Map, Map]:
    fit_gemini(chat)
    drop_idle_tool_settings(chat)
    expect_turn(chat, TITLES["gemini"])
    choice = chat.parameters.get("tool_choice")
    rest = omit(config_of(chat), "tool_config")
    fields = _take(
        rest, "max_output_tokens temperature top_p top_k stop_sequences thinking_config seed labels"
    )
    fields |= _take(rest, "candidate_count frequency_penalty presence_penalty cached_content service_tier")
    fields |= _take(rest, "response_modalities media_resolution image_config")
    options = _take(rest, "response_mime_type response_json_schema")
    if safety := list(map(map_in, list_in(rest.pop("safety_settings", None)))):
        fields["safety_settings"] = {str(one.get("category")): one.get("threshold") for one in safety}
    if chat.tools:
        # In Gemini's own shape, LangChain would drop a function's schema.
        hosted = [tool for tool in rest.pop("tools") if "function_declarations" not in tool]
        options["tools"] = [tool for tool in chat.tools if "function" in tool] + hosted
    chat.parameters = rest
    chat.leave_out(list(rest), "LangChain's model for Gemini has no such setting")
    _put_instructions_first(chat)
    for at, message in enumerate(chat.messages):
        if isinstance(message.get("content"), list):
            chat.messages[at] = {**message, "content": list(map(_as_media, parts_of(message)))}
    return fields, options | present(
        tool_choice="any" if choice == "required" else tool_name(choice) or choice
    )


def _as_media(part: Map) -> Map:
    converted = part_of(part)
    media = converted.get("inline_data") or converted.get("file_data")
    return {"type": "media", **media} if media else part


def _put_instructions_first(chat: Chat) -> None:
    content = [part for one in chat.messages if is_instruction(one) for part in parts_of(one)]
    turns = [one for one in chat.messages if not is_instruction(one)]
    chat.messages = [{"role": "system", "content": content}, *turns] if content else turns


def _message(message: Map) -> Map:
    parts = parts_of(message)
    content: Any = parts if isinstance(message.get("content"), list) else parts[0]["text"] if parts else ""
    calls = [
        {"type": "tool_call", "id": one.id, "name": one.name, "args": one.input}
        for one in tool_calls_of(message)
    ]
    return present(
        role=message["role"],
        content=content,
        name=message.get("name"),
        tool_call_id=message.get("tool_call_id"),
        tool_calls=calls or None,
    )
