import { Ajv2020 } from "ajv/dist/2020.js";
import { describe, expect, test } from "vitest";
import { GOOD, sorter, triage, WORDY, writeSuite } from "../cli/evals/support.js";
import { cloneOf, newRemote } from "../support/project.js";
import { bearer, eventually, serve } from "./support.js";

const RUN = "POST /api/v1/prompts/triage/run";
const EVALS = "POST /api/v1/evals";
const RESULTS = "GET /api/v1/prompts/triage/evals";
const TOKENS = { PROMPTS_TOKENS: "app:read:reading-secret-0123,ada:write:writing-secret-0123" };
const [READER, WRITER] = [bearer("reading-secret-0123"), bearer("writing-secret-0123")];

function eventsIn(text: string) {
  return Array.from(text.matchAll(/^event: (\w+)\ndata: (.*)\n\n/gm), ([, name, data]) => [
    name,
    JSON.parse(data),
  ]);
}

test("a write token runs, evaluates and compares, in the shapes of the OpenAPI document", async () => {
  const { repo } = await triage();
  const server = await serve(repo.with(TOKENS), "--models");
  const { components } = await server.ok("GET /api/v1/openapi.json", undefined, READER);
  const ajv = new Ajv2020({ strict: false }).addSchema({ components }, "api");
  const shaped = async (shape: string, line: string, body?: object, headers = WRITER) => {
    const answer = await server.ok(line, body, headers);
    expect(ajv.validate(`api#/components/schemas/${shape}`, answer), ajv.errorsText()).toBe(true);
    return answer;
  };

  expect(await shaped("Run", RUN, { case: 2 })).toMatchObject({ version: "1.0.0", text: "billing" });
  await server.ok(
    "PATCH /api/v1/prompts/triage",
    { fields: { messages: [{ role: "user", content: WORDY }] } },
    WRITER,
  );
  const results = (query = "") => shaped("RunsPage", RESULTS + query, undefined, READER);
  expect((await results()).items).toMatchObject([{ passRate: null, runs: [] }, { runs: [] }]);
  expect(await shaped("Evaluation", EVALS, { against: "production", details: true })).toMatchObject({
    ok: false,
    results: [{ version: "1.0.1", against: { verdict: "worse", broke: ["case 2", "case 4"] } }],
    runs: [{ against: { baseline: { passed: 5 } } }],
  });
  expect(await results("?limit=1&cases=true")).toMatchObject({
    items: [
      {
        version: "1.0.1",
        passRate: { passed: 3, total: 5 },
        runs: [{ author: { name: "ada" }, cases: { length: 5 } }],
      },
    ],
    nextCursor: "1.0.1",
  });
  for (const query of ["cursor=1.0.1", "version=production", "version=1.0.0"])
    expect((await results(`?runs=0&${query}`)).items).toMatchObject([
      { version: "1.0.0", passRate: { passed: 5 }, runs: [] },
    ]);
});

describe("a draft", () => {
  const draft = (content: string, more: object = {}) =>
    JSON.stringify({ model: "openai/gpt-4o-mini", messages: [{ role: "user", content }], ...more });

  test("runs with chat turns and another model, also of a new prompt, and nothing is written", async () => {
    const { repo, model } = await triage();
    const server = await serve(repo, "--models");
    const refs = repo.refs();
    const append = [
      { role: "assistant", content: "billing" },
      { role: "user", content: "Why?" },
    ];
    expect(
      await server.ok(RUN, { text: draft(WORDY), case: 2, append, model: "anthropic/other" }),
    ).toMatchObject({ name: "triage", version: "working", model: "anthropic/other" });
    expect(model.requests[0]).toMatchObject({
      protocol: "anthropic",
      model: "other",
      text: "Explain and sort: ticket 2\nbilling\nWhy?",
    });

    const text = draft("Greet {{ name }}", { testData: [{ name: "Ada", expected: "Hi" }] });
    await server.ok("POST /api/v1/prompts/team%2Fgreeter/run", { text, case: 1 });
    expect(model.requests[1]?.text).toBe("Greet Ada");
    expect([repo.refs(), repo.has("prompts/team")]).toEqual([refs, false]);
    expect(repo.read("prompts/triage.prompt.yaml")).toContain(GOOD);
  });

  test.each(["production", "triage"])("is compared with %s, and counts once it is saved", async (against) => {
    const { repo } = await triage();
    const server = await serve(repo, "--models");
    const text = draft(WORDY);
    const { results } = await server.ok(EVALS, { references: ["triage"], text, against });
    expect(results).toMatchObject([
      { version: "working", against: { version: "1.0.0", broke: ["case 2", "case 4"] } },
    ]);
    expect((await server.ok("PATCH /api/v1/prompts/triage", { text })).latest.digest).toBe(results[0].digest);
  });

  test("brings its own cases, also where the file on disk is broken", async () => {
    const { repo } = await triage();
    repo.write("prompts/own.prompt.yaml", "messages: [");
    const text = draft(GOOD, { testData: [{ ticket: "a", expected: "bug" }] });
    expect(await (await serve(repo, "--models")).ok(EVALS, { references: ["own"], text })).toMatchObject({
      results: [{ total: 1, failed: 1 }],
    });
  });

  test("is refused before any call where it is invalid, or of no one prompt", async () => {
    const { repo, model } = await triage();
    const server = await serve(repo, "--models");
    const text = draft(GOOD);
    expect(await server.call(RUN, { body: { text: "model: a\nmessages: [", case: 1 } })).toMatchObject({
      status: 422,
      body: { error: { problems: [{ file: "prompts/triage.prompt.yaml", line: 2 }] } },
    });
    for (const references of [[], ["triage", "other"], ["triage@1.0.0"], ["../triage"]])
      expect((await server.call(EVALS, { body: { references, text } })).status).toBe(400);
    expect(model.requests).toEqual([]);
  });
});

