"""Reads each provider's way of writing a parameter or a tool as that of chat completions."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from .._json import Map, first_given, is_number, is_set, list_in, map_in, omit, present, to_string

# Gives the settings that a value stands for, or nothing if it is of another meaning.
Translate = Callable[[Any], Map | None]

# The two names that chat completions has for the most tokens of an answer. The first counts.
TOKEN_LIMITS = ("max_completion_tokens", "max_tokens")

_CHOICES = {"auto": "auto", "none": "none", "any": "required", "required": "required"}
# The maps in which Gemini, its SDK and Bedrock keep their settings.
_GROUPS = ("generation_config", "config", "inference_config")
# Names that SDKs also write in camel case. A name that nobody knows stays as it was written.
_STANDARD = {
    *TOKEN_LIMITS,
    *("top_p", "top_k", "frequency_penalty", "presence_penalty", "logit_bias", "top_logprobs"),
    *("reasoning_effort", "tool_choice", "parallel_tool_calls", "response_format", "service_tier"),
    *("prompt_cache_key", "prompt_cache_retention", "safety_identifier", "cache_control"),
}


def snake_case(name: str) -> str:
    return name if name.islower() else re.sub("[A-Z]", lambda capital: f"_{capital[0].lower()}", name)


def standard_parameters(parameters: Map) -> Map:
    """Where a setting is written twice, its chat-completions spelling counts."""
    translated: Map = {}
    standard: Map = {}
    # A media type only says that the answer is JSON, so a schema beside it has to come later.
    for key in sorted(parameters, key=lambda key: snake_case(key) != "response_mime_type"):
        name, value = snake_case(key), parameters[key]
        if name in _GROUPS and isinstance(value, dict):
            translated |= standard_parameters(value)
        elif name in _SPELLINGS and (settings := _SPELLINGS[name](value)):
            translated |= settings
        else:
            standard[name if name in _STANDARD else key] = value
    return translated | standard


def _as(name: str) -> Translate:
    return lambda value: {name: value}


def _lower(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


def _lifting(name: str, **fields: Translate) -> Translate:
    """Takes the fields that stand for a setting out of a map, and leaves the rest of it under its name."""

    def translate(nested: Any) -> Map | None:
        settings: Map = {}
        rest: Map = {}
        for key, value in map_in(nested).items():
            if snake_case(key) in fields and (found := fields[snake_case(key)](value)):
                settings |= found
            else:
                rest[key] = value
        return {**settings, name: rest} if settings and rest else settings

    return translate


def _response_format(written: Any) -> Map | None:
    if not isinstance(written, dict):
        return None
    nested = {"type": "json_schema", "json_schema": {"name": "response", **omit(written, "type")}}
    return {"response_format": nested if is_set(written.get("schema")) else written}


def _tool_choice(choice: Any) -> Map | None:
    fields = map_in(choice)
    kind, name = fields.get("type", choice), fields.get("toolName", fields.get("name"))
    kind = "function" if kind == "tool" else kind
    standard: Any
    if name is not None and kind in ("function", "custom"):
        standard = {"type": kind, kind: {"name": name}}
    elif kind == "allowed_tools" and is_set(fields.get("tools")):
        standard = _allowed_tools(first_given(fields.get("mode"), "auto"), list_in(fields["tools"]))
    elif isinstance(kind, str) and kind in _CHOICES:
        standard = _CHOICES[kind]
    else:
        return None
    is_serial = fields.get("disable_parallel_tool_use")
    return present(tool_choice=standard, parallel_tool_calls=None if is_serial is None else not is_serial)


def _function_calling(config: Any) -> Map | None:
    fields = map_in(config)
    mode = _CHOICES.get(to_string(fields.get("mode", "auto")).lower())
    names = list_in(first_given(fields.get("allowedFunctionNames"), fields.get("allowed_function_names")))
    tools = [{"type": "function", "name": name} for name in names]
    if mode is None or not tools:
        return present(tool_choice=mode)
    is_forced = len(tools) == 1 and mode == "required"
    return _tool_choice(tools[0]) if is_forced else {"tool_choice": _allowed_tools(mode, tools)}


def _allowed_tools(mode: Any, named: list[Any]) -> Map:
    tools = [(_tool_choice(tool) or {}).get("tool_choice", tool) for tool in named]
    return {"type": "allowed_tools", "allowed_tools": {"mode": mode, "tools": tools}}


_SPELLINGS: dict[str, Translate] = {
    "max_output_tokens": _as("max_tokens"),
    "max_tokens_to_sample": _as("max_tokens"),
    "stop_sequences": _as("stop"),
    "candidate_count": _as("n"),
    "effort": _as("reasoning_effort"),
    "text_verbosity": _as("verbosity"),
    "response_logprobs": _as("logprobs"),
    "logprobs": lambda value: {"logprobs": True, "top_logprobs": value} if is_number(value) else None,
    "disable_parallel_tool_use": lambda value: {"parallel_tool_calls": not is_set(value)},
    "response_modalities": lambda value: {
        "modalities": list(map(_lower, value)) if isinstance(value, list) else value
    },
    "tool_choice": _tool_choice,
    "tool_config": _lifting("tool_config", function_calling_config=_function_calling),
    "reasoning": _lifting("reasoning", effort=_as("reasoning_effort")),
    "thinking_config": _lifting(
        "thinking_config", thinking_level=lambda level: {"reasoning_effort": _lower(level)}
    ),
    "text": _lifting("text", verbosity=_as("verbosity"), format=_response_format),
    "output_config": _lifting("output_config", effort=_as("reasoning_effort"), format=_response_format),
    "output_format": _response_format,
    "response_json_schema": lambda schema: _response_format({"type": "json_schema", "schema": schema}),
    "response_schema": lambda schema: _response_format(
        {"type": "json_schema", "schema": _json_schema(schema)}
    ),
    "response_mime_type": lambda kind: (
        {"response_format": {"type": "json_object"}} if kind == "application/json" else None
    ),
}


def standard_tools(tools: list[Map]) -> list[Map]:
    """Every function and custom tool in the shape of chat completions. A provider's own stays as it is."""
    return [standard for tool in tools for standard in _standard_tool(tool)]


