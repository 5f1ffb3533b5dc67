"""Checks a caller's values against a prompt's inputs, and fills in the defaults."""

from __future__ import annotations

import math
import re
from collections.abc import Awaitable, Callable, Iterable
from typing import Any
from unicodedata import normalize

from .._data import Made, add_properties, plain, property_of
from .._json import UNDEFINED, Map, is_number, is_whole, kind_of, list_in, map_in, sketch
from .._messages import is_message
from .._output import Image, check_readable
from .._text import length_of, list_of, nearest
from ..errors import InvalidError, Problem

Fits = Callable[[Any], bool]

_DATA = (str, int, float, list, dict)
# A guess at a misspelt name goes through all the names given, so only the first few problems get one.
_MOST_GUESSES = 50


def _is_finite(value: object) -> bool:
    return is_number(value) and (type(value) is int or math.isfinite(value))


def _is_url(value: object) -> bool:
    return isinstance(value, str) and value[:8].lower().startswith(("http://", "https://", "data:"))


def _each(fits: Fits) -> Fits:
    return lambda value: isinstance(value, list) and all(map(fits, value))


_TYPES: dict[str, tuple[str, Fits]] = {
    "str": ("text or data", lambda value: True),
    "int": ("a whole number", is_whole),
    "float": ("a number", _is_finite),
    "bool": ("true or false", lambda value: isinstance(value, bool)),
    "image": ("an image's http(s) or data: URL", _is_url),
    "dict": ("a map", lambda value: isinstance(value, dict)),
    "list": ("a list", lambda value: isinstance(value, list)),
    "list[str]": ("a list of texts", _each(lambda item: isinstance(item, str))),
    "list[float]": ("a list of numbers", _each(_is_finite)),
    "list[int]": ("a list of whole numbers", _each(is_whole)),
    "list[bool]": ("a list of true or false", _each(lambda item: isinstance(item, bool))),
    "chat_messages": ("a list of messages, each with a role", _each(is_message)),
}


class _Input:
    def __init__(self, declared: Map) -> None:
        self.name: str = declared["identifier"]
        self.type: str = declared["type"]
        self.default = declared.get("default")
        self.is_optional = bool(declared.get("optional"))
        paths = [*declared.get("fields", ()), *declared.get("lookups", ())]
        self.needed = [re.findall(r"\[(?:-?[0-9]+)?\]|[^.\[]+", path) for path in paths if path[-1] != "?"]
        self.paths = [re.findall(r"\[[^\]]*\]|[^.\[]+", path.rstrip("?")) for path in paths]
        self.takes_any_text = self.type == "str" and not self.needed

    def problems_in(self, value: Any) -> list[Problem]:
        wanted, fits = _TYPES[self.type]
        if not isinstance(value, _DATA):
            return [unwritable(self.name, value)]
        if not fits(value):
            misfits = [item for item in list_in(value) if not fits([item])] if "list of" in wanted else []
            found = f"a list that holds {sketch(misfits[0])}" if misfits else sketch(value)
            message = f"input {self.name} must be {wanted}, not {found}"
            return [Problem(message, f"pass a value of type {self.type}", self.name)]
        if self.type == "chat_messages":
            return [
                unwritable(f"{self.name}[{index}].content", content)
                for index, message in enumerate(list_in(value))
                if (content := message.get("content")) is not None and not isinstance(content, _DATA)
            ]
        return [problem for steps in self.needed if (problem := _missing_field(value, steps, self.name))]

    def missing(self, strangers: Iterable[str]) -> Problem:
        slip = nearest(self.name, strangers)
        hint = (
            f"{slip} was given; did you mean {self.name}?"
            if slip
            else "pass a value for each input; "
            "if the braces are sample code, wrap them in {% raw %} and {% endraw %}"
        )
        return Problem(f"missing input {self.name} ({self.type})", hint, self.name)