test.each([
  ["without --models", [], WRITER, "--models"],
  ["for a read token", ["--models"], READER, "may only read"],
])("no model is called %s", async (_, flags, headers, said) => {
  const { repo, model } = await triage();
  const server = await serve(repo.with(TOKENS), ...flags);
  for (const [line, body] of [
    [RUN, { case: 1 }],
    [RUN, { case: 1, stream: true }],
    [EVALS, {}],
  ] as const)
    expect(await server.call(line, { body, headers })).toMatchObject({
      status: 403,
      text: expect.stringContaining(said),
    });
  expect(model.requests).toEqual([]);
});

test("a stream ends with a result or an error, and what is refused at once keeps its status", async () => {
  const { repo, model } = await triage();
  const server = await serve(repo, "--models");
  const stream = (line: string, body: object) => server.call(line, { body: { ...body, stream: true } });

  const progress = eventsIn((await stream(EVALS, {})).text);
  expect([progress[0], ...progress.slice(-2)]).toMatchObject([
    ["progress", { done: 0, total: 5 }],
    ["progress", { done: 5, passed: 5 }],
    ["result", { ok: true }],
  ]);

  const text = "one\n\nevent: result\ndata: {}\n\ntwo";
  model.script = text;
  const pieces = eventsIn((await stream(RUN, { values: { ticket: "x" } })).text);
  expect(pieces.pop()).toMatchObject(["result", { text }]);
  expect(pieces.map(([, data]) => data.text).join("")).toBe(text);

  model.script = { text, fault: "break" };
  expect(eventsIn((await stream(RUN, { case: 1 })).text).at(-1)).toMatchObject([
    "error",
    { error: { code: "network" } },
  ]);
  expect(await stream(RUN, {})).toMatchObject({ status: 422, body: { error: { code: "invalid" } } });
});

test.each([true, false])(
  "reads and writes go on during an eval, and a closed connection stops it (stream: %s)",
  async (stream) => {
    const { repo, model } = await triage();
    const server = await serve(repo, "--models");
    model.script = ({ number }) => (number <= 2 ? "billing" : { fault: "hang" });
    const leaving = new AbortController();
    const body = JSON.stringify({ stream, concurrency: 1 });
    const asked = fetch(`${server.url}/api/v1/evals`, { method: "POST", body, signal: leaving.signal });
    const ended = asked.then((response) => response.text()).catch(() => "left");
    await eventually(() => expect(model.requests).toHaveLength(3));
    await server.ok("GET /api/v1/prompts/triage");
    await server.ok("POST /api/v1/tags", { name: "canary" });

    leaving.abort();
    expect(await ended).toBe("left");
    model.script = sorter;
    await eventually(async () => {
      await server.ok(RUN, { case: 1 });
      expect(model.requests.at(-1)?.atOnce).toBe(1);
    });
    expect(await server.ok(EVALS, {})).toMatchObject({ ok: true, calls: 3, cached: 2 });
  },
);

test("a call that the server's shutdown stops is no fault of the client's", async () => {
  const { repo, model } = await triage();
  const server = await serve(repo, "--models");
  model.script = () => ({ fault: "hang" });
  const asked = server.call(RUN, { body: { case: 1 } });
  await eventually(() => expect(model.requests).toHaveLength(1));
  server.child.kill();
  expect(await asked).toMatchObject({ status: 503, body: { error: { code: "unavailable" } } });
});

test("no request gets a command run", async () => {
  const { repo } = await triage({ cases: 1 });
  const evaluators = [{ command: ["touch", "ran"] }];
  writeSuite(repo, 1, { evaluators });
  const server = await serve(repo, "--models");
  expect(await server.ok(EVALS, {})).toMatchObject({ ok: false, results: [{ errors: 1 }] });
  expect((await server.call(EVALS, { body: { allowCommands: true } })).status).toBe(422);

  const fields = {
    model: "gpt-4o",
    messages: [{ role: "user", content: "{{ a }}" }],
    testData: [{ a: 1 }],
    evaluators,
  };
  await server.ok("POST /api/v1/prompts", { name: "own", fields });
  expect(await repo.prompts("eval", "own")).toMatchObject({
    exit: 4,
    stderr: expect.stringContaining("cannot hold a command"),
  });
  expect(repo.has("prompts/ran")).toBe(false);
  await repo.ok("eval", "triage");
  expect(repo.has("prompts/ran")).toBe(true);
});

test("a refused move names the eval that lets it through", async () => {
  const { repo } = await triage();
  await repo.save("triage", `Please. ${GOOD}`);
  repo.write("prompts.config.yaml", "gatedTags: [production]\n");
  const server = await serve(repo, "--models");
  const move = () => server.call("POST /api/v1/tags/production/assign", { body: { refs: ["triage"] } });
  const { reference, against, gateSuite } = (await move()).body.error.gate[0].missing;
  await server.ok(EVALS, { references: [reference], against, gateSuite });
  expect((await move()).status).toBe(200);
});

test("--push publishes the results, and a replica says that it has none", async () => {
  const remote = newRemote();
  const { repo } = await triage({ project: cloneOf(remote) });
  await (await serve(repo, "--models", "--push")).ok(EVALS, {});
  expect(remote.refs()).toContain("refs/heads/prompt-evals");
  expect((await (await serve(repo, "--from", remote.dir)).call(RESULTS)).status).toBe(400);
  expect((await repo.prompts("serve", "--from", remote.dir, "--models")).exit).toBe(2);
});
