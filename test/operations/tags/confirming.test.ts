import { renameSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { open } from "../../library/support.js";
import { connect } from "../../mcp/support.js";
import { serve } from "../../server/support.js";
import { repoWithHistory } from "../../support/stories.js";
import { published, release, twoClones } from "./support.js";

const TAGS = "/api/v1/tags";

describe.each([[[]], [["--push"]]])("serve %j", (flags) => {
  test.each([
    ["staging/promote", { to: "production", names: ["g"] }, "staging"],
    ["staging/promote", { to: "production" }, "staging"],
    ["production/rollback", {}, "production"],
    ["production/assign", { refs: ["g@1.0.0"] }, "production"],
    ["production/unassign", { name: "g" }, "production"],
  ])("%s %j moves only as its dry run said", async (route, body, overtaken) => {
    const { remote, a, b } = await twoClones();
    await a.ok("tag", "assign", "staging", "g@1.0.0", "--push");
    const server = await serve(b, ...flags);
    const line = `POST ${TAGS}/${route}`;
    const stale = await server.ok(line, { ...body, dryRun: true });

    await release(a, "Needs {{ more }}.", overtaken);
    const before = published(remote);
    expect(await server.call(line, { body: { ...body, ifMoves: stale } })).toMatchObject({
      status: 409,
      body: { error: { code: "conflict", message: expect.stringContaining("2.0.0") } },
    });
    expect([published(remote), await b.resolve("g:production")]).toEqual([before, before]);

    const ifMoves = await server.ok(line, { ...body, dryRun: true });
    const moves = await server.ok(line, { ...body, ifMoves, message: "Checked" });
    expect(moves).toEqual([{ ...ifMoves[0], published: flags.length > 0 }]);
    expect(published(remote)).toBe(flags.length > 0 ? ifMoves[0].to?.version : before);
    expect((await server.ok(`GET ${TAGS}/production/log`))[0]).toMatchObject({ message: "Checked" });
    // A request that is sent twice moves once.
    expect(await server.call(line, { body: { ...body, ifMoves } })).toMatchObject({ status: 409 });
  });
});

test("a vendor's route fetches before it moves a tag", async () => {
  const { remote, a, b } = await twoClones();
  const server = await serve(b);
  await release(a, "Three.");
  const { id } = await b.json("resolve", "g@1.0.1");
  const removal = { promptId: "g", promptVersionId: id, environment: "production" };
  const refused = await server.call("POST /v1/prompt-2025/remove/environment", { body: removal });
  expect(refused.text).toContain(`in production, not ${id}`);

  await release(a, "Four.");
  await server.ok("PATCH /api/public/v2/prompts/g/versions/1", { newLabels: ["production"] });
  await b.ok("push");
  expect(published(remote)).toBe("1.0.0");
});

test("an answer warns where the server could not fetch", async () => {
  const { remote, b } = await twoClones();
  const server = await serve(b);
  renameSync(remote.dir, `${remote.dir}.away`);
  expect(await server.ok(`POST ${TAGS}/production/rollback`, {})).toMatchObject([
    { published: false, warnings: [expect.stringContaining("could not fetch")] },
  ]);
  expect(await server.ok(`DELETE ${TAGS}/production`)).toMatchObject({ published: false });
});

test("tags and logs come in pages when asked, which a new move does not shift", async () => {
  const repo = await repoWithHistory();
  await repo.save("reply", "Reply.");
  await repo.ok("tag", "assign", "canary", "triage@1.0.0", "reply");
  await repo.ok("tag", "assign", "canary", "triage@1.0.1");
  const server = await serve(repo);
  const pages = async (path: string, limit: number, between?: () => Promise<unknown>) => {
    const all = [];
    for (let cursor = ""; cursor !== null; await between?.()) {
      const page = await server.ok(`GET ${path}?limit=${limit}${cursor && `&cursor=${cursor}`}`);
      all.push(page.items);
      cursor = page.nextCursor;
    }
    return all;
  };

  const tags = await server.ok(`GET ${TAGS}`);
  expect(await pages(TAGS, 2)).toEqual([tags.slice(0, 2), tags.slice(2)]);
  expect(await pages(TAGS, 3)).toEqual([tags]);
  const log = await server.ok(`GET ${TAGS}/canary/log`);
  expect(log).toHaveLength(3);
  const move = () => repo.ok("tag", "assign", "canary", "triage@1.1.0");
  expect(await pages(`${TAGS}/canary/log`, 1, move)).toEqual(log.map((entry) => [entry]));
  expect(await server.call(`GET ${TAGS}/canary/log?cursor=lost`)).toMatchObject({ status: 400 });
});

test("the library fetches first, confirms a dry run, and publishes when told to", async () => {
  const { remote, a, b } = await twoClones();
  const { prompts, warnings } = await open(b);
  await release(a, "Three.");
  await expect(prompts.tags.rollback("production")).rejects.toMatchObject({
    code: "conflict",
    moves: [{ from: { version: "1.0.2" }, to: { version: "1.0.1" } }],
  });

  const stale = await prompts.tags.rollback("production", { dryRun: true });
  await release(a, "Four.");
  for (const [ifMoves, code] of [
    [stale, "conflict"],
    [[], "conflict"],
    [stale[0], "usage"],
    [null, "usage"],
  ])
    await expect(prompts.tags.rollback("production", { ifMoves })).rejects.toMatchObject({ code });

  for (const slip of [{ push: "false" }, { dryRun: 0 }, { message: 1 }])
    await expect(prompts.tags.rollback("production", slip)).rejects.toMatchObject({ code: "usage" });

  const ifMoves = await prompts.tags.rollback("production", { dryRun: true });
  expect(await prompts.tags.rollback("production", { ifMoves, push: true })).toMatchObject([
    { published: true },
  ]);
  expect([published(remote), warnings]).toEqual(["1.0.2", []]);

  expect(await prompts.tags.unassign("production", "g")).toMatchObject([{ to: null, published: false }]);
  expect(warnings).toMatchObject([{ message: expect.stringContaining("not published yet") }]);
  await prompts.create("k", { prompt: "Hi.", tags: ["staging"], push: true });
  expect(published(remote, "staging")).toBe("1.0.0");
});

test("MCP confirms a dry run, and says of each write that it is not published", async () => {
  const { a, b } = await twoClones();
  const { call, refusal } = await connect(b);
  const move = { idOrHandle: "g", tag: "staging", versionId: "production" };
  const dryRun = await call("assign_prompt_tag", { ...move, dryRun: true });
  expect(dryRun.text).toContain("nothing has moved");
  await release(a, "Three.");
  expect(await refusal("assign_prompt_tag", { ...move, ifMoves: dryRun.data.moves })).toContain(
    "would go to 1.0.2",
  );

  const { text } = await call("assign_prompt_tag", { ...move, dryRun: true });
  const ifMoves = JSON.parse(text.slice(text.indexOf("ifMoves: ") + "ifMoves: ".length));
  expect((await call("assign_prompt_tag", { ...move, ifMoves })).text).toMatch(
    /→ 1\.0\.2\nnote: not published yet/,
  );
  expect((await call("create_prompt", { handle: "k", prompt: "Hi." })).text).toContain("not published yet");
});
