"""Prints the microseconds of a cached get and compile, ours and Langfuse's, for the repo that it runs in."""

import json
import threading
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, HTTPServer
from timeit import timeit
from urllib.parse import urlsplit

from langfuse import Langfuse

from git_prompts import open_prompts

ROUNDS = 15
CALLS_A_ROUND = 40_000
VALUES = {"product": "the shop", "language": "English", "ticket": "I was charged twice for one order."}

prompts = open_prompts()


class LangfuseMock(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        kind = urlsplit(self.path).path.split("/")[-1]
        messages = prompts.get(kind).messages
        prompt = messages if kind == "chat" else messages[0]["content"]
        fields = {"name": kind, "version": 1, "type": kind, "config": {}, "labels": [], "tags": []}
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(fields | {"prompt": prompt}).encode())

    def log_message(self, *args: object) -> None:
        pass


def race(ours: Callable[[], object], theirs: Callable[[], object]) -> list[float]:
    """Rounds alternate and the best counts, so that a busy machine slows both alike."""
    if ours() != theirs():
        raise SystemExit("the two clients do not compile the same text")
    rounds = [[timeit(call, number=CALLS_A_ROUND) for call in (ours, theirs)] for _ in range(ROUNDS)]
    return [min(seconds) / CALLS_A_ROUND * 1e6 for seconds in zip(*rounds, strict=True)]


mock = HTTPServer(("127.0.0.1", 0), LangfuseMock)
threading.Thread(target=mock.serve_forever, daemon=True).start()
url = f"http://127.0.0.1:{mock.server_port}"
langfuse = Langfuse(base_url=url, public_key="pk", secret_key="sk", tracing_enabled=False)
chat = race(
    lambda: prompts.get("chat:production").compile(VALUES).messages,
    lambda: langfuse.get_prompt("chat", type="chat").compile(**VALUES),
)
text = race(
    lambda: prompts.get("text:production").compile(VALUES).text,
    lambda: langfuse.get_prompt("text").compile(**VALUES),
)
print(json.dumps({"chat": chat, "text": text}))
