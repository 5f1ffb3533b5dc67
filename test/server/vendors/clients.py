"""Drives a vendor's Python client: `clients.py CLIENT URL KEY`. Each line of input is a Python expression."""

import asyncio
import contextlib
import json
import sys

name, url, key = sys.argv[1:]

if name == "langfuse":
    from langchain_core.messages import convert_to_openai_messages
    from langchain_core.prompts import ChatPromptTemplate
    from langfuse import Langfuse

    client = Langfuse(base_url=url, public_key="pk-any", secret_key=key, tracing_enabled=False)
    scope = {"ChatPromptTemplate": ChatPromptTemplate, "as_dicts": convert_to_openai_messages}
elif name == "langwatch":
    import langwatch
    from langwatch.prompts.prompt import Prompt

    langwatch.setup(endpoint_url=url, api_key=key, skip_open_telemetry_setup=True)
    client = langwatch.prompts
    scope = {"Prompt": Prompt}
else:
    from helicone_helpers import HeliconePromptManager

    client = HeliconePromptManager(base_url=url, api_key=key)
    scope = {"asyncio": asyncio}

for line in sys.stdin:
    expression, names = json.loads(line)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            answer = json.dumps({"value": eval(expression, {"client": client, **scope, **names})})
    except Exception as error:
        answer = json.dumps({"error": f"{type(error).__name__}: {error}"})
    print(answer, flush=True)