class Inputs:
    def __init__(self, declared: list[Map]) -> None:
        self._inputs = [_Input(one) for one in declared]
        self._names = dict.fromkeys(one.name for one in self._inputs).keys()

    def check(self, given: dict[Any, Any]) -> Map:
        """Plain data for each input, with `None` for an optional one that was left out."""
        values: Map = {}
        problems: list[Problem] = []
        made: Made = {}
        for one in self._inputs:
            value = given.get(one.name)
            if type(value) is not str or not one.takes_any_text:
                value = self._checked(one, given, made, problems)
            values[one.name] = value
        if problems:
            raise InvalidError(*problems)
        return values

    def with_properties(self, holder: object, given: dict[Any, Any]) -> dict[Any, Any]:
        """Adds the properties that the text reads to the fields of a dataclass or model."""
        for one in self._inputs:
            if one.name not in given and (value := property_of(holder, one.name)) is not UNDEFINED:
                given[one.name] = value
            elif one.name in given and hasattr(holder, "model_dump"):
                # Its dump has made dicts of the models within.
                for steps in one.paths:
                    add_properties(getattr(holder, one.name, None), given[one.name], steps)
        return given

    def warnings(self, given: dict[Any, Any]) -> list[Problem]:
        if given.keys() <= self._names:
            return []
        hint = f"its inputs are {list_of(list(self._names))}" if self._names else "it has no inputs"
        unused = [key for key in map(str, given) if normalize("NFC", key) not in self._names]
        return [
            Problem(f"the prompt has no input {key}, so that value is not used", hint, key) for key in unused
        ]

    def _checked(self, one: _Input, given: dict[Any, Any], made: Made, problems: list[Problem]) -> Any:
        value = given.get(one.name)
        if value is None:
            # Inputs are named in composed Unicode, but macOS hands over accents decomposed.
            value = given.get(normalize("NFD", one.name))
        source = one.default if value is None else value
        value = plain(source, made, skips_none=one.type == "chat_messages")
        for steps in one.paths:
            add_properties(source, value, steps)
        if value is not None:
            problems += one.problems_in(value)
        elif not one.is_optional:
            strangers = (str(key) for key in given if key not in self._names)
            problems.append(one.missing(strangers if len(problems) < _MOST_GUESSES else ()))
        return Image(url=value) if one.type == "image" and value is not None else value


def field_of(value: Any, key: str) -> Any:
    """One step into a value, as a text with no tags or filters takes it."""
    if isinstance(value, dict):
        return value.get(key, len(value) if key == "size" else UNDEFINED)
    if isinstance(value, list) and key in ("first", "last"):
        return value[0 if key == "first" else -1] if value else None
    if isinstance(value, str | list):
        return UNDEFINED if key != "size" else length_of(value) if isinstance(value, str) else len(value)
    check_readable(value)
    return UNDEFINED


def _missing_field(value: Any, steps: list[str], place: str) -> Problem | None:
    if not steps:
        return None
    step, rest, items = steps[0], steps[1:], list_in(value)
    if step == "[]":
        found = (_missing_field(item, rest, f"{place}[{index}]") for index, item in enumerate(items))
        return next(filter(None, found), None)
    if step[0] == "[":
        # Like a loop, an index asks nothing of an item that the list does not have.
        index = int(step[1:-1])
        return _missing_field(items[index], rest, place + step) if -len(items) <= index < len(items) else None
    if value is not None and not isinstance(value, _DATA):
        return unwritable(place, value)
    child, field = field_of(value, step), f"{place}.{step}"
    if child is UNDEFINED:
        return Problem(f"missing input {field}", "pass it, or give the variable a `| default:` filter", field)
    return _missing_field(child, rest, field)


def unwritable(place: str, value: object) -> Problem:
    if isinstance(value, Awaitable):
        hint = "await it first"
    elif isinstance(value, set | frozenset):
        hint = "pass sorted(…), since a set has no order"
    elif isinstance(value, bytes):
        hint = "decode it first"
    else:
        hint = "pass text, lists, dicts, dataclasses or pydantic models"
    return Problem(f"input {place} is {kind_of(value)}, which cannot be written as text", hint, place)


def blamed(culprit: object, values: Map) -> InvalidError:
    """The error for a part of the values that has no text, which names its place."""
    places: list[tuple[str, Any]] = list(values.items())
    seen: set[int] = set()
    for place, part in places:
        if part is culprit:
            return InvalidError(unwritable(place, part))
        if id(part) not in seen:
            seen.add(id(part))
            places += [(f"{place}[{index}]", item) for index, item in enumerate(list_in(part))]
            places += [(f"{place}.{key}", child) for key, child in map_in(part).items()]
    return InvalidError(unwritable("value", culprit))
