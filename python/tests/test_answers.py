"""`parse_output` and `attributes` give what TypeScript gives."""

import json

import pytest

from git_prompts import InvalidError, Prompt, UsageError
from twin import prompt_with, python, typescript

LABEL, SCORE = {"identifier": "label"}, {"identifier": "score", "type": "float"}
NAMED = {
    "type": "object",
    "properties": {"name": {"$ref": "#/$defs/name"}},
    "$defs": {"name": {"type": "string"}},
}
PERSON = {"identifier": "person", "type": "json_schema", "json_schema": NAMED}
SHAPES = [
    *({}, {"outputs": [LABEL]}, {"outputs": [SCORE]}, {"outputs": [LABEL, SCORE]}, {"outputs": [PERSON]}),
    *({"outputs": [PERSON, LABEL]}, {"responseFormat": NAMED}, {"responseFormat": "json_object"}),
]
ANSWERS = [
    *("Hello", "", None, "[]", '{"score":1}', '{"score":true}', '{"score":NaN}', '{"label":"a', '{"name":1}'),
    *('```JSON\n{"label":"a","score":1.5}\n```\n', '\ufeff{"name":"a"}', '{"label":"a","score":1,"more":2}'),
    *('{"person":{"name":"a"},"label":""}', '{"person":{"name":1},"label":""}'),
]
FIELDS = [
    ({"multipleOf": 0.01}, [0.07, 0.075]),
    ({"type": "integer"}, [1, 1.0, 1.5, True]),
    ({"enum": [1, "a"]}, [1.0, True, "a"]),
    ({"maxLength": 1}, ["👍", "ab"]),
    ({"pattern": r"^\d+$"}, ["12", "12\n", "١"]),
    ({"pattern": r"^(?<a>\w)[$\s].\s$"}, ["a$b\xa0", "a\xa0b ", "é$b ", "a$\r "]),
    ({"items": [{"type": "string"}], "additionalItems": False}, [["a"], [1], ["a", "b"]]),
    ({"dependencies": {"a": ["b"]}}, [{"a": 1}, {"a": 1, "b": 1}]),
    (
        {"$schema": "http://json-schema.org/draft-07/schema#", "format": "date"},
        ["2024-02-29", "2023-02-29", "20240229"],
    ),
    ({"format": "time"}, ["10:00:00Z", "10:00:00", "24:00:00Z", "10:00:00.5+01:00"]),
    (
        {"format": "date-time"},
        ["2024-03-05T10:00:00Z", "2024-03-05 10:00:00+01:00", "2024-03-05T10:00:00", "x"],
    ),
    ({"format": "duration"}, ["P1Y2M", "PT5M", "P", "P1W", "p1d", "P1DT"]),
    ({"format": "email"}, ["a.b+c@example.com", "a@b", "a..b@example.com", "a@", "@", "a b@example.com"]),
    ({"format": "hostname"}, ["example.com", "-a.com", "a_b"]),
    ({"format": "ipv4"}, ["192.0.2.1", "192.0.2", "256.0.0.1"]),
    ({"format": "ipv6"}, ["2001:db8::1", "2001:db8", "fe80::1%a"]),
    ({"format": "uri"}, ["https://example.com/a?b=%20#c", "mailto:a@example.com", "/a", "https://a b", "a:"]),
    ({"format": "uuid"}, ["00000000-0000-0000-0000-00000000000A", "0" * 32]),
    ({"format": "ipv4"}, ["192.0.02.1", "192.0.2.1\n"]),
    (
        {"format": "url"},
        [
            *(
                "nope",
                "example.com",
                "HTTPS://example.com",
                "ftp://a:b@example.com:21/c?d",
                "http://é.example",
            ),
            *("http://a-b.example", "http://a--b.example", "http://-a.example", "http://a", "http://a.b"),
            *(
                "http://192.0.2.1/",
                "http://192.0.2.0",
                "http://127.0.0.1",
                "http://172.16.0.1",
                "http://224.0.0.1",
            ),
            *(
                "http://a.example/b c",
                "http://a.example:1",
                f"https://{'a' * 60}.example?b=1",
                f"https://{'a' * 60}",
            ),
        ],
    ),
    ({"format": "uri-template"}, ["/a/{b}{?c,d*}", "{a:3}", "{a", "{}", "a b", "{-a}"]),
    ({"format": "json-pointer"}, ["", "/a/~0", "a", "/~2"]),
    ({"format": "json-pointer-uri-fragment"}, ["#", "#/a%20", "#/a b", "/a"]),
    ({"format": "relative-json-pointer"}, ["0", "1/a", "2#", "01", "/a"]),
    ({"pattern": r"^[\p{L}\s'-]+$"}, ["Zoë O'Neil-李", "R2"]),
    ({"pattern": r"^\P{L}\p{L}\u{1F44D}[\u{61}-\u{63}]\S$"}, ["1é👍b.", "éé👍b.", "1é👍d.", "1é👍b\xa0"]),
    ({"format": "phone"}, ["any"]),
]


