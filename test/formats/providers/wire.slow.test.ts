import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { json } from "node:stream/consumers";
import { promisify } from "node:util";
import { jsonSchemaOutputFormat } from "@anthropic-ai/sdk/helpers/json-schema";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { valueAt } from "../../../src/base/json.js";
import { claudeSchema } from "../../../src/formats/providers/fit/claude-schema.js";
import { listen } from "../../library/support.js";
import { newRepo } from "../../support/project.js";
import { tool } from "../../support/tools.js";

const { cases: CASES } = parse(readFileSync(new URL("wire.yaml", import.meta.url), "utf8"), {
  merge: true,
  maxAliasCount: -1,
});

const text = '{"age":7}';
const usage = { input_tokens: 1, output_tokens: 1 };

/** The least that each API answers, by a piece of its path. */
const ANSWERS = {
  "/chat/completions": {
    choices: [{ index: 0, message: { role: "assistant", content: text }, finish_reason: "stop" }],
  },
  "/responses": {
    object: "response",
    created_at: 1,
    usage,
    output: [
      {
        type: "message",
        id: "m",
        role: "assistant",
        content: [{ type: "output_text", text, annotations: [] }],
      },
    ],
  },
  "/messages": { type: "message", content: [{ type: "text", text }], stop_reason: "end_turn", usage },
  ":generateContent": {
    candidates: [{ content: { role: "model", parts: [{ text }] }, finishReason: "STOP" }],
  },
  "/converse": {
    output: { message: { role: "assistant", content: [{ text }] } },
    stopReason: "end_turn",
    usage: { inputTokens: 1, outputTokens: 1, totalTokens: 2 },
  },
};

test.for([
  ["current", process.execPath],
  ["newest", tool("node22", "node")],
])("the %s majors of the SDKs put each request on the wire", async ([majors, node], { skip }) => {
  skip(node === undefined, "needs Node 22 from .ci/install-tools");
  const cases = CASES.filter((each) => (each.majors ?? majors) === majors);
  const repo = newRepo();
  for (const [index, { prompt }] of cases.entries())
    repo.write(`prompts/p${index}.prompt.yaml`, JSON.stringify(prompt));
  await repo.ok("save", "-m", "Start");

  const bodies = [];
  const url = await listen(async (request, response) => {
    bodies[Number(request.url.split("/")[1])] = await json(request);
    const [, answer] = Object.entries(ANSWERS).find(([piece]) => request.url.includes(piece));
    response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(answer));
  });
  const job = {
    dir: repo.dir,
    url,
    majors,
    calls: cases.map(({ sdk, via, values }) => ({ sdk, via, values })),
  };
  const env = { ...repo.env, LANGSMITH_TRACING: "false", LANGCHAIN_TRACING_V2: "false" };
  const { stdout } = await promisify(execFile)(node, ["send.mjs", JSON.stringify(job)], {
    cwd: import.meta.dirname,
    env,
  });

  const results = JSON.parse(stdout);
  for (const [index, { name, sdk, has, warns = [] }] of cases.entries()) {
    const found = Object.keys(has).map((path) => [path, valueAt(bodies[index], path.split(".")) ?? null]);
    expect.soft({ ...results[index], has: Object.fromEntries(found) }, `${sdk}: ${name}`).toEqual({
      output: { age: 7 },
      warnings: warns.map((piece) => expect.stringContaining(piece)),
      has,
    });
  }
});

test.each([
  { type: "integer", minimum: 0, description: "Years", title: "Age" },
  { type: "string", format: "email" },
  { type: "string", format: "phone" },
  { type: "string", enum: ["a", "b"] },
  { type: ["string", "null"], maxLength: 9 },
  { const: 1 },
  {
    type: "array",
    items: { type: "object", properties: { a: { type: "boolean" } } },
    minItems: 1,
    maxItems: 3,
  },
  { type: "array", items: { type: "number" }, minItems: 2 },
  { oneOf: [{ type: "string" }, { type: "object", properties: {}, additionalProperties: true }] },
  { allOf: [{ $ref: "#/$defs/name", description: "Who", default: "Ada" }] },
])("Claude gets %j as its SDK's helper would send it", (field) => {
  const schema = {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    $defs: { name: { type: "string", minLength: 1 } },
    type: "object",
    properties: { field },
    required: ["field"],
  };
  expect(claudeSchema(schema, [])).toEqual(jsonSchemaOutputFormat(schema).schema);
});
