"""The file that `prompts types --lang python` writes, judged by mypy and pyright."""

import json
import re
import subprocess
import sys

import pytest

from .support import ROOT, run

APP = """\
from dataclasses import dataclass
from typing import TypedDict

from git_prompts import open_prompts
from prompt_types import OrdersV1Inputs, TypedPrompts, majors
from pydantic import BaseModel

Turn = TypedDict("Turn", {"role": str})
prompts = open_prompts(majors=majors)


def fill(prompts: TypedPrompts, any_reference: str) -> str:
    live = prompts.get("triage:production", key=7)
    live.compile({"ticket": "Late"})
    live.to_openai({"ticket": "Late"}, {"temperature": 0}, append=[])
    live.compile({})  # error
    live.compile()  # error
    live.to_anthropic()  # error
    live.to_langchain({"tiket": "Late"})  # error
    prompts.get("triage@2.X.X").to_gemini({"ticket": "Late", "product": "Shop"})
    prompts.get("triage@2.X.X").to_responses({"ticket": "Late"})  # error
    prompts.get("triage").compile({"ticket": "Late"})  # error
    prompts.get("support/new").compile()
    turns: list[Turn] = []
    prompts.get("chat").compile({"history": turns, "user": {"name": "Ada"}})
    prompts.get("chat").compile({"history": None, "user": None})
    prompts.get("chat").compile({"history": "Hi"})  # error
    prompts.get(any_reference).compile({"anything": 1})
    open_prompts().get("triage").compile({"anything": 1})
    open_prompts(majors={"triage": {"latest": 2}}).get("triage").compile()
    open_prompts().gett("triage")  # error
    live.parse_output("Billing") + 1  # error
    return live.parse_output("Billing")


fill(prompts, "triage")
prompts.get("triage:production").compile({})  # error


@dataclass(frozen=True)
class User:
    name: str


class Order(BaseModel):
    id: int


def with_objects(orders: list[Order], dicts: OrdersV1Inputs) -> None:
    prompts.get("chat").compile({"user": User("Ada")})
    prompt = prompts.get("orders")
    prompt.compile({"user": User("Ada"), "orders": orders})
    prompt.to_openai({"user": {"name": dicts["user"]["name"]}, "orders": [orders[0], {"id": 2}]})
    prompt.compile(dicts)
    prompt.compile({"orders": orders})  # error
    prompt.compile({"user": {}, "orders": orders})  # error
    prompt.compile({"user": "Ada", "orders": orders})  # error
    prompt.compile({"user": User("Ada"), "orders": "A1"})  # error


async def later() -> None:
    (await prompts.aget("triage@1", fallback="Sort")).compile({"ticket": "Late"})
    (await prompts.aget("triage@1")).compile({})  # error
"""
FAULTS = {("app.py", number) for number, line in enumerate(APP.splitlines(), 1) if line.endswith("# error")}
SOURCE = ROOT / "python/src"


@pytest.fixture
def typed(author):
    greeting = "{role: user, content: '{% if user %}{{ user.name }}{% endif %}'}"
    (author.dir / "prompts/chat.prompt.yaml").write_text(f"messages: [{{placeholder: history}}, {greeting}]")
    orders = "prompt: '{{ user.name }}{% for order in orders %}{{ order.id }}{% endfor %}'"
    (author.dir / "prompts/orders.prompt.yaml").write_text(orders)
    author.prompts("save", "-m", "Add a chat")
    author.prompts("types", "--lang", "python")
    (author.dir / "app.py").write_text(APP)
    return author.dir


def output_of(folder, *args):
    return subprocess.run([sys.executable, "-m", *args], cwd=folder, capture_output=True, text=True).stdout


def test_mypy_finds_each_missing_input_and_nothing_else(typed, monkeypatch):
    monkeypatch.setenv("MYPYPATH", str(SOURCE))
    said = output_of(typed, "mypy", "--strict", "app.py", "prompt_types.py")
    assert {(file, int(line)) for file, line in re.findall(r"(?m)^(\S+):(\d+): error", said)} == FAULTS, said


def test_pyright_finds_each_missing_input_and_nothing_else(typed, monkeypatch):
    monkeypatch.setenv("PYRIGHT_PYTHON_IGNORE_WARNINGS", "1")
    (typed / "pyrightconfig.json").write_text(json.dumps({"extraPaths": [str(SOURCE)]}))
    said = output_of(typed, "pyright", "--outputjson", "--pythonpath", sys.executable)
    found = json.loads(said)["generalDiagnostics"]
    assert {(one["file"].split("/")[-1], one["range"]["start"]["line"] + 1) for one in found} == FAULTS, said


def test_the_file_runs_and_passes_mypy_without_the_package(typed):
    printed = run(typed, sys.executable, "-c", "from prompt_types import majors; print(majors['triage'])")
    assert printed == "{'latest': 2, 'beta': 1, 'production': 1}\n"
    assert output_of(typed, "mypy", "--strict", "prompt_types.py").startswith("Success")


def test_the_file_for_many_prompts_passes_mypy(author, monkeypatch):
    for number in range(120):
        (author.dir / f"prompts/p{number}.prompt.yaml").write_text("prompt: Greet {{ name }}")
    author.prompts("types", "--lang", "python", "--working")
    assert '"p119@1"' in (author.dir / "prompt_types.py").read_text()
    monkeypatch.setenv("MYPYPATH", str(SOURCE))
    assert output_of(author.dir, "mypy", "--strict", "prompt_types.py").startswith("Success")
