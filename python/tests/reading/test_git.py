import asyncio
import base64
import json
import os
import shutil
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from git_prompts import (
    ConflictError,
    InvalidError,
    NetworkError,
    NotFoundError,
    StorageError,
    UsageError,
    open_prompts,
)

from .support import ROOT, Clone, assert_same_as_typescript, clone_of, host, run, until

TAG = "triage:production"
KEYED = [["get", TAG, {"key": f"user-{n}"}] for n in range(12)]


def is_not_found(prompts, reference):
    try:
        prompts.get(reference, fallback="Sort")
    except NotFoundError:
        return True
    return False


def use_source(clone, url):
    (clone.dir / "prompts.config.yaml").write_text(f"workspace: shop\nsources:\n  acme: {url}\n")


@pytest.fixture
def app(tmp_path):
    run(tmp_path, "git", "init", "app")
    return Clone(tmp_path / "app")


def test_a_remote_is_followed_and_what_it_drops_is_evicted(author, remote, tmp_path):
    prompts = open_prompts(git=remote, cache_dir=tmp_path, refresh_seconds=0.05)
    assert prompts.get(TAG).version == "1.0.0"
    author.prompts("tag", "assign", "production", "triage@1.1.0", "--push")
    until(lambda: prompts.get(TAG).version == "1.1.0")
    author.prompts("tag", "unassign", "production", "triage", "--push")
    until(lambda: is_not_found(prompts, TAG))


def test_a_remote_that_is_down_is_served_from_disk_and_proves_nothing_missing(remote, tmp_path):
    open_prompts(git=remote, cache_dir=tmp_path).get(TAG)
    shutil.rmtree(remote)
    warnings = []
    prompts = open_prompts(git=remote, cache_dir=tmp_path, on_warning=warnings.append)
    assert prompts.get("triage:beta").version == "1.1.0"
    assert [warning.kind for warning in warnings] == ["stale"]
    assert prompts.get("nothing", fallback="Sort").is_fallback
    with pytest.raises(NetworkError, match="could not read from origin"):
        open_prompts(git=remote, cache_dir=tmp_path / "empty").list()


def test_clients_that_start_together_share_a_copy(remote, tmp_path):
    def read(_):
        return open_prompts(
            git=remote, cache_dir=tmp_path, timeout_seconds=60, on_warning=warnings.append
        ).get(TAG)

    warnings = []
    with ThreadPoolExecutor(6) as pool:
        assert {prompt.version for prompt in pool.map(read, range(6))} == {"1.0.0"}
    assert warnings == []


def test_a_sha256_remote_is_read(tmp_path):
    run(tmp_path, "git", "init", "--object-format=sha256", "new")
    Clone(tmp_path / "new").save("triage", "Sort.")
    assert open_prompts(git=tmp_path / "new", cache_dir=tmp_path).get("triage").version == "1.0.0"


def test_a_version_that_does_not_match_its_digest_is_refused(author, remote, tmp_path):
    author.git("checkout", "prompt-versions")
    path = author.dir / "versions/triage/@2.0.0.json"
    path.write_text(path.read_text().replace("Sort", "Drop"))
    author.git("commit", "--all", "--message", "By hand")
    author.git("push", "origin", "prompt-versions")
    with pytest.raises(StorageError, match=r"@2\.0\.0\.json is damaged: it does not match its digest"):
        open_prompts(author.dir).get("triage", fallback="Sort")
    assert open_prompts(git=remote, cache_dir=tmp_path).get("triage", fallback="Sort").is_fallback


def test_a_silent_remote_is_given_up_on(tmp_path):
    gate = threading.Event()
    with host(lambda request: gate.wait(60) and (404, b"")) as url:
        prompts = open_prompts(git=f"{url}/a.git", cache_dir=tmp_path, timeout_seconds=0.2)
        with prompts, pytest.raises(NetworkError, match=r"the fetch has not ended after 0\.2 s"):
            prompts.get(TAG)
        gate.set()


