"""Remembers what each reference means, and decides who waits for a place and who gets the last answer."""

from __future__ import annotations

import builtins
from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any, NamedTuple, TypeVar
from unicodedata import normalize

from ._json import Map, copied, sketch
from ._reading.reader import Reader, Reading, Settings, Sides
from ._reading.reference import parse_reference
from ._reading.rollout import bucket_of, key_text
from ._reading.threads import STATE, OneAtATime
from .errors import ConflictError, InternalError, NetworkError, PromptsError, StorageError, UsageError
from .prompt import Prompt
from .results import PromptWarning, Version

# Text alone is a system message, and a map has a prompt file's fields.
Fallback = str | Mapping[str, Any] | None
Self = TypeVar("Self", bound="Prompts")

# An exact version is read again only for its `tags`, which are not worth a request for each call.
_LEAST_EXACT_REFRESH_SECONDS = 0.25


class _Served(NamedTuple):
    sides: Sides
    stable: Prompt
    candidate: Prompt | None

    def side_for(self, key: str | None) -> Prompt:
        if key is None or self.candidate is None:
            return self.stable
        is_in = bucket_of(self.sides.stable["promptId"], key) < self.sides.weight
        return self.candidate if is_in else self.stable


class _Entry:
    def __init__(self, reference: str) -> None:
        self.reference = reference
        self.name, self.selector = parse_reference(reference)
        self.until = 0.0
        # Asked for since the last sweep.
        self.is_used = False
        self.served: _Served | None = None
        # Why there is nothing to serve.
        self.outage: PromptsError | None = None
        self.fallback: tuple[object, Prompt] | None = None
        self.reading: OneAtATime[_Served] = OneAtATime()


