import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Figure, type Job, prompts, run, SCRATCH, time } from "./measure.js";

const PYTHON = resolve(".tools/python/bin/python");
const env = { PYTHONPATH: resolve("python/src") };

const SYSTEM = "You sort support tickets for {{product}}. Choose one queue, and answer in {{language}}.";
const FILES = {
  chat: {
    messages: [
      { role: "system", content: SYSTEM },
      { role: "user", content: "{{ticket}}" },
    ],
  },
  text: { kind: "text", prompt: `${SYSTEM}\n\n{{ticket}}` },
};

export function benchPython(): Figure[] {
  const cwd = join(SCRATCH, "python");
  mkdirSync(cwd);
  run(cwd, prompts("init"));
  mkdirSync(join(cwd, "prompts"), { recursive: true });
  for (const [name, fields] of Object.entries(FILES))
    writeFileSync(join(cwd, `prompts/${name}.prompt.yaml`), JSON.stringify(fields));
  run(cwd, prompts("save", "-m", "First", "--tag", "production"));

  const printed = run(cwd, [PYTHON, resolve("bench/python_calls.py")], { env }).toString();
  const calls = Object.entries<[ours: number, theirs: number]>(JSON.parse(printed));
  const script = (code: string): Job => ({ cwd, env, command: [PYTHON, "-c", code] });
  const { bare, ours, first, theirs } = time({
    bare: script("pass"),
    ours: script("from git_prompts import open_prompts"),
    first: script(
      'import git_prompts; git_prompts.open_prompts().get("chat").compile(dict(product="", language="", ticket=""))',
    ),
    theirs: script("from langfuse import Langfuse"),
  });
  const beyondStart = (name: string, milliseconds: number, target?: number): Figure => ({
    name,
    ratio: (milliseconds - bare) / (theirs - bare),
    target,
    detail: `${(milliseconds - bare).toFixed(0)} ms against ${(theirs - bare).toFixed(0)} ms`,
  });
  return [
    ...calls.map(([kind, [our, their]]) => ({
      name: `cached get + compile / Langfuse's, ${kind}`,
      ratio: our / their,
      target: 1,
      detail: `${our.toFixed(2)} µs against ${their.toFixed(2)} µs`,
    })),
    beyondStart("import / Langfuse's", ours, 0.2),
    beyondStart("import and a first prompt / Langfuse's import", first),
  ];
}
