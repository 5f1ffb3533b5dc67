"""Read, pin and fill the LLM prompts that are versioned in your git repo."""

from ._places import open_prompts
from .client import Prompts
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
from .results import Compiled, LangChainRequest, PromptWarning, Version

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
    "Prompts",
    "PromptsError",
    "StorageError",
    "UsageError",
    "Version",
    "open_prompts",
]
