import random
from enum import Enum
from uuid import UUID

import pytest

from git_prompts import UsageError, open_prompts
from git_prompts._reading.reference import read_selector
from git_prompts._reading.rollout import bucket_of

from .support import assert_same_as_typescript, clone_of, typescript

REFERENCES = [
    *("triage", "triage:latest", "triage@1", "triage@1.X.X", "triage@1.x.x", "triage@1.0", "triage@1.0.1"),
    *("triage@^1.0.1", "triage@>=1.0.1 <2", "triage@~1.0 || 9", "triage:2", "triage:02", "triage@=v1.0.0"),
    *("triage:production", "triage@production", "triage:beta", "équipe/ton", "e\u0301quipe/ton"),
    *("old", "old:production", "support/new", "gone", "new", "triag", "nothing", "a b", "../triage"),
    *(
        "triage@3",
        "triage@9",
        "triage:9",
        "triage@version_0",
        "triage:canary",
        "triage:staging",
        "triage:prod",
    ),
    *("", "@1", ":production", "triage@", "triage:a b", "triage@1@2"),
]
CALLS = [
    *(["get", reference] for reference in REFERENCES),
    *(
        ["get", "triage:production", {"key": key}]
        for key in ("", 7, "Zoë", *(f"user-{n}" for n in range(20)))
    ),
    *(["versions", name] for name in ("triage", "old", "gone", "e\u0301quipe/ton")),
    ["list"],
]


def test_a_local_repo_reads_as_in_typescript(shop):
    triage = open_prompts(shop.dir).get("triage")
    calls = [*CALLS, ["get", triage.prompt_id], ["get", f"triage@{triage.id}"]]
    assert_same_as_typescript(open_prompts(shop.dir / "prompts"), {"dir": str(shop.dir)}, calls)


def test_a_fresh_clone_reads_as_in_typescript(remote, tmp_path):
    clone = clone_of(remote, tmp_path / "app", "--depth=1")
    assert_same_as_typescript(open_prompts(clone.dir), {"dir": str(clone.dir)}, CALLS)


def test_a_git_remote_reads_as_in_typescript_through_one_copy(remote, tmp_path):
    options = {"git": remote.as_uri(), "cacheDir": str(tmp_path / "cache")}
    prompts = open_prompts(git=remote.as_uri(), cache_dir=tmp_path / "cache")
    assert_same_as_typescript(prompts, options, CALLS)
    assert len(list((tmp_path / "cache/mirrors").iterdir())) == 1


def test_a_server_reads_as_in_typescript(shop, tmp_path):
    with shop.serving() as url:
        prompts = open_prompts(url=url, cache_dir=tmp_path / "ours")
        assert_same_as_typescript(prompts, {"url": url, "cacheDir": str(tmp_path / "theirs")}, CALLS)


def test_an_installed_folder_reads_as_in_typescript(shop):
    folder = shop.dir / ".prompts"
    assert_same_as_typescript(open_prompts(installed=folder), {"installed": str(folder)}, CALLS)


def test_a_split_tag_gives_both_sides(shop):
    prompts = open_prompts(shop.dir)
    versions = [prompts.get("triage:production", key=n).version for n in range(1000)]
    assert 250 < versions.count("1.0.1") < 350
    assert prompts.get("triage:production").version == "1.0.0"


def test_a_key_of_another_type_has_the_side_of_its_text(shop):
    prompts = open_prompts(shop.dir)

    def sides(keys):
        return [prompts.get("triage:production", key=key).version for key in keys]

    texts = [str(n) for n in range(40)]
    tenants = Enum("Tenant", {f"T{text}": text for text in texts}, type=str)
    levels = Enum("Level", {f"L{text}": int(text) for text in texts})
    for keys in (tenants, levels, range(40), map(str.encode, texts)):
        assert sides(keys) == sides(texts)
    assert sides(UUID(int=n) for n in range(40)) == sides(str(UUID(int=n)) for n in range(40))
    # Also where no tag is split, so that the fault does not first show when a canary starts.
    with pytest.raises(UsageError, match="the key is an object"):
        prompts.get("triage", key=object())


def test_a_key_has_the_same_bucket_as_in_typescript():
    rng = random.Random(1)
    letters = "abc019-_@ é字😀\ud83d"
    keys = [[f"prompt_{n}", "".join(rng.choices(letters, k=n % 30))] for n in range(2000)]
    assert [bucket_of(*pair) for pair in keys] == typescript(keys=keys)


def test_a_selector_means_what_it_does_in_typescript():
    rng = random.Random(2)

    def version():
        parts = rng.choices(
            ["0", "1", "2", "3", "x", "X", "*", "01"], [3, 9, 9, 3, 2, 1, 1, 0.2], k=rng.randint(1, 3)
        )
        suffix = rng.choices(["", "-rc.1", "-0", "+b7", "-ray"], [20, 1, 1, 1, 1])[0]
        return rng.choices(["", "v"], [9, 1])[0] + ".".join(parts) + suffix

    def option():
        if rng.random() < 0.15:
            return f"{version()} - {version()}"
        signs = rng.choices(
            ["", "", "=", "^", "~", "~>", "<", "<=", ">", ">=", ">= ", "^ "], k=rng.randint(1, 2)
        )
        return " ".join(sign + version() for sign in signs)

    selectors = [
        rng.choice(["||", " || "]).join(option() for _ in range(rng.choice([1, 1, 2]))) for _ in range(2000)
    ]
    selectors += [
        "x",
        "v",
        "v1",
        "x-ray",
        "vip",
        "1.2.3.4",
        "1a",
        "2024-01",
        "latest",
        "version_a",
        "1 ||",
        "é",
    ]
    versions = [f"{major}.{minor}.{patch}" for major in (1, 2, 3) for minor in range(4) for patch in range(4)]

    def meaning(text):
        selector = read_selector(text)
        if selector is None or selector.kind != "range":
            return selector and selector.kind
        return [one for one in versions if selector.pick([{"version": one}])]

    expected = typescript(selectors=selectors, versions=versions)
    assert [text for text, theirs in zip(selectors, expected, strict=True) if meaning(text) != theirs] == []


@pytest.mark.parametrize("reference", [None, 3, ["triage"]])
def test_a_reference_must_be_text(shop, reference):
    with pytest.raises(UsageError, match="names no prompt"):
        open_prompts(installed=shop.dir / ".prompts").get(reference)
