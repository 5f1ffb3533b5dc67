"""What Python callers pass, and what they get back."""

import asyncio
import pickle
import re
import subprocess
import sys
from collections import OrderedDict, defaultdict, deque
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from enum import Enum, IntEnum
from functools import cached_property
from pathlib import PurePosixPath
from types import SimpleNamespace
from typing import NamedTuple
from uuid import UUID

import pytest
from pydantic import BaseModel, Field, HttpUrl, RootModel, SecretStr

from git_prompts import InvalidError, UsageError
from twin import ROOT, compiled_as_json, prompt_with, python, typescript


class Plan(str, Enum):
    PRO = "pro"


@dataclass(slots=True)
class Customer:
    name: str
    plan: Plan = Plan.PRO
    notes: list = field(default_factory=list)


class Account(BaseModel):
    name: str
    plan: Plan = Plan.PRO
    notes: list = []
    password: str = Field("hidden", exclude=True)


class Row(NamedTuple):
    name: str
    plan: str = "pro"
    notes: tuple = ()


class Ticket(BaseModel):
    customer: Customer


@dataclass
class Member:
    first: str

    @property
    def is_admin(self):
        return True

    @cached_property
    def boss(self):
        return Member(f"{self.first}'s boss")

    @property
    def unread(self):
        raise AssertionError("no text reads this")


class Visitor(BaseModel):
    first: str

    @property
    def is_admin(self):
        return True


class Team(BaseModel):
    lead: Visitor
    guests: list[Visitor] = []


class Widget:
    name = "w"


def assert_alike(jobs):
    for job, theirs in zip(jobs, typescript(*jobs), strict=True):
        ours = python(
            theirs.pop("saved"), lambda prompt, job=job: compiled_as_json(prompt.compile(*job["args"]))
        )
        assert ours == theirs


def said(text, values=None, **fields):
    return prompt_with(prompt=text, **fields).compile(values).messages[0]["content"]


@pytest.mark.parametrize(
    "customer",
    [
        Customer("Ada"),
        Account(name="Ada"),
        Row("Ada"),
        SimpleNamespace(name="Ada", plan="pro", notes=deque()),
    ],
    ids=lambda customer: type(customer).__name__,
)
def test_an_object_with_fields_is_a_map(customer):
    text = "{{ customer.name }} {{ customer.plan | upcase }} {{ customer }}"
    assert said(text, {"customer": customer}) == 'Ada PRO {"name":"Ada","plan":"pro","notes":[]}'


@pytest.mark.parametrize(
    "values", [Customer("Ada"), Account(name="Ada"), OrderedDict(name="Ada", plan=Plan.PRO)]
)
def test_so_are_the_values_themselves(values):
    assert said("{{ name }} has {{ plan }}", values) == "Ada has pro"


@pytest.mark.parametrize("user", [Member("Ada"), Visitor(first="Ada")], ids=lambda user: type(user).__name__)
@pytest.mark.parametrize(
    "text",
    [
        "{{ is_admin }}",
        "{% if is_admin %}true{% endif %}",
        "{{ user.is_admin }}",
        "{% if user.is_admin %}true{% endif %}",
        "{% for one in users %}{{ one.is_admin | default: false }}{% endfor %}",
        "{{ users[0].is_admin }}",
        "{{ users.last.is_admin }}",
        "{{ users | where: 'is_admin' | map: 'is_admin' | join }}",
        "{{ by_id[id].is_admin }}",
        "{% for pair in by_id %}{{ pair[1].is_admin }}{% endfor %}",
    ],
)
def test_a_property_that_the_text_reads_is_a_field(text, user):
    values = {"user": user, "users": [user], "by_id": {7: user}, "id": 7}
    inputs = [{"identifier": "by_id", "type": "dict", "optional": True}]
    assert said(text, values if re.search("user|by_id", text) else user, inputs=inputs) == "true"


