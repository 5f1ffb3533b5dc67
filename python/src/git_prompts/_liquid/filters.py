"""The table of all filters. It has the names and numbers of arguments of `src/core/template/language.ts`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from .._json import UNDEFINED, is_nil, is_number, is_set, to_string
from .._output import json_text
from . import list_filters as lists
from .context import Context
from .dates import DATE_FILTERS
from .expressions import Evaluate, Filter, Reader, field_reader
from .number_filters import NUMBER_FILTERS
from .text_filters import TEXT_FILTERS, truncate
from .values import (
    Keyword,
    Listed,
    as_list,
    as_text,
    equals,
    is_truthy,
    items_of,
    number,
    read,
    refuse,
    stringify,
    truncated,
    unwrap,
)

Function = Callable[..., Any]


def _filter(function: Function, apply: Function) -> Filter:
    """The function's parameters after the first are the filter's arguments."""
    most = function.__code__.co_argcount - 1
    return Filter(apply, most - len(function.__defaults__ or ()), most)


def _plain(function: Function) -> Filter:
    return _filter(function, lambda context, *operands: function(*operands))


def _making(function: Function) -> Filter:
    """Its result counts towards the limit."""

    def apply(context: Context, *operands: Any) -> Any:
        result = function(*operands)
        context.use(len(result) if isinstance(result, str | list) else 0)
        return result

    return _filter(function, apply)


def _on_text(function: Function, convert: Function = stringify) -> Filter:
    def apply(context: Context, value: Any, *arguments: Any) -> Any:
        text = value if type(value) is str else convert(as_text(value))
        result = function(text, *map(as_text, arguments))
        context.use(max(len(one) if isinstance(one, str) else 0 for one in (text, result)))
        return result

    return _filter(function, apply)


def _on_numbers(function: Function) -> Filter:
    def apply(context: Context, *operands: Any) -> Any:
        return function(*[amount if is_set(amount := number(one)) else 0.0 for one in operands])

    return _filter(function, apply)


def _on_list(function: Function) -> Filter:
    def apply(context: Context, value: Any, *arguments: Any) -> Listed:
        items = as_list(value)
        result = Listed(function(items, *arguments))
        context.use(max(len(items), len(result)))
        return result

    return _filter(function, apply)


def _default(value: Any, fallback: Any, option: Any = ("allow_false", False)) -> Any:
    value = unwrap(value)
    if value is False:
        if not isinstance(option, tuple):
            refuse("a second argument of `default`")
        return False if is_set(option[1]) else fallback
    if isinstance(fallback, tuple):
        refuse("`default` with only `allow_false`")
    return value if (value if isinstance(value, str | list) else is_truthy(value)) else fallback


def _json(value: Any, indent: Any = UNDEFINED) -> Any:
    if isinstance(value, Keyword):
        refuse(f"`{value.name}` as JSON")
    margin = " " * min(truncated(indent), 10) if is_number(indent) else indent if type(indent) is str else ""
    if not margin.isascii() or (is_number(indent) and 0 < indent < 1):
        refuse("that indent of `json`")
    return value if value is UNDEFINED else json_text(unwrap(value), margin[:10])


def _size(value: Any) -> Any:
    size = read(unwrap(value), "size")
    return size if is_number(size) else 0


@lru_cache(maxsize=256)
def _expression(source: str) -> Evaluate:
    return Reader(source, FILTERS).filtered()


def _by_key(context: Context, items: list[Any], key: Any) -> Iterator[Any]:
    field = field_reader(stringify(key))
    return (field(context, item) for item in items)


def _by_expression(context: Context, items: list[Any], name: Any, source: Any) -> Iterator[Any]:
    evaluate = _expression(stringify(source))
    for item in items:
        context.check_time()
        context.scopes.append({to_string(name): item})
        result = evaluate(context)
        context.scopes.pop()
        yield result


def _matches(context: Context, items: list[Any], key: Any, wanted: Any = UNDEFINED) -> Iterator[bool]:
    fields = _by_key(context, items, key)
    return (is_truthy(field) if wanted is UNDEFINED else equals(field, wanted) for field in fields)


def _selecting(test: Function, kept: bool) -> Function:
    def apply(context: Context, value: Any, *arguments: Any) -> Listed:
        items = as_list(value)
        context.use(len(items))
        results = test(context, items, *arguments)
        return Listed(item for item, result in zip(items, results, strict=True) if result is kept)

    return apply


def _searching(test: Function, answer: Callable[[list[Any], Any], Any]) -> Function:
    def apply(context: Context, value: Any, *arguments: Any) -> Any:
        items = as_list(value)
        found = (at for at, result in enumerate(test(context, items, *arguments)) if is_set(result))
        return answer(items, next(found, UNDEFINED))

    return apply


def _grouping(keys: Function) -> Function:
    def apply(context: Context, value: Any, *arguments: Any) -> Any:
        items = items_of(value)
        context.use(len(items))
        return lists.groups(items, keys(context, items, *arguments))

    return apply


def _testing(suffix: str, test: Function, fewest: int) -> dict[str, Filter]:
    """The filters that test each item, by a key or by an expression."""
    applied = {
        "where": _selecting(test, True),
        "reject": _selecting(test, False),
        "find": _searching(test, lambda items, at: at if is_nil(at) else items[at]),
        "find_index": _searching(test, lambda items, at: at),
        "has": _searching(test, lambda items, at: not is_nil(at)),
    }
    return {name + suffix: Filter(apply, fewest, 2) for name, apply in applied.items()}


FILTERS: dict[str, Filter] = {
    **{name: _on_text(function) for name, function in TEXT_FILTERS.items()},
    **{name: _on_numbers(function) for name, function in NUMBER_FILTERS.items()},
    **{name: _on_list(function) for name, function in lists.LIST_FILTERS.items()},
    **{name: _making(function) for name, function in DATE_FILTERS.items()},
    **dict.fromkeys(("json", "jsonify", "inspect"), _making(_json)),
    **_testing("", _matches, 1),
    **_testing("_exp", _by_expression, 2),
    "group_by": Filter(_grouping(_by_key), 1, 1),
    "group_by_exp": Filter(_grouping(_by_expression), 2, 2),
    "truncate": _on_text(truncate, lambda value: value),
    "join": _making(lists.join),
    "array_to_sentence_string": _making(lists.sentence),
    "slice": _making(lists.part),
    "sample": _making(lists.sample),
    "sum": _plain(lists.total),
    "first": _plain(lambda value: lists.end(value, 0)),
    "last": _plain(lambda value: lists.end(value, -1)),
    "size": _plain(_size),
    "to_integer": _plain(number),
    "default": _plain(_default),
    "raw": _plain(lambda value: value),
}
