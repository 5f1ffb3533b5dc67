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

__all__ = [
    "AmbiguousError",
    "ConflictError",
    "InternalError",
    "InvalidError",
    "NetworkError",
    "NotFoundError",
    "Problem",
    "PromptsError",
    "StorageError",
    "UsageError",
]
