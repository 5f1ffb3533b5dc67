import pickle
import shutil

import pytest

from git_prompts import InvalidError, StorageError, UsageError, open_prompts


@pytest.fixture
def image(shop, tmp_path):
    """An application that was shipped without `.git`."""
    (tmp_path / "src").mkdir()
    shutil.copytree(shop.dir / ".prompts", tmp_path / ".prompts")
    return tmp_path


async def later(warning):
    pass


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"url": None}, "the option url must be text, not None"),
        ({"git": ""}, "the option git must be text"),
        ({"installed": "a", "git": "b"}, "git is not an option beside installed"),
        ({"git": "a", "token": "b"}, "token is not an option beside git"),
        ({"token": "b"}, "token is not an option beside dir"),
        ({"url": "127.0.0.1:1"}, "must be an http"),
        ({"url": "http://me:secret@127.0.0.1:1"}, "with no password in it"),
        ({"url": "http://127.0.0.1:port"}, "must be an http"),
        ({"url": "http://127.0.0.1:1", "token": "a\nb"}, "no header can carry"),
        ({"git": "--quiet"}, "is not a git URL"),
        ({"dir": "https://me:secret@example.com/a.git"}, "there is no folder https://example.com/a.git"),
        ({"refresh_seconds": "60"}, "refresh_seconds must be a number of at least 0"),
        ({"timeout_seconds": 0}, "timeout_seconds must be a number"),
        ({"cache_size": 0}, "cache_size must be a number"),
        ({"working": "yes"}, "working must be True or False"),
        ({"majors": {"triage": 1}}, "what `prompts types` exports"),
        ({"on_warning": later}, "a function that is not async"),
    ],
)
def test_a_slip_in_the_options_is_named(options, message):
    with pytest.raises(UsageError, match=message):
        open_prompts(**options)


def test_without_a_repo_the_installed_folder_above_is_read(image, monkeypatch):
    monkeypatch.chdir(image / "src")
    monkeypatch.setenv("PROMPTS_WORKING", "1")
    assert open_prompts().get("triage:production").version == "1.0.0"
    (image / ".prompts").rename(image / "vendor")
    with pytest.raises(UsageError, match="has no installed prompts in or above it"):
        open_prompts()
    (image / "prompts.config.yaml").write_text("installDir: vendor\n")
    assert open_prompts().get("triage:production").version == "1.0.0"


@pytest.mark.parametrize("config", ["installDir: [", "installDir: ../up", "sources: [a]", "- a"])
def test_a_bad_config_is_named(image, config):
    (image / "prompts.config.yaml").write_text(config)
    with pytest.raises(InvalidError, match=r"^prompts\.config\.yaml: "):
        open_prompts(image)


@pytest.mark.parametrize(
    ("before", "after", "fault"),
    [(b"\n", b"\r\n", None), (b"Sois", b"Sans", "does not match its digest"), (b"{", b"<", "is not JSON")],
)
def test_an_installed_file_may_differ_in_line_ends_alone(image, before, after, fault):
    path = image / ".prompts/équipe/ton.json"
    path.write_bytes(path.read_bytes().replace(before, after))
    if fault is None:
        assert open_prompts(image).get("équipe/ton").version == "1.0.0"
    else:
        with pytest.raises(StorageError, match=fault):
            open_prompts(image).get("équipe/ton", fallback="Sois bref")


def test_a_prompt_can_go_to_another_process(image):
    prompt = pickle.loads(pickle.dumps(open_prompts(image, on_warning=print).get("équipe/ton")))
    assert prompt.compile({"ton": "bref"}).messages[0]["content"] == "Sois bref ✓"
