"""What the file that `prompts types --lang python` writes builds on. Only type checkers read this."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from .client import Fallback, Prompts
from .prompt import Overrides, Prompt
from .results import Compiled, LangChainRequest

__all__ = ["Fallback", "HasFields", "Majors", "Prompt", "PromptWithInputs", "Prompts"]

Client = TypeVar("Client", bound=Prompts)
Inputs = TypeVar("Inputs")
Result = TypeVar("Result")
Values_contra = TypeVar("Values_contra", contravariant=True)
Request_co = TypeVar("Request_co", covariant=True)


class Majors(Generic[Client]):
    """The major that `latest` and each tag had when the types were made, for a client with those types.

    It is a dict, but mypy would then take it for any mapping, and infer no `Client`.
    """

    def __getitem__(self, name: str) -> Mapping[str, int]:
        raise NotImplementedError


class _Dataclass(Protocol):
    __dataclass_fields__: ClassVar[dict[str, Any]]


class _Model(Protocol):
    def model_dump(self) -> Any: ...


class _NamedTuple(Protocol):
    def _asdict(self) -> Any: ...


# What may stand for a dict within the values. Its fields are checked only when the prompt is filled.
HasFields = _Dataclass | _Model | _NamedTuple | SimpleNamespace


class _Compile(Protocol[Values_contra]):
    def __call__(self, values: Values_contra) -> Compiled: ...


class _Adapter(Protocol[Values_contra, Request_co]):
    def __call__(
        self,
        values: Values_contra,
        overrides: Overrides = None,
        *,
        append: Sequence[Any] = (),
        keep_prefix: bool = False,
    ) -> Request_co: ...


class PromptWithInputs(Prompt[Inputs, Result]):
    """A prompt that has a required input, so its values cannot be left out."""

    compile: _Compile[Inputs]  # type: ignore[assignment]
    to_openai: _Adapter[Inputs, dict[str, Any]]  # type: ignore[assignment]
    to_responses: _Adapter[Inputs, dict[str, Any]]  # type: ignore[assignment]
    to_anthropic: _Adapter[Inputs, dict[str, Any]]  # type: ignore[assignment]
    to_gemini: _Adapter[Inputs, dict[str, Any]]  # type: ignore[assignment]
    to_langchain: _Adapter[Inputs, LangChainRequest]  # type: ignore[assignment]
