"""The inputs of a fallback, which no save has worked out.

A fallback serves in an outage, so in doubt it asks less of the values than TypeScript does, and never more.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from unicodedata import normalize

from .._json import Map, list_in, present
from .._liquid.scan import Expression, Syntax, Tag, Token, Variable, scan

_NOT_NAMES = {"and", "or", "not", "contains", "true", "false", "nil", "null", "empty", "blank"}
_BUILT_IN = {"size", "first", "last"}
_WORD = r"[^\W\d][\w-]*"
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
# A path that is not quoted, a filter or the name of an argument.
_PATH = rf"""{_QUOTED}|\|\s*\w+|(?<!\.)\.[\w-]+|[\w-]+\s*:|[0-9]\w*|({_WORD}(?:\.{_WORD})*)"""

# An input's name, and then fields, with `[]` for each item.
Route = tuple[str, ...]


class Use(NamedTuple):
    route: Route
    is_needed: bool
    type: str | None = None


def inputs_of(definition: Map) -> list[Map]:
    written = definition.get("templateFormat")
    contents = [one.get("content") for one in definition["messages"]]
    settings = [definition.get("tools"), definition.get("responseFormat")]
    uses = [
        *_uses_within(contents, written or "liquid"),
        *_uses_within(settings, "none" if written else "helicone"),
    ]
    names = {use.route[0] for use in uses}
    inputs = {name: _input([use for use in uses if use.route[0] == name]) for name in names}
    for one in definition["messages"]:
        if "placeholder" in one:
            inputs[one["placeholder"]] = {"type": "chat_messages", "optional": True}
    for one in definition.get("inputs", ()):
        inputs[one["identifier"]] = inputs.get(one["identifier"], {"type": "str"}) | present(**one)
    return [inputs[name] | {"identifier": name} for name in sorted(inputs)]


def _input(uses: list[Use]) -> Map:
    shown = {use.type for use in uses} | {"list" for use in uses if use.route[1:2] == ("[]",)}
    paths = ((".".join(use.route[1:]).replace(".[]", "[]"), use.is_needed) for use in uses)
    return {
        "type": next((kind for kind in ("float", "bool", "list") if kind in shown), "str"),
        "optional": not any(use.is_needed for use in uses),
        "fields": sorted({path if is_needed else f"{path}?" for path, is_needed in paths if path}),
    }


def _uses_within(value: Any, syntax: Syntax) -> Iterator[Use]:
    if isinstance(value, str):
        yield from _Walk(scan(value, syntax)).uses
    for child in value.values() if isinstance(value, dict) else list_in(value):
        yield from _uses_within(child, syntax)


class _Block(NamedTuple):
    # The inputs that its conditions test, which the text can then do without.
    tested: set[str]
    # A loop's variable, and what it stands for where that is known.
    aliases: dict[str, Route | None]


class _Walk:
    def __init__(self, tokens: list[Token]) -> None:
        self.uses: list[Use] = []
        self._assigned = {"forloop", "tablerowloop", "continue"}
        self._blocks: list[_Block] = []
        for token in tokens:
            if isinstance(token, Variable):
                self._use((token.name, *token.fields), is_needed=True, kind=token.type)
            elif isinstance(token, Expression):
                self._read(token.name + token.rest)
            elif isinstance(token, Tag):
                self._tag(token)

    def _tag(self, tag: Tag) -> None:
        if tag.name in ("if", "unless", "elsif", "case", "when"):
            before = self._blocks.pop().tested if tag.name in ("elsif", "when") and self._blocks else set()
            self._blocks.append(_Block(before | self._read(tag.rest, is_needed=False), {}))
        elif tag.name in ("for", "tablerow"):
            self._loop(tag.rest)
        elif tag.name in ("endif", "endunless", "endcase", "endfor", "endtablerow"):
            del self._blocks[-1:]
        elif tag.name in ("assign", "capture", "increment", "decrement"):
            name, _, value = tag.rest.partition("=")
            # What only passes a value on asks nothing of it.
            self._read(value, is_needed=bool(re.match(r"[^|]*\|(?!\s*(?:first|last|slice)\b)", value)))
            self._assigned.add(name.strip(" '\""))
        elif tag.name == "liquid":
            for name, rest in re.findall(r"(?m)^\s*(\w+)(.*)", tag.rest):
                self._tag(Tag(name, rest.strip()))
        else:
            self._read(tag.rest)

    def _loop(self, head: str) -> None:
        variable, source = re.findall(r"(?s)(\S*)\s*(?:in\b)?\s*(.*)", head)[0]
        self._read(re.sub(r"[\s,]reversed\b", "", source))
        path = re.match(rf"({_WORD}(?:\.{_WORD})*)(?:[\s,]|$)", source)
        items = self._use((*path[1].split("."), "[]"), is_needed=False) if path else None
        self._blocks.append(_Block(set(), {variable: items}))

    def _read(self, expression: str, is_needed: bool = True) -> set[str]:
        """Gives the inputs that it names."""
        is_needed = is_needed and not re.search(r"\|\s*default\b", expression)
        paths = [path for path in re.findall(_PATH, expression) if path and path not in _NOT_NAMES]
        routes = [self._use(tuple(path.split(".")), is_needed) for path in paths]
        return {route[0] for route in routes if route}

    def _use(self, path: Route, is_needed: bool, kind: str | None = None) -> Route | None:
        name = normalize("NFC", path[0])
        loops = [block.aliases[name] for block in self._blocks if name in block.aliases]
        start = loops[-1] if loops else None if name in self._assigned else (name,)
        if start is None:
            return None
        route = (*start, *path[1:])
        known = next((at for at, step in enumerate(route) if at and step in _BUILT_IN), len(route))
        is_tested = any(route[0] in block.tested for block in self._blocks)
        self.uses.append(Use(route[:known], is_needed and not is_tested, kind))
        return route
