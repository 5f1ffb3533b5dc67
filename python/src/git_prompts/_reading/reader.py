"""What each of the four places is to the client."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import ClassVar, NamedTuple, Protocol

from .._json import Map
from ..errors import PromptsError
from ..results import PromptWarning
from .reference import Selector

_LONGEST_RETRY_SECONDS = 5


class Settings(NamedTuple):
    refresh_seconds: float
    timeout_seconds: float
    warn: Callable[[PromptWarning], None]

    @property
    def retry_seconds(self) -> float:
        """How soon to try again in an outage."""
        return min(self.refresh_seconds, _LONGEST_RETRY_SECONDS)

    def remark(self, message: str, hint: str | None = None) -> None:
        self.warn(PromptWarning("remark", message, hint))


class Sides(NamedTuple):
    """What a reference means. Both sides of a split come together, so that no key costs a request.

    Each is a version's record, with its canonical form under `prompt`.
    """

    stable: Map
    candidate: Map | None = None
    weight: int = 0


class Reading(NamedTuple):
    sides: Sides
    # When to ask again, by `time.monotonic`.
    until: float
    # The remote is down, and this is what the disk had.
    outage: PromptsError | None = None


class Reader(Protocol):
    """A `NetworkError` means an outage, and any other error is the place's answer."""

    # Asking costs so little that callers wait for it, where otherwise they get the last answer.
    is_local: ClassVar[bool]

    def read(self, name: str, selector: Selector, previous: Sides | None) -> Reading: ...

    def latest_of_each(self) -> list[Map]: ...

    def versions(self, name: str) -> list[Map]: ...

    def close(self) -> None: ...


def is_on(variable: str) -> bool:
    """For an environment variable that is a switch, such as `CI`."""
    return os.environ.get(variable, "").lower() not in ("", "0", "false")
