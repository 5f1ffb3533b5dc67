"""Checks an answer against a JSON Schema, with the verdicts of the validator that TypeScript uses."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from datetime import date
from fractions import Fraction
from ipaddress import IPv4Address, IPv6Address
from typing import Any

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


def _matching(pattern: str) -> Callable[[str], object]:
    return lambda text: re.fullmatch(pattern, text, re.ASCII | re.IGNORECASE)


def _date(text: str) -> object:
    return _matching(r"\d{4}-\d\d-\d\d")(text) and date.fromisoformat(text)


# The formats that providers hold a model to. Each gives something true for a text that fits.
_FORMATS: dict[str, Callable[[str], object]] = {
    "date": _date,
    "time": _matching(_TIME),
    "date-time": lambda text: _date(text[:10]) and _matching(rf"[t\s]{_TIME}")(text[10:]),
    "duration": _matching(
        rf"(?-i:P(?:\d+W|{_SPAN}|(?:\d+Y(?:\d+M(?:\d+D)?)?|\d+M(?:\d+D)?|\d+D)(?:{_SPAN})?))"
    ),
    "email": _matching(rf'(?=.{{1,64}}@[^@]+$)(?:{_ATOM}(?:\.{_ATOM})*|"[ -~]*")@(?:{_HOST}|\[[\w:.]+\])'),
    "hostname": _matching(_HOST),
    "ipv4": IPv4Address,
    "ipv6": lambda text: "%" not in text and IPv6Address(text),
    "uri": _matching(rf"[a-z][a-z0-9+.-]*:(?=[^?#])(?://\[[0-9a-f:.]+\])?{_IN_URI}(?:#{_IN_URI})?"),
    "uuid": _matching("[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"),
}
# TypeScript checks these too.
_UNCHECKED = (
    *("url", "uri-reference", "uri-template", "regex"),
    *("json-pointer", "json-pointer-uri-fragment", "relative-json-pointer"),
)


def _in_python(pattern: str) -> str:
    """In a schema's pattern, `$` is the very end, `\\d` and `\\w` are ASCII, and `\\s` is not."""
    spelled = {
        "$": r"\Z",
        ".": "[^\n\r\u2028\u2029]",
        r"\s": f"[{SPACE}]",
        r"\S": f"[^{SPACE}]",
        "(?<": "(?P<",
    }

    def translated(found: re.Match[str]) -> str:
        if found[0].startswith("["):
            return re.sub(r"\\.", lambda escape: SPACE if escape[0] == r"\s" else escape[0], found[0])
        return spelled.get(found[0], found[0])

    return "(?a)" + re.sub(r"\\.|\[(?:\\.|[^\]\\])*\]|\(\?<(?![=!])|[$.]", translated, pattern)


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
