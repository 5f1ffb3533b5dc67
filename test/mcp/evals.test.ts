import { expect, test } from "vitest";
import { GOOD, sorter, triage, WORDY, writeSuite } from "../cli/evals/support.js";
import { connect, user } from "./support.js";

test("an agent edits, evaluates and compares", async () => {
  const { repo } = await triage();
  const { call } = await connect(repo);
  await call("update_prompt", { idOrHandle: "triage", messages: [user(WORDY)], commitMessage: "Explain" });

  const { text, data } = await call("evaluate_prompts", { references: ["triage"], against: "production" });
  expect(text).toMatch(/^Worse: triage 1.0.1 breaks 2 cases that 1.0.0 passes\./);
  expect(text).toContain('- 1.0.0 passed: "billing"\n- 1.0.1 failed: "the billing queue"');
  expect(data).toMatchObject({ ok: false, results: [{ against: { broke: ["case 2", "case 4"] } }] });

  expect((await call("run_prompt", { idOrHandle: "triage:production", case: 2 })).data.text).toBe("billing");
  expect((await call("list_eval_results", { idOrHandle: "triage" })).text).toContain(
    "3 of 5 passed; against 1.0.0: worse",
  );
});

test("an eval tells of its progress, holds up no other call, and stops when it is cancelled", async () => {
  const { repo, model } = await triage();
  const { client, call } = await connect(repo);
  model.script = ({ number }) => (number <= 2 ? "billing" : { fault: "hang" });
  const cancel = new AbortController();
  const told: unknown[] = [];
  const asked = client.callTool(
    { name: "platform_evaluate_prompts", arguments: { concurrency: 1 } },
    undefined,
    {
      signal: cancel.signal,
      onprogress: ({ message }) => told.push(message),
    },
  );
  await expect.poll(() => model.requests.length, { timeout: 60_000 }).toBe(3);
  await call("list_prompts");
  expect(told).toContain("2 of 5 cases: 2 passed, 0 failed");

  cancel.abort();
  await expect(asked).rejects.toThrow();
  model.script = sorter;
  expect((await call("evaluate_prompts")).data).toMatchObject({ ok: true, calls: 3, cached: 2 });
});

test("the evals of a tag move stop when it is cancelled, and the tag stays", async () => {
  const { repo, model } = await triage();
  await repo.save("triage", `Please. ${GOOD}`);
  const { client, call } = await connect(repo);
  model.script = { fault: "hang" };
  const cancel = new AbortController();
  const move = { idOrHandle: "triage", tag: "production", versionId: "1.0.1", eval: true };
  const asked = client.callTool({ name: "platform_assign_prompt_tag", arguments: move }, undefined, {
    signal: cancel.signal,
  });
  await expect.poll(() => model.requests.length, { timeout: 60_000 }).toBeGreaterThan(0);
  cancel.abort();
  await expect(asked).rejects.toThrow();
  await call("list_prompts");
  expect(await repo.resolve("triage:production")).toBe("1.0.0");
});

test("it runs no command, and a read-only server calls no model", async () => {
  const { repo } = await triage({ cases: 1 });
  writeSuite(repo, 1, { evaluators: [{ command: ["touch", "ran"] }] });
  const { call } = await connect(repo);
  expect((await call("evaluate_prompts")).data).toMatchObject({ ok: false, results: [{ errors: 1 }] });
  expect(repo.has("prompts/ran")).toBe(false);

  const { tools } = await (await connect(repo, "--read-only")).client.listTools();
  expect(tools.map(({ name }) => name).filter((name) => /run|eval/.test(name))).toEqual([
    "platform_list_eval_results",
  ]);
});
