"""Which commit of the ledger and of each tag a read sees: what is published, or local work on top of it."""

from __future__ import annotations

import os
from pathlib import Path

from .._json import map_in
from .._reading.shapes import fits, json_in
from ..errors import ConflictError
from .command import Git
from .location import Location, read_if_exists

LEDGER_BRANCH = "prompt-versions"
TAG_BRANCHES = "prompt-tags/"
LOCAL = "refs/heads/"
# Under here, for the ledger and each tag id, is the published commit that local work was last based on.
MARKS = "refs/prompts/published/"
_INTENT_FILE = "prompts/intent.json"


class DivergedError(ConflictError):
    """Only the CLI can replay a clone's own work on top of what was published since."""

    def __init__(self, message: str = "", hint: str | None = None) -> None:
        super().__init__(
            message or "this clone's versions or tags have diverged from the remote's",
            hint or "run `prompts pull`, or put the `prompts` command on the PATH",
        )


def places_of(remote: str | None) -> list[str]:
    return [LOCAL] if remote is None else [LOCAL, f"refs/remotes/{remote}/"]


def read_refs(git: Git, remote: str | None) -> dict[str, str]:
    places = places_of(remote)
    # Writers move the ledger first, so reading it last never yields a tag that is ahead of it.
    refs = git.refs(*([MARKS] if remote else []), *(place + TAG_BRANCHES for place in places))
    refs |= git.refs(*(place + LEDGER_BRANCH for place in places))
    # A write that is half done is shown as it will end.
    intent = map_in(json_in(read_if_exists(git.location.common_dir / _INTENT_FILE) or b""))
    moves = intent["moves"] if fits(intent, {"moves": [{"ref": str, "from?": str, "to?": str}]}) else []
    if any(refs.get(move["ref"]) == move.get("to") for move in moves):
        refs |= {move["ref"]: move.get("to") for move in moves if refs.get(move["ref"]) == move.get("from")}
    return {ref: tip for ref, tip in refs.items() if tip}


def stamp_of_refs(location: Location, remote: str | None) -> object:
    """Changes whenever `read_refs` may give something else, and starts no process."""
    folder, places = location.common_dir, places_of(remote)
    loose = [folder / place / LEDGER_BRANCH for place in places]
    for prefix in (MARKS, *(place + TAG_BRANCHES for place in places)):
        loose += [Path(parent, name) for parent, _, names in os.walk(folder / prefix) for name in names]
    small = [*loose, folder / _INTENT_FILE, folder / "reftable/tables.list"]
    # Git packs a ref before it removes the loose one, so the pack is looked at last.
    return {path: read_if_exists(path) for path in small}, stamp_of_file(folder / "packed-refs")


def stamp_of_file(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except FileNotFoundError:
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_ino, status.st_size


def tip_of(git: Git, local: str | None, published: str | None, mark: str | None) -> str | None:
    """The one of the two sides that holds the other."""

    def holds(newer: str | None, older: str | None) -> bool:
        return older is None or older == newer or (newer is not None and git.is_ancestor(older, newer))

    if not holds(published, mark):
        raise DivergedError("the remote's versions or tags were deleted or rewritten")
    if holds(published, local):
        return published
    if holds(local, published):
        return local
    raise DivergedError
