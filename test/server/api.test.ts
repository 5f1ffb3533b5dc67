import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { startModel } from "../support/model-server.js";
import { ENGINES, newRepo, promptText } from "../support/project.js";
import { serve } from "./support.js";

const COMMENTED = `# Owned by the support team
model: openai/gpt-4o-mini # cheap enough
messages:
  - role: user
    content: Sort {{ ticket }}.
`;

async function servedTriage(env = {}, ...flags: string[]) {
  const repo = newRepo(env);
  repo.write("prompts/triage.prompt.yaml", COMMENTED);
  await repo.ok("save", "-m", "First draft", "--tag", "production");
  return { repo, server: await serve(repo, ...flags) };
}

test("reads answer what the CLI prints as JSON", async () => {
  const repo = newRepo();
  await repo.save("support/tri age", "Sort {{ ticket }}.");
  await repo.ok("tag", "assign", "production");
  await repo.save("support/tri age", "Sort {{ ticket }} for {{ product }}.");
  const { ok, call } = await serve(repo);
  const name = "support/tri age";
  const path = `/api/v1/prompts/${encodeURIComponent(name)}`;

  for (const selector of ["", "@^1", ":production", ":2"])
    expect(await ok(`GET ${path}${encodeURIComponent(selector)}`)).toEqual(
      await repo.json("get", name + selector),
    );
  expect(await ok("GET /api/v1/prompts")).toEqual({ items: await repo.json("list"), nextCursor: null });
  expect((await ok(`GET ${path}/versions`)).items).toEqual(await repo.json("log", name));
  expect((await call(`GET ${path}@1/file`)).text).toBe(promptText("Sort {{ ticket }}."));
  expect(await ok("GET /api/v1/tags")).toEqual(await repo.json("tag", "list"));
  expect(await ok("GET /api/v1/tags/production/log")).toEqual(await repo.json("tag", "log", "production"));
  expect(await ok(`POST ${path}@1/render`, { values: { ticket: "T-1" } })).toEqual(
    await repo.json("render", `${name}@1`, "--var", "ticket=T-1"),
  );
  const diff = await repo.json("diff", name, "1.0.0", "2.0.0");
  for (const sides of ["", "&from=production", "&from=:1&to=2.0.0"])
    expect(await ok(`GET /api/v1/diff?name=${encodeURIComponent(name)}${sides}`)).toEqual(diff);
  expect(await call("GET /api/v1/prompts/triaje")).toMatchObject({
    status: 404,
    body: JSON.parse((await repo.prompts("get", "triaje", "--json")).stdout),
  });
  expect((await call("GET /api/v1/prompts/:production")).status).toBe(400);
});

test("pages skip and repeat nothing when a prompt arrives between them", async () => {
  const repo = newRepo();
  for (const name of ["b", "c", "d"]) repo.writePrompt(name, name);
  await repo.ok("save", "-m", "Three");
  const { ok } = await serve(repo);

  const first = await ok("GET /api/v1/prompts?limit=2");
  await ok("POST /api/v1/prompts", { name: "a", fields: { prompt: "a" } });
  const second = await ok(`GET /api/v1/prompts?limit=2&cursor=${first.nextCursor}`);
  expect([...first.items, ...second.items].map(({ name }) => name)).toEqual(["b", "c", "d"]);
  expect(second.nextCursor).toBeNull();

  for (const prompt of ["x", "y"]) await ok("PATCH /api/v1/prompts/a", { fields: { prompt } });
  const { items, nextCursor } = await ok("GET /api/v1/prompts/a/versions?limit=2");
  expect(items).toMatchObject([{ version: "1.0.2" }, { version: "1.0.1" }]);
  expect((await ok(`GET /api/v1/prompts/a/versions?cursor=${nextCursor}`)).items).toMatchObject([
    { version: "1.0.0" },
  ]);
});

