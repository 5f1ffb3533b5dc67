"""Where the last good values outlive a restart."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path

from .reader import Settings


def default_cache_dir(settings: Settings) -> Path:
    """The user's cache folder. Where that cannot be written, as in many containers, a temporary one."""
    try:
        caches = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
        folder = Path(caches, "git-prompts").absolute()
        folder.mkdir(0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError) as error:
        hint = "set the option cache_dir to a folder that can be written"
        settings.remark(f"the last good values will not outlive this process: {error}", hint)
        return Path(tempfile.mkdtemp(prefix="git-prompts-"))
    return folder


def replace_file(path: Path, content: bytes) -> None:
    """Readers see the old content or the new, and other users see neither."""
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, aside = tempfile.mkstemp(dir=path.parent)
    try:
        with open(handle, "wb") as file:
            file.write(content)
        os.replace(aside, path)
    finally:
        Path(aside).unlink(missing_ok=True)
