// What the gate and an eval suggest must work as it is written.

import { expect, test } from "vitest";
import { serve } from "../../server/support.js";
import type { Project } from "../../support/project.js";
import { okCases } from "../evals/setting.js";
import { gatedRepo, SUITE, suiteText } from "./setting.js";

async function nextAfter(repo: Project, reference: string, ...flags: string[]) {
  const { stdout, stderr } = await repo.prompts("eval", reference, "--against", "production", ...flags);
  return { next: /Next: prompts (.*)/.exec(stdout)?.[1]?.split(" "), stderr };
}

test("after a run that the gate does not count, the next command makes the one that it lacks", async () => {
  const { repo } = await gatedRepo();
  const assign = ["tag", "assign", "production", "triage@1.0.2"];
  expect((await nextAfter(repo, "triage@1.0.2", "--no-record")).next).toEqual([...assign, "--eval"]);

  repo.write(SUITE, suiteText({ testData: okCases(1) }));
  const { next, stderr } = await nextAfter(repo, "triage@1.0.2");
  expect(stderr).toContain(`the gate uses ${SUITE} as it is in commit`);
  await repo.ok(...next);
  expect(await repo.resolve("triage:production")).toBe("1.0.2");
});

test("a move that the gate would take needs no flag, and one that it would refuse is not suggested", async () => {
  const { repo } = await gatedRepo();
  expect(await nextAfter(repo, "triage@1.0.2")).toEqual({
    next: ["tag", "assign", "production", "triage@1.0.2"],
    stderr: "",
  });

  await nextAfter(repo, "triage@1.0.1");
  repo.write(SUITE, suiteText({ testData: okCases(1) }));
  expect(await nextAfter(repo, "triage@1.0.1")).toEqual({
    next: undefined,
    stderr: expect.stringContaining("triage 1.0.1 is worse than 1.0.0"),
  });

  await repo.save("reply", "Reply to {{ ticket }}");
  repo.write("prompts/reply.eval.yaml", suiteText());
  expect(await nextAfter(repo, "reply")).toEqual({
    next: undefined,
    stderr: expect.stringContaining("reply.eval.yaml is not committed"),
  });
});

test("a vendor's client is offered no option that it cannot send", async () => {
  const { repo } = await gatedRepo();
  const { id } = await repo.json("get", "triage@1.0.1");
  const server = await serve(repo);
  for (const [line, body] of [
    ["PUT /api/prompts/triage/tags/production", { versionId: id }],
    [
      "POST /v1/prompt-2025/update/environment",
      { promptId: "triage", promptVersionId: id, environment: "production" },
    ],
    ["PATCH /api/public/v2/prompts/triage/versions/2", { newLabels: ["production"] }],
  ] as const) {
    const { text } = await server.call(line, { body });
    expect(text).toContain("--skip-evals REASON on the command line");
    expect(text).not.toContain("skipEvals");
  }
  const own = await server.call("POST /api/v1/tags/production/assign", { body: { refs: ["triage@1.0.1"] } });
  expect(own.body.error.hint).toContain('"skipEvals": "REASON"');
});