def test_a_local_repo_shows_another_processs_write_also_once_refs_are_packed(author):
    prompts = open_prompts(author.dir, offline=True)
    assert asyncio.run(prompts.aget("triage:beta")).version == "1.1.0"
    author.save("triage", "Now sort {{ ticket }} for {{ product }}.", "--tag", "beta")
    author.git("pack-refs", "--all")
    until(lambda: prompts.get("triage:beta").version == "2.0.1")


def test_a_local_repo_is_fetched_behind_its_readers_unless_offline(author, remote, tmp_path):
    reader = clone_of(remote, tmp_path / "reader")
    author.prompts("tag", "assign", "beta", "triage@2", "--push")
    assert open_prompts(reader.dir, offline=True, refresh_seconds=0).get("triage:beta").version == "1.1.0"
    prompts = open_prompts(reader.dir, refresh_seconds=0.05)
    until(lambda: prompts.get("triage:beta").version == "2.0.0")


@pytest.mark.parametrize("kept_out", ["blob:none", "tree:0"])
def test_a_partial_clone_gets_what_it_lacks(author, remote, tmp_path, kept_out):
    run(remote, "git", "config", "uploadpack.allowFilter", "true")
    clone = clone_of(remote, tmp_path / "partial", f"--filter={kept_out}")
    with pytest.raises(NetworkError, match="is to stay offline"):
        open_prompts(clone.dir, offline=True).get(TAG)
    prompts = open_prompts(clone.dir)
    assert prompts.get(TAG).version == "1.0.0"
    author.save("later", "Published since.", "--push")
    clone.git("fetch")
    assert "later" in [one.name for one in prompts.list()]


def test_a_linked_worktree_is_read_from_a_hook_of_another_repo(author, app, tmp_path, monkeypatch):
    author.git("worktree", "add", tmp_path / "linked")
    monkeypatch.setenv("GIT_DIR", str(app.dir / ".git"))
    assert open_prompts(tmp_path / "linked").get(TAG).version == "1.0.0"


def test_a_diverged_clone_is_read_through_the_cli_or_refused(author, remote, tmp_path):
    other = clone_of(remote, tmp_path / "other")
    other.save("mine", "Not published.")
    author.save("theirs", "Published.", "--push")
    other.git("fetch")
    with pytest.raises(ConflictError, match="diverged") as caught:
        open_prompts(other.dir).get("mine")
    assert "prompts pull" in caught.value.hint
    other.install_cli()
    calls = [
        ["get", "mine"],
        ["get", "theirs"],
        ["get", "triage@9"],
        *KEYED,
        ["list"],
        ["versions", "triage"],
    ]
    assert_same_as_typescript(open_prompts(other.dir), {"dir": str(other.dir)}, calls)


def test_working_files_read_as_in_typescript(author):
    author.write("triage", "Edited: {{ ticket }} for {{ product }}.")
    author.write("draft", "New.")
    with pytest.raises(NotFoundError, match="draft has no saved version yet"):
        open_prompts(author.dir).get("draft")
    with pytest.raises(UsageError, match="`prompts` command, which is not installed"):
        open_prompts(author.dir, working=True)
    author.install_cli()
    references = ("triage", "triage@1", "triage@2.0.0", "triage:staging", "draft:production")
    calls = [
        *(["get", one] for one in references),
        *KEYED,
        ["list"],
        ["versions", "triage"],
        ["versions", "draft"],
    ]
    prompts = open_prompts(author.dir, working=True)
    assert_same_as_typescript(prompts, {"dir": str(author.dir), "working": True}, calls)


