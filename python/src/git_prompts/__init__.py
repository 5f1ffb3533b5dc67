"""Read, pin and fill the LLM prompts that are versioned in your git repo."""

from .errors import (
    AmbiguousError,
    ConflictError,
    InternalError,
    InvalidError,
    NetworkError,
    NotFoundError,
    Problem,
    PromptsError,
    StorageError,
    UsageError,
)
from .prompt import Prompt
from .results import Compiled, LangChainRequest, PromptWarning

__all__ = [
    "AmbiguousError",
    "Compiled",
    "ConflictError",
    "InternalError",
    "InvalidError",
    "LangChainRequest",
    "NetworkError",
    "NotFoundError",
    "Problem",
    "Prompt",
    "PromptWarning",
    "PromptsError",
    "StorageError",
    "UsageError",
]
