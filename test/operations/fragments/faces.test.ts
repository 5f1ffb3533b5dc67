import { expect, test } from "vitest";
import { connect } from "../../mcp/support.js";
import { serve } from "../../server/support.js";
import { labels, textOf, withUsers, writeFragment } from "./support.js";

const TONE_URL = "/api/v1/fragments/shared%2Ftone";
const BUMPS = [
  { name: "a", version: "1.0.0", next: "2.0.0", bump: "major" },
  { name: "b", version: "1.0.0", next: "1.0.1", bump: "patch" },
];

test("the server lists fragments, previews an edit with each user's bump, and then makes it", async () => {
  const repo = await withUsers();
  const { ok, call } = await serve(repo);
  const unchanged = BUMPS.map(({ name }) => ({ name, next: null }));
  expect(await ok("GET /api/v1/fragments")).toMatchObject([
    { name: "shared/tone", state: "committed", users: unchanged },
  ]);
  const { text: ifText } = await ok(`GET ${TONE_URL}`);
  const edit = { text: "Be kind to {{ name }}.", ifText };

  const before = repo.refs();
  expect(await ok(`PUT ${TONE_URL}`, { ...edit, dryRun: true })).toMatchObject({
    users: BUMPS,
    commit: null,
  });
  expect([repo.refs(), repo.git("status", "--porcelain")]).toEqual([before, ""]);
  const written = await ok(`PUT ${TONE_URL}`, { ...edit, tags: ["staging"] });
  expect([labels(written), written.users]).toMatchObject([["a 2.0.0", "b 1.0.1"], BUMPS]);
  expect(await textOf(repo, "b:staging")).toBe("Answer {{ name }}. Be kind to {{ name }}.");
  expect((await call(`PUT ${TONE_URL}`, { body: edit })).status).toBe(409);
});

test("a write that any user cannot take, or that would save someone's edit, leaves all as it was", async () => {
  const repo = await withUsers();
  const { call } = await serve(repo);
  const before = repo.refs();
  const refusal = async (line: string, body?: object) => (await call(line, { body })).body.error;
  expect((await refusal(`PUT ${TONE_URL}`, { text: "\n{% if %}" })).problems[0]).toMatchObject({
    file: "prompts/shared/tone.fragment.md",
    line: 2,
    includedFrom: ["prompts/a.prompt.yaml:4"],
  });
  expect(await refusal(`DELETE ${TONE_URL}`)).toMatchObject({
    code: "conflict",
    message: "the fragment shared/tone is used by a and b",
  });
  expect((await refusal("PUT /api/v1/fragments/..%2Fout", { text: "x" })).code).toBe("usage");
  expect((await refusal("PUT /api/v1/fragments/Shared%2FTone", { text: "x" })).message).toContain(
    "letter case",
  );
  expect(repo.git("status", "--porcelain")).toBe("");

  repo.write("prompts/b.prompt.yaml", `${repo.read("prompts/b.prompt.yaml")}description: Mine\n`);
  expect((await refusal(`PUT ${TONE_URL}`, { text: "New." })).message).toBe(
    "prompts/b.prompt.yaml has edits that are not saved",
  );
  expect([repo.refs(), repo.read("prompts/shared/tone.fragment.md")]).toEqual([before, "Be kind.\n"]);
  writeFragment(repo, "shared/tone", "Mine.");
  expect((await refusal(`PUT ${TONE_URL}`, { text: "New." })).message).toContain(
    "tone.fragment.md has edits",
  );
});

test("the server creates a fragment, and deletes one that no prompt uses", async () => {
  const repo = await withUsers();
  const { ok, call } = await serve(repo);
  expect(await ok("PUT /api/v1/fragments/legal", { text: "No advice.", ifText: null })).toMatchObject({
    users: [],
    fragments: ["legal"],
  });
  expect(repo.git("show", "HEAD:prompts/legal.fragment.md")).toBe("No advice.");
  await ok("DELETE /api/v1/fragments/legal");
  expect([(await call("GET /api/v1/fragments/legal")).status, repo.git("status", "--porcelain")]).toEqual([
    404,
    "",
  ]);
});

test("a fragment can be deleted once no file includes it, even if a version does", async () => {
  const repo = await withUsers();
  for (const name of ["a", "b"]) {
    const path = `prompts/${name}.prompt.yaml`;
    repo.write(path, repo.read(path).replace(/{% include .*? %}/, "Be kind."));
  }
  repo.git("commit", "-am", "Write the tone out");
  await (await serve(repo)).ok(`DELETE ${TONE_URL}`);
  expect(repo.git("ls-files", "prompts/shared")).toBe("");
});

test("an agent learns where a text comes from, and edits it there", async () => {
  const repo = await withUsers();
  const { call } = await connect(repo);
  expect((await call("get_prompt", { idOrHandle: "a" })).text).toContain(
    'comes from {% include "shared/tone" %}',
  );
  expect((await call("list_fragments")).text).toContain("shared/tone: used by a and b");
  expect((await call("get_fragment", { name: "shared/tone" })).data.text).toBe("Be kind.\n");

  const edit = { name: "shared/tone", text: "Be kind to {{ name }}." };
  expect((await call("preview_fragment_update", edit)).data).toMatchObject({ users: BUMPS, saved: false });
  expect(await repo.resolve("a")).toBe("1.0.0");
  expect((await call("update_fragment", edit)).text).toContain("a 1.0.0 → 2.0.0");
  expect(await repo.resolve("a")).toBe("2.0.0");
});
