"""Makes a version of the fallback that a caller gave, as far as filling it in and sending it go."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NoReturn

from .._data import plain
from .._json import Map, list_in, map_in, omit, present, sketch
from .._liquid.scan import Expression, Syntax, Token, Variable, scan
from ..errors import InvalidError, Problem, UsageError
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
    "demonstrations?": {"columns": [{"id": str}], "rows": [dict]},
}
_NOT_NAMES = {
    "and",
    "or",
    "not",
    "contains",
    "in",
    "reversed",
    "true",
    "false",
    "nil",
    "null",
    "empty",
    "blank",
}
# A word that is not quoted, a field, a filter or the name of an argument.
_NAME = r"""'[^']*'|"[^"]*"|\|\s*\w+|(?<!\.)\.[\w-]+|[\w-]+\s*:|[0-9]\w*|([^\W\d][\w-]*)"""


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
    fields = omit(file, "prompt", "jsonSchema", *on_top) | {
        "messages": _messages(file),
        "modelParameters": omit(parameters, "response_format", "tools"),
        "responseFormat": _response_format(parameters.get("response_format"), file.get("jsonSchema")),
        "tools": [_tool(map_in(tool)) for tool in list_in(parameters.get("tools"))],
        "outputs": [
            {"type": "json_schema" if "json_schema" in one else "str"} | one
            for one in file.get("outputs", ())
        ],
    }
    stated = {key: value for key, value in fields.items() if value not in (None, [], {})}
    if stated.get("templateFormat") == "liquid":
        del stated["templateFormat"]
    return stated | {"inputs": _inputs(stated)}


def _parameter(key: str) -> str | None:
    name = re.sub("[A-Z]", lambda letter: f"_{letter[0].lower()}", key)
    return name if name in _PARAMETERS else None


def _messages(file: Map) -> list[Map]:
    messages = []
    for one in file.get("messages", ()):
        if placeholder := one.get("name") if one.get("type") == "placeholder" else one.get("placeholder"):
            messages.append({"placeholder": placeholder})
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


def _inputs(definition: Map) -> list[Map]:
    """Those declared, and those that the texts read. These take any data, and a field is checked if plain."""
    written = definition.get("templateFormat")
    contents = [one.get("content") for one in definition["messages"]]
    settings = [definition.get("tools"), definition.get("responseFormat")]
    uses = [
        *_uses_within(contents, written or "liquid"),
        *_uses_within(settings, "none" if written else "helicone"),
    ]
    inputs: dict[str, Map] = {name: {"type": "str", "optional": True, "fields": []} for name, _, _ in uses}
    for name, fields, is_needed in uses:
        if is_needed:
            inputs[name]["optional"] = False
            inputs[name]["fields"] += [".".join(fields)] if fields else []
    for one in definition["messages"]:
        if "placeholder" in one:
            inputs[one["placeholder"]] = {"type": "chat_messages", "optional": True}
    for one in definition.get("inputs", ()):
        inputs[one["identifier"]] = inputs.get(one["identifier"], {"type": "str"}) | present(**one)
    return [inputs[name] | {"identifier": name} for name in sorted(inputs)]


Use = tuple[str, tuple[str, ...], bool]


def _uses_within(value: Any, syntax: Syntax) -> Iterator[Use]:
    if isinstance(value, str):
        yield from _uses_in(scan(value, syntax))
    for child in value.values() if isinstance(value, dict) else list_in(value):
        yield from _uses_within(child, syntax)


def _uses_in(tokens: list[Token]) -> Iterator[Use]:
    """Each name that is read, its fields, and whether the text needs it: not where it is tested first."""
    assigned = {"forloop", "tablerowloop"}
    # For each open block, the names that it tests and those that it brings in.
    blocks: list[tuple[set[str], set[str]]] = []

    def use(names: list[str], is_needed: bool = True, fields: tuple[str, ...] = ()) -> Iterator[Use]:
        for name in names:
            if name not in assigned and not any(name in own for _, own in blocks):
                yield name, fields, is_needed and not any(name in tested for tested, _ in blocks)

    for token in tokens:
        if isinstance(token, str):
            continue
        if isinstance(token, Variable):
            is_plain = not {"size", "first", "last"} & {*token.fields}
            yield from use([token.name], fields=token.fields if is_plain else ())
            continue
        names = [name for name in re.findall(_NAME, token.rest) if name and name not in _NOT_NAMES]
        has_default = re.search(r"\|\s*default\b", token.rest) is not None
        if isinstance(token, Expression):
            yield from use([token.name], not has_default)
            yield from use(names)
        elif token.name in ("if", "unless", "elsif"):
            yield from use(names, is_needed=False)
            before = blocks.pop()[0] if token.name == "elsif" and blocks else set()
            blocks.append((before | {*names}, set()))
        elif token.name in ("for", "tablerow"):
            yield from use(names[1:])
            blocks.append((set(), {*names[:1]}))
        elif token.name in ("endif", "endunless", "endfor", "endtablerow"):
            del blocks[-1:]
        elif token.name in ("assign", "capture", "increment", "decrement"):
            yield from use(names[1:], not has_default)
            assigned.update(names[:1])
        else:
            yield from use(names, not has_default)
