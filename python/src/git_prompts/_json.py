"""JSON data, and how JavaScript reads it as a number, a text or a condition."""

from __future__ import annotations

import json
import math
import re
from typing import Any, Final, TypeGuard

from ._text import trim

Map = dict[str, Any]


class _Undefined:
    """What a missing field gives. Templates can tell it from null."""


UNDEFINED: Final[Any] = _Undefined()

_DECIMAL = r"[-+]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|Infinity)"
_OTHER_BASE = r"(?i)0(?:x[0-9a-f]+|o[0-7]+|b[01]+)"


def is_nil(value: object) -> bool:
    return value is None or value is UNDEFINED


def is_number(value: object) -> TypeGuard[float]:
    return type(value) is int or type(value) is float


def is_whole(value: object) -> bool:
    return type(value) is int or (type(value) is float and value.is_integer())


def is_set(value: object) -> bool:
    """JavaScript's truth, in which an empty list or map is true."""
    return isinstance(value, list | dict) or (value is not UNDEFINED and value == value and bool(value))


def map_in(value: object) -> Map:
    return value if isinstance(value, dict) else {}


def list_in(value: object) -> list[Any]:
    return value if isinstance(value, list) else []


def first_given(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)


def present(**fields: Any) -> Map:
    return {key: value for key, value in fields.items() if value is not None}


def omit(data: Map, *keys: str) -> Map:
    return {key: value for key, value in data.items() if key not in keys}


def copied(value: Any) -> Any:
    if type(value) is dict:
        return {key: copied(child) for key, child in value.items()}
    return [copied(item) for item in value] if type(value) is list else value


def parse_json(text: str) -> Any:
    """Raises `ValueError` also for `NaN` and `Infinity`, which Python would take."""

    def refuse(word: str) -> None:
        raise ValueError(f"{word} is not JSON")

    try:
        return json.loads(text, parse_constant=refuse)
    except RecursionError as error:
        raise ValueError("nested too deeply") from error


def number_text(number: float) -> str:
    """`1` for 1.0, `0.00001` for 1e-05, and `1e+21`. An `int` keeps all its digits."""
    if type(number) is int:
        return str(number)
    if not math.isfinite(number):
        return "NaN" if number != number else "Infinity" if number > 0 else "-Infinity"
    mantissa, _, power = repr(number + 0.0).partition("e")
    if not power:
        return mantissa.removesuffix(".0")
    exponent = int(power)
    if not -7 < exponent < 21:
        return f"{mantissa}e{exponent:+d}"
    digits = mantissa.lstrip("-").replace(".", "")
    written = digits.ljust(exponent + 1, "0") if exponent > 0 else f"0.{'0' * (-exponent - 1)}{digits}"
    return f"-{written}" if number < 0 else written


def to_string(value: object) -> str:
    """JavaScript's `String(value)`."""
    if isinstance(value, str):
        return value
    if is_number(value):
        return number_text(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if is_nil(value):
        return "null" if value is None else "undefined"
    if isinstance(value, list):
        return ",".join("" if is_nil(item) else to_string(item) for item in value)
    return "[object Object]" if type(value) is dict else str(value)


def to_number(value: object) -> float:
    """JavaScript's `Number(value)`."""
    if isinstance(value, int | float):
        return float(value)
    text = "" if value is None else trim(to_string(value))
    if re.fullmatch(_OTHER_BASE, text):
        return float(int(text, 0))
    return 0.0 if not text else float(text) if re.fullmatch(_DECIMAL, text) else math.nan


def sketch(value: object, most: int = 40) -> str:
    """A value as a message quotes it: short, and on one line."""
    if isinstance(value, str):
        return json.dumps(f"{value[: most - 1]}…" if len(value) > most else value, ensure_ascii=False)
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a map"
    return to_string(value) if value is None or isinstance(value, int | float) else kind_of(value)


def kind_of(value: object) -> str:
    name = "bytes object" if isinstance(value, bytes) else type(value).__name__
    return f"{'an' if name[0] in 'AEIOUaeiou' else 'a'} {name}"
