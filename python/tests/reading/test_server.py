"""The cache's behaviour in production, against a host that replays a real server's answers."""

import asyncio
import json
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from urllib.parse import unquote

import pytest

from git_prompts import ConflictError, NetworkError, NotFoundError, UsageError, open_prompts

from .support import ROOT, host, run, until

TAG = "triage:production"
NOT_FOUND = 404, {"error": {"code": "not_found", "message": "there is no prompt triage", "hint": None}}
REFUSED = 401, {"error": {"code": "unauthorized", "message": "the token is unknown", "hint": None}}
DOWN = 502, b"<h1>Bad gateway</h1>"


@pytest.fixture(scope="module")
def saved(shop):
    references = (TAG, "triage@1.0.1", "triage@2.0.0", "support/new:production")
    found = [json.loads(shop.prompts("get", reference, "--json")) for reference in references]
    return dict(zip(("first", "second", "major", "other"), found, strict=True))


@pytest.fixture
def server(saved, tmp_path):
    """Gives `answer` to every request, once `gate` is open."""
    server = SimpleNamespace(answer=(200, saved["first"]), requests=[], warnings=[], gate=threading.Event())
    server.gate.set()

    def answer(request):
        server.requests.append((unquote(request.path), request.headers["authorization"]))
        server.gate.wait(60)
        return server.answer

    with host(answer) as server.url:
        defaults = {"url": server.url, "cache_dir": tmp_path, "on_warning": server.warnings.append}
        server.open = lambda **options: open_prompts(**defaults | options)
        yield server
        server.gate.set()


def outcome(call):
    try:
        return call()
    except (NotFoundError, UsageError) as error:
        return error


def test_a_cached_get_makes_no_request(server):
    prompts = server.open(token=" secret\n")
    assert prompts.get(TAG) is prompts.get(TAG)
    assert server.requests == [(f"/api/v1/prompts/{TAG}", "Bearer secret")]


def test_callers_get_the_last_value_while_one_refresh_runs_behind_them(server, saved):
    prompts = server.open(refresh_seconds=0)
    prompts.get(TAG)
    server.gate.clear()
    server.answer = 200, saved["second"]
    assert {prompts.get(TAG).version for _ in range(100)} == {"1.0.0"}
    until(lambda: len(server.requests) > 1)
    assert len(server.requests) == 2
    server.gate.set()
    until(lambda: prompts.get(TAG).version == "1.0.1")


@pytest.mark.parametrize(
    "spoil",
    [
        lambda saved: DOWN,
        lambda saved: (404, b"no such page"),
        lambda saved: (404, {"error": {"code": "not_found", "message": "a gateway's own"}}),
        lambda saved: (500, {"error": {"code": "storage", "message": "the disk failed", "hint": None}}),
        lambda saved: (200, b"<h1>Sign in</h1>"),
        lambda saved: (200, {}),
        lambda saved: (200, saved["second"] | {"prompt": saved["major"]["prompt"]}),
        lambda saved: (200, saved["major"]),
        lambda saved: (200, saved["other"]),
        lambda saved: (200, saved["second"] | {"candidate": saved["other"] | {"weight": 50}}),
    ],
)
def test_anything_but_the_version_asked_for_is_an_outage(server, saved, spoil):
    prompts = server.open(refresh_seconds=0)
    first = prompts.get(TAG)
    server.answer = spoil(saved)
    until(lambda: prompts.get(TAG) is first and server.warnings)
    assert (server.warnings[0].kind, server.warnings[0].error.code) == ("stale", "network")
    assert prompts.get(TAG) is first
    assert server.open().get(TAG).id == first.id, "after a restart"


def test_a_damaged_disk_copy_is_not_served(server, tmp_path):
    server.open().get(TAG)
    [kept] = (tmp_path / "answers").iterdir()
    kept.write_text(kept.read_text().replace("Sort", "Drop"))
    server.answer = DOWN
    with pytest.raises(NetworkError, match="it answered 502"):
        server.open().get(TAG)


def test_a_disk_that_cannot_be_written_fails_no_read(server, tmp_path):
    (tmp_path / "answers").write_text("in the way")
    assert server.open().get(TAG).version == "1.0.0"
    assert "cannot be kept for a restart" in server.warnings[0].message


def test_the_fallback_serves_until_the_server_is_back(server, saved):
    server.answer = DOWN
    prompts = server.open(refresh_seconds=0.2)
    fallback = prompts.get(TAG, fallback="Sort {{ ticket }}")
    assert fallback.is_fallback
    assert fallback.compile({"ticket": "it"}).messages == [{"role": "system", "content": "Sort it"}]
    assert server.warnings[0].kind == "fallback"
    assert prompts.get(TAG, fallback="Another").messages[0]["content"] == "Another"
    server.answer = 200, saved["first"]
    until(lambda: prompts.get(TAG, fallback="Another").version == "1.0.0")


def test_a_known_outage_costs_a_caller_with_a_fallback_no_request(server):
    server.answer = DOWN
    prompts = server.open()
    assert len({prompts.get(TAG, fallback={"prompt": "Sort"}) for _ in range(50)}) == 1
    assert (len(server.requests), len(server.warnings)) == (1, 1)


@pytest.mark.parametrize(
    ("answer", "kind", "kept"), [(NOT_FOUND, NotFoundError, 0), (REFUSED, UsageError, 1)]
)
def test_the_servers_own_no_evicts_and_only_not_found_from_disk(server, tmp_path, answer, kind, kept):
    prompts = server.open(refresh_seconds=0)
    prompts.get(TAG)
    server.answer = answer
    until(lambda: isinstance(outcome(lambda: prompts.get(TAG, fallback="Sort")), kind))
    assert len(list((tmp_path / "answers").iterdir())) == kept


