import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PromptListChangedNotificationSchema } from "@modelcontextprotocol/sdk/types.js";
import { expect, test } from "vitest";
import { newRepo, ROOT } from "../support/project.js";
import { connect } from "./support.js";

const said = (role: string, text: string) => ({ role, content: { type: "text", text } });

test("a save made with the CLI is announced, and shows in the next call", async () => {
  const repo = newRepo();
  const { client, call } = await connect(repo);
  expect((await client.listPrompts()).prompts).toEqual([]);
  const announced = new Promise((resolve) =>
    client.setNotificationHandler(PromptListChangedNotificationSchema, resolve),
  );
  await repo.save("triage", "Sort {{ ticket }}.");
  expect((await call("get_prompt", { idOrHandle: "triage" })).data.version).toBe("1.0.0");
  await announced;
  expect((await client.listPrompts()).prompts).toEqual([
    { name: "triage", arguments: [{ name: "ticket", required: true }] },
  ]);

  await repo.save("triage", "Rank {{ ticket }}.");
  const get = async (name: string) =>
    (await client.getPrompt({ name, arguments: { ticket: "it" } })).messages;
  expect(await get("triage")).toEqual([said("user", "Rank it.")]);
  expect(await get("triage@1.0.0")).toEqual([said("user", "Sort it.")]);

  await repo.ok("mv", "triage", "sorter");
  expect((await client.listPrompts()).prompts).toMatchObject([{ name: "sorter" }]);
});

test("arguments take their inputs' types, and system text and images become what MCP can hold", async () => {
  const repo = newRepo();
  repo.write(
    "prompts/shelf.prompt.yaml",
    readFileSync(join(ROOT, "fixtures/formats/every-field.prompt.yaml")),
  );
  await repo.ok("save", "-m", "Add");
  const { client } = await connect(repo);
  const [listed] = (await client.listPrompts()).prompts;
  expect(listed).toMatchObject({ title: "Shelf Check", description: "Finds the gaps on a shop shelf" });
  expect(listed?.arguments?.[0]).toEqual({
    name: "aisle",
    description: "a whole number; 1 by default",
    required: false,
  });

  const values = {
    aisle: "",
    strict: "false",
    shop: '{"name": "Corner"}',
    supplier: "Depot",
    history: '[{"role": "assistant", "content": "Ready."}]',
    photo: "data:image/png;base64,AAAA",
  };
  const get = async (more = {}) =>
    (await client.getPrompt({ name: "shelf", arguments: { ...values, ...more } })).messages;
  expect(await get()).toEqual([
    said("user", "You check shelves for Corner.\n\n"),
    said("user", "A full shelf"),
    said("assistant", "0"),
    said("assistant", "Ready."),
    said("user", "Aisle 1: "),
    { role: "user", content: { type: "image", mimeType: "image/png", data: "AAAA" } },
  ]);
  const uri = "https://example.com/shelf.png";
  expect((await get({ photo: uri })).at(-1)?.content).toMatchObject({ type: "resource_link", uri });
  await expect(get({ aisle: "four" })).rejects.toMatchObject({
    code: -32602,
    message: expect.stringMatching(/aisle must be a whole number.*\nhint: /),
  });
});

test("a long list comes in pages that miss nothing", async () => {
  const repo = newRepo();
  const names = Array.from({ length: 501 }, (_, index) => `p${index}`).sort();
  for (const name of names) repo.writePrompt(name, "Hi");
  await repo.ok("save", "-m", "Add");
  const { client } = await connect(repo);
  const first = await client.listPrompts();
  const second = await client.listPrompts({ cursor: first.nextCursor });
  expect([...first.prompts, ...second.prompts].map(({ name }) => name)).toEqual(names);
  expect(second.nextCursor).toBeUndefined();
});
