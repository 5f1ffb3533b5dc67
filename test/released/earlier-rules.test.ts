import { expect, test } from "vitest";
import { openPrompts } from "../../src/index.js";
import { repoWithOlderScan, storeAs } from "../support/earlier-release.js";
import { newRepo } from "../support/project.js";

const paths = (changes: { path: string }[]) => changes.map(({ path }) => path);

test("a version that older rules read differently is served as stored, and compared by its file", async () => {
  const repo = await repoWithOlderScan();
  expect((await repo.json("get", "triage")).prompt.inputs).toEqual([{ identifier: "ticket", type: "dict" }]);
  expect(await repo.json("diff", "triage")).toMatchObject({ bump: "none", changes: [] });

  await repo.save("triage", "Sort {{ ticket }} slowly.");
  expect(await repo.resolve("triage")).toBe("1.0.1");
  const diff = await repo.json("diff", "triage", "1.0.0", "1.0.1");
  expect([diff.bump, paths(diff.changes)]).toEqual(["patch", ["messages[0].content"]]);
  const prompts = await openPrompts(repo.dir);
  expect(await prompts.diff("triage", "1.0.0", "1.0.1")).toEqual(diff);
  prompts.close();
  expect(await repo.json("doctor")).toMatchObject({ ok: true, findings: [] });
});

test("a tag move across a major names only what today's rules find", async () => {
  const repo = await repoWithOlderScan();
  await repo.ok("tag", "assign", "staging", "triage");
  await repo.save("triage", "Sort {{ ticket }} for {{ product }}.");
  const [move] = await repo.json("tag", "assign", "staging", "triage");
  expect(paths(move.breaking)).toEqual(["inputs.product"]);
});

test("a saved file that today's rules refuse is compared by its JSON", async () => {
  const repo = newRepo();
  await repo.save("triage", "Sort {{ ticket }}.", "temperature: 1.5");
  const hotter = (text: string) => text.replace("1.5", "2.5");
  storeAs(repo, "1.0.0", { yaml: hotter, json: hotter });
  expect(await repo.json("diff", "triage")).toMatchObject({ bump: "none", changes: [] });

  repo.writePrompt("triage", "Sort {{ ticket }} well.", "temperature: 2.5");
  expect(await repo.prompts("diff", "triage")).toMatchObject({
    stderr: expect.stringContaining("from 0 to 2"),
  });

  await repo.save("triage", "Sort {{ ticket }}.", "temperature: 2");
  expect(await repo.resolve("triage")).toBe("1.1.0");
  const diff = await repo.json("diff", "triage", "1.0.0", "1.1.0");
  expect([diff.bump, paths(diff.changes)]).toEqual(["minor", ["modelParameters.temperature"]]);
  expect(await repo.json("doctor")).toMatchObject({ ok: true, findings: [] });
});

test("an earlier release's patch that is a major today is a note, and stops no protected tag", async () => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", "protectedTags: [production]\n");
  await repo.save("triage", "Sort {{ ticket }}.");
  await repo.ok("tag", "assign", "production", "triage");
  await repo.save("triage", "Sort {{ ticket }} well.");
  storeAs(repo, "1.0.1", { yaml: (text) => text.replace("well", "for {{ product }}") });

  expect(await repo.prompts("doctor")).toMatchObject({
    exit: 0,
    stdout: expect.stringMatching(
      /note: triage 1.0.0 and 1.0.1 share a major, but differ in inputs.product\n.*took that for a patch.*\n\nFound no fault, and 1 note.\n$/,
    ),
  });
  expect(await repo.json("tag", "assign", "production", "triage")).toMatchObject([
    { moved: true, breaking: [] },
  ]);
  await repo.save("triage", "Rank {{ ticket }} for {{ product }}.");
  expect(await repo.resolve("triage")).toBe("1.0.2");
});

test.each([
  ["{{ docs | map: 'title' | join }}", { type: "list" }, [{ title: "a" }, {}], "a "],
  ["{{ docs[0].title }}", { type: "list" }, [{}], ""],
  ["{{ docs | reverse }}", { type: "str" }, "a", '["a"]'],
  ["{{ docs.first.title }}", { type: "dict", fields: ["first.title"] }, { first: { title: "a" } }, "a"],
  ["{{ docs }}", { type: "str", optional: true }, undefined, ""],
])("edits within a major take the values that older rules took for %s", async (code, input, docs, filled) => {
  const repo = newRepo();
  await repo.save("triage", `Sort ${code}.`);
  const inputs = [{ identifier: "docs", ...input }];
  storeAs(repo, "1.0.0", { json: (text) => JSON.stringify({ ...JSON.parse(text), inputs }) });
  const rendered = async (reference: string) => {
    const prompts = await openPrompts(repo.dir);
    const prompt = await prompts.get(reference).finally(() => prompts.close());
    return [prompt.version, prompt.compile({ docs, more: "" }).messages[0].content];
  };

  await repo.save("triage", `Rank ${code}.`);
  await repo.save("triage", `List ${code}.`);
  expect(await rendered("triage@1")).toEqual(["1.0.2", `List ${filled}.`]);
  expect(await repo.json("diff", "triage")).toMatchObject({ bump: "none", changes: [] });
  expect(await repo.json("doctor")).toMatchObject({ ok: true, findings: [] });

  await repo.save("triage", `List ${code}{{ more }}.`);
  await expect(rendered("triage@2")).rejects.toMatchObject({ code: "invalid" });
});

test("a patch leaves the generated types as older rules had them", async () => {
  const repo = newRepo();
  const code = "{{ docs | where: 'public' | size }}";
  await repo.save("triage", `Sort ${code}.`);
  const inputs = [{ identifier: "docs", type: "list" }];
  storeAs(repo, "1.0.0", { json: (text) => JSON.stringify({ ...JSON.parse(text), inputs }) });
  await repo.ok("types");
  await repo.save("triage", `Rank ${code}.`);
  expect(await repo.prompts("types", "--check")).toMatchObject({ exit: 0 });
});