def _standard_tool(tool: Map) -> list[Map]:
    if isinstance(tool.get("function"), dict) or isinstance(tool.get("custom"), dict):
        return [tool]
    kind, rest = (
        tool.get("type"),
        omit(tool, "type", "functionDeclarations", "function_declarations", "toolSpec"),
    )
    declared = first_given(tool.get("functionDeclarations"), tool.get("function_declarations"))
    if is_set(declared):
        return [*map(_function_tool, list_in(declared)), *([rest] if rest else [])]
    if is_set(tool.get("toolSpec")):
        return [_function_tool(tool["toolSpec"])]
    # Anthropic calls a function `custom`, and OpenAI a tool that takes free text.
    if kind == "custom" and not is_set(rest.get("input_schema")):
        if map_in(rest.get("format")).get("type") == "grammar":
            rest["format"] = {"type": "grammar", "grammar": omit(rest["format"], "type")}
        return [{"type": kind, "custom": rest}]
    return [_function_tool(rest) if "name" in rest and kind in (None, "function", "custom") else tool]


def _function_tool(declaration: Any) -> Map:
    keys = ("parametersJsonSchema", "parameters_json_schema", "input_schema", "inputSchema")
    fields = map_in(declaration)
    schemas = [
        map_in(fields.get(key)).get("json") if key == "inputSchema" else fields.get(key) for key in keys
    ]
    schema = first_given(*schemas, fields.get("inputSchema"), _json_schema(fields.get("parameters")))
    return {"type": "function", "function": omit(fields, *keys, "parameters") | present(parameters=schema)}


def _json_schema(schema: Any) -> Any:
    """Gemini's own schemas write a type in capitals, and `nullable` beside it."""
    if not isinstance(schema, dict):
        return schema
    standard = omit(schema, "nullable")
    if isinstance(kind := schema.get("type"), str):
        standard["type"] = [kind.lower(), "null"] if schema.get("nullable") else kind.lower()
    if "properties" in schema:
        standard["properties"] = {
            name: _json_schema(one) for name, one in map_in(schema["properties"]).items()
        }
    if "anyOf" in schema:
        standard["anyOf"] = list(map(_json_schema, list_in(schema["anyOf"])))
    if "items" in schema:
        standard["items"] = _json_schema(schema["items"])
    return standard
