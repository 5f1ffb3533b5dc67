"""Installs the package outside the checkout, and runs the READMEs' examples where there is no Node."""

import re
import shutil
import sys
from pathlib import Path

import pytest

from .support import ROOT, Clone, host, run

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--no-cache-dir"]
# The test environment has the build backend, so no registry is asked.
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation"]
PRELUDE = "import openai, git_prompts; ticket = 'I was charged twice.'"
REPLY = {"choices": [{"index": 0, "message": {"role": "assistant", "content": "Billing"}}]}


def wheel(tmp_path):
    run(tmp_path, *PIP, "wheel", *OFFLINE, "--wheel-dir", "wheels", ROOT / "python")
    [built] = (tmp_path / "wheels").iterdir()
    return built


def git_url(tmp_path):
    repo = Clone(tmp_path / "checkout")
    shutil.copytree(ROOT / "python", repo.dir / "python", ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for args in (["init"], ["add", "--all"], ["commit", "--message", "The package"]):
        repo.git(*args)
    return f"git+{repo.dir.as_uri()}#subdirectory=python"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_package_runs_the_readmes_examples_without_node(source, tmp_path):
    site = tmp_path / "site"
    run(tmp_path, *PIP, "install", *OFFLINE, "--target", site, source(tmp_path))
    assert (site / "git_prompts/py.typed").exists()
    [record] = site.glob("git_prompts-*.dist-info/METADATA")
    assert re.findall(r"Requires-Dist: (\w+)", record.read_text()) == ["jsonschema", "pyyaml"]

    run(tmp_path, "git", "init", "app")
    app = Clone(tmp_path / "app")
    app.save("triage", "Sort: {{ ticket }}", "--tag", "production")
    (app.dir / "prompts.config.yaml").write_text("dir: prompts\n")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/git").symlink_to(shutil.which("git"))
    sent = []

    def model(request):
        sent.append(request.rfile.read(int(request.headers["content-length"])))
        return 200, REPLY, ("content-type", "application/json")

    with host(model) as url:
        env = {
            "PATH": str(tmp_path / "bin"),
            "PYTHONPATH": str(site),
            "OPENAI_BASE_URL": url,
            "OPENAI_API_KEY": "-",
        }
        for readme in ("README.md", "python/README.md"):
            example = re.findall(r"(?s)```python\n(.*?)```", (ROOT / readme).read_text())[0]
            script = f"{PRELUDE}\n{example}\nprint(git_prompts.__file__)"
            printed = run(app.dir, sys.executable, "-c", script, env=env)
            assert Path(printed.splitlines()[-1]).is_relative_to(site)
            assert b"Sort: I was charged twice." in sent.pop()
