"""The adapters' cases that TypeScript's suite runs, and generated ones, must give TypeScript's requests."""

import os
import re
from random import Random

import pytest

from git_prompts import InvalidError, UsageError
from twin import cases_in, prompt_with, python, typescript

HI = [{"role": "user", "content": "Hi"}]
METHODS = {"openai": "toOpenAI", "responses": "toResponses", "anthropic": "toAnthropic", "gemini": "toGemini"}
CASES = [case for group in cases_in("test/formats/providers/cases.yaml").values() for case in group]
# Under these keys, names are the user's own.
DATA = ("response_json_schema", "response_schema", "parameters", "parameters_json_schema", "args", "labels")


def in_snake_case(value):
    if isinstance(value, dict):
        renamed = {re.sub("[A-Z]", lambda one: f"_{one[0].lower()}", key): value[key] for key in value}
        return {key: child if key in DATA else in_snake_case(child) for key, child in renamed.items()}
    return list(map(in_snake_case, value)) if isinstance(value, list) else value


def body_of(arguments):
    """What an SDK makes of its keywords."""
    body = {**arguments, **arguments.get("extra_body", {})}
    body.pop("extra_body", None)
    if headers := body.pop("extra_headers", None):
        body["betas"] = headers["anthropic-beta"].split(",")
    return body


def job_for(case):
    args = [case.get(key, {}) for key in ("values", "overrides", "options")]
    return {"fields": {"messages": HI, **case["prompt"]}, "method": METHODS.get(case["for"]), "args": args}


def adapted(case, saved):
    def call(prompt):
        options = case.get("options", {})
        method = getattr(prompt, f"to_{case['for']}")
        append, keep_prefix = options.get("append", ()), options.get("keepPrefix", False)
        return method(case.get("values"), case.get("overrides"), append=append, keep_prefix=keep_prefix)

    return python(saved, call)


def assert_alike(case, theirs):
    ours = adapted(case, theirs["saved"])
    if "error" in theirs:
        assert [ours["error"][key] for key in ("code", "message")] == [
            theirs["error"][key] for key in ("code", "message")
        ]
        return
    spelled = in_snake_case if case["for"] == "gemini" else dict
    assert spelled(body_of(ours["result"])) == spelled(theirs["result"]), case
    assert ours["warnings"] == theirs["warnings"], case


@pytest.mark.parametrize(
    "case", [one for one in CASES if one["for"] in METHODS], ids=lambda case: case["name"]
)
def test_case(case):
    assert_alike(case, *typescript(job_for(case)))


def mixed_case(seed, adapters):
    """The settings of one case, with the messages and tools of another, for any model and adapter."""
    random = Random(seed)
    first, second, third = random.sample(CASES, 3)
    parameters = first["prompt"].get("modelParameters", {}) | second["prompt"].get("modelParameters", {})
    model = random.choice([case["prompt"]["model"] for case in CASES if "model" in case["prompt"]])
    prompt = {**first["prompt"], **second["prompt"], "model": model, "modelParameters": parameters}
    overrides = random.choice(
        [{}, {"max_tokens": 2000}, {"max_tokens": 50} | third["prompt"].get("modelParameters", {})]
    )
    overrides = {
        key: value for key, value in (third.get("overrides", {}) | overrides).items() if key != "model"
    }
    values = first.get("values", {}) | second.get("values", {})
    return {
        **second,
        "for": random.choice(adapters),
        "prompt": prompt,
        "values": values,
        "overrides": overrides,
    }


def test_mixed_cases():
    cases = [mixed_case(seed, list(METHODS)) for seed in range(int(os.environ.get("FUZZ_RUNS", "1000")))]
    outcomes = typescript(*map(job_for, cases))
    for case, theirs in zip(cases, outcomes, strict=True):
        if "saved" in theirs:
            assert_alike(case, theirs)
    assert sum("result" in theirs for theirs in outcomes) > len(cases) * 0.6


def test_no_parameter_makes_an_adapter_raise_whatever_its_value():
    names = """n stream store metadata user thinking thinkingConfig reasoning effort text verbosity logprobs
        stop include top_logprobs modalities functions function_call toolConfig output_config output_format
        responseSchema response_format tool_choice service_tier cache_control betas temperature extra_body"""
    random = Random(1)

    def value(depth=0):
        scalar = random.choice(
            [None, True, 0, 2.5, "", "x", "json_schema", "enabled", "allowed_tools", "tool"]
        )
        if depth > 1 or random.random() < 0.4:
            return scalar
        keys = random.sample(["type", "effort", "format", "schema", "mode", "tools", "name", "function"], 2)
        return random.choice([[value(depth + 1)], {key: value(depth + 1) for key in keys}])

    models = [
        "openai/gpt-4o",
        "openai/gpt-5",
        "anthropic/claude-opus-5",
        "google/gemini-2.5-pro",
        "groq/llama",
    ]
    prompt = prompt_with(messages=HI, max_tokens=99)
    for _ in range(1000):
        overrides = {name: value() for name in random.sample(names.split(), 3)} | {
            "model": random.choice(models)
        }
        for name in (*METHODS, "langchain"):
            assert getattr(prompt, f"to_{name}")({}, overrides)


@pytest.mark.parametrize(
    ("overrides", "options", "error", "message"),
    [
        ({}, {"append": "Hi"}, UsageError, "append must be a list of messages"),
        ({"model": 5}, {}, UsageError, "model must be a name"),
        ({"model": None}, {}, InvalidError, "names no model"),
        ({"tools": {"find": {}}}, {}, UsageError, "tools must be a list of tools"),
        ({"response_format": dict}, {}, UsageError, "must be a dict, not a class"),
        ("gpt-4o", {}, UsageError, "the overrides must be a dict"),
    ],
)
def test_what_a_caller_passes_by_mistake_is_named(overrides, options, error, message):
    with pytest.raises(error, match=message):
        prompt_with(model="openai/gpt-4o", messages=HI).to_openai({}, overrides, **options)
