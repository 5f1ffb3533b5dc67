"""Filters that read their value as a list."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from functools import reduce
from typing import Any

from .._json import UNDEFINED, Map, is_nil, is_number, is_set, number_text, to_string
from .._limits import LIQUID_OUTPUT
from .._text import utf16
from .context import check_size
from .values import (
    Keyword,
    Listed,
    Loop,
    add,
    as_list,
    as_text,
    character_at,
    counted,
    identity,
    number,
    primitive,
    read,
    refuse,
    stringify,
    truncated,
    unwrap,
)


def _fields(items: list[Any], key: Any) -> list[Any]:
    steps = stringify(key).split(".")
    return [reduce(read, steps, item) for item in items]


def _keys(items: list[Any], key: Any) -> list[Any]:
    return _fields(items, key) if is_set(key) else items


def _sorted(items: list[Any], keys: list[Any]) -> list[Any]:
    """What is absent comes last. Where keys have no one order, the result depends on the algorithm."""
    known = [(key, item) for key, item in zip(keys, items, strict=True) if not is_nil(key)]
    if all(isinstance(key, str) for key, _ in known):
        known.sort(key=lambda pair: utf16(pair[0]))
    elif not any(isinstance(key, str) or key != key for key, _ in known):
        known.sort(key=lambda pair: float(pair[0]))
    else:
        refuse("`sort` on a mix of texts and numbers")
    return [item for _, item in known] + [item for key, item in zip(keys, items, strict=True) if is_nil(key)]


def _sort_natural(items: list[Any], key: Any = UNDEFINED) -> list[Any]:
    return _sorted(
        items, [one if is_nil(one) else to_string(unwrap(one)).lower() for one in _keys(items, key)]
    )


def _unique(items: list[Any]) -> Iterable[Any]:
    firsts: dict[Hashable, Any] = {}
    for item in items:
        firsts.setdefault(identity(item), item)
    return firsts.values()


def _item(value: Any) -> Any:
    return refuse("`nil`, `empty` or `forloop` in a list") if isinstance(value, Keyword | Loop) else value


# Each takes a list, and gives the items of a new one.
LIST_FILTERS: dict[str, Callable[..., Iterable[Any]]] = {
    "map": _fields,
    "sort": lambda items, key=UNDEFINED: _sorted(items, [primitive(one) for one in _keys(items, key)]),
    "sort_natural": _sort_natural,
    "reverse": lambda items: items[::-1],
    "uniq": _unique,
    "compact": lambda items: [item for item in items if not is_nil(item)],
    "concat": lambda items, others: items + as_list(others),
    "push": lambda items, item: [*items, _item(item)],
    "unshift": lambda items, item: [_item(item), *items],
    "pop": lambda items: items[:-1],
    "shift": lambda items: items[1:],
}


def groups(items: list[Any], keys: Iterable[Any]) -> list[Map]:
    found: dict[Hashable, Map] = {}
    for item, key in zip(items, keys, strict=True):
        found.setdefault(identity(key), {"name": key, "items": []})["items"].append(item)
    return list(found.values())


def total(value: Any, key: Any = UNDEFINED) -> float:
    # Python's own `sum` is more exact than JavaScript's `+`.
    amounts = (number(one) for one in _keys(as_list(value), key))
    return reduce(lambda left, right: left + right, (one for one in amounts if not math.isnan(one)), 0.0)


def _texts(value: Any) -> list[Any]:
    return [as_text(item) for item in value] if isinstance(value, list) else as_list(as_text(value))


def _joined(items: list[Any], separator: str) -> str:
    texts = ["" if is_nil(item) else to_string(item) for item in items]
    check_size(sum(map(len, texts)) + len(separator) * (len(texts) - 1))
    return separator.join(texts)


def join(value: Any, separator: Any = UNDEFINED) -> str:
    return _joined(_texts(value), " " if is_nil(unwrap(separator)) else stringify(as_text(separator)))


def sentence(value: Any, connector: Any = UNDEFINED) -> Any:
    items, word = _texts(value), "and" if connector is UNDEFINED else stringify(as_text(connector))
    if len(items) < 2:
        return items[0] if items else ""
    start = to_string(items[0]) if len(items) == 2 else f"{_joined(items[:-1], ', ')},"
    return f"{start} {word} {to_string(items[-1])}"


def _sequence(value: Any) -> str | list[Any]:
    value = unwrap(value)
    return value if isinstance(value, list) else [] if is_nil(value) else stringify(as_text(value))


def part(value: Any, start: Any, length: Any = UNDEFINED) -> str | Listed:
    whole, length = _sequence(value), 1 if length is UNDEFINED else length
    start = add(len(whole), start) if number(start) < 0 else start
    if number(start) < 0 or number(length) < 0:
        return "" if isinstance(whole, str) else Listed()
    length = len(whole) if number(length) > LIQUID_OUTPUT else length
    if isinstance(whole, str):
        return whole[counted(start) :][: counted(length)]
    return Listed(whole[truncated(start) : truncated(add(start, length))])


def sample(value: Any, count: Any = UNDEFINED) -> Any:
    import random

    if is_nil(unwrap(value)):
        return Listed()
    items = _sequence(value)
    shuffled = random.sample(items, len(items))
    if count is UNDEFINED or (is_number(count) and count == 1):
        return read(shuffled, 0)
    return Listed(shuffled[: truncated(count)])


def end(value: Any, index: int) -> Any:
    value = unwrap(value)
    if isinstance(value, dict) and is_number(length := value.get("length")):
        return read(value, number_text(length - 1 if index else 0))
    if isinstance(value, list):
        return read(value, index)
    return character_at(value, index) if isinstance(value, str) and value else ""
