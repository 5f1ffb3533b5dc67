"""Answers a reference from a ledger: the repo's own, or that of a source."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from .._json import Map, present
from .._reading.reader import Sides
from .._reading.reference import Selector, newest_first, shell_word
from .._reading.shapes import RECORD
from .._text import list_of, nearest
from ..errors import NotFoundError
from .ledger import Ledger, damaged
from .refs import TAG_BRANCHES

_REMEMBERED_READS = 1000


class _Found(NamedTuple):
    # What it is called here: `acme/triage` for a source's `triage`.
    name: str
    record: Map
    # A source may keep some of its versions to itself.
    versions: list[Map]


class Lookup:
    """A ledger never changes, so what was read from it still holds."""

    def __init__(self, ledger: Ledger, *, source: str | None = None, workspace: str | None = None) -> None:
        self.ledger, self._source, self._workspace = ledger, source, workspace
        self.sides = lru_cache(_REMEMBERED_READS)(self._sides)

    def latest_of_each(self) -> list[Map]:
        found = (_Found(record["name"], record, record["versions"]) for record in self.ledger.prompts())
        return [self._described(one, newest_first(one.versions)[0]) for one in found]

    def versions(self, name: str) -> list[Map]:
        found = self._find(name)
        return [self._described(found, version) for version in newest_first(found.versions)]

    def _sides(self, name: str, selector: Selector) -> Sides:
        found = self._find(name)
        if selector.kind == "tag":
            versions, weight = self._under_tag(found, selector.text)
        elif version := selector.pick(found.versions):
            versions, weight = [version], 0
        else:
            raise _no_such_version(found, selector)
        definitions = self.ledger.definitions(found.record["name"], versions)
        stable, *split = [
            self._described(found, one) | {"prompt": definition}
            for one, definition in zip(versions, definitions, strict=True)
        ]
        return Sides(stable, split[0], weight) if split else Sides(stable)

    def _described(self, found: _Found, version: Map) -> Map:
        tags = [
            tag
            for tag, sides in self.ledger.assignments_of(found.record["id"]).items()
            if version["id"] in (target["id"] for target in _targets_of(sides))
        ]
        own = present(
            name=found.name, promptId=found.record["id"], tags=tags, unreviewed=version.get("unreviewed")
        )
        return {key: version[key] for key in RECORD} | own

    def _find(self, name: str) -> _Found:
        """By name, former name or id."""
        if self._source is not None:
            rest = name.removeprefix(f"{self._source}/")
            if (record := self._record(rest)) and (offered := self._offered(record)):
                return _Found(f"{self._source}/{record['name']}", record, offered)
            hint = (
                "a source offers only prompts with `scope: organization`; "
                "`prompts list --scope organization` shows them"
                if self.ledger.tip
                else "nothing has been fetched from it: it has pushed no versions, "
                "or this ran with offline=True"
            )
            raise NotFoundError(f"the source {self._source} offers no prompt {rest}", hint)
        record = self._record(name)
        if not record and self._workspace and name.startswith(f"{self._workspace}/"):
            record = self._record(name[len(self._workspace) + 1 :])
        if not record:
            raise self._no_such_prompt(name)
        return _Found(record["name"], record, record["versions"])

    def _record(self, name: str) -> Map | None:
        record = self.ledger.follow(name)
        if record and record["name"] != name:
            self.ledger.remark(f"{name} was renamed to {record['name']}", None)
        return record or (self.ledger.with_id(name) if name.startswith("prompt_") else None)

    def _offered(self, record: Map) -> list[Map]:
        """Sharing a prompt shares its earlier versions too, and what was offered once stays so."""

        def are_shared(versions: list[Map]) -> list[bool]:
            return [
                one.get("scope") == "organization"
                for one in self.ledger.definitions(record["name"], versions)
            ]

        versions: list[Map] = record["versions"]
        if are_shared(newest_first(versions)[:1])[0]:
            return versions
        if not any(reason["path"] == "scope" for one in versions for reason in one["reasons"]):
            return []
        offered: list[Map] = []
        is_newest_shared = False
        for count, (version, is_shared) in enumerate(zip(versions, are_shared(versions), strict=True), 1):
            # A fix on an older line is never the newest, and speaks only for itself.
            if version.get("line") is None:
                is_newest_shared = is_shared
            if is_newest_shared:
                offered = versions[:count]
            elif is_shared:
                offered.append(version)
        return offered

    def _under_tag(self, found: _Found, tag: str) -> tuple[list[Map], int]:
        names = [one["name"] for one in self.ledger.tags]
        if tag not in names:
            renamed = (one["name"] for one in self.ledger.tags if tag in (one.get("formerNames") or ()))
            meant = next(renamed, None) or nearest(tag, names)
            known = f"the tags are {list_of(names)}" if names else "`prompts tag create` makes one"
            raise NotFoundError(
                f"there is no tag {tag}", f"did you mean {meant}? {known}" if meant else known
            )
        assignment = self.ledger.assignment(tag, found.record["id"])
        if assignment is None:
            others = list(self.ledger.assignments_of(found.record["id"]))
            assign = f"`prompts tag assign {tag} {shell_word(found.name)}` gives it one"
            hint = f"it is under {list_of(others)}; {assign}" if others else assign
            raise NotFoundError(f"{found.name} has no version under {tag}", hint)
        targets = _targets_of(assignment)
        return [self._version_at(found, tag, target) for target in targets], targets[-1].get("weight", 0)

    def _version_at(self, found: _Found, tag: str, target: Map) -> Map:
        """A tag binds to a version's id and digest, never to its number."""
        versions: list[Map] = found.record["versions"]
        for version in versions:
            if version["id"] != target["id"] or version["digest"] != target["digest"]:
                continue
            if version in found.versions:
                return version
            raise NotFoundError(
                f"{tag} points to {found.name} {version['version']}, "
                f"which the source {self._source} does not offer",
                "that version lacks `scope: organization`; "
                f"`prompts log {shell_word(found.name)}` shows those that can be pinned",
            )
        lacked = f"it points to {found.record['name']} {target['version']}, which the ledger lacks"
        raise damaged(TAG_BRANCHES + tag, lacked)

    def _no_such_prompt(self, name: str) -> NotFoundError:
        if gone := (self.ledger.record(name) or {}).get("gone"):
            again = f"`prompts new {shell_word(name)}` starts it again at the next major"
            return NotFoundError(
                f"{name} was deleted on {gone['at'][:10]}", f"its text is still in git history; {again}"
            )
        names = [record["name"] for record in self.ledger.prompts()]
        meant = nearest(name, names) or next((one for one in names if one.endswith(f"/{name}")), None)
        known = (
            f"the prompts are {list_of(names)}"
            if names
            else "no prompt is saved yet; start with `prompts new NAME`"
        )
        return NotFoundError(f"there is no prompt {name}", f"did you mean {meant}?" if meant else known)


def _targets_of(assignment: Map) -> list[Map]:
    return [assignment[side] for side in ("stable", "candidate") if assignment.get(side)]


def _no_such_version(found: _Found, selector: Selector) -> NotFoundError:
    name, text = found.name, selector.text
    known = [one["version"] for one in newest_first(found.versions)]
    hint = f"it has {list_of(known)}; see `prompts log {shell_word(name)}`"
    if selector.kind == "range" and (numbered := Selector("number", text).pick(found.versions)):
        command = f"prompts get {shell_word(f'{name}:{text}')}"
        hint = f"for version number {text} ({numbered['version']}), run `{command}`"
    which = {"id": "with the id", "number": "number"}.get(selector.kind, "that matches")
    return NotFoundError(f"{name} has no version {which} {text}; its highest is {known[0]}", hint)
