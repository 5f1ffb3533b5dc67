import { expect, test } from "vitest";
import { open, withHistory } from "../../library/support.js";
import { connect } from "../../mcp/support.js";
import { serve } from "../../server/support.js";

test("each face names its own option for crossing a major, and that option works", async () => {
  const repo = await withHistory();
  repo.write("prompts.config.yaml", "protectedTags: [production]\n");
  const { prompts } = await open(repo);
  const server = await serve(repo);
  const mcp = await connect(repo);
  const faces = {
    "--allow-breaking": async () =>
      JSON.parse((await repo.prompts("tag", "assign", "production", "triage@2", "--json")).stdout).error,
    "allowBreaking: true": () => prompts.tags.assign("production", "triage@2").catch((error) => error),
    '"allowBreaking": true': async () =>
      (await server.call("POST /api/v1/tags/production/assign", { body: { refs: ["triage@2"] } })).body.error,
  };
  for (const [option, refusal] of Object.entries(faces))
    expect((await refusal()).hint).toBe(`once its callers are ready, add ${option}`);
  const args = { idOrHandle: "triage", tag: "production", versionId: "2.0.0" };
  expect((await mcp.attempt("assign_prompt_tag", args)).text).toContain("add allowBreaking: true");
  await mcp.call("assign_prompt_tag", { ...args, allowBreaking: true });
});

test("off the release branch, the library is told of its option release", async () => {
  const repo = await withHistory();
  repo.write("prompts.config.yaml", "releaseBranch: main\n");
  repo.git("switch", "-c", "edit");
  const { prompts } = await open(repo);
  await expect(prompts.update("triage", { temperature: 1 })).rejects.toMatchObject({
    hint: expect.stringContaining("release: true"),
  });
});
