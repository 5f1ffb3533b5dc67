"""Reads from `prompts serve`, and keeps each answer on disk for a start during an outage."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from time import monotonic
from typing import ClassVar
from urllib.parse import quote

from .._json import Map, map_in, omit
from ..errors import NetworkError, NotFoundError
from .api import Api
from .disk import replace_file
from .reader import Reading, Settings, Sides
from .reference import Selector
from .shapes import VERSION, fits, is_whole, json_in

_NOT_AS_ASKED = "its answer is damaged, or is not what was asked for"


class ServerReader:
    is_local: ClassVar[bool] = False

    def __init__(self, api: Api, cache_dir: Callable[[], Path], settings: Settings) -> None:
        self._api, self._cache_dir, self._settings = api, cache_dir, settings

    def read(self, name: str, selector: Selector, previous: Sides | None) -> Reading:
        path = _path_of(f"{name}{selector}")
        try:
            body = self._api.get(path)
            sides = _sides_in(body, selector)
            if not sides or not self._is_called(name, sides.stable, previous):
                raise self._api.outage(_NOT_AS_ASKED)
        except NetworkError as outage:
            if not previous and (kept := self._kept(path, selector)):
                return Reading(kept, monotonic() + self._settings.retry_seconds, outage)
            raise
        except NotFoundError:
            # Not for a refused token, which says nothing of the prompt: other clients may share the folder.
            with self._on_disk():
                self._file_for(path).unlink()
            raise
        if sides != previous:
            with self._on_disk():
                replace_file(self._file_for(path), json.dumps(body).encode())
        return Reading(sides, monotonic() + self._settings.refresh_seconds)

    def latest_of_each(self) -> list[Map]:
        return self._every_page("prompts")

    def versions(self, name: str) -> list[Map]:
        versions = self._every_page(f"{_path_of(name)}/versions")
        ids = {one["promptId"] for one in versions}
        # As in `_is_called`, another name takes the word of the other route.
        if any(one["name"] != name for one in versions):
            ids.add(str(self._api.get(_path_of(name)).get("promptId")))
        if len(ids) != 1:
            raise self._api.outage(_NOT_AS_ASKED)
        return versions

    def close(self) -> None:
        self._api.close()

    def _is_called(self, name: str, version: Map, previous: Sides | None) -> bool:
        """A former name and a proxy's mix-up look the same, so another route must agree."""
        prompt_id = version["promptId"]
        if name in (version["name"], prompt_id) or (previous and previous.stable["promptId"] == prompt_id):
            return True
        items, _ = self._page(f"{_path_of(name)}/versions?limit=1")
        return bool(items) and items[0]["promptId"] == prompt_id

    def _every_page(self, path: str) -> list[Map]:
        versions: dict[tuple[str, str], Map] = {}
        query = ""
        while True:
            items, cursor = self._page(path + query)
            expected = len(versions) + len(items)
            versions |= {(item["name"], item["version"]): item for item in items}
            if len(versions) < expected or (cursor and not items):
                raise self._api.outage("its pages go round in a circle")
            if not cursor:
                return list(versions.values())
            query = f"?cursor={quote(cursor, '')}"

    def _page(self, path: str) -> tuple[list[Map], str | None]:
        page = self._api.get(path)
        if not fits(page, {"items": [VERSION], "nextCursor?": str}):
            raise self._api.outage("its answer is not a list of versions")
        return page["items"], page.get("nextCursor")

    def _file_for(self, path: str) -> Path:
        return self._cache_dir() / "answers" / f"{sha256((self._api.base + path).encode()).hexdigest()}.json"

    def _kept(self, path: str, selector: Selector) -> Sides | None:
        with self._on_disk():
            return _sides_in(map_in(json_in(self._file_for(path).read_bytes())), selector)
        return None

    @contextmanager
    def _on_disk(self) -> Iterator[None]:
        """A full or read-only disk fails no read."""
        try:
            with suppress(FileNotFoundError):
                yield
        except OSError as error:
            message = f"the last good values cannot be kept for a restart: {error}"
            self._settings.remark(message, "check the option cache_dir")


def _path_of(reference: str) -> str:
    return "prompts/" + quote(reference, "!*'()", errors="replace")


def _sides_in(body: Map, selector: Selector) -> Sides | None:
    """Nothing, unless each side is whole and is what the selector asks for."""

    def is_asked(saved: Map) -> bool:
        if not is_whole(saved):
            return False
        return selector.text in saved["tags"] if selector.kind == "tag" else bool(selector.pick([saved]))

    stable, candidate = omit(body, "candidate"), body.get("candidate")
    if not is_asked(stable):
        return None
    if not candidate:
        return Sides(stable)
    is_split = selector.kind == "tag" and fits(candidate, {"weight": int}) and is_asked(candidate)
    if is_split and candidate["promptId"] == stable["promptId"]:
        return Sides(stable, omit(candidate, "weight"), candidate["weight"])
    return None
