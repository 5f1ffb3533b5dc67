"""How a value is written into a message, and what a request may take in all."""

from __future__ import annotations

import math
import re
import time
from json.encoder import encode_basestring
from typing import Any

from . import _limits
from ._json import UNDEFINED, Map, is_nil, is_number, kind_of, number_text, to_string
from ._text import trim
from .errors import InvalidError, Problem


class Image(Map):
    """The value of an `image` input, which becomes a part of its own where a message shows it."""

    def __str__(self) -> str:
        return str(self["url"])


class UnwritableError(Exception):
    """A part of a value has no text. `compile` finds the input that holds it."""

    def __init__(self, value: object) -> None:
        super().__init__(kind_of(value))
        self.value = value


def check_readable(value: object) -> None:
    """An object of an unknown class may have the field that a text asks for, so it never counts as empty."""
    if not (is_nil(value) or isinstance(value, str | int | float | list | dict)):
        raise UnwritableError(value)


def text_of(value: object) -> str:
    if isinstance(value, str):
        return value
    if is_nil(value):
        return ""
    return to_string(value) if isinstance(value, int | float | Image) else json_text(value)


def json_text(value: object, indent: str = "") -> str:
    """The text of JavaScript's `JSON.stringify`."""
    budget = Budget()
    colon = ": " if indent else ":"

    def write(part: object, margin: str) -> str:
        if isinstance(part, str):
            budget.spend(len(part))
            return encode_basestring(part)
        if is_number(part):
            return number_text(part) if type(part) is int or math.isfinite(part) else "null"
        if isinstance(part, bool):
            return to_string(part)
        if is_nil(part):
            return "null"
        inner = margin + indent
        if isinstance(part, list):
            (start, end), items = "[]", [write(item, inner) for item in part]
        elif isinstance(part, dict):
            fields = ((key, child) for key, child in part.items() if child is not UNDEFINED)
            (start, end), items = (
                "{}",
                [encode_basestring(key) + colon + write(one, inner) for key, one in fields],
            )
        else:
            raise UnwritableError(part)
        return f"{start}{inner}{f',{inner}'.join(items)}{margin}{end}" if items else start + end

    try:
        text = write(value, "\n" if indent else "")
    except RecursionError:
        message = "a value cannot be written as JSON: it holds itself, or is nested too deeply"
        raise InvalidError(Problem(message, "pass plain data, with no cycles")) from None
    return text if text.isascii() else re.sub("[\ud800-\udfff]", lambda half: f"\\u{ord(half[0]):x}", text)


class Budget:
    """What all the texts of one request may take together."""

    _characters = 0
    _started: tuple[float, float] | None = None

    def spend(self, characters: int) -> None:
        self._characters += characters
        if self._characters > _limits.OUTPUT:
            message = f"the request would be longer than {_limits.OUTPUT:,} characters"
            raise InvalidError(Problem(message, "check the template's loops, and the size of the values"))

    def is_out_of_time(self) -> bool:
        """The clock starts with the first text that needs Liquid. Waiting for a processor does not count."""
        self._started = self._started or (time.monotonic(), time.thread_time())
        on_the_wall, in_this_thread = self._started
        # The first clock is the quicker one to read.
        return (
            time.monotonic() - on_the_wall > _limits.LIQUID_SECONDS
            and time.thread_time() - in_this_thread > _limits.LIQUID_SECONDS
        )


class Output:
    """Collects what a template writes."""

    def __init__(self, budget: Budget, takes_images: bool) -> None:
        self.budget = budget
        self._takes_images = takes_images
        self._pieces: list[str] = []
        self._parts: list[Map] = []

    def write(self, value: object) -> None:
        text = value if type(value) is str else text_of(value)
        self.budget.spend(len(text))
        if type(value) is Image and self._takes_images:
            self._end_part()
            self._parts.append({"type": "image_url", "image_url": {"url": text}})
        else:
            self._pieces.append(text)

    def content(self) -> Any:
        if not self._parts:
            return "".join(self._pieces)
        self._end_part()
        return self._parts

    def _end_part(self) -> None:
        text, self._pieces = "".join(self._pieces), []
        # Providers refuse a part that is only white space.
        if trim(text):
            self._parts.append({"type": "text", "text": text})
