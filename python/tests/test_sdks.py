"""Each request goes through its real SDK, to a server on loopback."""

import json
import os
import socket
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from warnings import simplefilter

import pytest
from anthropic import Anthropic
from google import genai
from langchain.chat_models import init_chat_model
from openai import OpenAI

from test_adapters import CASES, HI, adapted, in_snake_case, job_for, mixed_case
from twin import cases_in, prompt_with, typescript, value_at

WIRE = cases_in("test/formats/providers/wire.yaml")["cases"]
SDKS = {"openai": "openai", "anthropic": "anthropic", "google_genai": "gemini"}
TEXT = '{"age":7}'
USAGE = {"input_tokens": 1, "output_tokens": 1}
CALL = {"id": "c1", "type": "function", "function": {"name": "find", "arguments": "{}"}}

# The least that each API answers, by a piece of its path.
ANSWERS = {
    "/chat/completions": {"choices": [{"index": 0, "message": {"role": "assistant", "content": TEXT}}]},
    "/responses": {
        "output": [{"type": "message", "id": "m", "content": [{"type": "output_text", "text": TEXT}]}]
    },
    "/messages": {"role": "assistant", "content": [{"type": "text", "text": TEXT}], "usage": USAGE},
    ":generateContent": {"candidates": [{"content": {"role": "model", "parts": [{"text": TEXT}]}}]},
}

# Where LangChain for Python sends the same thing in another way than LangChain for JavaScript, or sends more.
AGE = {"type": "object", "properties": {"age": {"type": "integer", "minimum": 0}}, "required": ["age"]}
BY_ID = {"type": "OBJECT", "properties": {"id": {"type": "STRING"}}, "required": ["id"]}
IN_PYTHON = {
    "OpenAI gets the whole prompt": {
        "has": {
            "max_tokens": None,
            "max_completion_tokens": 100,
            "messages.2.tool_calls.0.function": {"name": "find", "arguments": '{"id": "7"}'},
        }
    },
    "a reasoning model gets its effort, and a custom tool as a function": {
        "has": {"messages.1.tool_calls.0.function": {"name": "sql", "arguments": '{"input": "SELECT 1"}'}},
        "warns": ["sent as a function"],
    },
    "Gemini gets the whole prompt": {
        "has": {
            "tools": [
                {"functionDeclarations": [{"name": "find", "description": "Finds it", "parameters": BY_ID}]}
            ],
            "generationConfig.responseSchema": None,
            "generationConfig.responseJsonSchema": AGE,
            "generationConfig.seed": 7,
        },
        "warns": [],
    },
}