def test_properties_lead_on_and_lie_within_models():
    assert said("{{ a.boss.boss.first }}", {"a": Member("Ada")}) == "Ada's boss's boss"
    team = Team(lead=Visitor(first="Ada"), guests=[Visitor(first="Bo")])
    text = "{{ lead.is_admin }} {{ guests[0].is_admin }}"
    assert said(text, team) == said(text.replace("{{ ", "{{ a."), {"a": team}) == "true true"
    assert said("{{ a.model_extra | default: 'none' }}", {"a": team}) == "none"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (True, "true"),
        (2.0, "2"),
        (2**63 + 1, "9223372036854775809"),
        ([None, float("nan"), (1, 2), range(2)], "[null,null,[1,2],[0,1]]"),
        ({"b": 1, 10: 2, 9: 3, Plan.PRO: 4}, '{"9":3,"10":2,"b":1,"pro":4}'),
        (IntEnum("Level", "LOW").LOW, "1"),
        (Decimal("19.90"), "19.9"),
        (Decimal("0.12345678901234567890123"), "0.12345678901234567890123"),
        (datetime(2024, 3, 5, 10, tzinfo=timezone(timedelta(hours=2))), "2024-03-05T08:00:00.000Z"),
        (datetime(2024, 3, 5, 10), "2024-03-05T10:00:00"),
        (date(2024, 3, 5), "2024-03-05"),
        (UUID(int=1), "00000000-0000-0000-0000-000000000001"),
        (PurePosixPath("a/b"), "a/b"),
        (HttpUrl("https://example.com/a"), "https://example.com/a"),
        (RootModel[list[int]]([1]), "[1]"),
        (Ticket(customer=Customer("Ada")), '{"customer":{"name":"Ada","plan":"pro","notes":[]}}'),
    ],
    ids=repr,
)
def test_how_a_value_is_written(value, text):
    assert said("{{ value }}", {"value": value}) == text


@pytest.mark.parametrize(
    "text",
    [
        "{{ user }}",
        "{{ user.pet }}",
        "{{ user.pet.name }}",
        "{% if user.pet.name %}x{% endif %}",
        "{{ user.pet | size }}",
    ],
)
@pytest.mark.parametrize(
    "pet", [Widget(), {"a"}, b"x", SecretStr("key"), ValueError("x"), len], ids=lambda pet: type(pet).__name__
)
def test_what_has_no_text_is_refused_by_its_place(text, pet):
    with pytest.raises(InvalidError, match=r"input user\.pet is an? \w+.*cannot be written as text"):
        said(text, {"user": {"pet": pet}})


def test_it_may_lie_where_the_text_does_not_look():
    user = {"name": "Ada", "pet": Widget()}
    user["self"] = user
    assert said("{{ user.self.name | upcase }}", {"user": user}) == "ADA"


def test_mistakes_are_named():
    ring = []
    ring.append(ring)
    pending = asyncio.sleep(0)
    with pytest.raises(InvalidError, match="holds itself"):
        said("{{ a }}", {"a": ring})
    with pytest.raises(InvalidError, match="await it first"):
        said("{{ a }}", {"a": pending})
    pending.close()
    with pytest.raises(InvalidError, match="missing input a"):
        said("{{ a }}", defaultdict(str))
    with pytest.raises(UsageError, match="must be a dict, a dataclass or a model"):
        said("{{ a }}", "text")


def test_each_type_takes_and_refuses_what_it_does_in_typescript():
    kinds = "str int float bool image dict list list[str] list[float] list[int] list[bool] chat_messages"
    samples = [
        "x",
        "",
        "HTTPS://a",
        1,
        2.0,
        2.5,
        True,
        None,
        {},
        [],
        ["x"],
        [1, 2.5],
        [True, None],
        [{"role": "user"}],
    ]
    jobs = [
        {
            "fields": {"prompt": "{{ a }}", "inputs": [{"identifier": "a", "type": kind}]},
            "method": "compile",
            "args": [{"a": sample, "b": 1}],
        }
        for kind in kinds.split()
        for sample in samples
    ]
    assert_alike(jobs)


