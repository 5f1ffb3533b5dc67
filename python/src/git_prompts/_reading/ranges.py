"""Version ranges as npm's semver reads them. A saved version is never a prerelease."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from functools import lru_cache

# Major, minor and patch; then 0 for a prerelease, which comes just before the version itself.
Point = tuple[int, ...]
Bound = tuple[Callable[[Point, Point], bool], Point]

_PART = r"(0|[1-9][0-9]{0,14}|[xX*])"
_LABEL = r"(?:0|[1-9][0-9]*|[0-9]*[A-Za-z-][A-Za-z0-9-]*)"
_BUILD = r"\+[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)*"
_TERM = rf"(~>?|\^|[<>]?=?)([v=]*){_PART}(?:\.{_PART}(?:\.{_PART}(-{_LABEL}(?:\.{_LABEL})*)?)?)?"
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def point_of(version: str) -> Point:
    return (*map(int, version.split(".")), 1)


@lru_cache(256)
def matcher_of(text: str) -> Callable[[str], bool] | None:
    """Tells whether a version is in the range. Nothing if the text is no range."""
    try:
        options = [_bounds_in(" ".join(option.split())) for option in re.sub(_BUILD, "", text).split("||")]
    except ValueError:
        return None
    return lambda version: any(
        all(holds(point_of(version), point) for holds, point in bounds) for bounds in options
    )


def _bounds_in(option: str) -> list[Bound]:
    if span := re.fullmatch(r"([v0-9xX*]\S*) - ([v0-9xX*]\S*)", option):
        return _bounds_of(f">={span[1]}", in_span=True) + _bounds_of(f"<={span[2]}", in_span=True)
    terms = re.sub(r"([<>=~^]) (?=[v=]*[0-9xX*])", r"\1", option).split()
    return [bound for term in terms for bound in _bounds_of(term)]


def _bounds_of(term: str, *, in_span: bool = False) -> list[Bound]:
    found = re.fullmatch(_TERM, term)
    if found is None:
        raise ValueError(term)
    sign, prefix, *written, prerelease = found.groups("")
    parts = [int(part) for part in written[: [*map(str.isdigit, written), False].index(False)]]
    # A number after a wildcard counts for nothing where it is allowed at all.
    if any(map(str.isdigit, written[len(parts) :])) and not (in_span or sign.startswith(("~", "^"))):
        raise ValueError(term)
    is_whole = len(parts) == 3
    lowest = (*[*parts, 0, 0, 0][:3], 0 if prerelease and is_whole else 1)
    if not parts:
        return [(operator.lt, ())] if sign in ("<", ">") else []

    def past(places: int) -> Point:
        return (*parts[: places - 1], parts[places - 1] + 1)

    if sign.startswith(("~", "^")):
        first_set = next((place for place, part in enumerate(parts, 1) if part), len(parts))
        return [(operator.ge, lowest), (operator.lt, past(first_set if sign == "^" else min(len(parts), 2)))]
    if is_whole:
        if prefix not in ("", "v"):
            raise ValueError(term)
        return [(_COMPARISONS.get(sign, operator.eq), lowest)]
    if sign in (">", "<="):
        return [(operator.ge if sign == ">" else operator.lt, past(len(parts)))]
    if sign in ("<", ">="):
        return [(_COMPARISONS[sign], lowest)]
    return [(operator.ge, lowest), (operator.lt, past(len(parts)))]