def test_a_wrong_token_leaves_the_last_good_value_to_other_clients(server):
    first = server.open(token="right").get(TAG)
    server.answer = REFUSED
    with pytest.raises(UsageError, match="refused the request"):
        server.open(token="wrong").get(TAG)
    server.answer = DOWN
    assert server.open(token="right").get(TAG).id == first.id


def test_an_exact_version_stays_whatever_the_server_says_later(server):
    prompts = server.open(refresh_seconds=0)
    first = prompts.get("triage@1.0.0")
    server.answer = NOT_FOUND
    until(lambda: prompts.get("triage@1.0.0") is first and len(server.requests) > 2)
    assert (prompts.get("triage@1.0.0"), server.warnings) == (first, [])


def test_a_full_cache_drops_what_is_not_in_use(server):
    prompts = server.open(cache_size=2)
    for reference in (TAG, "triage@1", TAG, "triage@1.0", TAG, "triage@1"):
        prompts.get(reference)
    asked = [path.removeprefix("/api/v1/prompts/") for path, _ in server.requests]
    assert asked == [TAG, "triage@1", "triage@1.0", "triage@1"]


def test_majors_refuse_a_tag_that_has_left_its_major(server, saved):
    server.answer = 200, saved["major"] | {"tags": ["production"]}
    prompts = server.open(majors={"triage": {"production": 1, "latest": 2}})
    with pytest.raises(
        ConflictError, match=r"triage:production is at 2\.0\.0, but the types were made for major 1"
    ):
        prompts.get(TAG, fallback="Sort")
    assert prompts.get("triage").version == "2.0.0"


def test_a_server_that_has_stopped_is_an_outage(saved, tmp_path):
    with host(lambda request: (200, saved["first"])) as url:
        open_prompts(url=f"{url}/api/v1/", cache_dir=tmp_path).get(TAG)
    prompts = open_prompts(url=url, cache_dir=tmp_path)
    assert prompts.get(TAG).version == "1.0.0"
    with pytest.raises(NetworkError, match="refused"):
        prompts.get("triage")


def test_a_silent_server_is_given_up_on(server):
    server.gate.clear()
    with pytest.raises(NetworkError, match=r"no answer for 0\.1 s"):
        server.open(timeout_seconds=0.1).get(TAG)


def test_the_token_follows_neither_a_redirect_nor_a_proxy_setting(server, saved, monkeypatch):
    strays = []
    with host(lambda request: strays.append(request.path) or (200, saved["first"])) as elsewhere:
        monkeypatch.setenv("http_proxy", elsewhere)
        server.answer = 307, b"", ("location", elsewhere)
        with pytest.raises(NetworkError, match="it answered 307"):
            server.open(token="secret").get(TAG)
    assert strays == []


def test_pages_are_followed_but_not_round_a_circle(server, saved):
    server.answer = 200, {"items": [saved["first"]], "nextCursor": "a b"}
    with pytest.raises(NetworkError, match="its pages go round in a circle"):
        server.open().list()
    assert server.requests[-1][0] == "/api/v1/prompts?cursor=a b"


def test_a_callback_that_fails_fails_no_read(server):
    server.answer = DOWN
    assert server.open(on_warning=lambda warning: 1 / 0).get(TAG, fallback="Sort").is_fallback


def test_threads_that_start_together_share_one_request(server):
    prompts = server.open()
    server.gate.clear()
    with ThreadPoolExecutor(16) as pool:
        results = [pool.submit(prompts.get, TAG) for _ in range(16)]
        until(lambda: server.requests and all(result.running() for result in results))
        server.gate.set()
    assert len({result.result() for result in results}) == len(server.requests) == 1


def test_aget_leaves_the_event_loop_free_and_outlives_a_cancelled_caller(server):
    prompts = server.open()
    server.gate.clear()

    async def main():
        cancelled, patient = (asyncio.create_task(prompts.aget(TAG)) for _ in range(2))
        # Only the loop itself lets the server answer.
        while not server.requests:
            await asyncio.sleep(0.01)
        cancelled.cancel()
        await asyncio.sleep(0)
        server.gate.set()
        return await patient

    assert asyncio.run(main()) is prompts.get(TAG)
    assert len(server.requests) == 1


def test_aget_falls_back_and_raises_as_get_does(server):
    server.answer = DOWN
    assert asyncio.run(server.open().aget(TAG, fallback="Sort")).is_fallback
    server.answer = NOT_FOUND
    with pytest.raises(NotFoundError):
        asyncio.run(server.open().aget(TAG, fallback="Sort"))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_forked_in_the_middle_of_a_refresh_refreshes_for_itself(server, saved):
    prompts = server.open(refresh_seconds=0)
    prompts.get(TAG)
    server.gate.clear()
    server.answer = 200, saved["second"]
    until(lambda: prompts.get(TAG) and len(server.requests) > 1)
    if (child := os.fork()) == 0:
        try:
            signal.alarm(60)
            until(lambda: prompts.get(TAG).version == "1.0.1")
            os._exit(0)
        finally:
            os._exit(1)
    server.gate.set()
    assert os.waitpid(child, 0)[1] == 0
    until(lambda: prompts.get(TAG).version == "1.0.1")


def test_a_read_that_hangs_does_not_hold_the_process(server, tmp_path):
    server.gate.clear()
    script = f"""
import asyncio, contextlib, git_prompts
prompts = git_prompts.open_prompts(url={server.url!r}, cache_dir={str(tmp_path)!r}, timeout_seconds=600)
with contextlib.suppress(asyncio.TimeoutError):
    asyncio.run(asyncio.wait_for(prompts.aget("triage"), 0.3))
print("done")
"""
    assert run(ROOT / "python/src", sys.executable, "-c", script, timeout=50) == "done\n"
