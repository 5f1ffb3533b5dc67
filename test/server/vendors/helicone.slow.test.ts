import { HeliconePromptManager } from "@helicone/helpers";
import { expect, test } from "vitest";
import { promptText } from "../../support/project.js";
import { expectSameRendering, KEY, RICH, served, servedGallery, VALUES, versionsOf } from "./support.js";

const BASE = "/v1/prompt-2025";

function clientOf(baseUrl: string, apiKey = KEY) {
  const manager = new HeliconePromptManager({ baseUrl, apiKey });
  return async (choice: object) => {
    const { body, errors } = await manager.getPromptBody({ inputs: VALUES, ...choice } as never);
    expect(errors).toEqual([]);
    return body;
  };
}

test("the client renders what `prompts render` does, or is told why it cannot", async () => {
  const { repo, url } = await servedGallery();
  const bodyOf = clientOf(`${url}/`);
  await expectSameRendering(repo, async (name) => (await bodyOf({ prompt_id: name })).messages, [
    "logic",
    "fallback",
    "fields",
    "data",
    "section",
  ]);
  expect(await bodyOf({ prompt_id: "plain" })).toEqual({
    ...(await repo.json("render", "plain", "--vars", "values.json")),
    tools: [],
  });
  await expect(bodyOf({ prompt_id: "plane" })).rejects.toThrow("did you mean plain?");
  await expect(clientOf(url, "wrong")({ prompt_id: "plain" })).rejects.toThrow("Unauthorized");
});

test("a bare id means production, and a version is found by its id alone", async () => {
  const { repo, url } = await served({ triage: promptText("One") });
  const bodyOf = clientOf(url);
  const textOf = async (choice: object) =>
    (await bodyOf({ prompt_id: "triage", ...choice })).messages[0]?.content;
  expect(await textOf({ version_id: (await repo.json("get", "triage")).id })).toBe("One");
  await repo.save("triage", "Two");
  await repo.ok("tag", "assign", "staging");

  expect(await textOf({})).toBe("One");
  expect(await textOf({ environment: "staging" })).toBe("Two");
  expect(await textOf({ version_id: (await repo.json("get", "triage")).id })).toBe("Two");
  expect(await textOf({ prompt_id: "triage@1.X.X" })).toBe("Two");
});

test("an update keeps what a body cannot hold, is safe to repeat, and may raise the bump", async () => {
  const { repo, ok, call } = await served({ triage: RICH });
  const { id: first } = (await ok(`POST ${BASE}/query/production-version`, { promptId: "triage" })).data;
  const { data: body } = await ok(`GET ${BASE}/${first}/prompt-body`);
  const update = (promptVersionId: string, change: object, more = {}) =>
    call(`POST ${BASE}/update`, {
      promptId: "triage",
      promptVersionId,
      commitMessage: "Tune",
      newMajorVersion: false,
      promptBody: { ...body, ...change },
      ...more,
    });

  const { body: made } = await update(first, { temperature: 0.5 });
  expect(repo.read("prompts/triage.prompt.yaml")).toBe(RICH.replace("0.2", "0.5"));
  expect((await update(first, { temperature: 0.5 })).body).toEqual(made);
  expect(await update(first, { temperature: 0.7 })).toMatchObject({
    status: 409,
    body: { data: null, error: expect.any(String) },
  });
  await update(made.data.id, { temperature: 0.7 }, { newMajorVersion: true, environment: "development" });

  expect(await versionsOf(repo, "triage")).toEqual(["2.0.0", "1.1.0", "1.0.0"]);
  expect((await ok(`POST ${BASE}/query/versions`, { promptId: "triage" })).data).toMatchObject([
    { major_version: 2, minor_version: 0, environments: ["development"], commit_message: "Tune" },
    { id: made.data.id, major_version: 1, minor_version: 1000 },
    { id: first, prompt_id: "triage", model: "openai/gpt-4o-mini", environments: ["production"] },
  ]);
  expect(
    (await ok(`POST ${BASE}/query/versions`, { promptId: "triage", majorVersion: 1 })).data,
  ).toHaveLength(2);
  expect(await ok(`POST ${BASE}/query/total-versions`, { promptId: "triage" })).toEqual({
    data: { totalVersions: 3, majorVersions: 2 },
    error: null,
  });
});

test("a new prompt is in production, is found by a search, and moves between environments", async () => {
  const { repo, url, ok, call } = await served();
  const promptBody = {
    model: "a",
    messages: [{ role: "user", content: "{{hc:product:string}}, not {{product}}" }],
  };
  const { status, body } = await call(`POST ${BASE}`, { name: "greet", tags: ["sales"], promptBody });
  expect(status).toBe(201);
  expect((await clientOf(url)({ prompt_id: body.data.id })).messages).toEqual([
    { role: "user", content: "R&D <b>, not {{product}}" },
  ]);
  const search = async (query: object) => (await ok(`POST ${BASE}/query`, query)).data;
  expect(await search({ search: "GRE", tagsFilter: ["sales"], page: 0, pageSize: 5 })).toMatchObject([
    { id: "greet", tags: ["sales"] },
  ]);
  for (const query of [{ search: "x" }, { tagsFilter: ["legal"] }, { page: 1 }])
    expect(await search(query)).toEqual([]);

  const place = { promptId: "greet", promptVersionId: body.data.versionId, environment: "qa" };
  await ok(`POST ${BASE}/update/environment`, place);
  expect(await repo.resolve("greet:qa")).toBe("1.0.0");
  expect((await ok(`GET ${BASE}/environments`)).data).toContain("qa");
  expect(
    (await call(`POST ${BASE}/remove/environment`, { ...place, promptVersionId: "version_0" })).status,
  ).toBe(404);
  await ok(`POST ${BASE}/remove/environment`, place);
  expect((await repo.prompts("resolve", "greet:qa")).exit).toBe(3);
});
