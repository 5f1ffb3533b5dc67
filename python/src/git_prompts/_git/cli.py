"""Asks the `prompts` command what only it can work out: working files, and a clone that has diverged."""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Callable
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any

from .._json import Map, map_in
from .._reading.reader import Sides
from .._reading.reference import Selector, newest_first
from .._reading.rollout import bucket_of
from .._reading.shapes import json_in
from ..errors import (
    ConflictError,
    InternalError,
    InvalidError,
    NetworkError,
    NotFoundError,
    Problem,
    PromptsError,
    StorageError,
    UsageError,
)
from .command import Processes, environment

_ERRORS = {kind.code: kind for kind in (UsageError, NotFoundError, ConflictError, StorageError, NetworkError)}
_REMEMBERED_READS = 1000


def find_cli(folder: Path) -> str | None:
    """The project's own comes first, as with `npx`."""
    bins = [str(parent / "node_modules" / ".bin") for parent in (folder, *folder.parents)]
    return shutil.which("prompts", path=os.pathsep.join([*bins, *os.get_exec_path()]))


class CliLookup:
    """It stands for one state of the repo and its files, so what it has read still holds."""

    def __init__(
        self,
        command: list[str],
        working: bool,
        processes: Processes,
        remark: Callable[[str, str | None], None],
    ) -> None:
        self._command, self._working, self._processes, self._remark = command, working, processes, remark
        self.sides = lru_cache(_REMEMBERED_READS)(self._sides)

    def latest_of_each(self) -> list[Map]:
        latest = {one["name"]: one for one in self._run("list")}
        for file in self._run("status")["prompts"] if self._working else ():
            if file["state"] not in ("saved", "missing", "moved", "stale", "skipped"):
                found = self._run("resolve", "--", f"{file['name']}:latest")
                latest[found["name"]] = found
        return [latest[name] for name in sorted(latest)]

    def versions(self, name: str) -> list[Map]:
        newest = self._run("resolve", "--", f"{name}:latest")
        try:
            saved = self._run("log", "--", name)
        except NotFoundError:
            saved = []
        return newest_first({one["id"]: one for one in (*saved, newest)}.values())

    def _sides(self, name: str, selector: Selector) -> Sides:
        reference = name + (str(selector) or ":latest")
        stable = self._run("get", "--", reference)
        if selector.kind != "tag" or stable.get("isWorking"):
            return Sides(stable)
        first_in = next(key for key in count() if bucket_of(stable["promptId"], str(key)) == 0)
        candidate = self._run("get", f"--key={first_in}", "--", reference)
        weights = (
            one["candidate"]["weight"]
            for tag in (self._run("tag", "list") if candidate["id"] != stable["id"] else ())
            for one in tag["prompts"]
            if tag["name"] == selector.text and map_in(one.get("candidate")).get("id") == candidate["id"]
        )
        return Sides(stable, candidate, weight) if (weight := next(weights, 0)) else Sides(stable)

    def _run(self, *args: str) -> Any:
        env = environment() | {
            "PROMPTS_WORKING": str(int(self._working)),
            "NO_COLOR": "1",
            "FORCE_COLOR": "0",
        }
        is_ok, output, said = self._processes.run([*self._command, "--json", *args], env)
        result = json_in(output)
        if result is None:
            hint = "check that `prompts --version` works, and is git-prompts"
            raise StorageError(f"{self._command[0]} gave no JSON: {said.strip()}", hint)
        for message, hint in re.findall(r"(?m)^(?:note|warning): (.*)(?:\nhint: (.*))?", said):
            self._remark(message, hint or None)
        if not is_ok and "error" in result:
            raise _error_in(result["error"])
        return result


def _error_in(error: Map) -> PromptsError:
    if problems := error.get("problems"):
        return InvalidError(*(Problem._make(map(one.get, Problem._fields)) for one in problems))
    return _ERRORS.get(error["code"], InternalError)(error["message"], error.get("hint"))
