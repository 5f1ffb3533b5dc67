"""What the methods of the client and of a prompt give."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

from .errors import Problem, PromptsError


class Compiled(NamedTuple):
    """A prompt with its values filled in. All of it is the caller's to change."""

    # Dicts in the shape of chat completions. `Any`, so that a type checker lets each SDK take them.
    messages: list[Any]
    model: str | None
    parameters: dict[str, Any]
    tools: list[Any] | None
    response_format: Any
    warnings: list[Problem]
    # The one message of a prompt with `kind: text`.
    text: str | None = None


class LangChainRequest(NamedTuple):
    """For `init_chat_model(model_provider=provider, **fields).invoke(messages, **options)`."""

    provider: str | None
    # Also for a class such as `ChatOpenAI`.
    fields: dict[str, Any]
    messages: list[Any]
    options: dict[str, Any]


class PromptWarning(NamedTuple):
    """Something that did not stop a call."""

    # `stale`: an outage, so the last good value is served. `fallback`: there is none. `remark`: all else.
    kind: Literal["stale", "fallback", "remark"]
    message: str
    hint: str | None = None
    reference: str | None = None
    error: PromptsError | None = None


class Version(NamedTuple):
    """A version's record, without its text."""

    name: str
    version: str
    number: int
    id: str
    prompt_id: str
    digest: str
    bump: str
    message: str
    author: dict[str, str]
    created_at: str
    commit: str
    tags: list[str]
    unreviewed: dict[str, Any] | None
    is_working: bool
