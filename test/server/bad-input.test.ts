import fc from "fast-check";
import { expect, test } from "vitest";
import { newRepo, promptText } from "../support/project.js";
import { serve } from "./support.js";

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 600);

const messages = [{ role: "user", content: "Sort {{ ticket }}" }];
const saving = { message: "Edit", tags: ["staging"], bump: "minor", dryRun: false };
const content = {
  model: "a",
  messages,
  temperature: 1,
  inputs: [{ identifier: "ticket", type: "str" }],
  outputs: [{ identifier: "queue", type: "json_schema", json_schema: { type: "object" } }],
  responseFormat: { type: "json_schema", json_schema: { name: "queue", schema: { type: "object" } } },
  demonstrations: { inline: { columnTypes: [{ name: "input" }], records: { input: ["Hi"] } } },
  parameters: { retries: 2 },
};
const promptBody = { model: "a", messages, tools: [{ type: "function", function: { name: "f" } }] };
const place = { promptId: "triage", promptVersionId: "1", environment: "staging" };

/** Sound requests, each to be spoiled in one place. `*` in a path is a prompt's name. */
const REQUESTS: [string, object?][] = [
  ["GET /api/v1/prompts?limit=1&cursor=*"],
  ["GET /api/v1/prompts/*?key=*&at=*"],
  ["GET /api/v1/prompts/*/versions?cursor=*"],
  ["GET /api/v1/diff?name=triage&from=*&to=*"],
  ["GET /api/v1/tags/*/log"],
  ["POST /api/v1/prompts", { name: "new", fields: { messages }, ...saving }],
  ["POST /api/v1/prompts", { name: "new", text: promptText("Hi") }],
  ["PATCH /api/v1/prompts/*", { fields: content, ...saving }],
  ["POST /api/v1/prompts/*/render", { values: { ticket: "T-1" }, key: "k" }],
  ["POST /api/v1/prompts/*/restore", saving],
  ["POST /api/v1/prompts/*/rename", { to: "triage", message: "Move" }],
  ["POST /api/v1/tags", { name: "eu" }],
  ["POST /api/v1/tags/*/assign", { refs: ["triage"], weight: 5 }],
  ["POST /api/v1/tags/staging/promote", { to: "production", names: ["triage"] }],
  ["POST /api/v1/tags/*/rollback", { name: "triage" }],
  ["GET /api/prompts"],
  ["GET /api/prompts/*?version=*"],
  ["POST /api/prompts", { handle: "new", ...content }],
  ["PUT /api/prompts/*", { prompt: "Be brief", scope: "PROJECT", commitMessage: "Edit", ...content }],
  ["POST /api/prompts/*/sync", { configData: content, localVersion: 1 }],
  ["PUT /api/prompts/*/tags/*", { versionId: "version_0" }],
  ["POST /v1/prompt-2025", { name: "new", tags: ["fun"], promptBody }],
  [
    "POST /v1/prompt-2025/update",
    { promptId: "triage", commitMessage: "Edit", promptBody, environment: "qa" },
  ],
  ["POST /v1/prompt-2025/update/environment", place],
  ["POST /v1/prompt-2025/query/environment-version", place],
  ["GET /v1/prompt-2025/*/prompt-body"],
  ["GET /api/public/v2/prompts?name=*"],
  ["GET /api/public/v2/prompts/*?label=*"],
  [
    "POST /api/public/v2/prompts",
    { name: "triage", prompt: messages, config: promptBody, labels: ["qa"], tags: ["fun"] },
  ],
  ["POST /api/public/v2/prompts", { name: "text", prompt: "Hi", commitMessage: "Edit" }],
  ["PATCH /api/public/v2/prompts/*/versions/1", { newLabels: ["qa"] }],
];

const ODD_TEXTS = [
  ...[
    "",
    " ",
    ".",
    "..",
    "/",
    "%",
    "%zz",
    "\0",
    "a\0b",
    "\n",
    "\ud800",
    "é".repeat(200),
    "x".repeat(3000),
    "x".repeat(220),
    `${"a/".repeat(400)}a`,
  ],
  ...[
    "__proto__",
    "constructor",
    "toString",
    "latest",
    "1",
    "@",
    ":",
    "triage@",
    "triage:-1",
    "triage@>9",
    "version_0",
    "prompt_0",
  ],
  ...[
    "triage.json/x",
    "triage.prompt.yaml/x",
    "node_modules/x",
    ".gitmodules/x",
    ".g\u200cit/x",
    "-x",
    "# x",
    "HEAD",
    "a.lock",
  ],
  ...[
    "{{",
    "{%",
    "{% if %}",
    "{{#a}}",
    "{{/a}}",
    "{{= =}}",
    "{{hcp:abcdef:0}}",
    "{% include 'x' %}",
    "a: [",
    "&a [*a]",
  ],
];
const oddText = fc.constantFrom(...ODD_TEXTS);
const oddValue = fc.oneof(
  oddText,
  fc.constantFrom(undefined, null, true, -1, 1.5, 1e308, [], {}, [null], [[]], [{}]),
  fc.dictionary(oddText, fc.oneof(oddText, fc.jsonValue({ maxDepth: 1 })), { maxKeys: 2 }),
);

/** Replaces what the steps lead to, each step choosing among the keys at its level. */
function spoil(value: unknown, [step, ...rest]: number[], odd: unknown): unknown {
  const keys = typeof value === "object" && value !== null ? Object.keys(value) : [];
  if (step === undefined || keys.length === 0) return odd;
  const key = keys[step % keys.length];
  return Object.assign(structuredClone(value as object), { [key]: spoil(Object(value)[key], rest, odd) });
}

function inPath(text: string) {
  return text.startsWith("%") || text === "\ud800"
    ? text.replace("\ud800", "%ED%A0%80")
    : encodeURIComponent(text);
}

test("no input gives a 500, or leaves the repo unsound", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort {{ ticket }}.");
  const { call } = await serve(repo);
  const spoiled = fc.record({
    request: fc.constantFrom(...REQUESTS),
    names: fc.array(fc.oneof({ arbitrary: fc.constant("triage"), weight: 2 }, oddText), {
      minLength: 3,
      maxLength: 3,
    }),
    steps: fc.array(fc.nat(), { minLength: 1, maxLength: 4 }),
    odd: oddValue,
  });

  const failures: string[] = [];
  for (const [run, { request, names, steps, odd }] of fc
    .sample(spoiled, { seed: SEED, numRuns: RUNS })
    .entries()) {
    const line = request[0].replaceAll("*", () => inPath(names.pop() ?? ""));
    const body = request[1] && spoil(request[1], steps, odd);
    const raw = JSON.stringify(body)?.replace('"new"', `"new-${run}"`);
    const { status, text } = await call(line, { raw });
    if (status >= 500) failures.push(`${line.slice(0, 80)} ${raw?.slice(0, 700)}\n${text.slice(0, 200)}`);
  }
  expect(failures).toEqual([]);
  expect(repo.git("status", "--porcelain")).toBe("");
  expect((await repo.prompts("list")).stderr).toBe("");
  repo.expectSound();
});
