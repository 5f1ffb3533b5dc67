"""Ties a trace to the version that it came from."""

from __future__ import annotations

from collections.abc import Callable
from urllib.parse import quote

from ._json import Map, sketch
from ._text import list_of
from .errors import UsageError

_LINKS: dict[str, Callable[[Map], Map]] = {
    # Its versions are integers, so it would read 1.2.0 as 1.
    "langfuse": lambda version: {
        "langfuse.observation.prompt.name": version["name"],
        "langfuse.observation.prompt.version": version["number"],
    },
    "langwatch": lambda version: {
        "langwatch.prompt.id": version["promptId"],
        "langwatch.prompt.handle": version["name"],
        "langwatch.prompt.version.id": version["id"],
        "langwatch.prompt.version.number": version["number"],
    },
    "helicone": lambda version: {
        "Helicone-Prompt-Id": quote(version["name"], safe="!#$&'()*+,/:;=?@"),
        "Helicone-Prompt-Version": version["version"],
    },
}


def attributes_of(version: Map, unsaved: str | None, tools: tuple[str | None, ...]) -> Map:
    """An `unsaved` text must not count for a saved version, so it says what it is, and no tool links it."""
    standard = {"gen_ai.prompt.name": version["name"], "gen_ai.prompt.version": unsaved or version["version"]}
    attributes = {} if "helicone" in tools else standard
    for tool in (one for one in tools if one is not None):
        if tool not in _LINKS:
            hint = f"there are some for {list_of(list(_LINKS))}; with no name you get OpenTelemetry's"
            raise UsageError(f"there are no attributes for {sketch(tool)}", hint)
        attributes |= {} if unsaved else _LINKS[tool](version)
    return attributes
