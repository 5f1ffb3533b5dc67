"""Turns a caller's Python objects into the JSON data that TypeScript would have been given."""

from __future__ import annotations

import sys
from collections.abc import Collection, Mapping, Sequence
from enum import Enum
from functools import cached_property
from types import SimpleNamespace
from typing import Any

from ._json import UNDEFINED, Map, to_string
from .errors import InvalidError, Problem

_SCALARS = frozenset({str, int, float, bool, type(None)})

# What was made of each object, beside the object itself, so that its id is not used again.
Made = dict[int, tuple[object, Any]]


def plain(value: Any, made: Made | None = None, *, skips_none: bool = False) -> Any:
    """A copy of dicts, lists and scalars. What has no such form stays, and is refused where it is used.

    With `skips_none`, a model or dataclass leaves out its fields that are `None`, as an SDK's message should,
    and LangChain's messages in a list get the shape of chat completions.
    """
    if type(value) in _SCALARS:
        return value
    made = {} if made is None else made
    if id(value) in made:
        return made[id(value)][1]
    if type(value) is dict and _has_only_texts(value):
        # Most messages and rows.
        made[id(value)] = value, (copy := value.copy())
        return copy
    source = value if type(value) in (dict, list) else _simpler(value, skips_none)
    if isinstance(source, list):
        items: list[Any] = []
        made[id(value)] = value, items
        if skips_none and "langchain_core.messages" in sys.modules:
            source = [turn for item in source for turn in _turns_of(item)]
        items += [plain(item, made, skips_none=skips_none) for item in source]
        return items
    if isinstance(source, dict):
        fields: Map = {}
        made[id(value)] = value, fields
        for key, child in _in_order(source).items():
            fields[key] = child if type(child) is str else plain(child, made, skips_none=skips_none)
        return fields
    return value if source is UNDEFINED else plain(source, made, skips_none=skips_none)


def _turns_of(item: Any) -> list[Any]:
    """LangChain converts its own messages. One that holds the results of tools becomes several."""
    if not _is_a(item, "langchain_core.messages.base", "BaseMessage"):
        return [item]
    try:
        return list(sys.modules["langchain_core.messages"].convert_to_openai_messages([item]))
    except ValueError as error:
        cause = str(error).partition("\n")[0]
        hint = "leave it out, or pass it as a dict with a role"
        raise InvalidError(
            Problem(f"LangChain cannot convert a {type(item).__name__}: {cause}", hint)
        ) from error


def _has_only_texts(fields: dict[Any, Any]) -> bool:
    for key, child in fields.items():
        if type(child) is not str or type(key) is not str or key.isdigit():
            break
    else:
        return True
    return False


def fields_of(value: Any) -> dict[Any, Any] | None:
    """The fields of a mapping, a dataclass, a pydantic model or their like."""
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, type):
        return None
    if hasattr(type(value), "model_dump"):
        return dict(value.model_dump())
    if hasattr(type(value), "__dataclass_fields__"):
        from dataclasses import fields

        return {field.name: getattr(value, field.name) for field in fields(value)}
    if hasattr(type(value), "_asdict"):
        return dict(value._asdict())
    return vars(value) if isinstance(value, SimpleNamespace) else None


def property_of(holder: object, name: str) -> Any:
    """What a `@property` of the caller's own class gives. A dump of its fields leaves those out."""
    owner = next((kind for kind in type(holder).__mro__ if name in vars(kind)), None)
    if owner is None or name.startswith("_") or owner.__module__.startswith("pydantic."):
        return UNDEFINED
    return getattr(holder, name) if isinstance(vars(owner)[name], property | cached_property) else UNDEFINED


def add_properties(source: Any, copy: Any, steps: Sequence[str]) -> None:
    """Gives the plain copy of a value each property that lies on this path through it."""
    if not steps:
        return
    if _is_a(source, "pydantic.root_model", "RootModel"):
        source = source.root
    step, rest = steps[0], steps[1:]
    if isinstance(copy, list) and isinstance(source, Collection):
        for item, copied in zip(source, copy, strict=False):
            add_properties(item, copied, rest)
    elif isinstance(copy, dict) and step[0] == "[":
        # A computed key may be any, and a loop over a map gives pairs, which one more step takes apart.
        for key, child in source.items() if isinstance(source, Mapping) else ():
            add_properties(child, copy.get(to_string(plain(key))), rest[1:] if step == "[]" else rest)
    elif isinstance(copy, dict) and step in copy:
        child = source.get(step) if isinstance(source, Mapping) else getattr(source, step, None)
        add_properties(child, copy[step], rest)
    elif isinstance(copy, dict) and (child := property_of(source, step)) is not UNDEFINED:
        copy[step] = plain(child)
        add_properties(child, copy[step], rest)


def is_index(key: str) -> bool:
    return key.isdigit() and key.isascii() and len(key) < 11 and str(int(key)) == key and int(key) < 2**32 - 1


def _in_order(fields: dict[Any, Any]) -> Map:
    """A JavaScript object has only texts for keys, and puts those that are indexes first."""
    if all(type(key) is str and not key.isdigit() for key in fields):
        return fields
    named = {to_string(plain(key)): value for key, value in fields.items()}
    return {**{key: named[key] for key in sorted(filter(is_index, named), key=int)}, **named}


def _simpler(value: Any, skips_none: bool) -> Any:
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, int | float):
        return int(value) if isinstance(value, int) else float(value)
    if _is_a(value, "pydantic.root_model", "RootModel"):
        return value.model_dump()
    if skips_none and _is_a(value, "pydantic.main", "BaseModel"):
        return value.model_dump(exclude_none=True)
    fields = fields_of(value)
    if fields is not None:
        is_filtered = skips_none and not isinstance(value, Mapping)
        return {key: child for key, child in fields.items() if child is not None or not is_filtered}
    if isinstance(value, bytes | bytearray | memoryview):
        return UNDEFINED
    if isinstance(value, Sequence | type({}.keys()) | type({}.values())):
        return list(value)
    # NumPy's numbers and arrays.
    return value.tolist() if hasattr(type(value), "tolist") else _scalar(value)


def _scalar(value: Any) -> Any:
    if _is_a(value, "datetime", "datetime") and value.utcoffset() is not None:
        # As a JavaScript Date is written.
        in_utc = value.replace(tzinfo=None) - value.utcoffset()
        return f"{in_utc.isoformat(timespec='milliseconds')}Z"
    if _is_a(value, "datetime", "date") or _is_a(value, "datetime", "time"):
        return value.isoformat()
    if _is_a(value, "decimal", "Decimal"):
        is_exact = value.is_finite() and type(value)(repr(float(value))) == value
        return float(value) if is_exact else str(value)
    is_url = hasattr(type(value), "unicode_string")
    is_text = is_url or _is_a(value, "uuid", "UUID") or _is_a(value, "pathlib", "PurePath")
    return str(value) if is_text else UNDEFINED


def _is_a(value: object, module: str, name: str) -> bool:
    """Imports nothing: whoever has such a value has loaded its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