@pytest.mark.parametrize(
    "fields", [{}, {"kind": "text"}, {"templateFormat": "plain"}, {"max_tokens": 5, "stop": ["x"]}]
)
def test_a_simple_prompt_with_texts_left_out_or_to_spare(fields):
    inputs = [{"identifier": "b", "default": "usual"}, {"identifier": "c", "optional": True}]
    fields = {"prompt": "{{ a }}, {{b}} {{ c }}{{ a }} {{ not one }}", "inputs": inputs, **fields}
    choices = ({}, *({name: value} for name in "abcd" for value in ("", "{{ b }}", None, 1)))
    jobs = [
        {"fields": fields, "method": "compile", "args": [start | more]}
        for start in ({}, {"a": "A"}, {"a": "A", "c": "C"})
        for more in choices
    ]
    assert_alike(jobs)


def test_a_history_of_texts_or_of_more():
    fields = {"messages": [{"role": "system", "content": "{{ a }}"}, {"placeholder": "history"}]}
    turn = {"role": "user", "content": "{{ a }}"}
    histories = (
        None,
        "Hi",
        [],
        [turn, turn],
        [turn | {"name": "n"}],
        [turn, {"text": "a", "content": "b"}],
        [turn, "Hi"],
    )
    assert_alike(
        [{"fields": fields, "method": "compile", "args": [{"a": "A", "history": one}]} for one in histories]
    )


def test_langchains_messages_are_a_history_or_are_appended():
    from langchain_core.messages import AIMessage, HumanMessage, RemoveMessage, SystemMessage, ToolMessage

    prompt = prompt_with(model="openai/gpt-4o", messages=[{"placeholder": "history"}])
    call = {"id": "c1", "type": "function", "function": {"name": "find", "arguments": '{"q": 1}'}}
    image = {"type": "image_url", "image_url": {"url": "https://example.com/a.png"}}
    pairs = [
        (SystemMessage("Be brief"), {"role": "system", "content": "Be brief"}),
        (HumanMessage([image], name="ada"), {"role": "user", "name": "ada", "content": [image]}),
        (
            AIMessage("", tool_calls=[{"id": "c1", "name": "find", "args": {"q": 1}}], id="run-1"),
            {"role": "assistant", "content": "", "tool_calls": [call]},
        ),
        (ToolMessage("Found", tool_call_id="c1"), {"role": "tool", "tool_call_id": "c1", "content": "Found"}),
        ({"role": "user", "content": "{{ a }}"},) * 2,
    ]
    objects, dicts = zip(*pairs, strict=True)
    assert prompt.compile({"history": objects}).messages == list(dicts)
    assert prompt.to_openai({}, append=list(objects))["messages"] == list(dicts)
    with pytest.raises(InvalidError, match="LangChain cannot convert a RemoveMessage"):
        prompt.compile({"history": [RemoveMessage("run-1")]})


def test_liquid_that_imported_mustache_relies_on():
    texts = [
        "{% for i in a %}{% if i.x | json %}set{% else %}absent{% endif %}{% endfor %}",
        "{% for i in a %}{{ i.x | default: nil | concat: nil | json }}{% endfor %}",
        "{% for i in a %}{{ i.x | default: 0 }},{{ i.x | default: '', allow_false: true }}{% endfor %}",
        r'{% for i in a %}{{ i.x.length | default: 9 }}{{ i.x | default: "" | strip: "\n" }}{% endfor %}',
    ]
    values = {"a": [{}, *({"x": x} for x in (None, False, "", "\n 👍\n", {}, [1], 0))]}
    inputs = [{"identifier": "a", "type": "list"}]
    jobs = [
        {
            "definition": {"messages": [{"role": "user", "content": text}], "inputs": inputs},
            "method": "compile",
            "args": [values],
        }
        for text in texts
    ]
    assert_alike(jobs)


@pytest.mark.parametrize(
    ("text", "value", "construct"),
    [
        ("{{ a | date: '%N' }}", 0, "`%N` in a date's format"),
        ("{{ a | date: '%Y' }}", "week 5", 'the date "week 5"'),
        ("{{ a | sort | join }}", [1, "b"], "`sort` on a mix of texts and numbers"),
        ("{{ a | upcase | first }}", "👍", "half of an emoji"),
    ],
)
def test_a_rare_construct_is_refused_by_name(text, value, construct):
    with pytest.raises(InvalidError) as raised:
        said(text, {"a": value})
    assert raised.value.message == f"Python cannot render {construct} as TypeScript does"