def test_an_edit_shows_in_the_next_get_and_a_broken_file_fails_it(author, monkeypatch):
    author.install_cli()
    monkeypatch.setenv("PROMPTS_WORKING", "1")
    prompts = open_prompts(author.dir)
    for text in ("One.", "Two."):
        author.write("triage", text)
        assert prompts.get("triage").messages[0]["content"] == text
    assert open_prompts(author.dir, working=False).get("triage").version == "2.0.0"
    author.write("triage", "{% if %}")
    with pytest.raises(InvalidError, match=r"prompts/triage\.prompt\.yaml:1"):
        prompts.get("triage")


def test_a_source_offers_what_it_does_in_typescript(author, remote, app):
    author.save("équipe/ton", "Keep {{ ton }} to ourselves.", "--tag", "staging", "--push")
    use_source(app, "../origin.git")
    app.save("own", "Ours.")
    names = (
        "acme/équipe/ton",
        "acme/équipe/ton:production",
        "acme/équipe/ton:staging",
        "acme/triage",
        "shop/own",
    )
    calls = [*(["get", name] for name in names), ["versions", "acme/équipe/ton"], ["list"]]
    assert open_prompts(app.dir).get("acme/équipe/ton").version == "1.0.0"
    assert_same_as_typescript(open_prompts(app.dir), {"dir": str(app.dir)}, calls)
    shutil.rmtree(remote)
    assert open_prompts(app.dir).get("acme/équipe/ton").version == "1.0.0"
    assert open_prompts(app.dir).get("acme/other", fallback="Sort").is_fallback


def git_host(remote, seen, password="secret"):
    """Serves `remote` over HTTP to whoever has the password, and notes each one that is tried."""

    def answer(request):
        body = request.rfile.read(int(request.headers.get("content-length", 0)))
        tried = [
            base64.b64decode(one.split()[1]).decode() for one in request.headers.get_all("authorization", [])
        ]
        seen.extend(tried)
        if tried != [f"x-access-token:{password}"]:
            return 401, b"", ("www-authenticate", 'Basic realm="git"')
        path, _, query = request.path.partition("?")
        cgi = {"GIT_PROJECT_ROOT": str(remote.parent), "GIT_HTTP_EXPORT_ALL": "1", "PATH_INFO": path}
        cgi |= {"REQUEST_METHOD": request.command, "QUERY_STRING": query}
        cgi["CONTENT_TYPE"] = request.headers.get("content-type", "")
        reply = subprocess.run(["git", "http-backend"], input=body, env=os.environ | cgi, capture_output=True)
        head, _, content = reply.stdout.partition(b"\r\n\r\n")
        return 200, content, *(line.split(": ", 1) for line in head.decode().split("\r\n"))

    return host(answer)


def test_the_token_opens_the_url_that_was_given_and_shows_in_no_error(remote, tmp_path, monkeypatch):
    monkeypatch.setenv("PROMPTS_GIT_TOKEN", "secret")
    with git_host(remote, []) as url:
        assert open_prompts(git=f"{url}/origin.git", cache_dir=tmp_path).get(TAG).version == "1.0.0"
        with pytest.raises(NetworkError, match="Authentication failed") as caught:
            open_prompts(git=f"{url}/origin.git".replace("//", "//me:hunter2@"), cache_dir=tmp_path).get(TAG)
    assert "secret" not in str(caught.value) and "hunter2" not in str(caught.value)


def test_the_token_does_not_follow_a_redirect(remote, tmp_path, monkeypatch):
    monkeypatch.setenv("PROMPTS_GIT_TOKEN", "secret")
    seen = []
    with (
        git_host(remote, seen) as elsewhere,
        host(lambda request: (302, b"", ("location", elsewhere + request.path))) as url,
        pytest.raises(NetworkError),
    ):
        open_prompts(git=f"{url}/origin.git", cache_dir=tmp_path).get(TAG)
    assert seen == []


