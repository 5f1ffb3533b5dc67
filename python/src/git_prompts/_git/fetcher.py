"""Runs one remote's fetches: one at a time however many wait, and never holding the process."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, wait
from math import inf
from time import monotonic

from .._json import number_text
from .._reading.reader import Settings
from .._reading.threads import OneAtATime
from ..errors import NetworkError, PromptsError


class Fetcher:
    def __init__(
        self,
        fetch: Callable[[], None],
        settings: Settings,
        on_failure: Callable[[NetworkError], None] | None = None,
    ) -> None:
        self._fetch, self._settings, self._on_failure = fetch, settings, on_failure
        self.due_at = self.ended_at = -inf
        # Why the last fetch failed, or that it is taking too long.
        self.failure: NetworkError | None = None
        self.waiting: OneAtATime[None] = OneAtATime()
        self._running: OneAtATime[None] = OneAtATime()

    @property
    def is_due(self) -> bool:
        return monotonic() >= self.due_at

    def start(self) -> Future[None]:
        """Ends with the fetch or at the timeout, and never fails."""
        return self.waiting.start(self._wait)

    def record(self, failure: NetworkError | None) -> None:
        settings = self._settings
        self.failure, self.ended_at = failure, monotonic()
        self.due_at = self.ended_at + (settings.retry_seconds if failure else settings.refresh_seconds)

    def raise_if_failed(self) -> None:
        """Each caller gets an error of its own, since every raise adds to a traceback."""
        if failure := self.failure:
            raise NetworkError(failure.message, failure.hint) from None

    def _wait(self) -> None:
        """A fetch that outlasts the timeout goes on, or a large first one could never end."""
        seconds = self._settings.timeout_seconds
        if not wait([self._running.start(self._run)], seconds).done:
            hint = "check the remote and your connection, or raise the option timeout_seconds"
            self.record(NetworkError(f"the fetch has not ended after {number_text(seconds)} s", hint))
        if (failure := self.failure) and self._on_failure:
            self._on_failure(failure)

    def _run(self) -> None:
        """However a fetch fails, the remote's answer is unknown, and that is an outage."""
        try:
            self._fetch()
        except PromptsError as error:
            self.record(NetworkError(error.message, error.hint))
        except Exception as error:
            self.record(NetworkError(f"the fetch failed: {error}"))
        else:
            self.record(None)
