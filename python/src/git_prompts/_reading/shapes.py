"""What is stored or served may have passed a proxy, a disk or an editor, so none is taken on trust."""

from __future__ import annotations

import re
from hashlib import sha256
from typing import Any

from .._json import Map, parse_json
from .._output import json_text
from ..errors import InvalidError

SEMVER = r"[1-9][0-9]{0,8}\.[0-9]{1,9}\.[0-9]{1,9}"
TARGET = {"version": SEMVER, "id": str, "digest": str}
RECORD = TARGET | {
    "number": int,
    "bump": str,
    "message": str,
    "author": dict,
    "createdAt": str,
    "commit": str,
}
VERSION = RECORD | {"name": str, "promptId": str, "tags": [str]}
CANONICAL = {"messages": [dict], "inputs": [{"identifier": str, "type": str}]}


def fits(value: Any, shape: Any) -> bool:
    """A shape is a type, a pattern, a list of one shape, or a map of shapes with `?` on optional keys."""
    if isinstance(shape, dict):
        return isinstance(value, dict) and all(
            key.endswith("?") if (field := value.get(key.rstrip("?"))) is None else fits(field, inner)
            for key, inner in shape.items()
        )
    if isinstance(shape, list):
        return isinstance(value, list) and all(fits(item, shape[0]) for item in value)
    if isinstance(shape, str):
        return isinstance(value, str) and re.fullmatch(shape, value) is not None
    return type(value) is shape


def json_in(content: bytes) -> Any:
    """None for what is not JSON."""
    try:
        return parse_json(content.decode())
    except ValueError:
        return None


def is_whole(saved: Map) -> bool:
    """Hashes the JSON as it is stored, so that a checkout's line ends change nothing."""
    if not fits(saved, VERSION | {"prompt": CANONICAL}):
        return False
    try:
        stored = json_text(saved["prompt"], "  ") + "\n"
    except InvalidError:
        return False
    return bool(sha256(stored.encode()).hexdigest() == saved["digest"])
