import { text } from "node:stream/consumers";
import { Client, type VersionNegotiationMode } from "@modelcontextprotocol/client";
import { describe, expect, test } from "vitest";
import { newRepo, type Project, promptText } from "../support/project.js";
import { startServer } from "./support.js";

const MODERN = { pin: "2026-07-28" };

async function connect(repo: Project, mode: VersionNegotiationMode) {
  const client = new Client({ name: "test", version: "1.0.0" }, { versionNegotiation: { mode } });
  await client.connect(startServer(repo, client));
  return client;
}

describe.each<[string, VersionNegotiationMode]>([
  ["2026-07-28", MODERN],
  ["2025-11-25", "legacy"],
])("under protocol %s", (revision, mode) => {
  test("every tool has an output schema, and null stands for an argument that is left out", async () => {
    const client = await connect(newRepo(), mode);
    expect(client.getNegotiatedProtocolVersion()).toBe(revision);
    for (const { name, outputSchema } of (await client.listTools()).tools)
      expect(outputSchema, name).toHaveProperty("properties.remarks");

    const call = async (name: string, args: Record<string, unknown>) =>
      (await client.callTool({ name: `platform_${name}`, arguments: args })).structuredContent;
    const messages = [{ role: "user", content: "Hi", placeholder: null }];
    await call("create_prompt", { handle: "a", model: "m", messages, tags: null, commitMessage: null });
    expect(await call("get_prompt", { idOrHandle: "a", version: null, tag: null })).toMatchObject({
      prompt: { model: "m", messages: [{ role: "user", content: "Hi" }] },
    });
    const update = { idOrHandle: "a", commitMessage: "No model", messages: null, model: null };
    expect(await call("update_prompt", update)).toMatchObject({
      changes: [{ path: "model", kind: "removed" }],
    });
    expect(await call("get_prompt", { idOrHandle: null })).toMatchObject({
      error: { message: "idOrHandle is missing" },
    });
  });

  test("arguments are completed, and bad params are told as such", async () => {
    const repo = newRepo();
    const more = `inputs: [{ identifier: tone, default: kind }]
demonstrations: { columns: [tone, output], rows: [{ tone: Keen, output: a }, { tone: curt, output: b }] }`;
    repo.write("prompts/a.prompt.yaml", promptText("{{ tone }} {{hc:urgent:boolean}}", more));
    await repo.ok("save", "-m", "Add");
    const client = await connect(repo, mode);
    const ref = { type: "ref/prompt", name: "a" } as const;
    const complete = async (name: string, value: string) =>
      (await client.complete({ ref, argument: { name, value } })).completion.values;
    expect([await complete("tone", "k"), await complete("urgent", "")]).toEqual([
      ["kind", "Keen"],
      ["true", "false"],
    ]);

    const requests = [
      ["prompts/list", { cursor: "zzz" }],
      ["tools/list", { cursor: "zzz" }],
      ["prompts/get", {}],
      ["prompts/get", { name: "a", arguments: { tone: 1 } }],
      ["tools/call", { name: "platform_list_prompts", arguments: [] }],
      ["tools/call", { name: "no_such_tool" }],
      ["completion/complete", { ref, argument: { name: "none", value: "" } }],
      ["completion/complete", { ref: { ...ref, name: "none" }, argument: { name: "tone", value: "" } }],
    ] as const;
    for (const [method, params] of requests)
      await expect(client.request({ method, params }), method).rejects.toMatchObject({ code: -32602 });
  });
});

test("a host that listens is told of a save", async () => {
  const repo = newRepo();
  const client = await connect(repo, MODERN);
  const announced = new Promise((resolve) =>
    client.setNotificationHandler("notifications/prompts/list_changed", resolve),
  );
  const subscription = await client.listen({ promptsListChanged: true });
  // Calls run in order, so after this one the server has seen the repo without the prompt.
  await client.callTool({ name: "platform_list_prompts" });
  await repo.save("triage", "Sort {{ ticket }}.");
  await announced;
  expect((await client.listPrompts()).prompts).toMatchObject([{ name: "triage" }]);
  await subscription.close();
});

test("a request that is not even well formed is answered", async () => {
  const server = newRepo().launch("mcp");
  const requests = [
    { params: [] },
    { params: null },
    { params: { cursor: 5 } },
    { jsonrpc: "1.0" },
    { method: "no/such" },
  ].map((fault, id) => `${JSON.stringify({ jsonrpc: "2.0", id, method: "prompts/list", ...fault })}\n`);
  server.stderr.resume();
  server.stdin.end(requests.join(""));
  const answers = (await text(server.stdout))
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(answers.sort((a, b) => a.id - b.id).map(({ error }) => error.code)).toEqual([
    -32602, -32602, -32602, -32600, -32601,
  ]);
});
