"""Checks the options of `open_prompts`, and loads the code of the one place that they name."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from ._json import UNDEFINED, is_number, sketch
from ._reading.reader import Reader, Settings, is_on
from .client import Prompts, own_errors
from .errors import UsageError
from .results import PromptWarning

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    from .typed import Majors

    Client = TypeVar("Client", bound=Prompts, default=Prompts)

# The options that each place has to itself. The first place that is named is the one that is read.
_PLACES = {
    "installed": (),
    "url": ("token", "cache_dir"),
    "git": ("cache_dir",),
    "dir": ("offline", "working"),
}
# A socket takes no longer timeout on every system.
_LONGEST_TIMEOUT_SECONDS = 2_000_000


def open_prompts(
    dir: str | os.PathLike[str] = UNDEFINED,
    *,
    installed: str | os.PathLike[str] = UNDEFINED,
    git: str | os.PathLike[str] = UNDEFINED,
    url: str = UNDEFINED,
    token: str | None = None,
    cache_dir: str | os.PathLike[str] | None = None,
    offline: bool | None = None,
    working: bool | None = None,
    majors: Majors[Client] | Mapping[str, Mapping[str, int]] | None = None,
    refresh_seconds: float = 60,
    timeout_seconds: float = 10,
    cache_size: int = 1000,
    on_warning: Callable[[PromptWarning], object] | None = None,
) -> Client:
    """Opens the repo around `dir`, a folder that `prompts install` wrote, a `git` remote or a server's `url`.

    Call it once, as the application starts. `on_warning` may be called from any thread.
    """
    places = {"installed": installed, "url": url, "git": git, "dir": dir}
    others = {"token": token, "cache_dir": cache_dir, "offline": offline, "working": working}
    place, *strays = [name for name, value in places.items() if value is not UNDEFINED] or ["dir"]
    strays += [name for name, value in others.items() if value is not None and name not in _PLACES[place]]
    if strays:
        hint = "give one of dir, installed, git and url, with its own options"
        raise UsageError(f"{strays[0]} is not an option beside {place}", hint)
    if not isinstance(majors, Mapping | None) or not all(
        isinstance(one, Mapping) for one in (majors or {}).values()
    ):
        raise _wrong_option("majors", "what `prompts types` exports", majors)
    for name in ("offline", "working"):
        if not isinstance(others[name], bool | None):
            raise _wrong_option(name, "True or False", others[name])
    settings = Settings(
        _at_least(0, "refresh_seconds", refresh_seconds),
        min(_at_least(0.001, "timeout_seconds", timeout_seconds), _LONGEST_TIMEOUT_SECONDS),
        _harmless(on_warning),
    )
    most = _at_least(1, "cache_size", cache_size)
    address = "." if places[place] is UNDEFINED else _text_option(place, places[place])
    with own_errors():
        if place == "dir":
            reader = _local_reader(address, bool(offline), working, settings)
        else:
            reader = _other_reader(place, address, token, _cache_dir(cache_dir, settings), settings)
    return cast("Client", Prompts(reader, settings, majors or {}, most))


def _other_reader(
    place: str, address: str, token: str | None, cache_dir: Callable[[], Path], settings: Settings
) -> Reader:
    if place == "installed":
        from ._reading.installed import InstalledReader

        return InstalledReader(Path(os.path.abspath(address)), settings)
    if place == "url":
        from ._reading.api import Api
        from ._reading.server import ServerReader

        return ServerReader(Api(address, token, settings.timeout_seconds), cache_dir, settings)
    from ._git.mirror import Mirror, MirrorReader

    return MirrorReader(Mirror(address, cache_dir() / "mirrors", Path.cwd()), settings)


def _local_reader(address: str, offline: bool, working: bool | None, settings: Settings) -> Reader:
    from ._git.location import find_installed, find_repo

    # The search for a repo goes upwards, so a folder that is not there would open the wrong one.
    if not os.path.isdir(address):
        hint = "for a git URL write open_prompts(git=...), and for a server open_prompts(url=...)"
        raise UsageError(f"there is no folder {re.sub('//[^/]*@', '//', address)}", hint)
    folder = Path(address).resolve()
    if location := find_repo(folder):
        from ._git.local import LocalReader

        return LocalReader(
            location, offline, is_on("PROMPTS_WORKING") if working is None else working, settings
        )
    if working:
        raise UsageError(f"{folder} is not in a git repo, so it has no working files", "do this in a clone")
    from ._reading.installed import InstalledReader

    return InstalledReader(find_installed(folder), settings)


def _cache_dir(given: object, settings: Settings) -> Callable[[], Path]:
    """The default is made only once it is needed."""
    if given is not None:
        folder = Path(_text_option("cache_dir", given)).absolute()
        return lambda: folder
    from ._reading.disk import default_cache_dir

    return cache(lambda: default_cache_dir(settings))


def _harmless(on_warning: Callable[[PromptWarning], object] | None) -> Callable[[PromptWarning], None]:
    if on_warning is None:
        return _ignore
    from inspect import iscoroutinefunction

    if not callable(on_warning) or iscoroutinefunction(on_warning):
        raise _wrong_option("on_warning", "a function that is not async", on_warning)
    return _Callback(on_warning)


def _ignore(warning: PromptWarning) -> None:
    pass


class _Callback:
    """One that fails must fail no read. It is no closure, so that a prompt can be pickled."""

    def __init__(self, on_warning: Callable[[PromptWarning], object]) -> None:
        self._on_warning = on_warning

    def __call__(self, warning: PromptWarning) -> None:
        with suppress(Exception):
            self._on_warning(warning)


def _wrong_option(name: str, wanted: str, value: object) -> UsageError:
    return UsageError(f"the option {name} must be {wanted}, not {sketch(value)}")


def _at_least(least: float, name: str, value: object) -> float:
    if is_number(value) and value >= least:
        return value
    raise UsageError(f"{name} must be a number of at least {least}, not {sketch(value)}")


def _text_option(name: str, value: Any) -> str:
    """An unset environment variable must not quietly mean "the repo around the working folder"."""
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if isinstance(text, str) and text:
        return text
    hint = "if it comes from an environment variable, check that it is set"
    raise UsageError(
        f"the option {name} must be text, not {'None' if value is None else sketch(value)}", hint
    )
