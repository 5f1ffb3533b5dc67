"""Fetches the ledger and the tags of one remote."""

from __future__ import annotations

import os
import random
import re
import time
from collections.abc import Sequence
from urllib.parse import urlsplit

from ..errors import NetworkError
from .command import Git, Processes, environment
from .credentials import Origin, is_token_host, origin_of, redacted, signed_in, token
from .refs import LEDGER_BRANCH, TAG_BRANCHES

_FETCH = (
    *("-c", "fetch.writeCommitGraph=false", "fetch", "--progress", "--refmap=", "--no-tags"),
    *("--no-prune-tags", "--no-write-fetch-head", "--no-recurse-submodules", "--no-auto-gc"),
)
# A limit that no branch reaches, so that a shallow clone gets these branches whole.
_WHOLE_BRANCH = f"--depth={2**31 - 2}"
# How often a fetch starts over when another process moves the same refs.
_ATTEMPTS = 8
_OBJECTS_PER_FETCH = 500

_CONTENDED = r"cannot lock ref|unable to update local ref|\.lock': File exists|shallow file has changed"
_DENIED = r"(?i)authentication failed|could not read (username|password)|\b40[13]\b"
_PROGRESS = r"(remote: )?(\w+ (objects|deltas):|Total \d)|From | [ *+=-] "
OTHER_HASH = r"mismatched algorithms|support this repository's (object format|hash algorithm)"
# What a host may say, and the step that then helps. The first match wins.
_HINTS = {
    _DENIED: "check that your git credentials, or the token in PROMPTS_GIT_TOKEN, give access to it",
    "(?i)host key verification": "connect to the host once with `ssh`, to check and accept its key",
    r"(?i)permission denied \(": "check that your SSH key is loaded, and that the host knows it",
    "no answer for": "try again, or allow more seconds with PROMPTS_GIT_TIMEOUT",
    "": "check the remote's address and your connection",
}


def url_of(git: Git, remote: str) -> str:
    """With git's `insteadOf` applied."""
    return os.fsdecode(git.output("remote", "get-url", "--", remote)).strip()


def missing_objects(git: Git, remote: str) -> set[str]:
    """What a partial clone lacks of the ledger and the tags."""
    branches = [f"--glob=refs/remotes/{remote}/{branch}*" for branch in (LEDGER_BRANCH, TAG_BRANCHES)]
    listed = git.output("rev-list", "--objects", "--missing=print", "--quiet", *branches).decode()
    return {line.removeprefix("?") for line in listed.split()}


class Remote:
    """`trusted` has the origins that may get the token, by default the remote's own."""

    def __init__(
        self,
        git: Git,
        name: str,
        processes: Processes,
        label: str,
        trusted: Sequence[Origin | None] | None = None,
    ) -> None:
        self._git, self._name, self._processes, self._label = git, name, processes, label
        self._url = url_of(git, name)
        self._origin = origin = origin_of(self._url)
        self._gets_token = bool(
            token() and origin and (trusted is None or origin in trusted or is_token_host(origin))
        )

    def fetch(self) -> None:
        tracking = f"refs/remotes/{self._name}/"
        refspecs = [f"+refs/heads/{branch}*:{tracking}{branch}*" for branch in (LEDGER_BRANCH, TAG_BRANCHES)]
        options = [
            "--prune",
            *([_WHOLE_BRANCH] if (self._git.location.common_dir / "shallow").exists() else []),
        ]
        for attempt in range(1, _ATTEMPTS + 1):
            # One transaction cannot replace the branch `a/b` with `a`, so later attempts do without.
            words = self._attempt([*_FETCH, *options, *(["--atomic"] if attempt == 1 else [])], refspecs)
            # With a depth, git fails without a reason when the remote has none of the branches.
            if words is None or (not words and _WHOLE_BRANCH in options):
                return
            if not re.search(_CONTENDED, words) or attempt == _ATTEMPTS:
                raise self._failure(words)
            time.sleep(random.random() * 0.02 * 2**attempt)

    def complete(self) -> None:
        """Brings the `missing_objects`. A tree that arrives may name further ones."""
        command = ["-c", "fetch.negotiationAlgorithm=noop", *_FETCH, "--filter=blob:none"]
        asked: set[str] = set()
        while wanted := sorted(missing_objects(self._git, self._name) - asked)[:_OBJECTS_PER_FETCH]:
            asked.update(wanted)
            if (words := self._attempt(command, wanted)) is not None:
                raise self._failure(words)

    def _attempt(self, command: list[str], wanted: list[str]) -> str | None:
        """Why it failed, if it did."""
        words = self._talk([*command, "--", self._name, *wanted])
        is_denied = words and re.search(rf"{_DENIED}|repository .*not found|\b404\b", words)
        if not (is_denied and self._gets_token):
            return words
        # A CI runner puts its own credentials into git's config. Where they are denied, the token is tried.
        address = urlsplit(self._url)
        headers = [
            key
            for key, value in self._git.config()
            if re.match(r"(?i)http\..*extraheader authorization:", f"{key} {value}")
        ]
        if not headers and not address.password:
            return words
        # The user name also keeps the address from matching an `insteadOf` once more.
        alone = address._replace(netloc=f"x-access-token@{address.netloc.rpartition('@')[2]}").geturl()
        return self._talk(
            [*(part for key in headers for part in ("-c", f"{key}=")), *command, "--", alone, *wanted]
        )

    def _talk(self, args: list[str]) -> str | None:
        git_dir, _, root = self._git.location
        settings, secrets = (
            signed_in(self._url, self._origin) if self._gets_token and self._origin else ([], {})
        )
        # Where git finds a clone by itself, it refuses to run the config of one that another user owns.
        place = [f"--git-dir={git_dir}"] if self._git.is_mirror else ["-C", str(root or git_dir)]
        is_ok, _, said = self._processes.run(["git", *place, *settings, *args], environment() | secrets)
        lines = (line.strip() for line in said.splitlines() if not re.match(_PROGRESS, line))
        return None if is_ok else "\n".join(line.removeprefix("fatal: ") for line in lines if line)

    def _failure(self, words: str) -> NetworkError:
        hint = next(hint for pattern, hint in _HINTS.items() if re.search(pattern, words))
        if self._origin and token() and not self._gets_token and re.search(_DENIED, words):
            hint = (
                "PROMPTS_GIT_TOKEN was not sent, as this is not your own remote's host; "
                f"if the token is for it too, add {self._origin} to PROMPTS_GIT_TOKEN_HOSTS"
            )
        return NetworkError(
            redacted(f"could not {self._label} ({self._url}): {words or 'git was stopped'}"), hint
        )
