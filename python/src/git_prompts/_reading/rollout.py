"""Which side of a split tag a key gets. Users' traffic is split by this, so it must never change."""

from __future__ import annotations

from enum import Enum

from .._json import kind_of, to_string
from .._text import utf16
from ..errors import UsageError

_WORD = 0xFFFFFFFF


def key_text(key: object) -> str:
    """The text that TypeScript would have been given, which is the same in every process."""
    if isinstance(key, bytes):
        return key.decode(errors="replace")
    text = to_string(key.value if isinstance(key, Enum) else key)
    if text == object.__repr__(key):
        message = f"the key is {kind_of(key)}, whose text differs from one request to the next"
        raise UsageError(message, "pass its id")
    return text


def bucket_of(prompt_id: str, key: str) -> int:
    """From 0 to 99: 32-bit FNV-1a over the UTF-8 of `PROMPT_ID:KEY`, then MurmurHash3's finalizer."""
    text = f"{prompt_id}:{key}"
    if not text.isascii():
        # JavaScript encodes half a surrogate pair as U+FFFD.
        text = utf16(text).decode("utf-16-be", "replace")
    mixed = 0x811C9DC5
    for byte in text.encode():
        mixed = (mixed ^ byte) * 0x01000193 & _WORD
    mixed = (mixed ^ mixed >> 16) * 0x85EBCA6B & _WORD
    mixed = (mixed ^ mixed >> 13) * 0xC2B2AE35 & _WORD
    return (mixed ^ mixed >> 16) % 100
