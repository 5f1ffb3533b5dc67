"""How Liquid reads, compares and converts values."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from typing import Any, NoReturn

from .._data import is_index
from .._json import UNDEFINED, is_nil, is_number, is_whole, to_number, to_string
from .._output import Image, check_readable, text_of
from .._text import length_of, trim, utf16
from ..errors import InvalidError, Problem

# Stands for an infinite count or position.
_ENDLESS = 2**53


def refuse(construct: str) -> NoReturn:
    message = f"Python cannot render {construct} as TypeScript does"
    raise InvalidError(Problem(message, "work the value out in your code, and pass it as an input"))


class Keyword:
    """`nil`, `empty` or `blank`. It stands for its `value`, but has its own rule of what it equals."""

    def __init__(self, name: str, value: str | None) -> None:
        self.name = name
        self.value = value

    def __str__(self) -> str:
        refuse(f"`{self.name}` in this place")


NIL, EMPTY, BLANK = Keyword("nil", None), Keyword("empty", ""), Keyword("blank", "")


class Loop:
    """`forloop` or `tablerowloop`."""

    def __init__(self, name: str, length: int, parent: Loop | None = None, columns: int = 0) -> None:
        self.name = name
        self.length = length
        self.parent = parent
        self.columns = columns
        self.at = 0

    def field(self, key: str) -> Any:
        if key in _LOOP_FIELDS:
            return _LOOP_FIELDS[key](self)
        if self.columns and key in _TABLE_FIELDS:
            return _TABLE_FIELDS[key](*divmod(self.at, self.columns), self.columns)
        refuse(f"the unknown field `{key}` of a loop")

    def __str__(self) -> str:
        refuse("`forloop` as a whole")


_LOOP_FIELDS: dict[str, Callable[[Loop], Any]] = {
    "index": lambda loop: loop.at + 1,
    "index0": lambda loop: loop.at,
    "rindex": lambda loop: loop.length - loop.at,
    "rindex0": lambda loop: loop.length - loop.at - 1,
    "first": lambda loop: loop.at == 0,
    "last": lambda loop: loop.at == loop.length - 1,
    "length": lambda loop: loop.length,
    "name": lambda loop: loop.name,
    "parentloop": lambda loop: loop.parent,
}
_TABLE_FIELDS: dict[str, Callable[[int, int, int], Any]] = {
    "row": lambda row, column, columns: row + 1,
    "col": lambda row, column, columns: column + 1,
    "col0": lambda row, column, columns: column,
    "col_first": lambda row, column, columns: column == 0,
    "col_last": lambda row, column, columns: column == columns - 1,
}


class Listed(list[Any]):
    """A list that a filter made, as opposed to one that a caller gave."""


def unwrap(value: Any) -> Any:
    """Plain data, for a value that is about to be looked at."""
    if type(value) is str:
        return value
    if isinstance(value, Keyword):
        return value.value
    if isinstance(value, Loop):
        refuse("`forloop` as a whole")
    check_readable(value)
    return value


def is_truthy(value: Any) -> bool:
    return not (value is False or value is None or value is UNDEFINED or value is NIL)


def as_text(value: Any) -> Any:
    """Data as JSON. Texts that a filter has listed stay as they are, and so run together."""
    if isinstance(value, Listed) and not any(map(_is_data, value)):
        return value
    return text_of(value) if _is_data(value) else value


def _is_data(value: Any) -> bool:
    return isinstance(unwrap(value), list | dict) and not isinstance(value, Image)


def stringify(value: Any) -> str:
    value = unwrap(value)
    if isinstance(value, list):
        return "".join(map(stringify, value))
    return "" if is_nil(value) else to_string(value)


def number(value: Any) -> float:
    return to_number(unwrap(value))


def truncated(value: Any) -> int:
    """A position, as JavaScript's `slice` reads it."""
    amount = number(value)
    return 0 if math.isnan(amount) else int(max(-_ENDLESS, min(amount, _ENDLESS)))


def counted(value: Any) -> int:
    """How many of 0, 1, 2… lie below the value."""
    amount = number(value)
    return math.ceil(min(amount, _ENDLESS)) if amount > 0 else 0


