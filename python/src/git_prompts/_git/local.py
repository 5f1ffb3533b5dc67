"""Reads a local repo. Its remote and its sources are fetched beside the reads."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar, NamedTuple, TypeVar

from .._json import Map
from .._reading.reader import Reading, Settings, Sides, is_on
from .._reading.reference import Selector, shell_word
from ..errors import NetworkError, NotFoundError, UsageError
from ..results import PromptWarning
from .cli import CliLookup, find_cli
from .command import Git, Processes
from .credentials import origin_of
from .fetcher import Fetcher
from .ledger import Ledger
from .location import CONFIG_FILE, Location, folder_in_repo, parse_config, read_if_exists
from .lookup import Lookup
from .mirror import Mirror
from .refs import LEDGER_BRANCH, DivergedError, places_of, stamp_of_file, stamp_of_refs
from .remote import Remote, missing_objects, url_of

Found = TypeVar("Found")

# How soon another process's save or tag move is seen. Looking costs a few small file reads.
_LOOK_SECONDS = 0.05
# The coarsest clock of a file system, FAT's, ticks every two seconds.
_CLOCK_TICK_NS = 2_000_000_000
_PROMPT_SUFFIXES = (".prompt.yaml", ".prompt.yml")


class _Setup(NamedTuple):
    """The config, and what follows from it."""

    content: bytes | None
    config: Map
    remote: str | None
    is_partial: bool


class LocalReader:
    is_local: ClassVar[bool] = True

    def __init__(self, location: Location, offline: bool, working: bool, settings: Settings) -> None:
        self._git, self._processes = Git(location), Processes()
        self._offline, self._working, self._settings = offline, working, settings
        self._folder = location.root or location.git_dir
        if working and not find_cli(self._folder):
            hint = "install the npm package git-prompts; or save the files, and turn working off"
            raise UsageError(
                "working files are read through the `prompts` command, which is not installed", hint
            )
        self._last_setup: _Setup | None = None
        self._last_lookup: tuple[object, Lookup | CliLookup] | None = None
        self._sources: dict[tuple[str, str], tuple[Mirror, Fetcher]] = {}
        self._fetcher = Fetcher(self._fetch, settings, self._warn_of_stale)
        # Callers wait in a clone that has no ledger yet, and in CI, whose runners reuse their workspaces.
        setup = self._setup()
        if not offline and setup.remote and (is_on("CI") or not self._has_ledger()):
            self._fetcher.start().result()
        else:
            self._fetcher.record(None)

    def read(self, name: str, selector: Selector, previous: Sides | None) -> Reading:
        seconds = 0 if self._working else min(_LOOK_SECONDS, self._settings.refresh_seconds)
        until = time.monotonic() + seconds
        return Reading(self._look(name, lambda lookup: lookup.sides(name, selector)), until)

    def latest_of_each(self) -> list[Map]:
        return self._look("", lambda lookup: lookup.latest_of_each())

    def versions(self, name: str) -> list[Map]:
        return self._look(name, lambda lookup: lookup.versions(name))

    def close(self) -> None:
        self._processes.close()
        for mirror, _ in self._sources.copy().values():
            mirror.close()

    def _look(self, name: str, find: Callable[[Lookup | CliLookup], Found]) -> Found:
        setup = self._setup()
        source, slash, _ = name.partition("/")
        if slash and (url := setup.config.get("sources", {}).get(source)):
            return self._look_in_source(source, url, find)
        self._fetch_if_due(self._fetcher)
        try:
            return find(self._lookup(setup))
        except NotFoundError as error:
            if self._fetcher.failure and not self._has_ledger():
                self._fetcher.raise_if_failed()
            if not self._working and error.message == f"there is no prompt {name}" and self._has_file(name):
                hint = f"run `prompts save {shell_word(name)} -m MESSAGE`, or read it with working=True"
                raise NotFoundError(f"{name} has no saved version yet", hint) from None
            raise

    def _look_in_source(self, source: str, url: str, find: Callable[[Lookup], Found]) -> Found:
        if (source, url) not in self._sources:
            mirror = Mirror(url, self._git.location.common_dir / "prompts" / "sources", self._folder, source)
            fetcher = Fetcher(lambda: self._fetch_source(mirror), self._settings, self._warn_of_stale)
            self._sources.setdefault((source, url), (mirror, fetcher))
        copy, fetcher = self._sources[source, url]
        self._fetch_if_due(fetcher)
        # A source's copy is not the user's to keep fresh, so what it lacks waits for the fetch under way.
        if fetching := fetcher.waiting.under_way:
            try:
                return find(copy.lookup(self._settings))
            except NotFoundError:
                fetching.result()
        try:
            return find(copy.lookup(self._settings))
        except NotFoundError:
            fetcher.raise_if_failed()
            raise

    def _fetch_if_due(self, fetcher: Fetcher) -> None:
        if not self._offline and fetcher.is_due:
            fetcher.start()

    def _fetch(self) -> None:
        setup = self._setup()
        if setup.remote:
            remote = Remote(self._git, setup.remote, self._processes, f"read from {setup.remote}")
            remote.fetch()
            if setup.is_partial:
                remote.complete()

    def _fetch_source(self, mirror: Mirror) -> None:
        """Anyone who can edit the config can name a source, so that cannot direct the token."""
        remote = self._setup().remote
        mirror.fetch([origin_of(url_of(self._git, remote))] if remote else [])

    def _warn_of_stale(self, error: NetworkError) -> None:
        message = f"prompts are served as last fetched: {error.message}"
        self._settings.warn(PromptWarning("stale", message, error.hint, error=error))

    def _has_ledger(self) -> bool:
        return bool(self._git.refs(*(place + LEDGER_BRANCH for place in places_of(self._setup().remote))))

    def _setup(self) -> _Setup:
        root = self._git.location.root
        content = read_if_exists(root / CONFIG_FILE) if root else None
        if (last := self._last_setup) and last.content == content:
            return last
        config, settings = parse_config(content), dict(self._git.config())
        # The configured remote, else `origin`, else the one that the current branch follows.
        remote = config.get("remote", "origin")
        if "remote" not in config and "remote.origin.url" not in settings:
            branch = os.fsdecode(self._git.attempt("branch", "--show-current").output).strip()
            remote = settings.get(f"branch.{branch}.remote")
        is_partial = settings.get(f"remote.{remote}.promisor") == "true"
        setup = _Setup(content, config, remote if f"remote.{remote}.url" in settings else None, is_partial)
        self._last_setup = setup
        return setup

    def _lookup(self, setup: _Setup) -> Lookup | CliLookup:
        files = self._stamp_of_files(setup.config) if self._working else None
        stamp, last = (setup, stamp_of_refs(self._git.location, setup.remote), files), self._last_lookup
        if last is None or last[0] != stamp:
            last = self._last_lookup = stamp, self._new_lookup(setup)
        return last[1]

    def _new_lookup(self, setup: _Setup) -> Lookup | CliLookup:
        if setup.remote and setup.is_partial:
            self._complete(setup.remote)
        cli, remark = find_cli(self._folder), self._settings.remark
        try:
            if not (cli and self._working):
                return Lookup(
                    Ledger(self._git, setup.remote, remark), workspace=setup.config.get("workspace")
                )
        except DivergedError:
            if not cli:
                raise
        # A shallow clone may have to fetch the history that tells how a file stands to its newest version.
        may_fetch = (
            self._working and not self._offline and (self._git.location.common_dir / "shallow").exists()
        )
        command = [cli, "-C", str(self._folder), *([] if may_fetch else ["--offline"])]
        return CliLookup(command, self._working, self._processes, remark)

    def _complete(self, remote: str) -> None:
        """In a partial clone, a plain `git pull` moves our branches and leaves out their objects."""
        if not missing_objects(self._git, remote):
            return
        if self._offline:
            message = "this partial clone has not fetched all that this needs, and is to stay offline"
            raise NetworkError(message, "run `prompts pull`, which brings all versions and tags")
        self._fetcher.start().result()
        self._fetcher.raise_if_failed()

    def _prompts_dir(self, config: Map) -> Path:
        has_only_githubs = (
            not (self._folder / "prompts").exists() and (self._folder / ".github/prompts").exists()
        )
        return self._folder / folder_in_repo(
            config, "dir", ".github/prompts" if has_only_githubs else "prompts"
        )

    def _has_file(self, name: str) -> bool:
        folder = self._prompts_dir(self._setup().config)
        return any(os.path.isfile(folder / f"{name}{suffix}") for suffix in _PROMPT_SUFFIXES)

    def _stamp_of_files(self, config: Map) -> object:
        """Changes whenever a read of working files may give something else."""
        git_dir, common_dir, _ = self._git.location
        head = os.fsdecode(read_if_exists(git_dir / "HEAD") or b"").removeprefix("ref:").strip()
        paths = [git_dir / "HEAD", common_dir / head, self._folder / ".gitignore"]
        for parent, folders, names in os.walk(self._prompts_dir(config)):
            folders[:] = [one for one in folders if one not in (".git", "node_modules")]
            paths += [
                Path(parent, one)
                for one in names
                if one.lower().endswith((*_PROMPT_SUFFIXES, ".fragment.md"))
            ]
        stamps = {path: stamp_of_file(path) for path in paths if path.is_file()}
        # Two writes within one tick can leave the same size and time, so a fresh file is read.
        settled = time.time_ns() - _CLOCK_TICK_NS
        return {
            path: read_if_exists(path) if max(one[:2], default=0) > settled else one
            for path, one in stamps.items()
        }
