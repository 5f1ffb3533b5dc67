"""Checks an answer against a JSON Schema, with the verdicts of the validator that TypeScript uses."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from datetime import date
from fractions import Fraction
from functools import cache, lru_cache
from ipaddress import IPv6Address
from itertools import groupby
from typing import Any
from unicodedata import category as category_of

from jsonschema import Draft7Validator, Draft202012Validator, ValidationError, validators
from referencing import Registry

from .._json import Map, is_number
from .._text import SPACE
from ..errors import InvalidError, Problem
from .answer import ASK_AGAIN

_LABEL = "[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?"
_HOST = rf"(?=.{{1,253}}$){_LABEL}(?:\.{_LABEL})*"
_ATOM = "[a-z0-9!#$%&'*+/=?^_`{|}~-]+"
_IN_URI = "(?:[a-z0-9._~!$&'()*+,;=:@/?-]|%[0-9a-f]{2})*"
_CLOCK = r"(?:[01]\d|2[0-3]):[0-5]\d"
_TIME = rf"(?:{_CLOCK}:[0-5]\d|23:59:60)(?:\.\d+)?(?:z|[-+]{_CLOCK})"
_SPAN = r"T(?:\d+H(?:\d+M(?:\d+S)?)?|\d+M(?:\d+S)?|\d+S)"
_OCTET = r"(?:25[0-5]|2[0-4]\d|[01]?\d\d?)"
_PRIVATE = r"(?:10|127|169\.254|192\.168|172\.(?:1[6-9]|2\d|3[01]))\."
_PUBLIC = rf"(?!{_PRIVATE})(?!0|22[4-9]|2[3-5]\d){_OCTET}(?:\.{_OCTET}){{2}}\.(?!0|255){_OCTET}"
_WORD = "[a-z0-9\xa1-\uffff]+"
_DOMAIN = rf"(?:{_WORD}(?:-{_WORD})*\.)+[a-z\xa1-\uffff]{{2,}}"
_POINTER = "(?:/(?:[^~/]|~[01])*)*"
_ESCAPED = "%[0-9a-f]{2}"
_SLOT = rf"(?:\w|{_ESCAPED})+(?:\.(?:\w|{_ESCAPED})+)*(?::[1-9]\d{{0,3}}|\*)?"


def _matching(pattern: str) -> Callable[[str], object]:
    return lambda text: re.fullmatch(pattern, text, re.ASCII | re.IGNORECASE)


def _date(text: str) -> object:
    return _matching(r"\d{4}-\d\d-\d\d")(text) and date.fromisoformat(text)


# Each gives something true for a text that fits.
_FORMATS: dict[str, Callable[[str], object]] = {
    "date": _date,
    "time": _matching(_TIME),
    "date-time": lambda text: _date(text[:10]) and _matching(rf"[t\s]{_TIME}")(text[10:]),
    "duration": _matching(
        rf"(?-i:P(?:\d+W|{_SPAN}|(?:\d+Y(?:\d+M(?:\d+D)?)?|\d+M(?:\d+D)?|\d+D)(?:{_SPAN})?))"
    ),
    "email": _matching(rf'(?=.{{1,64}}@[^@]+$)(?:{_ATOM}(?:\.{_ATOM})*|"[ -~]*")@(?:{_HOST}|\[[\w:.]+\])'),
    "hostname": _matching(_HOST),
    "ipv4": _matching(rf"{_OCTET}(?:\.{_OCTET}){{3}}"),
    "ipv6": lambda text: "%" not in text and IPv6Address(text),
    "uri": _matching(rf"[a-z][a-z0-9+.-]*:(?=[^?#])(?://\[[0-9a-f:.]+\])?{_IN_URI}(?:#{_IN_URI})?"),
    "uuid": _matching("[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"),
    "url": _matching(
        rf"(?:https?|ftp)://(?:[^{SPACE}]+@)?(?:{_PUBLIC}|{_DOMAIN})(?::\d{{2,5}})?(?:[/?#][^{SPACE}]*)?"
    ),
    "uri-template": _matching(
        rf'(?:[^\x00-\x20\x7f"<>%\\^`{{|}}]|{_ESCAPED}|\{{[+#./;?&=,!@|]?{_SLOT}(?:,{_SLOT})*\}})*'
    ),
    "json-pointer": _matching(_POINTER),
    "json-pointer-uri-fragment": _matching(rf"#(?:/(?:[\w.!$&'()*+,;:=@-]|{_ESCAPED}|~[01])*)*"),
    "relative-json-pointer": _matching(rf"(?:0|[1-9]\d*)(?:#|{_POINTER})"),
}
# TypeScript checks these too, by JavaScript's own grammar and by rules of its validator.
_UNCHECKED = ("regex", "uri-reference")


@cache
def _characters_in(category: str) -> str:
    """The ranges of a general category of Unicode, such as `L` or `Nd`, as they stand within brackets."""
    ranges, start = [], 0
    for is_in, run in groupby(range(0x110000), lambda code: category_of(chr(code)).startswith(category)):
        end = start + sum(1 for _ in run)
        ranges += [rf"\U{start:08x}-\U{end - 1:08x}"] if is_in else []
        start = end
    return "".join(ranges)


def _members(escape: str) -> str | None:
    """What an escape that Python lacks, or reads otherwise, stands for within brackets."""
    if found := re.fullmatch(r"\\p\{([LMNPSZC][a-z]?)\}", escape):
        return _characters_in(found[1])
    if found := re.fullmatch(r"\\u\{([0-9a-fA-F]+)\}", escape):
        return rf"\U{found[1]:0>8}"
    return SPACE if escape == r"\s" else None


@lru_cache(maxsize=256)
def _in_python(pattern: str) -> str:
    """In a schema's pattern, `$` is the very end, `\\d` and `\\w` are ASCII, and `\\s` is not."""
    spelled = {"$": r"\Z", ".": "[^\n\r\u2028\u2029]", "(?<": "(?P<"}
    escape = r"\\[pPu]\{\w+\}|\\."

    def translated(found: re.Match[str]) -> str:
        part = found[0]
        if part.startswith("["):
            return re.sub(escape, lambda inner: _members(inner[0]) or inner[0], part)
        if part.startswith((r"\S", r"\P")) and (others := _members(part[:2].lower() + part[2:])):
            return f"[^{others}]"
        return f"[{members}]" if (members := _members(part)) else spelled.get(part, part)

    return "(?a)" + re.sub(rf"{escape}|\[(?:\\.|[^\]\\])*\]|\(\?<(?![=!])|[$.]", translated, pattern)