class Provider(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.body = json.loads(self.rfile.read(int(self.headers["content-length"])))
        self.server.headers = self.headers
        answer = json.dumps(next(answer for piece, answer in ANSWERS.items() if piece in self.path)).encode()
        self.send_response(200)
        self.send_header("content-type", "application/json")
        self.send_header("content-length", str(len(answer)))
        self.end_headers()
        self.wfile.write(answer)

    def log_message(self, *_):
        pass


def only_loopback(host, *args, resolve=socket.getaddrinfo, **options):
    assert host == "127.0.0.1", f"an SDK tried to reach {host}"
    return resolve(host, *args, **options)


@pytest.fixture(scope="module")
def server():
    with pytest.MonkeyPatch.context() as patch, ThreadingHTTPServer(("127.0.0.1", 0), Provider) as server:
        # No setting of the machine may send a request elsewhere.
        for name in os.environ:
            if name.upper().startswith(("OPENAI", "ANTHROPIC", "GOOGLE", "GEMINI", "LANGCHAIN", "LANGSMITH")):
                patch.delenv(name)
        patch.setenv("no_proxy", "*")
        patch.setattr(socket, "getaddrinfo", only_loopback)
        server.address = {"base_url": f"http://127.0.0.1:{server.server_port}", "api_key": "unused"}
        server.openai, server.anthropic = OpenAI(**server.address), Anthropic(**server.address)
        http_options = {"base_url": server.address["base_url"]}
        server.gemini = genai.Client(api_key="unused", vertexai=False, http_options=http_options)
        Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def send(server, sdk, request):
    """The text of the answer."""
    if sdk == "openai":
        return server.openai.chat.completions.create(**request).choices[0].message.content
    if sdk == "responses":
        return server.openai.responses.create(**request).output_text
    if sdk == "anthropic":
        return server.anthropic.messages.create(**request).content[0].text
    if sdk == "gemini":
        return server.gemini.models.generate_content(**request).text
    provider, fields, messages, options = request
    return (
        init_chat_model(model_provider=provider, **fields, **server.address).invoke(messages, **options).text
    )


@pytest.mark.parametrize(
    "case", [one for one in WIRE if one["sdk"] != "ai-sdk"], ids="{0[sdk]}: {0[name]}".format
)
def test_wire(server, case):
    warnings = []
    prompt = prompt_with(warnings, **case["prompt"])
    text = send(server, case["sdk"], getattr(prompt, f"to_{case['sdk']}")(case.get("values")))
    assert prompt.parse_output(text) == {"age": 7}
    expected = case | (IN_PYTHON.get(case["name"], {}) if case["sdk"] == "langchain" else {})
    has = case["has"] | expected["has"]
    body = server.body
    if case["prompt"]["model"].startswith("google/"):
        # The API takes both spellings, and the SDK mixes them.
        body, has = in_snake_case(body), in_snake_case(has)
    assert {path: value_at(body, path) for path in has} == has
    assert len(warnings) == len(expected.get("warns", []))
    assert all(
        piece in warning.message for piece, warning in zip(expected.get("warns", []), warnings, strict=True)
    )


@pytest.mark.parametrize(
    "case", [one for one in CASES if one["for"] != "ai-sdk"], ids=lambda case: case["name"]
)
def test_the_sdk_takes_the_request_of_each_case(server, case):
    [theirs] = typescript(job_for(case))
    assert send(server, case["for"], adapted(case, theirs["saved"])["result"]) == TEXT


def settings_in(body):
    """All but the messages, with one name for what has two."""
    settings = in_snake_case({**body, **body.get("generationConfig", {})})
    settings["max_tokens"] = settings.pop("max_completion_tokens", settings.get("max_tokens"))
    for tool in settings.get("tools", []):
        for function in tool.get("function_declarations", []):
            schema = function.pop("parameters", function.pop("parameters_json_schema", None)) or {}
            function["arguments"] = list(schema.get("properties", []))
    choice = settings.get("tool_config", {}).get("function_calling_config", {})
    if choice.get("mode") == "ANY":
        functions = [
            one for tool in settings.get("tools", []) for one in tool.get("function_declarations", [])
        ]
        choice.setdefault("allowed_function_names", [function["name"] for function in functions])
    ignored = ("messages", "contents", "system", "system_instruction", "generation_config")
    return {key: value for key, value in settings.items() if value is not None and key not in ignored}


def test_langchain_sends_what_the_providers_own_sdk_sends_or_a_warning_names_it(server, recwarn):
    cases = [mixed_case(seed, ["langchain"]) for seed in range(int(os.environ.get("FUZZ_RUNS", "100")))]
    compared, lost = 0, {}
    simplefilter("always")
    for case, theirs in zip(cases, typescript(*map(job_for, cases)), strict=True):
        chained = adapted(case, theirs["saved"]) if "saved" in theirs else {}
        sdk = "result" in chained and SDKS.get(chained["result"].provider)
        direct = adapted({**case, "for": sdk}, theirs["saved"]) if sdk else {}
        if "result" not in direct or any(
            "but the request has no" in one or "no user's" in one for one in direct["warnings"]
        ):
            continue
        if "functions" in direct["result"]:
            # LangChain gets them as tools.
            continue
        if sdk == "gemini" and any(
            "the last message is the assistant's" in one for one in chained["warnings"]
        ):
            with pytest.raises(ValueError, match="does not support model prefilling"):
                send(server, "langchain", chained["result"])
            continue
        send(server, sdk, direct["result"])
        wanted = settings_in(server.body)
        recwarn.clear()
        send(server, "langchain", chained["result"])
        chained["warnings"] += [str(warning.message) for warning in recwarn]
        sent, said = settings_in(server.body), " ".join(set(chained["warnings"]) - set(direct["warnings"]))
        lost |= {
            key: (case["prompt"]["model"], wanted[key], sent.get(key))
            for key in wanted
            if sent.get(key) != wanted[key] and key.removesuffix("_config").rstrip("s") not in said
        }
        compared += 1
    assert not lost, json.dumps(lost)
    assert compared > len(cases) / 3


@pytest.mark.parametrize("model", ["openai/gpt-5.1", "gpt-5.2"])
def test_langchain_sends_the_temperature_of_a_model_that_reasons_only_on_request(server, model):
    send(server, "langchain", prompt_with(model=model, messages=HI, temperature=0).to_langchain({}))
    assert server.body["temperature"] == 0


def test_anthropic_gets_settings_that_its_sdk_has_no_keyword_for(server):
    parameters = {"temperature": 0.2, "max_tokens": 9, "betas": ["a", "b"], "brand_new": 1}
    prompt = prompt_with(model="anthropic/claude-sonnet-4-5", messages=HI, modelParameters=parameters)
    send(
        server,
        "anthropic",
        prompt.to_anthropic({}, {"extra_body": {"mine": 2}, "extra_headers": {"x-team": "7"}}),
    )
    turns = [{"role": "user", "content": [{"type": "text", "text": "Hi"}]}]
    settings = {"temperature": 0.2, "max_tokens": 9, "brand_new": 1, "mine": 2}
    assert server.body == {"model": "claude-sonnet-4-5", "messages": turns, **settings}
    assert (server.headers["anthropic-beta"], server.headers["x-team"]) == ("a,b", "7")


def test_an_answer_of_openai_goes_back_as_history_as_it_is(server):
    prompt = prompt_with(model="openai/gpt-4o", messages=[{"placeholder": "history"}])
    client = server.openai
    answer = client.chat.completions.create(**prompt.to_openai({"history": HI})).choices[0].message
    call = type(answer).model_validate({"role": "assistant", "content": None, "tool_calls": [CALL]})
    client.chat.completions.create(**prompt.to_openai({"history": [*HI, answer]}, append=[call]))
    turns = [{"role": "assistant", "content": TEXT}, {"role": "assistant", "tool_calls": [CALL]}]
    assert server.body["messages"] == HI + turns
