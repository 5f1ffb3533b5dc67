"""The versions and the tags at one moment, in the format of `docs/reference/storage.md`."""

from __future__ import annotations

import re
from collections.abc import Callable
from hashlib import sha256
from typing import Any

from .._json import Map
from .._reading.shapes import CANONICAL, RECORD, TARGET, fits, json_in
from ..errors import StorageError
from .command import Git
from .refs import LEDGER_BRANCH, LOCAL, MARKS, TAG_BRANCHES, DivergedError, places_of, read_refs, tip_of

_FORMAT = 1
_NAME = r"[^\x00-\x1f]+"
_FIRST_TAGS = [{"name": "production"}, {"name": "staging"}]
_TAGS = {"tags": [{"name": str, "id": str, "formerNames?": [str]}]}
_PROMPT = {
    "name": _NAME,
    "id": str,
    "gone?": {"movedTo?": str, "at": str},
    "versions": [RECORD | {"reasons": [{"path": str}]}],
}
_ASSIGNMENTS = {"assignments": [{"promptId": str, "stable": TARGET, "candidate?": TARGET | {"weight": int}}]}


def damaged(place: str, cause: str) -> StorageError:
    return StorageError(f"{place} is damaged: {cause}", "run `prompts doctor` to see how to mend it")


class Ledger:
    def __init__(self, git: Git, remote: str | None, remark: Callable[[str, str | None], None]) -> None:
        self._git, self.remark = git, remark
        self._refs = refs = read_refs(git, remote)
        self._published = places_of(remote)[-1]
        local = refs.get(LOCAL + LEDGER_BRANCH)
        self.tip = tip_of(git, local, refs.get(self._published + LEDGER_BRANCH), refs.get(f"{MARKS}ledger"))
        self._is_behind = self.tip != local
        self.tags: list[Map] = _FIRST_TAGS
        # By tag and prompt id. A tag whose branch is damaged has its fault instead, and spoils no other.
        self._assignments: dict[str, dict[str, Map] | str] = {}
        self._record_ids: dict[str, str] = {}
        self._records: dict[str, Map] = {}
        if self.tip:
            self._open(self.tip)

    def record(self, name: str) -> Map | None:
        """Also of a prompt that is gone."""
        if name in self._record_ids and name not in self._records:
            self._load(name, *self._git.objects(self._record_ids[name]))
        return self._records.get(name)

    def prompts(self) -> list[Map]:
        """Those that exist, by name. A damaged record is named, and spoils none of the others."""
        unread = [name for name in self._record_ids if name not in self._records]
        for name, content in zip(
            unread, self._git.objects(*map(self._record_ids.__getitem__, unread)), strict=True
        ):
            try:
                self._load(name, content)
            except StorageError as error:
                self.remark(error.message, error.hint)
        return [record for _, record in sorted(self._records.copy().items()) if not record.get("gone")]

    def follow(self, name: str) -> Map | None:
        """The prompt that a name leads to, through any renames."""
        first = record = self.record(name)
        visited = {name}
        while first and record and record["id"] == first["id"] and (gone := record.get("gone")):
            if gone.get("movedTo", name) in visited:
                return None
            visited.add(gone["movedTo"])
            record = self.record(gone["movedTo"])
        if first and record and record["id"] != first["id"]:
            # A name along the way has been used again, so only a search can tell.
            return self.with_id(first["id"])
        return record

    def with_id(self, prompt_id: str) -> Map | None:
        return next((record for record in self.prompts() if record["id"] == prompt_id), None)

    def definitions(self, name: str, versions: list[Map]) -> list[Map]:
        """Their canonical forms, each checked against its digest."""
        paths = [f"versions/{name}/@{one['version']}.json" for one in versions]
        contents = self._git.objects(*(f"{self.tip}:{path}" for path in paths))
        definitions = []
        for version, path, content in zip(versions, paths, contents, strict=True):
            if content is not None and sha256(content).hexdigest() != version["digest"]:
                raise damaged(f"{LEDGER_BRANCH}:{path}", "it does not match its digest")
            definitions.append(_decoded(content, CANONICAL, f"{LEDGER_BRANCH}:{path}"))
        return definitions

    def assignment(self, tag: str, prompt_id: str) -> Map | None:
        assignments = self._assignments.get(tag, {})
        if isinstance(assignments, str):
            raise damaged(f"{TAG_BRANCHES}{tag}:assignments.json", assignments)
        return assignments.get(prompt_id)

    def assignments_of(self, prompt_id: str) -> dict[str, Map]:
        """By tag."""
        sound = {tag: held for tag, held in self._assignments.items() if not isinstance(held, str)}
        return {tag: held[prompt_id] for tag, held in sound.items() if prompt_id in held}

    def _open(self, tip: str) -> None:
        stated, tags = self._git.objects(f"{tip}:format.json", f"{tip}:tags.json")
        number = _decoded(stated, {"format": int}, f"{LEDGER_BRANCH}:format.json")["format"]
        if number > _FORMAT:
            message = f"{LEDGER_BRANCH} is in format {number}, and this release reads up to format {_FORMAT}"
            raise StorageError(message, "upgrade git-prompts")
        self.tags = _decoded(tags, _TAGS, f"{LEDGER_BRANCH}:tags.json")["tags"]
        records = self._git.files_under(tip, "prompts/")
        self._record_ids = {re.sub(r"^prompts/|\.json$", "", path): oid for path, oid in records.items()}
        self._read_tags()

    def _read_tags(self) -> None:
        tips = list({tip for ref, tip in self._refs.items() if TAG_BRANCHES in ref})
        files = ("^{tree}", ":tag-id", ":assignments.json")
        contents = iter(self._git.objects(*(tip + file for tip in tips for file in files)))
        ids, assigned = {}, {}
        for tip, tree, tag_id, assignments in zip(tips, contents, contents, contents, strict=True):
            # Git also calls a file missing whose object is lost, and that must not read as "no such tag".
            if tree is None or (tag_id is None and b" tag-id\0" in tree):
                raise damaged(f"the tag commit {tip}", "an object of it is missing")
            ids[tip], assigned[tip] = (tag_id or b"").decode(errors="replace").strip(), assignments
        for tag in self.tags:
            local, published = (self._furthest(tag, place, ids) for place in (LOCAL, self._published))
            chosen = tip_of(self._git, local, published, self._refs.get(MARKS + tag["id"]))
            if self._is_behind and chosen != published:
                raise DivergedError
            if chosen is None:
                continue
            if fits(listed := json_in(assigned[chosen] or b""), _ASSIGNMENTS):
                self._assignments[tag["name"]] = {one["promptId"]: one for one in listed["assignments"]}
            else:
                self._assignments[tag["name"]] = fault = _fault_in(assigned[chosen])
                error = damaged(f"{TAG_BRANCHES}{tag['name']}:assignments.json", fault)
                self.remark(error.message, error.hint)

    def _furthest(self, tag: Map, place: str, ids: dict[str, str]) -> str | None:
        """Of the branches that carry the tag's id, under its name or one that it had before."""
        furthest = None
        for name in (tag["name"], *(tag.get("formerNames") or ())):
            tip = self._refs.get(place + TAG_BRANCHES + name)
            if tip and ids[tip] == tag["id"] and (not furthest or self._git.is_ancestor(furthest, tip)):
                furthest = tip
        return furthest

    def _load(self, name: str, content: bytes | None) -> None:
        place = f"{LEDGER_BRANCH}:prompts/{name}.json"
        record = _decoded(content, _PROMPT, place)
        if record["name"] != name:
            raise damaged(place, f"it is the record of {record['name']}")
        if not record.get("gone") and not record["versions"]:
            raise damaged(place, "it has no version")
        self._records[name] = record


def _decoded(content: bytes | None, shape: Map, place: str) -> Any:
    value = json_in(content or b"")
    if not fits(value, shape):
        raise damaged(place, _fault_in(content))
    return value


def _fault_in(content: bytes | None) -> str:
    if content is None:
        return "it is missing"
    return (
        "it is not JSON"
        if json_in(content) is None
        else "a field is missing, or has a value that is not allowed"
    )
