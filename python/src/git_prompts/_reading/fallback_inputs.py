"""The inputs of a fallback, which no save has worked out. It asks what `src/core/template/uses.ts` asks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any
from unicodedata import normalize

from .._json import Map, list_in, present
from .._liquid.scan import Syntax, Token, Variable, scan
from .fallback_flow import COMPUTED, EACH, Route, Use, as_index, is_field
from .fallback_tags import uses_in


def inputs_of(definition: Map) -> list[Map]:
    written, messages = definition.get("templateFormat"), definition["messages"]
    settings = [definition.get("tools"), definition.get("responseFormat")]
    texts = [
        *_texts_in([one.get("content") for one in messages], written or "liquid"),
        *_texts_in(settings, "none" if written else "helicone"),
    ]
    placeholders = [one["placeholder"] for one in messages if "placeholder" in one]
    typed = [(one.name, one.type) for tokens in texts for one in tokens if isinstance(one, Variable)]
    typed += [(name, "chat_messages") for name in placeholders]
    uses = [use for tokens in texts for use in uses_in(tokens)]
    uses += [Use((name,), is_optional=True) for name in placeholders]
    declared = {normalize("NFC", one["identifier"]): present(**one) for one in definition.get("inputs", ())}

    def input_named(name: str) -> Map:
        own = [use for use in uses if normalize("NFC", use.route[0]) == name]
        kinds = {kind for other, kind in typed if normalize("NFC", other) == name}
        return _input(own, kinds, declared.get(name, {})) | {"identifier": name}

    return list(map(input_named, sorted({*declared, *(normalize("NFC", use.route[0]) for use in uses)})))


def _texts_in(value: Any, syntax: Syntax) -> Iterator[list[Token]]:
    if isinstance(value, str):
        yield scan(value, syntax)
    for child in value.values() if isinstance(value, dict) else list_in(value):
        yield from _texts_in(child, syntax)


def _input(uses: list[Use], kinds: set[str | None], declared: Map) -> Map:
    reads = list(zip(uses, _without_built_ins([use.route[1:] for use in uses], declared), strict=True))
    if not any(kinds):
        kinds = {_type_shown_by(steps) for use, steps in reads if not use.is_guess}
    needed = {_needed_part(steps) for use, steps in reads if not use.may_lack}
    implied = {steps[:length] for steps in needed for length in range(len(steps))}
    paths = {_path_of(steps) for steps in needed - implied if steps}
    # The paths that may be missing tell which properties of the caller's objects to read.
    paths |= {f"{_path_of(steps)}?" for _, steps in reads if steps}
    return {
        "type": next(
            (one for one in ("chat_messages", "float", "bool", "list", "dict") if one in kinds), "str"
        ),
        "optional": bool(uses) and all(use.is_optional for use in uses),
        **declared,
        "fields": sorted(paths.union(declared.get("fields", ()))),
    }


def _is_item(step: str) -> bool:
    return step[0] == "[" and step != COMPUTED


def _is_key(step: str) -> bool:
    return is_field(step) or step == COMPUTED


def _type_shown_by(steps: Route) -> str | None:
    """`name | first` is also the initial of a text, so one item shows a list only by having fields."""
    if not steps:
        return None
    if steps[0] == EACH or (_is_item(steps[0]) and any(map(_is_key, steps[1:]))):
        return "list"
    return "dict" if is_field(steps[0]) else None


def _needed_part(steps: Route) -> Route:
    """A computed key may find nothing, and an index asks nothing of a list but what it reads of the item."""
    if COMPUTED in steps:
        steps = steps[: next(at for at, step in enumerate(steps) if step[0] == "[" and step != EACH)]
    while steps and steps[-1][0] == "[":
        steps = steps[:-1]
    return steps


def _without_built_ins(paths: list[Route], declared: Map) -> Iterator[Route]:
    """What `size` and `first` mean depends on whether their place is read as a list or as a map."""

    def place_of(steps: Route) -> Route:
        return tuple(EACH if _is_item(as_index(step)) else step for step in steps)

    taken = [(place_of(steps[:at]), step) for steps in paths for at, step in enumerate(steps)]
    maps = {place for place, step in taken if is_field(step)}
    lists = {place for place, step in taken if _is_item(step)}
    if declared.get("type") == "dict":
        maps, lists = maps | {()}, lists - {()}
    elif declared.get("type", "").startswith(("list", "chat")):
        lists.add(())
    for steps in paths:
        plain: list[str] = []
        for at, step in enumerate(steps):
            place, rest = place_of(steps[:at]), steps[at + 1 :]
            if place in maps and place not in lists:
                plain.append(step)
            elif step != "size" or rest:
                plain.append(as_index(step) if place in lists or (rest and _is_key(rest[0])) else step)
        yield tuple(plain)


def _path_of(steps: Route) -> str:
    return "".join(step if step[0] == "[" or not at else f".{step}" for at, step in enumerate(steps))