test.each(ENGINES)("a change made with the CLI shows in the very next request (%s)", async (engine) => {
  const repo = newRepo({ PROMPTS_GIT: engine });
  await repo.save("triage", "One");
  await repo.ok("tag", "assign", "production");
  const { call, ok } = await serve(repo);
  const { etag = "" } = (await call("GET /api/v1/prompts/triage:production")).headers;
  const again = () => call("GET /api/v1/prompts/triage:production", { headers: { "if-none-match": etag } });
  expect(await again()).toMatchObject({ status: 304, text: "" });
  expect((await ok("GET /api/v1/prompts/triage")).version).toBe("1.0.0");

  await repo.save("triage", "Two");
  repo.git("pack-refs", "--all");
  expect((await ok("GET /api/v1/prompts/triage")).version).toBe("1.0.1");
  expect((await again()).status).toBe(304);

  await repo.ok("tag", "assign", "production");
  expect(await again()).toMatchObject({ status: 200, body: { version: "1.0.1" } });

  expect((await ok("GET /api/v1/tags"))[0].protected).toBe(false);
  repo.write("prompts.config.yaml", "protectedTags: [production]\n");
  expect((await ok("GET /api/v1/tags"))[0].protected).toBe(true);
});

test("a write is an ordinary save, and repeating it makes no second version", async () => {
  const { repo, server } = await servedTriage();
  const edit = { fields: { model: "openai/gpt-4o" }, message: "A stronger model", tags: ["staging"] };

  const refs = repo.refs();
  expect((await server.ok("PATCH /api/v1/prompts/triage", { ...edit, dryRun: true })).saved).toMatchObject([
    { version: "1.1.0", changes: [{ path: "model" }] },
  ]);
  expect([repo.refs(), repo.read("prompts/triage.prompt.yaml")]).toEqual([refs, COMMENTED]);

  expect((await server.ok("PATCH /api/v1/prompts/triage", edit)).latest).toEqual(
    await repo.json("get", "triage:staging"),
  );
  expect(repo.read("prompts/triage.prompt.yaml")).toBe(COMMENTED.replace("gpt-4o-mini", "gpt-4o"));
  expect(repo.git("log", "-1", "--format=%an: %s")).toBe("Dev: A stronger model");
  expect(await server.ok("PATCH /api/v1/prompts/triage", edit)).toMatchObject({
    saved: [],
    latest: { version: "1.1.0" },
  });
  expect(repo.git("status", "--porcelain")).toBe("");
  repo.expectSound();
});

test("a prompt is created from text, restored, renamed and deleted", async () => {
  const repo = newRepo();
  const { ok, call } = await serve(repo);
  expect((await call("POST /api/v1/prompts", { body: { name: "triage", text: COMMENTED } })).status).toBe(
    201,
  );
  expect((await call("POST /api/v1/prompts", { body: { name: "Triage", text: COMMENTED } })).status).toBe(
    409,
  );
  expect(
    (await ok("PATCH /api/v1/prompts/triage", { text: promptText("{{ ticket }}"), bump: "major" })).latest
      .version,
  ).toBe("2.0.0");
  expect((await ok("POST /api/v1/prompts/triage@1/restore")).latest.version).toBe("2.0.1");

  await ok("POST /api/v1/prompts/triage/rename", { to: "support/triage" });
  expect(repo.read("prompts/support/triage.prompt.yaml")).toBe(COMMENTED);
  expect((await ok("GET /api/v1/prompts/triage")).name).toBe("support/triage");

  await ok("DELETE /api/v1/prompts/support%2Ftriage");
  expect((await call("GET /api/v1/prompts/triage")).status).toBe(404);
  expect(repo.git("ls-files")).toBe("");
});

test("a write from a stale base, or over unsaved edits, is a 409 that loses nothing", async () => {
  const { repo, server } = await servedTriage();
  const { etag = "" } = (await server.call("GET /api/v1/prompts/triage")).headers;
  await server.ok("PATCH /api/v1/prompts/triage", { fields: { model: "a" } }, { "if-match": etag });
  const writes = [
    ["PATCH /api/v1/prompts/triage", { fields: { model: "b" } }],
    ["POST /api/v1/prompts/triage@1.0.0/restore", {}],
    ["DELETE /api/v1/prompts/triage", undefined],
  ] as const;
  const refs = repo.refs();

  for (const [line, body] of [...writes, ["POST /api/v1/prompts/triage/rename", { to: "other" }] as const])
    expect((await server.call(line, { body, headers: { "if-match": etag } })).status, line).toBe(409);
  repo.writePrompt("triage", "Half a thought");
  for (const [line, body] of writes) expect((await server.call(line, { body })).status, line).toBe(409);

  expect([repo.refs(), repo.read("prompts/triage.prompt.yaml")]).toEqual([
    refs,
    promptText("Half a thought"),
  ]);
});

