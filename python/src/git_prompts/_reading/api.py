"""Calls `/api/v1`, and tells the server's answers from its absence."""

from __future__ import annotations

import re
import socket
import ssl
from concurrent.futures import wait
from contextlib import closing, suppress
from functools import partial
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from os import getpid
from urllib.parse import SplitResult, quote, urlsplit

from .._json import Map, map_in, number_text
from ..errors import NetworkError, NotFoundError, PromptsError, UsageError
from .shapes import json_in
from .threads import in_background


class Api:
    """It follows no redirect and uses no proxy, so the token goes to this host alone."""

    def __init__(self, url: str, token: str | None, timeout_seconds: float) -> None:
        address = _address_in(url)
        self._origin = f"{address.scheme}://{address.netloc}"
        self._path = quote(address.path.rstrip("/").removesuffix("/api/v1"), "/%") + "/api/v1/"
        self.base = self._origin + self._path
        self._timeout = timeout_seconds
        self._headers = {"accept": "application/json"}
        if token and not isinstance(token, str):
            raise UsageError("the option token must be text")
        if token and re.search("[^ -~]", token.strip()):
            raise UsageError("the token has a character that no header can carry")
        if token:
            self._headers["authorization"] = f"Bearer {token.strip()}"
        is_secure = address.scheme == "https"
        kind = partial(HTTPSConnection, context=ssl.create_default_context()) if is_secure else HTTPConnection
        self._connection = partial(kind, address.netloc, timeout=timeout_seconds)
        # With the process that each belongs to, since a fork's child must leave its parent's alone.
        self._sockets: dict[HTTPConnection, tuple[int, socket.socket]] = {}

    def get(self, path: str) -> Map:
        # A connection of its own: refreshes are far apart, and a pooled one may have been dropped since.
        connection = self._connection()
        # A socket's timeout bounds neither the look-up of a name nor an answer that trickles.
        exchange = in_background(lambda: self._exchange(connection, path))
        try:
            if not wait([exchange], self._timeout).done:
                self._hang_up(connection)
                raise TimeoutError
            status, content = exchange.result()
        except TimeoutError:
            raise self.outage(f"no answer for {number_text(self._timeout)} s") from None
        except (OSError, HTTPException, UnicodeError) as error:
            raise self.outage(str(error) or type(error).__name__) from error
        body = json_in(content)
        if status == 200 and isinstance(body, dict):
            return body
        raise self._failure(status, map_in(map_in(body).get("error")))

    def outage(self, words: str) -> NetworkError:
        hint = "check the option url, and that `prompts serve` is running there"
        return NetworkError(f"could not read from {self._origin}: {words}", hint)

    def close(self) -> None:
        for connection in self._sockets.copy():
            self._hang_up(connection)

    def _exchange(self, connection: HTTPConnection, path: str) -> tuple[int, bytes]:
        with closing(connection):
            connection.request("GET", self._path + path, headers=self._headers)
            self._sockets[connection] = getpid(), connection.sock
            try:
                with connection.getresponse() as response:
                    return response.status, response.read()
            finally:
                del self._sockets[connection]

    def _hang_up(self, connection: HTTPConnection) -> None:
        owner, line = self._sockets.get(connection, (None, None))
        if line and owner == getpid():
            with suppress(OSError):
                line.shutdown(socket.SHUT_RDWR)

    def _failure(self, status: int, error: Map) -> PromptsError:
        """Only the server's own word on the request is an answer. Its bad disk is an outage."""
        code, message, hint = error.get("code"), error.get("message"), error.get("hint", False)
        # Gateways have a `code` and a `message` too, but only ours always has a `hint`.
        if not isinstance(message, str) or not isinstance(hint, str | None):
            return self.outage(f"it answered {status}, but not as a prompts server does")
        match status, code:
            case 400, "usage":
                return UsageError(message, hint)
            case (401, "unauthorized") | (403, "forbidden"):
                return UsageError(f"{self._origin} refused the request: {message}", "check the option token")
            case 404, "not_found":
                return NotFoundError(message, hint)
        return self.outage(f"it answered {status}: {message}")


def _address_in(url: str) -> SplitResult:
    with suppress(ValueError):
        address = urlsplit(url.strip())
        is_plain = address.hostname and address.port != 0 and not re.search(r"[@\x00-\x20]", address.netloc)
        if address.scheme in ("http", "https") and is_plain:
            return address
    raise UsageError(
        "the option url must be an http(s) URL with no password in it",
        "give the address that `prompts serve` prints; a token goes in the option token, a git URL in git",
    )
