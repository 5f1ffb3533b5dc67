import os
import shutil

import pytest

from .support import Clone, clone_of, run


@pytest.fixture(scope="package", autouse=True)
def own_home(tmp_path_factory):
    """Nothing of the machine's: its git settings, its cache, its tokens, or a `prompts` that it has."""
    home = tmp_path_factory.mktemp("home")
    identity = "[user]\nname = Dev\nemail = dev@example.com\n[init]\ndefaultBranch = main\n"
    (home / ".gitconfig").write_text(identity + "[maintenance]\nauto = false\n")
    (home / "bin").mkdir()
    for program in ("git", "node", "sh"):
        (home / "bin" / program).symlink_to(shutil.which(program))
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.upper().startswith(("GIT_", "PROMPTS_", "XDG_")) or name.upper().endswith("_PROXY"):
                patch.delenv(name)
        for name, value in {"HOME": home, "PATH": home / "bin", "GIT_CONFIG_NOSYSTEM": 1, "CI": ""}.items():
            patch.setenv(name, str(value))
        yield


@pytest.fixture(scope="package")
def shop(tmp_path_factory, own_home):
    """A published repo that no test changes.

    triage has 1.0.0, 1.0.1, 1.1.0 and 2.0.0, and `production` gives 1.0.0 with 1.0.1 for 30%.
    """
    folder = tmp_path_factory.mktemp("shop")
    run(folder, "git", "init", "--bare", "origin.git")
    shop = clone_of(folder / "origin.git", folder / "clone")
    shop.prompts("init")
    shop.write("old", "Once called old.")
    shop.write("gone", "Soon deleted.")
    shop.write("équipe/ton", "Sois {{ ton }} ✓", scope="organization", parameters={"small": 1e-7, "2": 1.0})
    shop.save("triage", "Sort {{ ticket }}.", "--tag", "production")
    shop.save("triage", "Please sort {{ ticket }}.")
    shop.prompts("tag", "assign", "production", "triage", "--weight", "30")
    shop.save("triage", "Please sort {{ ticket }}.", "--tag", "canary", temperature=0.2)
    shop.save("triage", "Sort {{ ticket }} for {{ product }}.")
    shop.prompts("tag", "rename", "canary", "beta")
    shop.prompts("mv", "old", "support/new")
    shop.prompts("delete", "gone", "--yes")
    shop.prompts("add", "triage:production", "triage@1.X.X", "équipe/ton")
    shop.git("add", "--all")
    shop.git("commit", "--message", "Pin")
    shop.git("push", "origin", "main")
    shop.prompts("push")
    return shop


@pytest.fixture
def remote(shop, tmp_path):
    """A copy of the shop's remote."""
    return shutil.copytree(shop.dir.parent / "origin.git", tmp_path / "origin.git")


@pytest.fixture
def author(shop, remote, tmp_path):
    """A copy of the shop that publishes to `remote`."""
    clone = Clone(shutil.copytree(shop.dir, tmp_path / "author"))
    clone.git("remote", "set-url", "origin", remote)
    return clone