class Prompts:
    """Reads prompts, the same way from every place. Threads, event loops and forks may share one."""

    def __init__(
        self, reader: Reader, settings: Settings, majors: Mapping[str, Mapping[str, int]], cache_size: float
    ) -> None:
        self._reader, self._settings, self._majors, self._cache_size = reader, settings, majors, cache_size
        self._entries: dict[str, _Entry] = {}

    def get(self, reference: str, *, key: object = None, fallback: Fallback = None) -> Prompt:
        """Takes `triage`, `triage@1.2.3`, `triage@1.X.X`, `triage:production` or `triage:2`.

        The same `key` always gets the same side of a tag that is split. `fallback` is for an outage that
        leaves nothing to serve.
        """
        key = key if key is None or type(key) is str else key_text(key)
        # Nearly every call ends here, so it takes no lock and calls as little as it can.
        try:
            entry = self._entries[reference]
        except (KeyError, TypeError):
            entry = self._entry_for(reference)
        else:
            entry.is_used = True
            if (served := entry.served) and monotonic() < entry.until:
                return served.stable if key is None else served.side_for(key)
        try:
            if at_hand := self._at_hand(entry, key, fallback):
                return at_hand
            return (self._ask(entry) if self._reader.is_local else self._read(entry).result()).side_for(key)
        except PromptsError as error:
            return self._fall_back(entry, fallback, error)

    async def aget(self, reference: str, *, key: object = None, fallback: Fallback = None) -> Prompt:
        """As `get`, with all input and output in another thread."""
        key = None if key is None else key_text(key)
        entry = self._entry_for(reference)
        try:
            if at_hand := self._at_hand(entry, key, fallback):
                return at_hand
            from asyncio import wrap_future

            return (await wrap_future(self._read(entry))).side_for(key)
        except PromptsError as error:
            return self._fall_back(entry, fallback, error)

    def list(self) -> builtins.list[Version]:
        """Each prompt's highest version."""
        with own_errors():
            return [_version(record) for record in self._reader.latest_of_each()]

    def versions(self, name: str) -> builtins.list[Version]:
        """Highest first."""
        if not isinstance(name, str):
            raise UsageError(f"versions: name must be text, not {sketch(name)}", "call it as versions(name)")
        with own_errors():
            return [_version(record) for record in self._reader.versions(normalize("NFC", name))]

    def close(self) -> None:
        """Ends any refresh. A process exits without it."""
        with STATE:
            self._entries.clear()
        self._reader.close()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _entry_for(self, reference: str) -> _Entry:
        """When full, drops the oldest entry that was not asked for since the last sweep."""
        entries = self._entries
        if isinstance(reference, str) and (known := entries.get(reference)):
            known.is_used = True
            return known
        entry = _Entry(reference)
        with STATE:
            while len(entries) >= self._cache_size and reference not in entries:
                oldest = entries.pop(next(iter(entries)))
                if oldest.is_used:
                    oldest.is_used, entries[oldest.reference] = False, oldest
            return entries.setdefault(reference, entry)

    def _at_hand(self, entry: _Entry, key: str | None, fallback: Fallback) -> Prompt | None:
        """What the caller gets without waiting, with any read that is due going on behind them."""
        served, outage, is_due = entry.served, entry.outage, monotonic() >= entry.until
        if served and not (is_due and self._reader.is_local):
            prompt = served.side_for(key)
        elif not served and outage and fallback is not None:
            prompt = self._fall_back(entry, fallback, outage)
        else:
            return None
        if is_due:
            self._read(entry)
        return prompt

    def _read(self, entry: _Entry) -> Future[_Served]:
        return entry.reading.start(lambda: self._ask(entry))

    def _ask(self, entry: _Entry) -> _Served:
        served, outage = entry.served, None
        try:
            with own_errors():
                sides, until, outage = self._reading_of(entry)
                self._check_major(entry, sides.stable["version"])
                if not served or served.sides != sides:
                    warn = self._settings.warn
                    candidate = Prompt(sides.candidate, warn) if sides.candidate else None
                    served = _Served(sides, Prompt(sides.stable, warn), candidate)
            entry.served, entry.until, entry.outage, entry.fallback = served, until, None, None
        except PromptsError as error:
            if not self._is_outage(error):
                with STATE:
                    entry.served = None
                    if self._entries.get(entry.reference) is entry:
                        del self._entries[entry.reference]
                raise
            entry.until, outage = monotonic() + self._settings.retry_seconds, error
            if not served:
                entry.outage, entry.fallback = error, None
                raise
        if outage:
            seen = f"{entry.reference} is served as last seen, at {served.stable.version}: {outage.message}"
            self._settings.warn(PromptWarning("stale", seen, outage.hint, entry.reference, outage))
        return served

    def _reading_of(self, entry: _Entry) -> Reading:
        """Once an exact version has come from a remote, nothing that the remote says takes it away."""
        known = entry.served.sides if entry.served else None
        if self._reader.is_local or not entry.selector.is_exact:
            return self._reader.read(entry.name, entry.selector, known)
        pause = max(self._settings.refresh_seconds, _LEAST_EXACT_REFRESH_SECONDS)
        if known is None:
            return self._reader.read(entry.name, entry.selector, None)._replace(until=monotonic() + pause)
        with suppress(PromptsError, OSError):
            sides = self._reader.read(entry.name, entry.selector, known).sides
            known = sides if sides.stable["id"] == known.stable["id"] else known
        return Reading(known, monotonic() + pause)

    def _check_major(self, entry: _Entry, version: str) -> None:
        """The type checker took a tag's major on trust, so it is checked here. A pin shows its own."""
        name, selector = entry.name, entry.selector
        typed = self._majors.get(name, {}).get(selector.text) if selector.kind in ("tag", "latest") else None
        if typed is not None and not version.startswith(f"{typed}."):
            raise ConflictError(
                f"{name}{selector} is at {version}, but the types were made for major {typed}",
                f"run `prompts types` and mend what no longer compiles, or ask for {name}@{typed}.X.X",
            )

    def _is_outage(self, error: PromptsError) -> bool:
        """A remote whose copy is damaged says as little about the prompt as one that is silent."""
        return isinstance(error, NetworkError) or (
            isinstance(error, StorageError) and not self._reader.is_local
        )

    def _fall_back(self, entry: _Entry, fallback: Fallback, error: PromptsError) -> Prompt:
        """The callback hears of it once for each failed attempt, not once for each caller."""
        if fallback is None or not self._is_outage(error):
            raise error
        if (last := entry.fallback) and last[0] == fallback:
            return last[1]
        from ._reading.fallback import unsaved

        prompt: Prompt = Prompt(unsaved(entry.name, fallback), self._settings.warn, is_fallback=True)
        entry.fallback = copied(fallback), prompt
        message = f"{entry.reference} is served from its fallback: {error.message}"
        self._settings.warn(PromptWarning("fallback", message, error.hint, entry.reference, error))
        return prompt


@contextmanager
def own_errors() -> Iterator[None]:
    try:
        yield
    except PromptsError:
        raise
    except OSError as error:
        raise StorageError(str(error), "check that the path exists and may be used") from error
    except Exception as error:
        raise InternalError(f"internal error: {error!r}", "this is a bug in git-prompts") from error


def _version(record: Map) -> Version:
    keys = ("name", "version", "number", "id", "promptId", "digest", "bump", "message", "author", "createdAt")
    fields = [record[key] for key in (*keys, "commit", "tags")]
    return Version._make(copied([*fields, record.get("unreviewed"), record.get("isWorking", False)]))
