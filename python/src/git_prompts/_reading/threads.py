"""Work behind the caller's back, which neither holds the process at exit nor hangs the child of a fork."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

Result = TypeVar("Result")

# Held while a program's pipes are open at both ends: a fork then would keep them from ever closing.
PIPES = threading.RLock()
# Held for a few steps at a time, never across input or output.
STATE = threading.RLock()


def _before_fork() -> None:
    PIPES.acquire()
    STATE.acquire()


def _after_fork() -> None:
    STATE.release()
    PIPES.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_after_fork, after_in_child=_after_fork)


def in_background(work: Callable[[], Result], future: Future[Result] | None = None) -> Future[Result]:
    outcome = future or _running()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=run, name="git-prompts", daemon=True).start()
    except RuntimeError:
        # The interpreter is shutting down, or has no threads to spare.
        run()
    return outcome


def _running() -> Future[Result]:
    """One that no waiter can cancel for the others."""
    future: Future[Result] = Future()
    future.set_running_or_notify_cancel()
    return future


class OneAtATime(Generic[Result]):
    """Whoever starts the work while it is under way shares its outcome."""

    def __init__(self) -> None:
        self._last: tuple[int, Future[Result]] | None = None

    @property
    def under_way(self) -> Future[Result] | None:
        """A fork's child lacks the threads of its parent, so their work would never end."""
        last = self._last
        return last[1] if last and last[0] == os.getpid() and not last[1].done() else None

    def start(self, work: Callable[[], Result]) -> Future[Result]:
        with STATE:
            if shared := self.under_way:
                return shared
            future: Future[Result] = _running()
            self._last = os.getpid(), future
        return in_background(work, future)
