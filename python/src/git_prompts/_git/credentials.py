"""Who may get `PROMPTS_GIT_TOKEN`, and how git is given it."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from ..errors import UsageError

# It reads the token from its environment, so that no command line shows it.
_HELPER = (
    '!f() { test "$1" != get || '
    'printf \'username=%s\\npassword=%s\\n\' "$PROMPTS_GIT_USER" "$PROMPTS_GIT_PASSWORD"; }; f'
)
_PORTS = {"http": 80, "https": 443}
_LOOPBACK = r"localhost|127(\.[0-9]+){3}|\[::1\]"


class Origin(NamedTuple):
    scheme: str
    host: str
    port: int

    def __str__(self) -> str:
        return f"{self.scheme}://{self.host}" + ("" if self.port == _PORTS[self.scheme] else f":{self.port}")


def origin_of(url: str) -> Origin | None:
    """Only an HTTP or HTTPS address has one."""
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in _PORTS and (host := parts.hostname):
            return Origin(
                parts.scheme, f"[{host}]" if ":" in host else host, parts.port or _PORTS[parts.scheme]
            )
    return None


def token() -> str:
    """A token, or `user:token`."""
    return os.environ.get("PROMPTS_GIT_TOKEN", "").strip()


def is_token_host(origin: Origin) -> bool:
    entries = re.findall(r"[^\s,]+", os.environ.get("PROMPTS_GIT_TOKEN_HOSTS", ""))
    return any(_covers(entry, origin) for entry in entries)


def _covers(entry: str, origin: Origin) -> bool:
    """An entry is `git.example.com`, `git.example.com:8443` or `http://git.internal`."""
    has_scheme = "://" in entry
    listed = origin_of(entry if has_scheme else f"{origin.scheme}://{entry}")
    if not listed or re.search(r"[*@/?#\\]", entry.split("://", 1)[-1].removesuffix("/")):
        raise UsageError(
            "PROMPTS_GIT_TOKEN_HOSTS has an entry that is not a host",
            "list whole hosts, with no path or user, such as `github.com, git.example.com:8443`",
        )
    # Whoever writes the address must not get to choose that the token travels in the clear.
    if not has_scheme and origin.scheme != "https" and not re.fullmatch(_LOOPBACK, origin.host):
        return False
    return listed == origin if has_scheme or re.search(r":[0-9]+/?$", entry) else listed.host == origin.host


def signed_in(url: str, origin: Origin) -> tuple[list[str], dict[str, str]]:
    """Git's arguments and environment. Git asks the helper for this origin alone, also after a redirect."""
    user, colon, password = token().partition(":")
    if not (user and colon and password):
        user, password = unquote(urlsplit(url).username or "x-access-token"), token()
    # The empty value drops the user's own helpers for this host, as they would store the token.
    settings = ["-c", f"credential.{origin}.helper=", "-c", f"credential.{origin}.helper={_HELPER}"]
    return settings, {"PROMPTS_GIT_USER": user, "PROMPTS_GIT_PASSWORD": password}


def redacted(text: str) -> str:
    bare = re.sub(r"(://[^\s/:]*):[^\s/]*@", r"\1@", re.sub(r"(?i)(https?://)[^\s/]*@", r"\1", text))
    secret = token().partition(":")[2] or token()
    return bare.replace(secret, "***") if secret else bare
