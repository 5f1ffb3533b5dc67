"""Finds the repo around a folder, and reads the few settings that a reader needs."""

from __future__ import annotations

import os
import re
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from .._json import Map
from .._reading.installed import INDEX_FILE
from .._reading.shapes import fits
from ..errors import InvalidError, Problem, StorageError, UsageError

CONFIG_FILE = "prompts.config.yaml"
_INSTALL_DIR = ".prompts"
_SETTINGS = {"dir?": str, "remote?": str, "workspace?": str, "installDir?": str, "sources?": dict}


class Location(NamedTuple):
    git_dir: Path
    # Where the refs are. It differs from `git_dir` in a linked worktree.
    common_dir: Path
    # A bare repo has none.
    root: Path | None = None


def find_repo(start: Path) -> Location | None:
    ceilings = [
        Path(one).resolve() for one in os.environ.get("GIT_CEILING_DIRECTORIES", "").split(os.pathsep) if one
    ]
    for folder in (start, *start.parents):
        if folder != start and folder in ceilings:
            break
        dot_git = folder / ".git"
        if dot_git.is_file():
            target = os.fsdecode(dot_git.read_bytes()).removeprefix("gitdir:").strip()
            if found := _repo_in(folder / target, folder):
                return found
            hint = "if the repo was moved, run `git worktree repair` in it"
            raise StorageError(f"{dot_git} does not point to a git repo", hint)
        if found := _repo_in(dot_git, folder) or _repo_in(folder, None):
            return found
    return None


def _repo_in(git_dir: Path, root: Path | None) -> Location | None:
    if not os.path.isfile(git_dir / "HEAD"):
        return None
    common_dir = (git_dir / os.fsdecode(read_if_exists(git_dir / "commondir") or b".").strip()).resolve()
    is_repo = (common_dir / "objects").is_dir() and (common_dir / "refs").is_dir()
    return Location(git_dir.resolve(), common_dir, root) if is_repo else None


def find_installed(start: Path) -> Path:
    """An image is mostly built without `.git`. The search ends at a config: above it is another project."""
    for folder in (start, *start.parents):
        config = read_if_exists(folder / CONFIG_FILE)
        installed = folder / folder_in_repo(parse_config(config), "installDir", _INSTALL_DIR)
        if (installed / INDEX_FILE).exists():
            return installed
        if config is not None:
            break
    raise UsageError(
        f"{start} is not in a git repo, and has no installed prompts in or above it",
        f"ship the {_INSTALL_DIR} folder that `prompts install` writes, or give the option git or url; "
        "`prompts init` starts a repo",
    )


def folder_in_repo(config: Map, field: str, default: str) -> str:
    folder: str = os.path.normpath(config.get(field, default).replace("\\", "/"))
    if PureWindowsPath(folder).anchor or re.match(r"\.\.($|[/\\])", folder):
        message = f'{field} is "{config[field]}", which is outside the working tree'
        raise InvalidError(Problem(message, "give a folder's path from the repo's root", field, CONFIG_FILE))
    return folder


def parse_config(content: bytes | None) -> Map:
    """Checking all of it is the CLI's job."""
    if not content:
        return {}
    import yaml

    hint = "`prompts validate` says how to mend it"
    try:
        # Every value stays text: PyYAML would take a remote called `on` for true.
        config = _without_nulls(yaml.load(content, yaml.BaseLoader) or {})
    except yaml.YAMLError as error:
        raise InvalidError(Problem(" ".join(str(error).split()), hint, file=CONFIG_FILE)) from None
    if not fits(config, _SETTINGS) or not fits([*config.get("sources", {}).values()], [str]):
        raise InvalidError(Problem("a setting has a value of the wrong kind", hint, file=CONFIG_FILE))
    return dict(config)


def _without_nulls(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {key: _without_nulls(child) for key, child in value.items() if child not in ("", "~", "null")}


def read_if_exists(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        return None
