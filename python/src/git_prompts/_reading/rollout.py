"""Which side of a split tag a key gets. Users' traffic is split by this, so it must never change."""

from __future__ import annotations

from .._json import to_string
from .._text import utf16

_WORD = 0xFFFFFFFF


def bucket_of(prompt_id: str, key: object) -> int:
    """From 0 to 99: 32-bit FNV-1a over the UTF-8 of `PROMPT_ID:KEY`, then MurmurHash3's finalizer."""
    text = f"{prompt_id}:{to_string(key)}"
    if not text.isascii():
        # JavaScript encodes half a surrogate pair as U+FFFD.
        text = utf16(text).decode("utf-16-be", "replace")
    mixed = 0x811C9DC5
    for byte in text.encode():
        mixed = (mixed ^ byte) * 0x01000193 & _WORD
    mixed = (mixed ^ mixed >> 16) * 0x85EBCA6B & _WORD
    mixed = (mixed ^ mixed >> 13) * 0xC2B2AE35 & _WORD
    return (mixed ^ mixed >> 16) % 100