def assert_alike(fields, answers, values=()):
    jobs = [
        {"fields": {"prompt": "Answer.", **fields}, "method": "parseOutput", "args": [one, *values]}
        for one in answers
    ]
    for job, theirs in zip(jobs, typescript(*jobs), strict=True):
        ours = python(theirs["saved"], lambda prompt, job=job: prompt.parse_output(*job["args"]))
        verdicts = [(one.get("result"), one.get("error", {}).get("code")) for one in (ours, theirs)]
        assert verdicts[0] == verdicts[1], job["args"]


def with_field(schema):
    return {"responseFormat": {"type": "object", "properties": {"a": schema}}}


@pytest.mark.parametrize("fields", SHAPES)
def test_each_shape_of_answer(fields):
    assert_alike(fields, ANSWERS)


@pytest.mark.parametrize(("schema", "values"), FIELDS, ids=[str(schema) for schema, _ in FIELDS])
def test_keywords_on_which_validators_differ(schema, values):
    assert_alike(with_field(schema), [json.dumps({"a": value}) for value in values])


def test_a_schema_with_variables_is_checked_as_it_was_sent():
    assert_alike(with_field({"enum": "{{hc:sizes:array}}"}), ['{"a":"S"}', '{"a":"M"}'], [{"sizes": ["S"]}])
    assert_alike(with_field({"enum": "{{hc:s:array}}"}), ['{"a":"S"}', '{"a":"M"}'], [{"s": '["S"]'}])
    assert_alike(
        with_field({"type": "string", "description": "In {{hc:tone:string}}"}), ['{"a":"S"}', '{"a":1}']
    )


def test_a_wrong_answer_is_refused_with_its_place():
    with pytest.raises(
        InvalidError, match=r"does not fit at person\.name: 1 is not of type 'string'"
    ) as raised:
        prompt_with(prompt="Answer.", outputs=[PERSON, LABEL]).parse_output(
            '{"person":{"name":1},"label":""}'
        )
    assert [problem.field for problem in raised.value.problems] == ["person.name"]


def test_a_schema_never_makes_python_read_a_file(tmp_path):
    (tmp_path / "a.json").write_text("{}")
    [theirs] = typescript({"fields": {"prompt": "Answer.", **with_field({})}})
    theirs["saved"]["prompt"]["responseFormat"]["json_schema"]["schema"]["$ref"] = (
        tmp_path / "a.json"
    ).as_uri()
    with pytest.raises(InvalidError, match="schema cannot be used"):
        Prompt(theirs["saved"], print).parse_output("{}")


def test_a_format_that_only_typescript_checks_is_named_once():
    warnings = []
    prompt = prompt_with(warnings, prompt="Answer.", **with_field({"type": "string", "format": "regex"}))
    assert [prompt.parse_output('{"a":"("}') for _ in range(2)] == [{"a": "("}] * 2
    assert [warning.message for warning in warnings] == ["Python does not check the format regex"]


@pytest.mark.parametrize("tools", [[], [None], ["langfuse", "langwatch"], ["helicone"]])
def test_attributes(tools):
    [theirs] = typescript({"fields": {"prompt": "Hi"}, "method": "attributes", "args": tools})
    assert Prompt(theirs["saved"], print).attributes(*tools) == theirs["result"]


def test_no_tool_links_a_text_that_is_not_saved():
    [theirs] = typescript({"fields": {"prompt": "Hi"}})
    fallback, working = (
        Prompt(theirs["saved"], print, is_fallback=True),
        Prompt({**theirs["saved"], "isWorking": True}, print),
    )
    assert fallback.attributes("langfuse") == {
        "gen_ai.prompt.name": fallback.name,
        "gen_ai.prompt.version": "fallback",
    }
    assert working.attributes("langwatch")["gen_ai.prompt.version"] == "working"
    with pytest.raises(UsageError, match='no attributes for "other"'):
        working.attributes("other")
