"""The rendering cases that TypeScript's suite runs, and the tables that both languages go by."""

import re

import pytest

from git_prompts import _limits
from git_prompts._liquid.filters import FILTERS
from git_prompts._liquid.tags import BLOCKS, TAGS
from twin import cases_in, compiled_as_json, python, typescript


def saved_cases():
    """Python reads saved versions, so it has no part in a case whose file cannot be saved."""
    cases = cases_in("test/core/template/cases.yaml")
    jobs = [
        {
            "fields": one.get("prompt", {"prompt": one.get("text")}),
            "method": "compile",
            "args": [one.get("values", {})],
        }
        for one in cases
    ]
    for case, theirs in zip(cases, typescript(*jobs), strict=True):
        if "saved" in theirs or "fails" not in case:
            yield pytest.param(case, theirs, id=case["name"])


@pytest.mark.parametrize(("case", "theirs"), list(saved_cases()))
def test_rendering(case, theirs):
    ours = python(theirs["saved"], lambda prompt: compiled_as_json(prompt.compile(case.get("values"))))
    if "fails" in case:
        assert re.search(case["fails"], "{message}; {hint}".format(**ours["error"]))
        assert ours["error"] == theirs["error"]
        return
    assert ours["result"] == theirs["result"]
    if "gives" in case:
        assert ours["result"]["messages"][0]["content"] == case["gives"]
    if "request" in case:
        assert ours["result"]["messages"] == case["request"]["messages"]


def test_the_tags_filters_and_limits_are_those_of_typescript():
    [theirs] = typescript({})
    counts = {
        name: (rule["fewestArguments"], rule["mostArguments"]) for name, rule in theirs["filters"].items()
    }
    assert {name: rule[1:] for name, rule in FILTERS.items()} == counts
    assert set(BLOCKS) == {name for name, rule in theirs["tags"].items() if rule.get("isBlock")}
    assert {*TAGS, *BLOCKS, *(name for _, dividers in BLOCKS.values() for name in dividers)} == set(
        theirs["tags"]
    )
    ours = [_limits.EXPRESSION, _limits.LIQUID_OUTPUT, _limits.LIQUID_SECONDS * 1000, _limits.OUTPUT]
    assert ours == [
        theirs["limits"][name] for name in ("expression", "liquidOutput", "liquidMilliseconds", "output")
    ]
