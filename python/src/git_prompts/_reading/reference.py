"""What `triage@1.X.X` or `triage:production` means, and which version it picks."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple
from unicodedata import normalize

from .._json import Map, sketch
from .._text import trim
from ..errors import UsageError
from .ranges import matcher_of, point_of

_LONGEST_SELECTOR = 256
_HOW_TO_WRITE = "write NAME, NAME@1.2.3, NAME@1.X.X or NAME:TAG"


class Selector(NamedTuple):
    kind: Literal["latest", "range", "number", "id", "tag"]
    text: str

    def __str__(self) -> str:
        """As it follows a name."""
        return "" if self.kind == "latest" else ("@" if self.kind in ("range", "id") else ":") + self.text

    @property
    def is_exact(self) -> bool:
        """Whether it can only ever mean one saved version."""
        if self.kind == "range":
            return re.fullmatch(r"[=v]*[0-9]+\.[0-9]+\.[0-9]+", self.text) is not None
        return self.kind in ("id", "number")

    def pick(self, versions: Iterable[Map]) -> Map | None:
        """The highest that fits. A tag cannot be answered from the versions alone."""
        if self.kind == "range":
            matches = matcher_of(self.text)
            versions = (one for one in versions if matches and matches(one["version"]))
        elif self.kind != "latest":
            versions = (one for one in versions if str(one.get(self.kind)) == self.text)
        return next(iter(newest_first(versions)), None)


LATEST = Selector("latest", "latest")


def read_selector(text: str, separator: str = "@") -> Selector | None:
    """The separators differ only for a whole number: `@2` is a major, and `:2` a number."""
    if not trim(text) or len(text) > _LONGEST_SELECTOR:
        return None
    if text == "latest":
        return LATEST
    if re.fullmatch(r"(?a)version_\w+", text):
        return Selector("id", text)
    if separator == ":" and re.fullmatch("[0-9]+", text):
        return Selector("number", str(int(text)))
    if matcher_of(text):
        return Selector("range", text)
    return Selector("tag", text) if re.fullmatch(r"(?a)[\w.-]+", text) else None


def parse_reference(text: object) -> tuple[str, Selector]:
    if isinstance(text, str):
        name, separator, rest = re.findall(r"(?s)^([^@:]*)([@:]?)(.*)", text)[0]
        selector = read_selector(rest, separator) if separator or not name else LATEST
        if selector is None:
            raise UsageError(f"{json.dumps(text, ensure_ascii=False)} is not a reference", _HOW_TO_WRITE)
        if name:
            return normalize("NFC", name), selector
    raise UsageError(f"{sketch(text)} names no prompt", _HOW_TO_WRITE)


def newest_first(versions: Iterable[Map]) -> list[Map]:
    return sorted(versions, key=lambda one: point_of(one["version"]), reverse=True)


def shell_word(word: str) -> str:
    """For a command in a hint."""
    return word if re.fullmatch(r"[\w@:./=+-]+", word) else "'" + word.replace("'", "'\\''") + "'"