def test_the_date_codes_of_a_locale():
    fields = {"prompt": "{{ a | date: '%c|%x|%X|%%c' }} {{ a | date: '%c', 'Asia/Tokyo' }}"}
    days = (0, "2024-11-05T12:00:09Z", "2024-03-15T23:30:00Z")
    assert_alike([{"fields": fields, "method": "compile", "args": [{"a": day}]} for day in days])


def test_sample_and_now_are_not_fixed():
    assert sorted(said("{{ a | sample: 3 | join: '' }}", {"a": ["x", "y", "z"]})) == ["x", "y", "z"]
    assert abs(int(said("{{ a | date: '%s' }}", {"a": "now"})) - datetime.now().timestamp()) < 600


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{% for i in (1..9999) %}{{ a }}{% endfor %}", "longer than 50,000,000"),
        ("{{ a }}" * 9999, "longer than 50,000,000"),
        ("{{ a | replace: 'x', a }}", "past its limits"),
        ("{% assign n = (0..99999999) %}{{ a }}", "past its limits"),
        (
            "{% assign n = (1..99999) %}{% for i in n %}{% for j in n %}{% endfor %}{% endfor %}{{ a }}",
            "past its",
        ),
    ],
    ids=["loop", "variables", "replace", "range", "time"],
)
def test_a_runaway_template_is_stopped(text, message):
    with pytest.raises(InvalidError, match=message):
        said(text, {"a": "x" * 100_000})


def test_no_caller_can_change_what_the_next_one_gets():
    history = [{"role": "user", "content": [{"type": "text", "text": "Hi"}]}]
    prompt = prompt_with(
        model="openai/gpt-4o",
        messages=[
            {"role": "system", "content": "{{ a }}", "cache_control": {"type": "ephemeral"}},
            {"placeholder": "history"},
        ],
        inputs=[{"identifier": "a", "default": ["x"]}],
        modelParameters={"stop": ["END"], "max_tokens": 9},
        tools=[{"name": "find", "parameters": {"type": "object", "properties": {}}}],
        outputs=[{"identifier": "o", "type": "json_schema", "json_schema": {"type": "object"}}],
        demonstrations={"columns": ["q", "o"], "rows": [{"q": 1, "o": 2}]},
    )

    def everything():
        adapters = (
            prompt.compile,
            prompt.to_openai,
            prompt.to_anthropic,
            prompt.to_gemini,
            prompt.to_langchain,
        )
        return [
            prompt.definition,
            prompt.inputs,
            prompt.author,
            *(one({"history": history}) for one in adapters),
        ]

    def wipe(value):
        for child in (
            value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else ()
        ):
            wipe(child)
        if isinstance(value, dict | list):
            value.clear()

    before = repr(everything())
    wipe(everything())
    assert repr(everything()) == before
    with pytest.raises(AttributeError, match="shared"):
        prompt.model = "other"


def test_a_prompt_that_was_used_can_go_to_another_process():
    prompt = prompt_with(prompt="{{ a | upcase }}", outputs=[{"identifier": "n", "type": "float"}])
    used = prompt.compile({"a": "x"}), prompt.parse_output('{"n":1}')
    copy = pickle.loads(pickle.dumps(prompt))
    assert (copy.compile({"a": "x"}), copy.parse_output('{"n":1}')) == used


def test_importing_loads_no_template_code_and_no_dependency():
    script = "import sys, git_prompts; print(*sys.modules)"
    loaded = subprocess.check_output(
        [sys.executable, "-c", script], cwd=ROOT / "python/src", text=True
    ).split()
    assert "git_prompts.prompt" in loaded
    assert not {
        "jsonschema",
        "git_prompts._liquid",
        "git_prompts._providers",
        "dataclasses",
        "asyncio",
    } & set(loaded)
