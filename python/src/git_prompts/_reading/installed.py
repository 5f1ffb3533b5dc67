"""Reads the folder that `prompts install` wrote."""

from __future__ import annotations

from pathlib import Path
from time import monotonic
from typing import Any, ClassVar

from .._json import Map, map_in, omit
from .._text import list_of, nearest
from ..errors import NotFoundError, StorageError
from .reader import Reading, Settings, Sides
from .reference import Selector, newest_first, read_selector, shell_word
from .shapes import VERSION, fits, is_whole, json_in

INDEX_FILE = "index.json"
_FORMAT = 1


class InstalledReader:
    is_local: ClassVar[bool] = True

    def __init__(self, folder: Path, settings: Settings) -> None:
        self._folder, self._settings = folder, settings
        self._index()

    def read(self, name: str, selector: Selector, previous: Sides | None) -> Reading:
        entry = _chosen(self._entries_of(name), name, selector)
        stable = {**omit(entry, "pins", "source", "file"), "prompt": self._json(entry["file"])}
        if not is_whole(stable):
            raise self._damaged(entry["file"], "does not match its digest")
        return Reading(Sides(stable), monotonic() + self._settings.refresh_seconds)

    def latest_of_each(self) -> list[Map]:
        # The index is sorted by name, and then by version.
        return list({entry["name"]: entry for entry in self._index()}.values())

    def versions(self, name: str) -> list[Map]:
        return newest_first(self._entries_of(name))

    def close(self) -> None:
        pass

    def _entries_of(self, name: str) -> list[Map]:
        index = self._index()
        if entries := [entry for entry in index if entry["name"] == name]:
            return entries
        meant = nearest(name, (entry["name"] for entry in index))
        hint = f"did you mean {meant}?" if meant else f"run `prompts add {shell_word(name)}`"
        raise NotFoundError(f"{name} is not installed", hint)

    def _index(self) -> list[Map]:
        index = map_in(self._json(INDEX_FILE))
        if fits(index, {"format": int}) and index["format"] > _FORMAT:
            message = f"is in format {index['format']}, and this release reads up to format {_FORMAT}"
            raise StorageError(f"{self._folder} {message}", "upgrade git-prompts")
        if not fits(index, {"prompts": [VERSION | {"file": str, "pins": [str]}]}):
            raise self._damaged(INDEX_FILE, "is not a list of installed prompts")
        return list(index["prompts"])

    def _json(self, path: str) -> Any:
        try:
            value = json_in((self._folder / path).read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            raise self._damaged(path, "is missing") from None
        except OSError as error:
            raise self._damaged(path, f"cannot be loaded: {error}") from error
        if value is None:
            raise self._damaged(path, "is not JSON")
        return value

    def _damaged(self, path: str, fault: str) -> StorageError:
        hint = "run `prompts install`, and ship the whole folder with the app"
        return StorageError(f"{path} in {self._folder} {fault}", hint)


def _chosen(entries: list[Map], name: str, selector: Selector) -> Map:
    """A pin means what it was locked to. Else any version that fits will do, but never for a tag."""
    asked = str(selector).lower()
    locked = [one for one in entries if any(str(read_selector(pin)).lower() == asked for pin in one["pins"])]
    if selector.kind == "tag":
        entry = next(iter(locked), None)
    else:
        entry = selector.pick(locked) or selector.pick(entries)
    if entry:
        return entry
    installed = [f"{one['version']} ({', '.join(one['pins'])})" for one in entries]
    raise NotFoundError(
        f"{name}{selector} is not installed; there is only {list_of(installed)}",
        f"run `prompts add {shell_word(f'{name}{selector}')}`",
    )
