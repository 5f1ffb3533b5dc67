import { createRequire } from "node:module";
import { LangfuseClient } from "@langfuse/client";
import { Langfuse } from "langfuse";
import { LangfuseClient as NewestClient } from "langfuse-client-6";
import { expect, test } from "vitest";
import { promptText } from "../../support/project.js";
import { expectSameRendering, KEY, RICH, served, servedGallery, VALUES, versionsOf } from "./support.js";

const FRESH = { cacheTtlSeconds: 0 };
const CHAT = { ...FRESH, type: "chat" } as const;

function clientOf(baseUrl: string, secretKey = KEY) {
  return new LangfuseClient({ baseUrl, publicKey: "pk-any", secretKey });
}

test("the client renders what `prompts render` does, or is told why it cannot", async () => {
  const { repo, url } = await servedGallery();
  const { prompt } = clientOf(url);
  const render = async (name: string) => (await prompt.get(name, CHAT)).compile(VALUES as never);
  await expectSameRendering(repo, render, ["logic", "parts", "data"]);
  expect((await prompt.get("plain")).config).toEqual({
    model: "openai/gpt-4o-mini",
    temperature: 0.2,
    max_tokens: 20,
  });
  await expect(clientOf(url, "wrong").prompt.get("plain")).rejects.toThrow("the token is missing or unknown");
});

test("so do its newest major, and the older package `langfuse`", async () => {
  const { repo, url } = await servedGallery();
  const access = { baseUrl: url, publicKey: "pk-any", secretKey: KEY };
  const [newest, older] = [new NewestClient(access), new Langfuse({ ...access, enabled: false })];
  const gets = [
    (name: string) => newest.prompt.get(name, CHAT),
    (name: string) => older.getPrompt(name, undefined, { ...CHAT, maxRetries: 0 }),
  ];
  for (const get of gets) {
    const render = async (name: string) => (await get(name)).compile(VALUES as never);
    await expectSameRendering(repo, render, ["logic", "parts", "data"]);
  }
});

test("through LangChain, plain variables are filled in, and any other Mustache is an error", async () => {
  const { PromptTemplate } = createRequire(new URL("../../formats/providers/", import.meta.url))(
    "@langchain/core/prompts",
  );
  const { repo, url } = await servedGallery();
  const { prompt } = clientOf(url);
  const render = async (name: string) => {
    const [{ content }] = (await prompt.get(name, CHAT)).getLangchainPrompt();
    return PromptTemplate.fromTemplate(content).format({ ...VALUES, tone: "kind" });
  };
  expect(await render("plain")).toBe("You sort tickets for R&D <b>.");
  for (const name of ["raw", "fallback", "fields", "section"])
    await expect(render(name), name).rejects.toThrow("needs_compile_instead_of_getLangchainPrompt");

  const [{ content = "" } = {}] = (await prompt.get("fallback", CHAT)).prompt as { content?: string }[];
  await prompt.create({ name: "fallback", type: "chat", prompt: [{ role: "user", content: `${content}!` }] });
  expect(repo.read("prompts/fallback.prompt.yaml")).toContain("Be {{tone}}: {{ticket}}!");
  const including = prompt.create({ name: "a", prompt: "@@@langfusePrompt:name=plain|version=1@@@" });
  await expect(including).rejects.toThrow("cannot include another prompt here");
});

test("a text prompt is created, versioned, labelled and deleted", async () => {
  const { repo, url } = await served();
  const { prompt } = clientOf(url);
  const name = "movies/critic";
  const first = { name, prompt: "Judge {{movie}}.", config: { model: "a", audience: "kids" }, tags: ["fun"] };
  expect(await prompt.create({ ...first, labels: ["prod-a"] })).toMatchObject({
    ...first,
    version: 1,
    labels: ["prod-a", "latest"],
  });
  await expect(prompt.get(name, FRESH)).rejects.toThrow("has no version under production");

  for (const _ of ["once", "again"])
    await prompt.create({ name, prompt: "Review {{movie}}.", labels: ["prod-b"] });
  expect(await versionsOf(repo, name)).toEqual(["1.0.1", "1.0.0"]);
  expect(await prompt.update({ name, version: 1, newLabels: ["production"] })).toMatchObject({
    labels: ["prod-a", "production"],
  });

  const textOf = async (choice: object) =>
    (await prompt.get(name, { ...FRESH, ...choice })).compile({ movie: "Up" });
  expect(`${await textOf({})}\n`).toBe(
    await repo.ok("render", `${name}:production`, "--var", "movie=Up", "--text"),
  );
  for (const choice of [{ version: 2 }, { label: "prod-b" }, { label: "latest" }])
    expect(await textOf(choice)).toBe("Review Up.");
  expect(await prompt.get(`${name}@1.x`, FRESH)).toMatchObject({
    version: 2,
    config: first.config,
    tags: ["fun"],
  });

  await expect(textOf({ version: 2, label: "prod-b" })).rejects.toThrow("in more than one way");
  await expect(prompt.update({ name, version: 1, newLabels: ["latest"] })).rejects.toThrow("cannot be a tag");
  await expect(
    prompt.create({ name, type: "chat", prompt: [{ role: "user", content: "Hi" }] }),
  ).rejects.toThrow("is a text prompt");
  await expect(prompt.delete(name, { version: 1 })).rejects.toThrow("a version cannot be deleted");
  await prompt.delete(name);
  expect(await repo.json("list")).toEqual([]);
});

test("a chat keeps its placeholder, and an edit keeps what the client cannot see", async () => {
  const { repo, url } = await served({ triage: RICH });
  const { prompt } = clientOf(url);
  const history = [{ role: "assistant", content: "Earlier" }];
  repo.write("values.json", JSON.stringify({ ...VALUES, history }));
  const chat = await prompt.get("triage", CHAT);
  expect(chat.compile(VALUES as never, { history })).toEqual(
    (await repo.json("render", "triage", "--vars", "values.json")).messages,
  );

  await prompt.create({ name: "triage", type: "chat", prompt: chat.prompt, config: { temperature: 0.5 } });
  expect(repo.read("prompts/triage.prompt.yaml")).toBe(RICH.replace("0.2", "0.5"));
  expect(await versionsOf(repo, "triage")).toEqual(["1.1.0", "1.0.0"]);
});

test("the list is filtered and paged, and a candidate has no label", async () => {
  const { repo, url } = await served({
    a: promptText("One"),
    b: promptText("One", "metadata: { tags: [fun] }"),
  });
  await repo.save("a", "Two");
  await repo.ok("tag", "assign", "production", "a", "--weight", "50");
  const { api, prompt } = clientOf(url);
  const names = async (filter: object) => (await api.prompts.list(filter)).data.map(({ name }) => name);

  expect(await api.prompts.list({ limit: 1 })).toMatchObject({
    data: [
      {
        name: "a",
        type: "chat",
        versions: [1, 2],
        labels: ["production", "latest"],
        lastConfig: { model: "openai/gpt-4o-mini" },
      },
    ],
    meta: { page: 1, limit: 1, totalItems: 2, totalPages: 2 },
  });
  for (const filter of [{ limit: 1, page: 2 }, { name: "b" }, { tag: "fun" }])
    expect(await names(filter)).toEqual(["b"]);
  expect(await names({ fromUpdatedAt: (await repo.json("get", "a")).createdAt })).toEqual(["a"]);
  expect((await api.prompts.list({ name: "a", label: "production" })).data[0]?.versions).toEqual([1]);
  expect((await prompt.get("a", { version: 2 })).labels).toEqual(["latest"]);
});
