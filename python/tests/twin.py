"""Asks the TypeScript library what it does with a prompt, through `test/python/twin.ts`."""

import atexit
import json
import subprocess
from functools import cache
from pathlib import Path

from git_prompts import Prompt, PromptsError

ROOT = Path(__file__).parents[2]


@cache
def _process():
    command = ["node", "--import", "tsx", "test/python/twin.ts"]
    process = subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    atexit.register(process.communicate)
    return process


def typescript(*jobs):
    """For each job: `saved` unless the file is invalid, `result` or `error`, and `warnings`."""
    process = _process()
    process.stdin.write(json.dumps(jobs).encode() + b"\n")
    process.stdin.flush()
    return json.loads(process.stdout.readline())


def python(saved, call):
    """The outcome of `call(prompt)`, in the shape that `typescript` gives."""
    warnings = []
    prompt = Prompt(saved, lambda warning: warnings.append(warning.message))
    try:
        return {"result": call(prompt), "warnings": warnings}
    except PromptsError as error:
        return {"error": error.to_json(), "warnings": warnings}


def prompt_with(warnings=None, **fields):
    """The prompt that saving a file with these fields would give."""
    [outcome] = typescript({"fields": fields})
    assert "saved" in outcome, outcome
    return Prompt(outcome["saved"], ([] if warnings is None else warnings).append)


def cases_in(path):
    return typescript({"cases": path})[0]


def compiled_as_json(compiled):
    fields = compiled._asdict() | {"warnings": [warning.to_json() for warning in compiled.warnings]}
    fields["responseFormat"] = fields.pop("response_format")
    return {key: value for key, value in fields.items() if value is not None}


def value_at(data, path):
    for key in path.split("."):
        is_item = isinstance(data, list) and int(key) < len(data)
        data = data[int(key)] if is_item else data.get(key) if isinstance(data, dict) else None
    return data
