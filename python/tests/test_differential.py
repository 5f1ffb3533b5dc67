"""Generated templates and values must give what TypeScript gives. `FUZZ_RUNS=50000` searches further."""

import json
import os
from collections import Counter
from random import Random

from templates import OddWriter, Writer
from twin import compiled_as_json, python, typescript

RUNS = int(os.environ.get("FUZZ_RUNS", "1000"))
BATCH = 250
NAMES = ("text", "näme", "n", "count", "flag", "day", "doc", "words", "scores", "docs", "maybe")


def verdict_on(job, theirs):
    if "saved" not in theirs:
        return "cannot be saved"
    ours = python(theirs["saved"], lambda prompt: compiled_as_json(prompt.compile(*job["args"])))
    refusal = ours.get("error", {}).get("message", "")
    if refusal.startswith("Python cannot render"):
        return "refused"
    if "result" in theirs:
        return "same" if ours.get("result") == theirs["result"] else ours
    # What the inputs' check says is compared in full. Each Liquid has its own words for a filter that fails.
    is_failure = theirs["error"]["message"].startswith(("the template failed", "not valid Liquid"))
    is_alike = (
        ours.get("error", {}).get("code") == "invalid" if is_failure else ours.get("error") == theirs["error"]
    )
    return "same error" if is_alike else ours


def tally(job_for, allowed):
    counts, differences = Counter(), []
    for start in range(0, RUNS, BATCH):
        jobs = [{"method": "compile", **job_for(seed)} for seed in range(start, min(start + BATCH, RUNS))]
        for job, theirs in zip(jobs, typescript(*jobs), strict=True):
            verdict = verdict_on(job, theirs)
            if verdict in allowed:
                counts[verdict] += 1
            else:
                differences.append(
                    {"job": job, "typescript": theirs.get("result", theirs.get("error")), "python": verdict}
                )
    print(dict(counts))
    shortest = sorted((json.dumps(one, ensure_ascii=False) for one in differences), key=len)[:3]
    assert not differences, f"{len(differences)} differences, such as:\n" + "\n".join(map(ascii, shortest))
    return counts


def test_everyday_templates_are_never_refused():
    def job_for(seed):
        writer = Writer(seed)
        return {"fields": {"prompt": writer.template()}, "args": [writer.values()]}

    counts = tally(job_for, allowed=("same", "same error", "cannot be saved"))
    assert counts["same"] > RUNS * 0.6


def test_odd_templates_are_alike_or_refused_by_name():
    [tables] = typescript({})
    filters = {name: rule for name, rule in tables["filters"].items() if name != "sample"}
    # With no type to meet, any value reaches any filter.
    inputs = [{"identifier": name, "type": "str", "optional": True} for name in NAMES]
    inputs.append({"identifier": "photo", "type": "image"})

    def job_for(seed):
        writer = OddWriter(seed, filters)
        messages = [{"role": "user", "content": writer.template()}]
        return {"definition": {"messages": messages, "inputs": inputs}, "args": [writer.values()]}

    counts = tally(job_for, allowed=("same", "same error", "refused"))
    assert counts["same"] > RUNS * 0.8


def test_stray_braces_are_text_or_variables_alike():
    pieces = [
        *(
            "{{",
            "{{",
            "}}",
            "}}",
            "{",
            "}",
            "{{-",
            "-}}",
            "-",
            " ",
            "\n",
            "\xa0",
            "\ufeff",
            "\x1c",
            "|",
            ":",
            ",",
        ),
        *(
            "{{ a",
            "{{a",
            "a }}",
            "a}}",
            "a",
            "e\u0301",
            "𐐀",
            "👍",
            ".size",
            "[0]",
            "'",
            '"',
            "\\",
            "1",
            "hc:a:x",
        ),
        *(
            "{{ a }}",
            " | upcase",
            " | append: a",
            "{% raw %}",
            "{%- endraw -%}",
            "endraw",
            "%}",
            "{% echo a -%}",
        ),
    ]

    def job_for(seed):
        random = Random(seed)
        text = "Say " + "".join(random.choices(pieces, k=random.randint(2, 9)))
        syntax = random.choice(["liquid", "liquid", "plain"])
        fields = {"prompt": text, "templateFormat": syntax, "tools": [{"name": "find", "description": text}]}
        return {
            "fields": fields,
            "args": [dict.fromkeys(("a", "aa", "a1", "a-", "é", "𐐀", "endraw"), "{{ x }}")],
        }

    counts = tally(job_for, allowed=("same", "same error", "cannot be saved"))
    assert counts["same"] > RUNS * 0.6
