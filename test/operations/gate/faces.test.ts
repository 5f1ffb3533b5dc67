import { expect, test } from "vitest";
import { ConflictError } from "../../../src/index.js";
import { open } from "../../library/support.js";
import { connect } from "../../mcp/support.js";
import { serve } from "../../server/support.js";
import type { Project } from "../../support/project.js";
import { gatedRepo, gatedTeam, runFiles } from "./setting.js";

const messages = [{ role: "user", content: "Rank {{ ticket }}" }];
const REFUSAL = "takes a version only if its evals pass";
const CONFLICT = { status: 409, text: expect.stringContaining(REFUSAL) };

const stateOf = (repo: Project) => [repo.refs(), repo.git("status", "--porcelain")];

test("the library is held to the gate", async () => {
  const { repo } = await gatedRepo();
  await repo.ok("tag", "assign", "staging", "triage@1.0.1");
  const { prompts, versionOf } = await open(repo);
  const before = stateOf(repo);
  for (const write of [
    () => prompts.tags.assign("production", "triage@1.0.1"),
    () => prompts.tags.promote("staging", "production"),
    () => prompts.update("triage", { messages, commitMessage: "Rank", tags: ["production"] }),
    () => prompts.update("triage", { tags: ["production"] }),
    () => prompts.restore("triage@1.0.1", { tags: ["production"] }),
  ]) {
    const error = await write().catch((thrown) => thrown);
    expect(error, String(write)).toBeInstanceOf(ConflictError);
    expect(error.gate).toMatchObject([{ tag: "production", name: "triage", cause: "no-run" }]);
  }
  expect(stateOf(repo)).toEqual(before);

  await prompts.update("triage", {
    messages,
    commitMessage: "Rank",
    tags: ["production"],
    skipEvals: "Outage",
  });
  expect(await versionOf("triage:production")).toBe("1.0.3");
  await prompts.tags.delete("production");
  await expect(prompts.tags.rename("staging", "production")).rejects.toThrow(REFUSAL);
});

test("the HTTP API and the vendors' routes are held to the gate", async () => {
  const { repo } = await gatedRepo();
  await repo.ok("tag", "assign", "staging", "triage@1.0.1");
  const { id } = await repo.json("get", "triage@1.0.1");
  const server = await serve(repo);
  const text = repo.read("prompts/triage.prompt.yaml").replace("Sort", "Rank");
  const before = stateOf(repo);
  for (const [line, body] of [
    ["POST /api/v1/tags/production/assign", { refs: ["triage@1.0.1"] }],
    ["POST /api/v1/tags/staging/promote", { to: "production" }],
    ["PATCH /api/v1/prompts/triage", { text, message: "Rank", tags: ["production"] }],
    ["PUT /api/prompts/triage", { messages, tags: ["production"] }],
    ["PUT /api/prompts/triage/tags/production", { versionId: id }],
    [
      "POST /v1/prompt-2025/update",
      { promptId: "triage", promptBody: { messages }, environment: "production" },
    ],
    [
      "POST /v1/prompt-2025/update/environment",
      { promptId: "triage", promptVersionId: id, environment: "production" },
    ],
    ["POST /api/public/v2/prompts", { name: "triage", prompt: messages, labels: ["production"] }],
    ["PATCH /api/public/v2/prompts/triage/versions/2", { newLabels: ["production"] }],
  ] as const)
    expect(await server.call(line, { body }), line).toMatchObject(CONFLICT);
  expect(stateOf(repo)).toEqual(before);

  const { body } = await server.call("POST /api/v1/tags/staging/promote", { body: { to: "production" } });
  expect(body.error.gate[0].missing).toMatchObject({ reference: "triage@1.0.1", against: "triage@1.0.0" });
  await server.ok("POST /api/v1/tags/staging/promote", { to: "production", skipEvals: "Outage" });
  expect((await server.ok("GET /api/v1/tags/production/log"))[0]).toMatchObject({ skippedEvals: "Outage" });

  await server.ok("DELETE /api/v1/tags/production");
  for (const line of ["PATCH /api/v1/tags/staging", "PUT /api/prompts/tags/staging"])
    expect(await server.call(line, { body: { name: "production" } }), line).toMatchObject(CONFLICT);
});

test("a server that keeps running sees a run and a gate that are published after its start", async () => {
  const { writer, editor, clone } = await gatedTeam({ config: "{}\n" });
  const server = await serve(editor, "--push");
  const assign = () =>
    server.call("POST /api/v1/tags/production/assign", { body: { refs: ["triage@1.0.2"] } });
  await server.ok("POST /api/v1/tags/staging/assign", { refs: ["triage@1.0.2"] });
  writer.write("prompts.config.yaml", "gatedTags: [production]\n");
  writer.commitAll("Gate production");
  writer.git("push");
  expect(await assign()).toMatchObject(CONFLICT);

  await writer.ok("eval", "triage@1.0.2");
  await writer.ok("push");
  expect(await assign()).toMatchObject({ status: 200 });
  expect(await clone("Reader").resolve("triage:production")).toBe("1.0.2");
});

test("an open library sees a run that is published after a refusal", async () => {
  const { writer, editor } = await gatedTeam();
  const { prompts } = await open(editor);
  await expect(prompts.tags.assign("production", "triage@1.0.2")).rejects.toThrow(REFUSAL);
  await writer.ok("eval", "triage@1.0.2");
  await writer.ok("push");
  expect(await prompts.tags.assign("production", "triage@1.0.2")).toMatchObject([{ moved: true }]);
});

test("an agent is held to the gate, and can supply the run", async () => {
  const { repo } = await gatedRepo();
  const { call, refusal } = await connect(repo);
  const move = { idOrHandle: "triage", tag: "production" };
  expect(await refusal("assign_prompt_tag", { ...move, versionId: "1.0.2" })).toContain(REFUSAL);
  expect(
    await refusal("update_prompt", {
      idOrHandle: "triage",
      messages,
      commitMessage: "Rank",
      tags: ["production"],
    }),
  ).toContain(REFUSAL);
  expect(await refusal("assign_prompt_tag", { ...move, versionId: "1.0.1", eval: true })).toContain("case 2");
  await call("assign_prompt_tag", { ...move, versionId: "1.0.2", eval: true });
  expect([await repo.resolve("triage:production"), runFiles(repo).length]).toEqual(["1.0.2", 3]);
});
