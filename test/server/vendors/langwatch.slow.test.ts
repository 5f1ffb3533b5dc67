import { execFile } from "node:child_process";
import { join } from "node:path";
import { LangWatch } from "langwatch";
import { expect, test } from "vitest";
import { newFolder, type Project, promptText } from "../../support/project.js";
import { expectSameRendering, KEY, RICH, served, servedGallery, VALUES, versionsOf } from "./support.js";

const LANGWATCH_CLI = join(import.meta.dirname, "node_modules/langwatch/dist/cli/index.js");

function clientOf(endpoint: string, apiKey = KEY) {
  return new LangWatch({ endpoint, apiKey }).prompts;
}

/** An app's folder, and `langwatch prompt` run in it. `answer` is typed when the CLI asks about a conflict. */
function appAt(url: string) {
  const app: Project = newFolder({ LANGWATCH_ENDPOINT: url, LANGWATCH_API_KEY: KEY });
  const run = (args: string[], answer = "") =>
    new Promise<string>((resolve, reject) => {
      const options = { cwd: app.dir, env: app.env };
      execFile(process.execPath, [LANGWATCH_CLI, "prompt", ...args], options, (error, stdout, stderr) =>
        error ? reject(new Error(stdout + stderr)) : resolve(stdout + stderr),
      ).stdin?.end(answer);
    });
  return { app, run };
}

test("the SDK renders what `prompts render` does, or is told why it cannot", async () => {
  const { repo, url } = await servedGallery();
  const prompts = clientOf(url);
  await expectSameRendering(repo, async (name) => (await prompts.get(name)).compile(VALUES).messages, [
    "parts",
  ]);
  expect(await prompts.get("plain")).toMatchObject({
    model: "openai/gpt-4o-mini",
    temperature: 0.2,
    maxTokens: 20,
  });

  const all = await prompts.getAll();
  expect(all.map(({ handle }) => handle)).toEqual(
    (await repo.json("list")).map(({ name }: { name: string }) => name),
  );
  expect(() => all.find(({ handle }) => handle === "parts")?.compile(VALUES)).toThrow(/cannot_be_rendered/);
  await expect(clientOf(url, "wrong").getAll()).rejects.toThrow("the token is missing or unknown");
});

test("the SDK creates, pins, updates, renames and deletes", async () => {
  const { repo, url } = await served();
  const prompts = clientOf(url);
  const draft = { handle: "support/reply", model: "a", prompt: "Help {{ user }}.", tags: ["production"] };
  const first = await prompts.create(draft);
  await expect(prompts.create(draft)).rejects.toThrow("exists already");

  const edit = { prompt: "Help {{ user }} with {{ topic }}.", commitMessage: "Name the topic" };
  for (const _ of ["once", "again"]) expect((await prompts.update(first.id, edit)).version).toBe(2);
  expect(await repo.json("log", "support/reply")).toMatchObject([
    { version: "2.0.0", message: "Name the topic", author: { name: "vendor" } },
    { version: "1.0.0", id: first.versionId, tags: ["production"] },
  ]);
  for (const [suffix, version] of Object.entries({
    "": 2,
    ":latest": 2,
    ":1": 1,
    ":production": 1,
    "@^1.0": 1,
  }))
    expect((await prompts.get(`support/reply${suffix}`)).version, suffix).toBe(version);

  expect(
    await prompts.update("support/reply", { handle: "reply", model: "b", commitMessage: "Move" }),
  ).toMatchObject({
    id: first.id,
    handle: "reply",
    version: 3,
  });
  expect(await prompts.delete("reply")).toEqual({ success: true });
  await expect(prompts.get("reply")).rejects.toThrow("reply was deleted");
  repo.expectSound();
});