def _pattern(_: Any, pattern: str, value: object, schema: Map) -> Iterator[ValidationError]:
    if isinstance(value, str) and not re.search(_in_python(pattern), value):
        yield ValidationError(f"{value!r} does not match {pattern!r}")


def _format(_: Any, name: str, value: object, schema: Map) -> Iterator[ValidationError]:
    try:
        fits = not isinstance(value, str) or name not in _FORMATS or _FORMATS[name](value)
    except ValueError:
        fits = False
    if not fits:
        yield ValidationError(f"{value!r} does not have the format {name}")


def _multiple_of(_: Any, step: float, value: object, schema: Map) -> Iterator[ValidationError]:
    # As they are written, since the float 0.07 is no multiple of the float 0.01.
    if is_number(value) and Fraction(str(value)) % Fraction(str(step)):
        yield ValidationError(f"{value!r} is not a multiple of {step}")


def _items(validator: Any, items: Any, value: object, schema: Map) -> Any:
    """A list of schemas is the way in which earlier drafts write a tuple."""
    draft: Any = Draft7Validator if isinstance(items, list) else Draft202012Validator
    return draft.VALIDATORS["items"](validator, items, value, schema)


_KEYWORDS = {name: Draft7Validator.VALIDATORS[name] for name in ("additionalItems", "dependencies")}
_extend: Callable[..., Any] = validators.extend
_Validator = _extend(
    Draft202012Validator,
    {**_KEYWORDS, "pattern": _pattern, "format": _format, "multipleOf": _multiple_of, "items": _items},
)


class Checker:
    def __init__(self, schema: Map) -> None:
        self.unchecked_formats: list[str] = []
        # With a registry of its own, the validator never fetches what a `$ref` names.
        self._validator = _Validator(self._prepared(schema), registry=Registry())

    def _prepared(self, schema: Any) -> Any:
        """Without `$schema`, which would make the validator drop the rules above."""
        if not isinstance(schema, dict):
            return list(map(self._prepared, schema)) if isinstance(schema, list) else schema
        if schema.get("format") in _UNCHECKED:
            self.unchecked_formats.append(schema["format"])
        kept = (key for key in schema if key != "$schema" or not isinstance(schema[key], str))
        return {key: schema[key] if key in ("const", "enum") else self._prepared(schema[key]) for key in kept}

    def check(self, value: Any) -> None:
        try:
            errors = list(self._validator.iter_errors(value))
        except Exception as error:
            # A schema that is wrong can make the validator raise nearly anything.
            cause = str(error).partition("\n")[0]
            problem = Problem(
                f"the prompt's schema cannot be used in Python: {cause}",
                "mend the schema in the prompt's file",
            )
            raise InvalidError(problem) from error
        if errors:
            raise InvalidError(*map(_problem, errors))


def _problem(error: ValidationError) -> Problem:
    field = ".".join(map(str, error.absolute_path))
    # The message starts with the value, which may be the whole answer.
    cause = error.message if len(error.message) < 200 else f"{error.message[:60]}…{error.message[-120:]}"
    return Problem(f"the answer does not fit{field and f' at {field}'}: {cause}", ASK_AGAIN, field)
