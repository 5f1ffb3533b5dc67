"""What an expression may stand for, in terms of the inputs, as in `src/core/template/flow.ts`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

# An input's name, and then fields, with `[]` for each item, `[0]` for one and `[?]` for a computed key.
Route = tuple[str, ...]
EACH, FIRST, LAST, COMPUTED = "[]", "[0]", "[-1]", "[?]"
_MOST_STEPS = 24


@dataclass(frozen=True)
class Place:
    """A part of an input."""

    route: Route
    # A test or a default on the way here makes do without the input, or without this part of it.
    is_optional: bool = False
    may_lack: bool = False
    # So much of the route is certain to be read. The rest is read of some items, or of one input of several.
    certain: int = _MOST_STEPS


@dataclass(frozen=True)
class Listed:
    """A list that a filter has made."""

    items: Flow
    # What is read where it is written as a whole.
    whole: frozenset[Place]


@dataclass(frozen=True)
class Group:
    name: Flow
    items: Flow


# Every value that an expression may have. A literal stands for itself, and `None` for all that is computed.
Flow = frozenset[Place | Listed | Group | str | int | None]
OPAQUE: Flow = frozenset({None})


class Use(NamedTuple):
    route: Route
    is_optional: bool = False
    may_lack: bool = False
    # The value may come from elsewhere, so the route says nothing of the input's type.
    is_guess: bool = False


def as_index(step: str) -> str:
    return {"first": FIRST, "last": LAST}.get(step, step)


def is_field(step: str) -> bool:
    return step[0] != "[" and step not in ("size", "first", "last")


def union(flows: Iterable[Flow]) -> Flow:
    return frozenset().union(*flows)


def places_in(flow: Flow) -> frozenset[Place]:
    """Also those within a list or a group."""
    places = {one for one in flow if isinstance(one, Place)}
    for one in flow:
        if isinstance(one, Listed | Group):
            places |= one.whole if isinstance(one, Listed) else places_in(one.name | one.items)
    return frozenset(places)


def listed(items: Flow, whole: Flow | None = None) -> Flow:
    return frozenset({Listed(items, places_in(items if whole is None else whole))})


def _changed(flow: Flow, change: Callable[[Place], Place]) -> Flow:
    return frozenset(change(one) if isinstance(one, Place) else one for one in flow)


def _certain_up_to(flow: Flow, length: Callable[[Route], int]) -> Flow:
    return _changed(flow, lambda place: replace(place, certain=min(place.certain, length(place.route))))


def some_of(items: Flow) -> Flow:
    return _certain_up_to(items, lambda route: len(route) - (route[::-1].index(EACH) if EACH in route else 0))


def either(flows: Iterable[Flow]) -> Flow:
    """The value of one of these, but there is no telling which."""
    flow = union(flows)
    origins = {one.route if isinstance(one, Place) else one for one in flow}
    return flow if len(origins) < 2 else _certain_up_to(flow, len)


def dispensable(flow: Flow) -> Flow:
    return _changed(flow, lambda place: replace(place, is_optional=True, may_lack=len(place.route) > 1))


def guarded(flow: Flow, tested: frozenset[Route]) -> Flow:
    """A value at a place where conditions have tested these routes."""

    def guard(place: Place) -> Place:
        guards = [route for route in tested if route[0] == place.route[0]]
        pairs = [[*zip(route[1:], place.route[1:], strict=False)] for route in guards]
        is_tested = any(steps and all(as_index(a) == as_index(b) for a, b in steps) for steps in pairs)
        is_optional = place.is_optional or bool(guards)
        return replace(place, is_optional=is_optional, may_lack=place.may_lack or is_tested)

    return _changed(flow, guard)


def step_into(flow: Flow, step: str) -> Flow:
    def within(one: Place | Listed | Group | str | int | None) -> Flow:
        if isinstance(one, Place):
            return frozenset({replace(one, route=(*one.route, step)[:_MOST_STEPS])})
        if isinstance(one, Listed):
            return one.items if step == EACH else some_of(one.items) if as_index(step)[0] == "[" else OPAQUE
        if isinstance(one, Group):
            fields = {"name": one.name, "items": listed(one.items)}
            return fields.get(step, OPAQUE if is_field(step) else union(fields.values()))
        return frozenset({one})

    return union(map(within, flow))


def look_up(flow: Flow, key: Flow, *, is_path: bool = False) -> Flow:
    """`value[key]`. Filters take `"author.name"` as a path of two steps."""

    def steps_of(one: object) -> list[str]:
        if isinstance(one, int) and not is_path:
            return [f"[{one}]"]
        plain = r"[^.?\[\]\s]+(?:\.[^.?\[\]\s]+)*" if is_path else r"[^.?\[\]]+"
        if not isinstance(one, str | int) or not re.fullmatch(plain, str(one)):
            return []
        return [f"[{step}]" if is_path and step.isdigit() else step for step in str(one).split(".")]

    ways = list(map(steps_of, key))
    if not ways or not all(ways):
        return step_into(flow, COMPUTED)
    start = flow if len(ways) == 1 else _certain_up_to(flow, len)
    return union(reduce(step_into, steps, start) for steps in ways)