test("an update changes what it names, and keeps all that the client cannot see", async () => {
  const { repo, url } = await served({ triage: RICH });
  const prompts = clientOf(url);
  const { messages } = await prompts.get("triage");
  const dummies = {
    inputs: [{ identifier: "input", type: "str" as const }],
    outputs: [{ identifier: "output", type: "str" as const }],
  };

  await prompts.update("triage", { messages, ...dummies, temperature: 0.5, commitMessage: "Warmer" });
  expect(repo.read("prompts/triage.prompt.yaml")).toBe(RICH.replace("0.2", "0.5"));
  await prompts.update("triage", { prompt: "Sort these {{ amount }}.", commitMessage: "Shorter" });
  expect(await versionsOf(repo, "triage")).toEqual(["1.1.1", "1.1.0", "1.0.0"]);
});

test("the CLI pushes a file, pushes an edit, and pulls it elsewhere", async () => {
  const { repo, url } = await served();
  const { app, run } = appAt(url);
  const file = (text: string) => `model: a\nmessages:\n  - { role: system, content: "${text}" }\n`;
  app.write("prompts.json", JSON.stringify({ prompts: { "team/greet": "file:prompts/greet.prompt.yaml" } }));
  app.write("prompts/greet.prompt.yaml", file("Greet {{ user }}."));
  await run(["push"]);
  await run(["push"]);
  app.write("prompts/greet.prompt.yaml", file("Welcome {{ user }}."));
  await run(["push"]);
  expect(await versionsOf(repo, "team/greet")).toEqual(["1.0.1", "1.0.0"]);
  const { prompt } = await repo.json("get", "team/greet");
  expect(prompt).toEqual({
    model: "a",
    messages: [expect.anything()],
    inputs: [{ identifier: "user", type: "str" }],
  });

  const other = appAt(url);
  other.app.write("prompts.json", JSON.stringify({ prompts: { "team/greet": "latest" } }));
  await other.run(["pull"]);
  expect(other.app.read("prompts/.materialized/team/greet.prompt.yaml")).toContain("Welcome {{ user }}.");
  expect(await other.run(["list"])).toContain("team/greet");
});

test("a push never undoes a newer save unasked", async () => {
  const { repo, url } = await served();
  const { app, run } = appAt(url);
  app.write("prompts.json", JSON.stringify({ prompts: { triage: "file:prompts/triage.prompt.yaml" } }));
  app.writePrompt("triage", "Sort {{ ticket }}.");
  await run(["push"]);
  await repo.save("triage", "Triage {{ ticket }}.", "description: Ours\nmodel: openai/gpt-4o-mini");

  await run(["push"]);
  await run(["push"]);
  app.writePrompt("triage", "File {{ ticket }}.");
  expect(await run(["push"])).toContain("messages differs from 1.0.1");
  expect(await versionsOf(repo, "triage")).toEqual(["1.0.1", "1.0.0"]);

  await run(["push"], "l\n");
  expect(await repo.json("get", "triage")).toMatchObject({
    version: "1.0.2",
    prompt: { description: "Ours", messages: [{ role: "user", content: "File {{ ticket }}." }] },
  });
});

test("versions are read by query or suffix, added and restored, with a raw or an encoded slash", async () => {
  const { ok, call } = await served({ "support/triage": promptText("One") });
  const added = await ok("POST /api/prompts/support/triage/versions", {
    prompt: "Two",
    commitMessage: "Second",
    responseFormat: { type: "text" },
    demonstrations: null,
    promptingTechnique: null,
  });
  const versions = await ok("GET /api/prompts/support%2Ftriage/versions");
  expect(versions).toMatchObject([added, { version: 1, tags: [{ name: "production" }] }]);

  for (const end of ["?version=1", "?tag=production", ":1", `?version=${versions[1].versionId}`])
    expect(await ok(`GET /api/prompts/support/triage${end}`), end).toEqual(versions[1]);
  const refusals = {
    ":1?tag=production": 422,
    ":latest?version=1": 422,
    "?version=1&tag=staging": 422,
    "?version=9": 404,
    ":staging": 404,
    "?tag=none": 404,
  };
  for (const [end, status] of Object.entries(refusals))
    expect(await call(`GET /api/prompts/support/triage${end}`), end).toMatchObject({
      status,
      body: { error: expect.any(String) },
    });

  const restored = await ok(`POST /api/prompts/support/triage/versions/${versions[1].versionId}/restore`);
  expect(restored).toMatchObject({ version: 3, messages: versions[1].messages });
});

