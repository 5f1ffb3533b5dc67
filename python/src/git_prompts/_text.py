"""Text as JavaScript sees it, and the wording that messages share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

# JavaScript's white space. Python's own has four control characters more, and no byte order mark.
SPACE = (
    "\t\n\v\f\r \xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a"
    "\u2028\u2029\u202f\u205f\u3000\ufeff"
)


def trim(text: str) -> str:
    return text.strip(SPACE)


def utf16(text: str) -> bytes:
    """JavaScript measures and orders text in these units, two bytes each."""
    return text.encode("utf-16-be", "surrogatepass")


def length_of(text: str) -> int:
    return len(text) if text.isascii() else len(utf16(text)) // 2


def list_of(items: Sequence[str], most: int = 8) -> str:
    """`a, b, c and 4 more`"""
    shown = [*items[:most], f"{len(items) - most} more"] if len(items) > most else items
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def nearest(typed: str, known: Iterable[str]) -> str | None:
    """The known word that `typed` is most likely a slip for, if any is that close."""
    limit = 1 if length_of(typed) < 5 else 2
    alike = (word for word in known if abs(length_of(word) - length_of(typed)) <= limit)
    edits = {word: _edits(_units(typed), _units(word)) for word in alike}
    return min((word for word in edits if edits[word] <= limit), key=edits.__getitem__, default=None)


def _units(word: str) -> Sequence[int]:
    return memoryview(utf16(word.lower())).cast("H")


def _edits(first: Sequence[int], second: Sequence[int]) -> int:
    row = list(range(len(second) + 1))
    for index, letter in enumerate(first, 1):
        above, row = row, [index]
        for at, other in enumerate(second):
            row.append(min(row[at] + 1, above[at + 1] + 1, above[at] + (letter != other)))
    return row[-1]
