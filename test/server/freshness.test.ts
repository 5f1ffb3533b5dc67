import fc from "fast-check";
import { expect, test } from "vitest";
import { newRepo } from "../support/project.js";
import { serve } from "./support.js";

test("a slip in the config leaves the last good settings in use, and shows in the health", async () => {
  const project = newRepo();
  project.write("prompts.config.yaml", "workspace: acme\n");
  await project.save("triage", "One");
  const server = await serve(project);

  project.write("prompts.config.yaml", "workspace: [acme\n");
  expect(await server.ok("GET /healthz")).toMatchObject({
    status: "stale",
    reason: expect.stringContaining("not valid"),
  });
  expect(await server.ok("GET /api/v1/prompts/acme%2Ftriage")).toMatchObject({ version: "1.0.0" });
  expect(
    await server.call("PATCH /api/v1/prompts/triage", { body: { fields: { model: "a" } } }),
  ).toMatchObject({
    status: 422,
    text: expect.stringContaining("prompts.config.yaml"),
  });
  expect(server.output.stderr.match(/last good settings/g)).toHaveLength(1);

  project.write("prompts.config.yaml", "workspace: shop\n");
  expect(await server.ok("GET /healthz")).toEqual({ status: "ok", mode: "clone" });
  expect(await server.ok("GET /api/v1/prompts/shop%2Ftriage")).toMatchObject({ version: "1.0.0" });
});

test("after any write, a kept answer is the one that a first read gives", async () => {
  const project = newRepo();
  for (const name of ["a", "b"]) await project.save(name, "One");
  const server = await serve(project, "--quiet");
  const name = fc.constantFrom("a", "b", "c");
  const tag = fc.constantFrom("production", "staging");
  const writes = fc.oneof(
    fc.tuple(name, fc.nat()).map(([n, k]) => [`PATCH /api/v1/prompts/${n}`, { fields: { model: `m${k}` } }]),
    name.map((n) => ["POST /api/v1/prompts", { name: n, fields: { prompt: "New" } }]),
    fc.tuple(name, name).map(([n, to]) => [`POST /api/v1/prompts/${n}/rename`, { to }]),
    name.map((n) => [`DELETE /api/v1/prompts/${n}`, undefined]),
    fc.tuple(name, tag).map(([n, t]) => [`POST /api/v1/tags/${t}/assign`, { refs: [n] }]),
    fc.tuple(name, tag).map(([n, t]) => [`POST /api/v1/tags/${t}/unassign`, { name: n }]),
  ) as fc.Arbitrary<[string, unknown]>;
  const paths = ["a", "b", "c"].flatMap((n) => [n, `${n}:production`, `${n}@1.0.0`]);

  const succeeded = new Set<string>();
  for (const [step, [line, body]] of fc.sample(writes, { seed: 4, numRuns: 100 }).entries()) {
    if ((await server.call(line, { body })).status < 300)
      succeeded.add(line.replace(/\/([abc]|staging|production)\b/, ""));
    for (const path of paths) {
      const kept = await server.call(`GET /api/v1/prompts/${path}`);
      const first = await server.call(`GET /api/v1/prompts/${path}?${"&".repeat(step + 1)}`);
      expect(kept.text, `${path} after ${line}`).toBe(first.text);
    }
  }
  expect(succeeded.size).toBe(6);
});