test("a refused update changes nothing", async () => {
  const { repo, call } = await served({ triage: promptText("One"), reply: promptText("Two") });
  const refs = repo.refs();
  for (const [body, status] of [
    [{ prompt: "A", messages: [{ role: "system", content: "B" }] }, 409],
    [{ model: "a", handle: "reply" }, 409],
    [{ model: "a", tags: ["never-created"] }, 422],
    [{ model: "a", tags: ["latest"] }, 422],
    [{ temprature: 1 }, 422],
    [{ temperature: 9 }, 422],
    [{}, 422],
  ] as const)
    expect((await call("PUT /api/prompts/triage", body)).status, JSON.stringify(body)).toBe(status);
  expect([repo.refs(), repo.git("status", "--porcelain")]).toEqual([refs, ""]);
});

test("tags are listed, created, assigned, renamed and deleted, but for latest", async () => {
  const { repo, ok, call } = await served({ "support/triage": promptText("One"), reply: promptText("Two") });
  const { id, versionId } = await ok("GET /api/prompts/support/triage");
  const tag = { id: expect.any(String), name: "canary", createdAt: expect.any(String) };

  expect((await call("PUT /api/prompts/support/triage/tags/canary", { versionId })).status).toBe(422);
  expect(await call("POST /api/prompts/tags", { name: "canary" })).toMatchObject({ status: 201, body: tag });
  expect((await call("POST /api/prompts/tags", { name: "canary" })).status).toBe(409);
  expect((await call("PUT /api/prompts/reply/tags/canary", { versionId })).status).toBe(422);
  expect(await ok("PUT /api/prompts/support/triage/tags/canary", { versionId })).toEqual({
    configId: id,
    versionId,
    tag: "canary",
    updatedAt: expect.any(String),
  });
  expect(
    await ok("PUT /api/prompts/reply", { tags: ["canary"], scope: "PROJECT", commitMessage: "Try" }),
  ).toMatchObject({
    version: 1,
    tags: expect.arrayContaining([expect.objectContaining({ name: "canary" })]),
  });
  expect(await ok("GET /api/prompts/tags")).toContainEqual(tag);

  expect(await ok("PUT /api/prompts/tags/canary", { name: "beta" })).toEqual({ ...tag, name: "beta" });
  expect(await repo.resolve("support/triage:beta")).toBe("1.0.0");
  expect((await call("DELETE /api/prompts/tags/beta")).status).toBe(204);
  expect((await call("GET /api/prompts/reply:beta")).status).toBe(404);

  for (const line of [
    "POST /api/prompts/tags",
    "PUT /api/prompts/tags/latest",
    "PUT /api/prompts/tags/staging",
    "DELETE /api/prompts/tags/latest",
    "PUT /api/prompts/support/triage/tags/latest",
  ])
    expect((await call(line, { name: "latest", versionId })).status, line).toBe(422);
});

test("a prompt object has every field that the Python SDK requires, and no null", async () => {
  const { ok } = await served({
    bare: "messages: [{ role: user, content: '{{ n }}' }]\ninputs: [{ identifier: n, type: int }]\nresponseFormat: json_object\n",
  });
  const text = expect.any(String);
  const prompt = await ok("GET /api/prompts/bare");
  expect(prompt).toMatchObject({
    ...{ id: text, handle: "bare", name: text, scope: "PROJECT", projectId: text, organizationId: text },
    ...{
      version: 1,
      versionId: text,
      createdAt: text,
      updatedAt: text,
      model: expect.stringMatching(/./),
      prompt: "",
    },
    messages: [{ role: "user", content: "{{ n }}" }],
    inputs: [{ identifier: "n", type: "float" }],
    outputs: [],
    tags: ["latest", "production"].map((name) => ({ name, versionId: prompt.versionId })),
    parameters: {},
  });
  expect(Object.values(prompt)).not.toContain(null);
  expect(prompt).not.toHaveProperty("responseFormat");
});