test("a query that a route does not take is refused, not ignored", async () => {
  const repo = newRepo();
  await repo.save("triage", "One");
  const { call } = await serve(repo);
  const refs = repo.refs();
  for (const [line, field, body] of [
    ["GET /api/v1/prompts/triage?tag=production", "tag"],
    ["DELETE /api/v1/prompts/triage?version=1", "version"],
    ["PATCH /api/v1/prompts/triage?dryRun=true", "dryRun", { fields: { model: "a" } }],
  ] as const)
    expect(await call(line, { body })).toMatchObject({
      status: 422,
      body: { error: { problems: [{ field }] } },
    });
  expect(repo.refs()).toBe(refs);
});

test("of many edits to one base, exactly one gets through", async () => {
  const { repo, server } = await servedTriage();
  const headers = { "if-match": (await server.ok("GET /api/v1/prompts/triage")).id };
  const edit = (model: string) =>
    server.call("PATCH /api/v1/prompts/triage", { body: { fields: { model } }, headers });
  const answers = await Promise.all(["a", "b", "c", "d", "e"].map(edit));

  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409]);
  expect(await repo.json("log", "triage")).toHaveLength(2);
});

test("off the release branch a write is refused, unless a commit alone is asked for", async () => {
  const { repo, server } = await servedTriage();
  repo.write("prompts.config.yaml", "releaseBranch: main\n");
  repo.git("switch", "-c", "idea");
  const fields = { model: "a" };

  expect((await server.call("PATCH /api/v1/prompts/triage", { body: { fields } })).status).toBe(409);
  expect(await server.call("DELETE /api/v1/prompts/triage")).toMatchObject({
    status: 409,
    body: { error: { hint: 'do it on main, or add "commitOnly": true to commit without a version' } },
  });
  expect(await server.ok("PATCH /api/v1/prompts/triage", { fields, commitOnly: true })).toMatchObject({
    saved: [],
    committed: ["triage"],
    latest: { version: "1.0.0" },
  });
});

test("off the release branch, of two edits to one text only the first gets through", async () => {
  const { repo, server } = await servedTriage();
  repo.write("prompts.config.yaml", "releaseBranch: main\n");
  repo.git("switch", "-c", "idea");
  const ifText = repo.read("prompts/triage.prompt.yaml");
  const edit = (model: string) =>
    server.call("PATCH /api/v1/prompts/triage", { body: { fields: { model }, commitOnly: true, ifText } });

  expect([(await edit("first")).status, (await edit("second")).status]).toEqual([200, 409]);
  expect(repo.read("prompts/triage.prompt.yaml")).toContain("model: first");
});

test("a rollout is split, promoted and rolled back", async () => {
  const { repo, server } = await servedTriage();
  const { ok, call } = server;
  await ok("PATCH /api/v1/prompts/triage", { fields: { model: "a" } });
  await ok("POST /api/v1/tags/production/assign", { refs: ["triage"], weight: 100 });
  expect(await ok("GET /api/v1/prompts/triage:production")).toMatchObject({
    version: "1.0.0",
    candidate: { version: "1.1.0", weight: 100, prompt: { model: "a" } },
  });
  expect(await ok("GET /api/v1/prompts/triage:production?key=u1")).toEqual(
    await repo.json("get", "triage:production", "--key", "u1"),
  );
  expect((await call("GET /api/v1/prompts/triage:production?at=2001-01-01")).status).toBe(404);
  expect(await ok("POST /api/v1/tags/production/rollback")).toMatchObject([{ to: { candidate: null } }]);

  await ok("POST /api/v1/tags", { name: "eu" });
  await ok("POST /api/v1/tags/production/promote", { to: "eu" });
  await ok("PATCH /api/v1/tags/eu", { name: "europe" });
  expect(await repo.resolve("triage:europe")).toBe("1.0.0");
  await ok("POST /api/v1/tags/europe/unassign", { name: "triage" });
  expect((await call("GET /api/v1/prompts/triage:europe")).status).toBe(404);
  await ok("DELETE /api/v1/tags/europe");
  expect(await repo.json("tag", "list")).toHaveLength(2);

  repo.write("prompts.config.yaml", "protectedTags: [production]\n");
  await ok("PATCH /api/v1/prompts/triage", { fields: { prompt: "For {{ product }}" } });
  const move = { refs: ["triage@2"], allowBreaking: true };
  expect((await call("POST /api/v1/tags/production/assign", { body: { refs: move.refs } })).status).toBe(409);
  expect(await ok("POST /api/v1/tags/production/assign", { ...move, dryRun: true })).toMatchObject([
    { breaking: [{ path: "inputs.product" }] },
  ]);
  expect(await repo.resolve("triage:production")).toBe("1.0.0");
  await ok("POST /api/v1/tags/production/assign", move);
  expect(await repo.resolve("triage:production")).toBe("2.0.0");
});