def test_a_source_gets_the_token_only_on_a_host_that_is_ours_or_listed(remote, app, monkeypatch):
    monkeypatch.setenv("PROMPTS_GIT_TOKEN", "secret")
    seen = []
    with git_host(remote, seen) as url:
        use_source(app, f"{url}/origin.git")
        monkeypatch.setenv("PROMPTS_GIT_TOKEN_HOSTS", "127.0.0.1:1, git.example.com")
        with pytest.raises(NetworkError, match="PROMPTS_GIT_TOKEN was not sent"):
            open_prompts(app.dir).get("acme/équipe/ton")
        assert seen == []
        monkeypatch.setenv("PROMPTS_GIT_TOKEN_HOSTS", "127.0.0.1")
        warnings = []
        open_prompts(app.dir, on_warning=warnings.append).get("acme/équipe/ton")
        monkeypatch.delenv("PROMPTS_GIT_TOKEN_HOSTS")
        shutil.rmtree(app.dir / ".git/prompts/sources")
        app.git("remote", "add", "origin", f"{url}/origin.git")
        open_prompts(app.dir, on_warning=warnings.append).get("acme/équipe/ton")
    assert warnings == []


def test_the_token_is_tried_after_a_runners_own_credentials(remote, app, monkeypatch):
    monkeypatch.setenv("PROMPTS_GIT_TOKEN", "secret")
    seen = []
    with git_host(remote, seen) as url:
        app.git("remote", "add", "origin", f"{url}/origin.git")
        app.git(
            "config",
            f"http.{url}/.extraheader",
            f"AUTHORIZATION: basic {base64.b64encode(b'ci:old').decode()}",
        )
        assert open_prompts(app.dir).get(TAG).version == "1.0.0"
    assert seen[0] == "ci:old"


def test_a_newer_format_asks_for_an_upgrade(author):
    author.git("checkout", "prompt-versions")
    (author.dir / "format.json").write_text(json.dumps({"format": 2}))
    author.git("commit", "--all", "--message", "A later release")
    with pytest.raises(StorageError, match="is in format 2, and this release reads up to format 1"):
        open_prompts(author.dir).get("triage")


def test_a_repo_without_git_names_the_places_that_need_none(shop, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(StorageError, match="give the option installed or url"):
        open_prompts(shop.dir)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_forks_amid_reads_and_fetches_hang_neither_side(remote, tmp_path):
    prompts = open_prompts(git=remote, cache_dir=tmp_path, refresh_seconds=0, timeout_seconds=60)
    prompts.get(TAG)
    is_over = threading.Event()
    # Children live on while the parent reads, as a server's workers do.
    lifeline, parents_end = os.pipe()

    def read():
        while not is_over.is_set():
            assert prompts.versions("triage") and is_not_found(prompts, "gone")

    def fork():
        if child := os.fork():
            return child
        try:
            signal.alarm(120)
            os.close(parents_end)
            version = prompts.get("triage:beta").version
            os.read(lifeline, 1)
            os._exit(version != "1.1.0")
        finally:
            os._exit(1)

    with ThreadPoolExecutor(3) as pool:
        readers = [pool.submit(read) for _ in range(3)]
        children = [fork() for _ in range(6) if not is_over.wait(0.03)]
        is_over.set()
    assert [reader.result() for reader in readers] == [None] * 3
    os.close(parents_end)
    assert [os.waitpid(child, 0)[1] for child in children] == [0] * 6
    os.close(lifeline)


def test_the_repo_that_release_0_1_wrote_reads_as_in_typescript(tmp_path):
    [bundle] = (ROOT / "fixtures/format-1").glob("*.bundle")
    run(tmp_path, "git", "clone", bundle, "old")
    prompts = open_prompts(tmp_path / "old", offline=True)
    names = [one.name for one in prompts.list()]
    exact = [f"{name}@{one.version}" for name in names for one in prompts.versions(name)]
    assert len(exact) > len(names) > 1
    calls = [["list"], *(["get", one] for one in (*exact, *(f"{name}:production" for name in names)))]
    assert_same_as_typescript(prompts, {"dir": str(tmp_path / "old"), "offline": True}, calls)
