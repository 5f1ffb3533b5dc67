from dataclasses import dataclass

import pytest

from git_prompts import InvalidError, UsageError
from git_prompts._reading.fallback import unsaved
from templates import FieldWriter, Writer
from twin import python, typescript

SCHEMA = {"type": "object", "properties": {"queue": {"type": "string"}}}
HISTORY = [{"role": "assistant", "content": "Hello"}]
VALUES = {"name": "Ada", "user": {"plan": "pro"}, "items": [{"id": 1}, {"id": 2}], "history": HISTORY, "n": 1}


@pytest.mark.parametrize(
    "fields",
    [
        {"prompt": 'Greet {{ name }} as {"a": {{ n }}}'},
        {"prompt": "{{ user.plan }} {{ items.size }} {{hc:n:int}}"},
        {"prompt": "{{ name | upcase | append: user.plan }} {{ tone | default: 'kind' }}"},
        {"prompt": "{% if name and n > 0 %}{{ name }}{% elsif user.plan == 'a b' %}x{% endif %}"},
        {"prompt": "{% unless name %}nobody{% endunless %}{% if n %}{{ user.plan }}{% endif %}"},
        {"prompt": "{% for item in items limit: n %}{{ forloop.index }}{{ item.id }}{% endfor %}"},
        {"prompt": "{% for i in (1..n) %}{{ i }}{% endfor %}"},
        {"prompt": "{% assign big = name | upcase %}{% capture all %}{{ big }}!{% endcapture %}{{ all }}"},
        {"prompt": "{{ name }} {{ user.plan }} {% if %}", "templateFormat": "plain"},
        {"prompt": "{{ tone }} {{ n }}", "inputs": [{"identifier": "tone", "default": "kind"}]},
        {
            "prompt": "Be brief",
            "messages": [{"placeholder": "history"}, {"role": "user", "content": "{{name}}"}],
        },
        {"messages": [{"role": "user", "content": [{"type": "text", "text": "{{ name }}"}]}]},
        {
            "prompt": "Hi",
            "temperature": 0.2,
            "maxTokens": 5,
            "modelParameters": {"topP": 1, "logprobs": True},
        },
        {"prompt": "Hi", "responseFormat": "json_object", "description": None},
        {"prompt": "Hi", "responseFormat": "json_schema", "jsonSchema": SCHEMA},
        {
            "prompt": "Hi",
            "response_format": {"type": "json_schema", "json_schema": {"name": "a", "schema": SCHEMA}},
        },
        {"prompt": "Hi", "responseFormat": SCHEMA},
        {
            "prompt": "Hi",
            "demonstrations": {"columns": ["q", {"name": "a"}], "rows": [{"q": "1", "a": True}]},
        },
        {"prompt": "{% liquid\n  for item in items reversed\n    echo item.id\n  endfor\n%}"},
        {"prompt": "Hi", "outputs": [{"identifier": "queue"}, {"identifier": "rank", "type": "float"}]},
        {
            "prompt": "Hi",
            "tools": [{"name": "find", "description": "For {{hc:name:string}}", "input_schema": SCHEMA}],
        },
    ],
)
def test_a_fallback_gives_typescripts_request_and_needs_the_same_values(fields):
    fields = {"model": "openai/gpt-4o-mini"} | fields
    saved = unsaved("sample", fields)
    choices = [VALUES, *({key: VALUES[key] for key in VALUES if key != left_out} for left_out in VALUES)]
    jobs = [{"fields": fields, "method": "toOpenAI", "args": [values]} for values in choices]
    for values, expected in zip(choices, typescript(*jobs), strict=True):
        ours = python(saved, lambda prompt, values=values: prompt.to_openai(values))
        assert ours.get("result") == expected.get("result"), values
        assert ours.get("error", {}).get("code") == expected.get("error", {}).get("code")
    assert "result" in python(saved, lambda prompt: prompt.to_openai(VALUES))


@pytest.mark.parametrize(
    "fields",
    [
        *({}, {"prompt": 1}, {"messages": "Hi"}, {"messages": [{"content": "Hi"}]}, {"prompt": "{% if"}),
        *({"messages": [{"role": "human", "content": "Hi"}]}, {"prompt": "Hi", "temperature": 5}),
        {"prompt": "Hi", "demonstrations": {"columns": ["q"], "rows": [{"q": "1"}]}},
    ],
)
def test_a_fallback_that_is_no_prompt_is_named(fields):
    with pytest.raises(InvalidError, match=r"^the fallback for sample: "):
        unsaved("sample", fields)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("{{hc:n:number}}", {"n": "5"}),
        ("{{hc:ok:boolean}}", {"ok": "false"}),
        ("{% for order in orders %}{{ order.id }}{% endfor %}", {"orders": "A1"}),
        ("{% for order in orders %}{{ order.id }}{% endfor %}", {"orders": [{"id": 1}, {}]}),
        (
            "{% for a in user.orders %}{% for b in a.lines %}{{ b.id }}{% endfor %}{% endfor %}",
            {"user": {"orders": [{"lines": [{}]}]}},
        ),
        ("{{ user.name | upcase }}", {"user": {}}),
        ("{% assign who = order.user %}{{ who.name }}", {"order": {"user": {}}}),
        ("{{ orders[1].id }}", {"orders": [{"id": 1}, {}]}),
        ("{{ orders | where: 'open' | first | json }} {{ orders | map: 'id' | join }}", {"orders": [{}]}),
        ("{% if user.plan %}{{ user.name }}{% endif %}", {"user": {"plan": "pro"}}),
        ("{% if user %}{{ user.name }}{% endif %}", {"user": "Ada"}),
    ],
)
def test_a_fallback_refuses_wrong_values_as_typescript_does(text, values):
    [theirs] = typescript({"fields": {"prompt": text}, "method": "compile", "args": [values]})
    assert python(unsaved("sample", text), lambda prompt: prompt.compile(values))["error"] == theirs["error"]


@pytest.mark.parametrize(("kind", "fewest_rendered"), [(Writer, 300), (FieldWriter, 50)])
def test_a_generated_fallback_renders_just_where_typescripts_does(kind, fewest_rendered):
    writers = [kind(seed) for seed in range(500)]
    jobs = [
        {"fields": {"prompt": one.template()}, "method": "compile", "args": [one.values()]} for one in writers
    ]
    outcomes = typescript(*jobs)
    assert fewest_rendered < sum("result" in theirs for theirs in outcomes) < len(jobs)
    for job, theirs in zip(jobs, outcomes, strict=True):
        ours = python(
            unsaved("sample", job["fields"]), lambda prompt, job=job: prompt.compile(*job["args"]).messages
        )
        assert ours.get("result") == theirs.get("result", {}).get("messages"), (ours.get("error"), job)


def test_a_fallback_reads_a_property_through_a_name_of_its_own():
    @dataclass
    class Order:
        id: int

        @property
        def label(self):
            return f"A{self.id}"

    text = "{% assign last = orders | last %}{{ last.label | default: 'none' }}"
    outcome = python(unsaved("sample", text), lambda prompt: prompt.compile({"orders": [Order(7)]}).messages)
    assert outcome["result"] == [{"role": "system", "content": "A7"}]


def test_a_fallback_is_text_or_a_map():
    with pytest.raises(UsageError, match="the fallback cannot be a list"):
        unsaved("sample", ["Hi"])
