"""Runs the installed git on one repo. No process outlives its call, so a fork inherits none."""

from __future__ import annotations

import os
import signal
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from io import BytesIO
from typing import NamedTuple

from .._json import number_text, to_number
from .._reading.threads import PIPES
from ..errors import StorageError
from .location import Location

# A hook's environment has these, and they would lead git to another repo's files.
_OTHER_REPO = ("GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY")
_NEVER_ASK = {
    "GIT_TERMINAL_PROMPT": "0",
    "GCM_INTERACTIVE": "never",
    "GIT_ASKPASS": "",
    "SSH_ASKPASS_REQUIRE": "never",
}
_SILENCE_SECONDS = 60


class Reply(NamedTuple):
    is_ok: bool
    output: bytes
    said: str


def environment() -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if name not in _OTHER_REPO}
    return inherited | _NEVER_ASK | {"GIT_NO_REPLACE_OBJECTS": "1", "LC_ALL": "C"}


class Processes:
    """Runs programs that may wait for a network, and can end them."""

    def __init__(self) -> None:
        # With the process that started each, since a fork's child must leave its parent's alone.
        self._running: dict[subprocess.Popen[bytes], int] = {}

    def run(self, command: Sequence[str], env: Mapping[str, str]) -> Reply:
        """Ends one that stays silent for `PROMPTS_GIT_TIMEOUT` seconds."""
        given = to_number(os.environ.get("PROMPTS_GIT_TIMEOUT"))
        seconds = given if 0 < given < 2e6 else _SILENCE_SECONDS
        with PIPES:
            # In a session of its own, `ssh` has no terminal to ask on.
            pipe, nothing = subprocess.PIPE, subprocess.DEVNULL
            process = subprocess.Popen(
                command, stdin=nothing, stdout=pipe, stderr=pipe, env=env, start_new_session=True
            )
        self._running[process] = os.getpid()
        heard = None
        with process:
            try:
                while True:
                    try:
                        output, said = process.communicate(timeout=seconds)
                        return Reply(process.returncode == 0, output, said.decode(errors="replace"))
                    except subprocess.TimeoutExpired as waited:
                        if waited.stderr == heard:
                            return Reply(False, b"", f"no answer for {number_text(seconds)} s")
                        heard = waited.stderr
            finally:
                _stop(process)
                del self._running[process]

    def close(self) -> None:
        for process, owner in self._running.copy().items():
            if owner == os.getpid():
                _stop(process)


def _stop(process: subprocess.Popen[bytes]) -> None:
    """With its helpers, such as `ssh`. Git removes its locks on SIGTERM."""
    if process.poll() is None:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGTERM) if hasattr(os, "killpg") else process.terminate()


class Git:
    """Reads a repo, and never reaches beyond it."""

    def __init__(self, location: Location, *, is_mirror: bool = False) -> None:
        self.location, self.is_mirror = location, is_mirror

    def attempt(self, *args: str, stdin: bytes = b"") -> Reply:
        command = ["git", f"--git-dir={self.location.git_dir}", *args]
        env = environment() | {"GIT_ALLOW_PROTOCOL": "", "GIT_NO_LAZY_FETCH": "1"}
        try:
            with PIPES:
                done = subprocess.run(command, input=stdin, capture_output=True, env=env, check=False)
        except FileNotFoundError:
            hint = "install git, or give the option installed or url, which need none"
            raise StorageError(
                "reading a git repo from Python needs git, which is not on the PATH", hint
            ) from None
        return Reply(done.returncode == 0, done.stdout, done.stderr.decode(errors="replace"))

    def output(self, *args: str, stdin: bytes = b"") -> bytes:
        is_ok, output, said = self.attempt(*args, stdin=stdin)
        if not is_ok:
            message = f"git {args[0]} failed in {self.location.git_dir}: {said.strip()}"
            raise StorageError(message, "run `git fsck` there")
        return output

    def config(self) -> list[tuple[str, str]]:
        listed = os.fsdecode(self.output("config", "--list", "--null")).split("\0")
        return [setting.partition("\n")[::2] for setting in listed if setting]

    def refs(self, *prefixes: str) -> dict[str, str]:
        listed = os.fsdecode(self.output("for-each-ref", "--format=%(refname) %(objectname)", *prefixes))
        return dict(line.partition(" ")[::2] for line in listed.split("\n") if line)

    def is_ancestor(self, older: str, newer: str) -> bool:
        return self.attempt("merge-base", "--is-ancestor", older, newer).is_ok

    def files_under(self, commit: str, folder: str) -> dict[str, str]:
        """Each file's object id, by its path."""
        listed = self.output("ls-tree", "-r", "-z", "--full-tree", commit, folder).decode(errors="replace")
        entries = (line.split("\t", 1) for line in listed.split("\0") if line)
        return {path: about.split()[2] for about, path in entries}

    def objects(self, *names: str) -> list[bytes | None]:
        """A name is an object id or `COMMIT:PATH`. None for what is not there."""
        if not names:
            return []
        stream = BytesIO(
            self.output("cat-file", "--batch", stdin="".join(f"{one}\n" for one in names).encode())
        )
        contents: list[bytes | None] = []
        for _ in names:
            size = stream.readline().split()[-1]
            contents.append(stream.read(int(size) + 1)[:-1] if size.isdigit() else None)
        return contents