def primitive(value: Any) -> Any:
    value = unwrap(value)
    return to_string(value) if isinstance(value, list | dict) else value


def add(left: Any, right: Any) -> Any:
    """JavaScript's `+`, which joins where one side is a text."""
    left, right = primitive(left), primitive(right)
    if isinstance(left, str) or isinstance(right, str):
        return to_string(left) + to_string(right)
    return to_number(left) + to_number(right)


def as_list(value: Any) -> list[Any]:
    value = unwrap(value)
    return value if isinstance(value, list) else [] if is_nil(value) else [value]


def items_of(value: Any) -> list[Any]:
    """What a loop goes through."""
    value = unwrap(value)
    if isinstance(value, dict):
        return [[key, child] for key, child in value.items()]
    return value if isinstance(value, list) else [value] if isinstance(value, str) and value else []


def read(holder: Any, key: Any) -> Any:
    """One step into a value."""
    if type(holder) is dict and type(key) is str and key in holder:
        return holder[key]
    if is_nil(holder):
        return holder
    key = unwrap(key)
    if isinstance(holder, list) and is_number(key):
        return holder[int(key)] if is_whole(key) and -len(holder) <= key < len(holder) else UNDEFINED
    name = to_string(key)
    if isinstance(holder, Loop):
        return holder.field(name)
    if isinstance(holder, dict):
        return holder.get(name, len(holder) if key == "size" else UNDEFINED)
    if not isinstance(holder, str | list):
        unwrap(holder)
        return UNDEFINED
    if key == "size" or name == "length":
        return length_of(holder) if isinstance(holder, str) else len(holder)
    if is_index(name):
        return character_at(holder, int(name)) if isinstance(holder, str) else read(holder, int(name))
    if isinstance(holder, list) and key in ("first", "last"):
        return read(holder, 0 if key == "first" else -1)
    return UNDEFINED


def character_at(text: str, index: int) -> Any:
    units = utf16(text)
    if not -len(units) <= 2 * index < len(units):
        return UNDEFINED
    character = units[2 * index :][:2].decode("utf-16-be", "surrogatepass")
    return refuse("half of an emoji") if "\ud800" <= character <= "\udfff" else character


def equals(left: Any, right: Any) -> bool:
    if isinstance(left, Keyword):
        return _is_named_by(left, right)
    if isinstance(right, Keyword):
        return _is_named_by(right, left)
    left, right = unwrap(left), unwrap(right)
    if isinstance(left, list):
        return isinstance(right, list) and len(left) == len(right) and all(map(equals, left, right))
    if isinstance(left, dict | bool) or isinstance(right, dict | bool):
        return left is right
    return bool(left == right)


def _is_named_by(keyword: Keyword, value: Any) -> bool:
    if isinstance(value, Keyword):
        return value is NIL and keyword is not EMPTY
    if keyword is NIL or is_nil(value):
        return is_nil(value) and keyword is not EMPTY
    if keyword is BLANK and (value is False or isinstance(value, str)):
        return value is False or not trim(value)
    return isinstance(unwrap(value), str | list | dict) and not value


def identity(value: Any) -> Hashable:
    """What tells values apart in a JavaScript `Set`."""
    if isinstance(value, Keyword):
        refuse(f"`{value.name}` in a list")
    if isinstance(unwrap(value), list | dict):
        return id(value)
    return ("NaN",) if value != value else (type(value) is bool, value)


def ordered(holds: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    """JavaScript's `<` and its like: two texts go by their units, and all else as numbers."""

    def compare(left: Any, right: Any) -> bool:
        if isinstance(left, Keyword) or isinstance(right, Keyword):
            return False
        left, right = primitive(left), primitive(right)
        if isinstance(left, str) and isinstance(right, str):
            return holds(utf16(left), utf16(right))
        return holds(to_number(left), to_number(right))

    return compare


def contains(whole: Any, part: Any) -> bool:
    whole = unwrap(whole)
    if isinstance(whole, list):
        return any(equals(item, part) for item in whole)
    return isinstance(whole, str) and to_string(unwrap(part)) in whole
