"""The errors that this package raises. Their codes are those of the CLI and of the TypeScript library."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, ClassVar, NamedTuple


class PromptsError(Exception):
    """A failure that the user can act on: `message` says what is wrong, `hint` what to do next."""

    code: ClassVar[str]

    def __init__(self, message: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint

    def __str__(self) -> str:
        # A traceback shows nothing else of an error.
        return f"{self.message}\nhint: {self.hint}" if self.hint else self.message

    def to_json(self) -> dict[str, Any]:
        return {"code": self.code, "message": self.message, "hint": self.hint}


class UsageError(PromptsError):
    code = "usage"


class AmbiguousError(PromptsError):
    """The prompt's name was left out, and several prompts fit."""

    code = "ambiguous"

    def __init__(self, message: str, hint: str | None = None, candidates: Iterable[str] = ()) -> None:
        super().__init__(message, hint)
        self.candidates = tuple(candidates)


class NotFoundError(PromptsError):
    code = "not_found"


class Problem(NamedTuple):
    """One fault or warning in a file, or in the values given for a prompt's inputs."""

    message: str
    hint: str | None = None
    field: str | None = None
    file: str | None = None
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        return f"{place}: {self.message}" if place else self.message

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in self._asdict().items() if value is not None}


class InvalidError(PromptsError):
    code = "invalid"

    def __init__(self, *problems: Problem) -> None:
        hints = dict.fromkeys(problem.hint for problem in problems if problem.hint)
        super().__init__("\n".join(map(str, problems)), "\n".join(hints) or None)
        # Pickle calls the class with `args`, as when an error comes back from a process pool.
        self.args = self.problems = problems

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "problems": [problem.to_json() for problem in self.problems]}


class ConflictError(PromptsError):
    code = "conflict"


class StorageError(PromptsError):
    """Git or the disk failed, or what is stored is damaged."""

    code = "storage"


class NetworkError(PromptsError):
    """A remote could not be reached, or refused."""

    code = "network"


class InternalError(PromptsError):
    """A bug of ours."""

    code = "internal"
