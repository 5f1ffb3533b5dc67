"""Real repos made by the built CLI, real servers on loopback, and the TypeScript library as the judge."""

import json
import shutil
import subprocess
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from git_prompts import PromptsError

ROOT = Path(__file__).parents[3]
CLI = [shutil.which("node"), str(ROOT / "bin/prompts.js")]


def run(cwd, *command, **options):
    done = subprocess.run([*map(str, command)], cwd=cwd, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Clone:
    def __init__(self, folder):
        self.dir = folder

    def prompts(self, *args):
        return run(self.dir, *CLI, *args)

    def git(self, *args):
        return run(self.dir, "git", *args).strip()

    def write(self, name, text, **fields):
        path = self.dir / f"prompts/{name}.prompt.yaml"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps({"model": "openai/gpt-4o-mini", "prompt": text} | fields))

    def save(self, name, text, *flags, **fields):
        self.write(name, text, **fields)
        self.prompts("save", "-m", text, *flags)

    def install_cli(self):
        """As `npm install` would."""
        (self.dir / "node_modules/.bin").mkdir(parents=True)
        (self.dir / "node_modules/.bin/prompts").symlink_to(CLI[1])

    @contextmanager
    def serving(self):
        command = [*CLI, "serve", "--port", "0", "--json"]
        with subprocess.Popen(command, cwd=self.dir, stdout=subprocess.PIPE, text=True) as server:
            try:
                yield (
                    next(line for line in server.stdout if "http://" in line).split('"url":')[1].split('"')[1]
                )
            finally:
                server.terminate()


def clone_of(remote, folder, *flags):
    run(remote.parent, "git", "clone", *flags, remote.as_uri(), folder)
    return Clone(folder)


def typescript(**request):
    return json.loads(run(ROOT, "node", "--import", "tsx", "test/python/read.ts", input=json.dumps(request)))


def assert_same_as_typescript(prompts, options, calls):
    for call, expected in zip(calls, typescript(options=options, calls=calls), strict=True):
        method, *args = call
        try:
            if method == "get":
                result = prompts.get(args[0], **(args[1] if args[1:] else {}))
            else:
                result = getattr(prompts, method)(*args)
        except PromptsError as error:
            assert {"error": error.to_json()} == expected, call
            continue
        assert "error" not in expected, (call, expected)
        pairs = [(result, expected)] if method == "get" else zip(result, expected, strict=True)
        for ours, theirs in pairs:
            shared = (
                "name",
                "version",
                "number",
                "id",
                "digest",
                "bump",
                "message",
                "author",
                "commit",
                "tags",
            )
            assert {key: getattr(ours, key) for key in shared} == {key: theirs[key] for key in shared}, call
            assert (ours.prompt_id, ours.is_working) == (theirs["promptId"], theirs.get("isWorking", False))
        if method == "get":
            assert (result.messages, result.inputs) == (expected["messages"], expected["inputs"])


def until(holds):
    deadline = time.monotonic() + 30
    while not holds():
        assert time.monotonic() < deadline, "it never came to pass"
        time.sleep(0.01)


@contextmanager
def host(answer):
    """`answer(request)` gives a status, a body and any headers. Yields the address."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, body, *headers = answer(self)
            content = body if isinstance(body, bytes) else json.dumps(body).encode()
            self.send_response(status)
            for header in [*headers, ("content-length", len(content))]:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(content)

        do_POST = do_GET

        def log_message(self, *args):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        # A client that has stopped waiting is no fault of the host's.
        server.handle_error = lambda *args: None
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
