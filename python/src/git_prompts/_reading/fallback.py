"""Makes a version of the fallback that a caller gave, as far as filling it in and sending it go."""

from __future__ import annotations

import re
from typing import Any, NoReturn

from .._data import plain
from .._json import Map, is_number, list_in, map_in, omit, present, sketch
from ..errors import InvalidError, Problem, UsageError
from .fallback_inputs import inputs_of
from .shapes import fits

# Those that a prompt file may have at its top level, also in camel case.
_PARAMETERS = {
    *("temperature", "top_p", "top_k", "max_tokens", "max_completion_tokens", "seed", "stop"),
    *("frequency_penalty", "presence_penalty", "reasoning_effort", "tool_choice", "parallel_tool_calls"),
    *("response_format", "tools"),
}
_FIELDS = {
    "model?": str,
    "prompt?": str,
    "kind?": "chat|text",
    "templateFormat?": "liquid|plain|none",
    "messages?": [{"role?": str, "placeholder?": str}],
    "modelParameters?": dict,
    "inputs?": [{"identifier": str, "type?": r"str|int|float|bool|image|dict|list(\[\w+\])?|chat_messages"}],
    "outputs?": [{"identifier": str}],
    "tools?": [dict],
    "demonstrations?": {"columns": list, "rows": [dict]},
}
_ROLES = ("system", "developer", "user", "assistant", "tool", "function")


def unsaved(name: str, fallback: object) -> Map:
    """No saved version is numbered as this one is."""
    written = plain({"prompt": fallback} if isinstance(fallback, str) else fallback)
    if not isinstance(written, dict):
        raise UsageError(f"the fallback cannot be {sketch(fallback)}", "give text, or a prompt file's fields")
    try:
        definition = _canonical(present(**written))
    except InvalidError as error:
        placed = (problem._replace(file=f"the fallback for {name}") for problem in error.problems)
        raise InvalidError(*placed) from None
    return {
        **dict.fromkeys(("id", "promptId", "digest", "message", "commit"), ""),
        **{"name": name, "version": "0.0.0", "number": 0, "bump": "none", "prompt": definition},
        **{"author": {"name": "", "email": ""}, "createdAt": "1970-01-01T00:00:00.000Z"},
    }


def _refuse(message: str, hint: str = "write it as `prompts get NAME --json` shows it") -> NoReturn:
    raise InvalidError(Problem(message, hint))


def _canonical(file: Map) -> Map:
    for key, shape in _FIELDS.items():
        if not fits(file, {key: shape}):
            _refuse(f"{key.rstrip('?')} cannot be {sketch(file.get(key.rstrip('?')))} of this shape")
    on_top = {key: value for key, value in file.items() if _parameter(key)}
    given = file.get("modelParameters", {}) | on_top
    parameters = present(**{_parameter(key) or key: value for key, value in given.items()})
    temperature = parameters.get("temperature", 0)
    if not (is_number(temperature) and 0 <= temperature <= 2):
        _refuse(
            f"temperature must be a number from 0 to 2, not {sketch(temperature)}", "use one, such as 0.7"
        )
    fields = omit(file, "prompt", "jsonSchema", *on_top) | {
        "messages": _messages(file),
        "modelParameters": omit(parameters, "response_format", "tools"),
        "responseFormat": _response_format(parameters.get("response_format"), file.get("jsonSchema")),
        "tools": [_tool(map_in(tool)) for tool in list_in(parameters.get("tools"))],
        "demonstrations": _demonstrations(file["demonstrations"]) if "demonstrations" in file else None,
        "outputs": [
            {"type": "json_schema" if "json_schema" in one else "str"} | one
            for one in file.get("outputs", ())
        ],
    }
    stated = {key: value for key, value in fields.items() if value not in (None, [], {})}
    if stated.get("templateFormat") == "liquid":
        del stated["templateFormat"]
    return stated | {"inputs": inputs_of(stated)}


def _parameter(key: str) -> str | None:
    name = re.sub("[A-Z]", lambda letter: f"_{letter[0].lower()}", key)
    return name if name in _PARAMETERS else None


def _messages(file: Map) -> list[Map]:
    messages = []
    for one in file.get("messages", ()):
        if placeholder := one.get("name") if one.get("type") == "placeholder" else one.get("placeholder"):
            messages.append({"placeholder": placeholder})
        elif one.get("role") and one["role"] not in _ROLES:
            _refuse(
                f"a role must be one of {', '.join(_ROLES)}, not {sketch(one['role'])}", "use one of those"
            )
        elif one.get("role") and (one.get("tool_calls") or isinstance(one.get("content"), str | list)):
            messages.append({"content": ""} | present(**omit(one, "type")))
        else:
            _refuse("a message needs a role and content")
    system = next((one for one in messages if one.get("role") == "system"), None)
    if "prompt" in file and system is None:
        messages.insert(0, {"role": "system", "content": file["prompt"]})
    elif "prompt" in file and system and system["content"] != file["prompt"]:
        _refuse(
            "prompt is short for the system message, but messages has a different one", "keep one of the two"
        )
    return messages or _refuse("no messages: a prompt needs `messages` or `prompt`")


def _demonstrations(table: Map) -> Map:
    written = (one if isinstance(one, dict) else {"id": one} for one in table["columns"])
    columns = [{"id": one.get("name")} | one for one in written]
    if not fits(columns, [{"id": str}]) or (table["rows"] and len(columns) < 2):
        message = "demonstrations need a named column for what is asked and one for the answer"
        _refuse(message, 'add "columns": ["input", "output"]')
    return table | {"columns": columns}


def _response_format(written: Any, beside: Any) -> Map | None:
    stated = {"type": written} if isinstance(written, str) else map_in(written)
    if stated.get("type") in ("text", "json_object") or (written is None and beside is None):
        return stated or None
    inner = stated.get("json_schema", stated.get("jsonSchema", beside))
    if inner is None and ("schema" in stated or stated.get("type") == "object"):
        inner = omit(stated, "type") if "schema" in stated else stated
    if not isinstance(inner, dict):
        _refuse("the response format is neither text nor json_object, and has no schema as a map")
    wrapped = inner if "schema" in inner else {"schema": inner}
    return {"type": "json_schema", "json_schema": {"name": "response"} | wrapped}


def _tool(tool: Map) -> Map:
    if tool.get("type", "function") != "function" or not tool.keys() & {"name", "function"}:
        return tool
    flat = present(parameters=tool.get("input_schema")) | omit(tool, "type", "input_schema")
    return {"type": "function"} | (tool if "function" in tool else {"function": flat})
