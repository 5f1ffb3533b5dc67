"""Arithmetic. Every operand is a float, and what is no number counts as 0."""

from __future__ import annotations

import math
from collections.abc import Callable

from .._json import number_text


def _floor(value: float) -> float:
    return float(math.floor(value)) if math.isfinite(value) else value


def _divided_by(dividend: float, divisor: float, is_whole: float = 0) -> float:
    quotient = dividend / divisor if divisor else dividend * math.inf
    return _floor(quotient) if is_whole else quotient


def _modulo(value: float, divisor: float) -> float:
    try:
        return math.fmod(math.fmod(value, divisor) + divisor, divisor)
    except ValueError:
        return math.nan


def _shifted(value: float, places: int) -> float:
    """Moves the point in the number's text, so that 1.005 rounds as it reads."""
    digits, _, power = number_text(value).partition("e")
    return float(f"{digits}e{int(power or 0) + places}")


def _round(value: float, places: float = 0.0) -> float:
    if not (math.isfinite(value) and places.is_integer() and abs(places) < 1e21):
        return value
    scaled = _shifted(abs(value), int(places))
    if scaled >= 2**53:
        return value
    return math.copysign(_shifted(_floor(scaled) + (scaled % 1 >= 0.5), -int(places)), value)


NUMBER_FILTERS: dict[str, Callable[..., float]] = {
    "abs": lambda value: abs(value),
    "ceil": lambda value: -_floor(-value),
    "floor": _floor,
    "round": _round,
    "plus": lambda value, other: value + other,
    "minus": lambda value, other: value - other,
    "times": lambda value, other: value * other,
    "divided_by": _divided_by,
    "modulo": _modulo,
    "at_least": lambda value, least: max(value, least),
    "at_most": lambda value, most: min(value, most),
}
