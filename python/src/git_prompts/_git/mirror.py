"""Reads from a git URL, through a bare copy of its ledger and tags that also serves during an outage."""

from __future__ import annotations

import json
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from time import monotonic
from typing import ClassVar, TypeVar

from .._json import Map
from .._reading.reader import Reading, Settings, Sides
from .._reading.reference import Selector
from ..errors import NetworkError, NotFoundError, StorageError, UsageError
from ..results import PromptWarning
from .command import Git, Processes
from .credentials import Origin
from .fetcher import Fetcher
from .ledger import Ledger
from .location import Location
from .lookup import Lookup
from .refs import stamp_of_refs
from .remote import OTHER_HASH, Remote

Found = TypeVar("Found")

_REMOTE = "origin"
# What is not found may just have been published, but a stream of misses must not become one of fetches.
_MISS_FETCH_SECONDS = 1


class Mirror:
    """It is laid out as the CLI's and the TypeScript library's are, so all three share it."""

    def __init__(self, address: str, cache_dir: Path, base: Path, source: str | None = None) -> None:
        if re.search(r"^-|^\w+::|[\x00-\x1f\x7f-\x9f]", address):
            hint = "give a path, or a file://, SSH or HTTPS URL"
            raise UsageError(f"{json.dumps(address)} is not a git URL", hint)
        self._url = address if re.match(r"[^/\\]{2,}:", address) else os.path.abspath(base / address)
        self._place = _own_place(cache_dir / sha256(os.fsencode(self._url)).hexdigest()[:20])
        self._source, self._processes = source, Processes()
        self._last: tuple[object, Lookup] | None = None
        self._git()

    def fetch(self, trusted: Sequence[Origin | None] | None = None) -> None:
        label = f"fetch the source {self._source}" if self._source else f"read from {_REMOTE}"
        try:
            Remote(self._git(), _REMOTE, self._processes, label, trusted).fetch()
        except NetworkError as error:
            # Only a fetch tells which hash the remote uses, and a repo cannot change its own.
            if not re.search(OTHER_HASH, error.message):
                raise
            Remote(self._git("sha256"), _REMOTE, self._processes, label, trusted).fetch()

    def lookup(self, settings: Settings) -> Lookup:
        git, last = self._git(), self._last
        stamp = stamp_of_refs(git.location, _REMOTE)
        if last is None or last[0] != stamp:
            last = self._last = stamp, Lookup(Ledger(git, _REMOTE, settings.remark), source=self._source)
        return last[1]

    def close(self) -> None:
        self._processes.close()

    def _git(self, hash_name: str = "sha1") -> Git:
        twin = Path(f"{self._place}-sha256")
        folder = twin if hash_name == "sha256" or twin.exists() else self._place
        if not folder.exists():
            self._create(folder, hash_name)
        return Git(Location(folder, folder), is_mirror=True)

    def _create(self, folder: Path, hash_name: str) -> None:
        """Made aside and renamed into place, so that processes which start together all find a whole repo."""
        folder.parent.mkdir(parents=True, exist_ok=True)
        aside = Path(tempfile.mkdtemp(prefix=f"{folder.name}-", dir=folder.parent))
        try:
            git = Git(Location(aside, aside))
            git.output("init", "--quiet", "--bare", "--template=", f"--object-format={hash_name}")
            # Written here, since the address may hold a password, which no command line may show.
            quoted = self._url.replace("\\", "\\\\").replace('"', '\\"')
            with open(aside / "config", "ab") as config:
                config.write(os.fsencode(f'[remote "{_REMOTE}"]\n\turl = "{quoted}"\n'))
            aside.rename(folder)
        except (OSError, StorageError):
            shutil.rmtree(aside, ignore_errors=True)
            if not folder.exists():
                raise


def _own_place(folder: Path) -> Path:
    """Another user's mirror may be closed to us, and what we fetched into it would be closed to them."""
    if not hasattr(os, "geteuid"):
        return folder
    beside = Path(f"{folder}-{os.geteuid()}")
    return beside if beside.exists() or (folder.exists() and folder.stat().st_uid != os.geteuid()) else folder


class MirrorReader:
    is_local: ClassVar[bool] = False

    def __init__(self, mirror: Mirror, settings: Settings) -> None:
        self._mirror, self._settings = mirror, settings
        self._fetcher = Fetcher(mirror.fetch, settings)

    def read(self, name: str, selector: Selector, previous: Sides | None) -> Reading:
        sides = self._look(lambda lookup: lookup.sides(name, selector), is_refresh=previous is not None)
        return Reading(sides, self._fetcher.due_at, self._fetcher.failure)

    def latest_of_each(self) -> list[Map]:
        return self._listing(Lookup.latest_of_each)

    def versions(self, name: str) -> list[Map]:
        return self._listing(lambda lookup: lookup.versions(name))

    def close(self) -> None:
        self._mirror.close()

    def _listing(self, find: Callable[[Lookup], list[Map]]) -> list[Map]:
        versions = self._look(find)
        if not versions:
            self._fetcher.raise_if_failed()
        if error := self._fetcher.failure:
            self._settings.warn(
                PromptWarning("stale", f"the list is as last seen: {error.message}", error=error)
            )
        return versions

    def _look(self, find: Callable[[Lookup], Found], *, is_refresh: bool = False) -> Found:
        """In a known outage a caller gets the disk's copy at once. Only a refresh tries the remote first."""
        fetcher = self._fetcher
        is_due, is_down = fetcher.is_due, fetcher.failure is not None
        is_recent = monotonic() - fetcher.ended_at < _MISS_FETCH_SECONDS
        try:
            if not is_due and (is_down or is_recent):
                return find(self._mirror.lookup(self._settings))
            if not is_due or (is_down and not is_refresh):
                if is_due:
                    fetcher.start()
                with suppress(NotFoundError):
                    return find(self._mirror.lookup(self._settings))
            fetcher.start().result()
            return find(self._mirror.lookup(self._settings))
        except NotFoundError:
            # Finding nothing proves nothing when the fetch failed.
            fetcher.raise_if_failed()
            raise