test("every operation in the OpenAPI document takes and answers what the document says", async () => {
  const { repo, server } = await servedTriage((await startModel()).env, "--models");
  repo.write("prompts/triage.eval.yaml", "testData: [{ ticket: T-1, expected: OK }]");
  repo.commitAll("A suite");
  const document = await server.ok("GET /api/v1/openapi.json");
  const ajv = new Ajv2020({ strict: false });
  const faultsOf = (part: { content: Record<string, { schema: object }> }, value: unknown) => {
    const schema = part.content["application/json"]?.schema ?? false;
    return ajv.validate({ allOf: [schema], components: document.components }, value) ? [] : ajv.errors;
  };
  const tour: [string, object?][] = [
    ["POST /prompts", { name: "reply", fields: { prompt: "Hello" } }],
    ["PATCH /prompts/{name}", { fields: { model: "a" }, tags: ["staging"] }],
    ["POST /tags/{tag}/assign", { refs: ["triage"], weight: 5 }],
    ["GET /prompts"],
    ["GET /prompts/{ref}"],
    ["GET /prompts/{ref}/file"],
    ["GET /prompts/{name}/versions"],
    ["POST /prompts/{ref}/render", { values: { ticket: "T-1" } }],
    ["POST /prompts/{ref}/run", { case: 1 }],
    ["POST /evals", { references: ["triage:production"] }],
    ["GET /prompts/{name}/evals"],
    ["GET /prompts/{name}/cases"],
    ["PUT /prompts/{name}/cases", { rows: [{ ticket: "T-2", expected: "OK" }] }],
    ["PATCH /prompts/{name}/cases", { edits: [{ after: { ticket: "T-3", expected: "OK" } }] }],
    ["POST /prompts/{name}/cases/parse", { file: "cases.csv", content: btoa("ticket\nT-4") }],
    ["POST /prompts/{ref}/restore", {}],
    ["PUT /fragments/{name}", { text: "Be kind." }],
    ["GET /fragments"],
    ["GET /fragments/{name}"],
    ["DELETE /fragments/{name}"],
    ["GET /diff"],
    ["GET /tags"],
    ["POST /tags", { name: "eu" }],
    ["POST /tags/{tag}/promote", { to: "eu" }],
    ["POST /tags/{tag}/rollback", {}],
    ["GET /tags/{tag}/log"],
    ["POST /tags/{tag}/unassign", { name: "triage" }],
    ["DELETE /tags/{tag}"],
    ["PATCH /tags/{tag}", { name: "live" }],
    ["POST /prompts/{name}/rename", { to: "sort" }],
    ["DELETE /prompts/{name}"],
    ["GET /me"],
    ["GET /openapi.json"],
  ];

  for (const [line, body] of tour) {
    const [method = "", path] = line.replace(" ", " /api/v1").split(" ");
    const { requestBody, responses } = document.paths[String(path)][method.toLowerCase()];
    const tag = method === "DELETE" ? "eu" : "production";
    const url = path?.replace("{name}", "triage").replace("{ref}", "triage:production").replace("{tag}", tag);
    const query = line === "GET /diff" ? "?name=triage" : "";
    const answer = await server.call(`${method} ${url}${query}`, { body });
    expect(responses, `${line}\n${answer.text}`).toHaveProperty(String(answer.status));
    if (body) expect(faultsOf(requestBody, body), line).toEqual([]);
    if (answer.body) expect(faultsOf(responses[answer.status], answer.body), line).toEqual([]);
  }
  expect(Object.values<object>(document.paths).flatMap(Object.keys)).toHaveLength(tour.length);
  const refused = await server.call("POST /api/v1/tags", { body: {} });
  expect(faultsOf(document.paths["/api/v1/tags"].post.responses.default, refused.body)).toEqual([]);
});
