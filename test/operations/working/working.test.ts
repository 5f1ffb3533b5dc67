import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { open, withHistory } from "../../library/support.js";
import { serve } from "../../server/support.js";
import { cloneOf, newRemote, newRepo } from "../../support/project.js";

/** triage has 1.0.0 under production and then 1.0.1, and a side branch is checked out. */
async function onBranch(repo = newRepo()) {
  repo.write("prompts.config.yaml", "releaseBranch: main\n# Shared\n");
  repo.commitAll("Configure");
  await repo.save("triage", "Sort {{ ticket }}.");
  await repo.ok("tag", "assign", "production", "triage");
  await repo.save("triage", "Please sort {{ ticket }}.");
  repo.git("switch", "-c", "edit");
  return repo;
}

const openWorking = (repo) => open(repo, { dir: repo.dir, working: true });
const PATCH = "Kindly sort {{ ticket }}.";
const MAJOR = "Sort {{ ticket }} for {{ product }}.";

/** A star marks a working version. */
test.each([
  [
    PATCH,
    {
      "": "1.0.2*",
      "@1.X.X": "1.0.2*",
      ":production": "1.0.2*",
      ":staging": "1.0.2*",
      "@1.0.1": "1.0.1",
      ":1": "1.0.0",
    },
  ],
  [
    MAJOR,
    { "": "2.0.0*", "@1.X.X": "1.0.1", "@2.0.0": "2.0.0*", ":production": "1.0.0", ":staging": "2.0.0*" },
  ],
  ["Please sort {{ ticket }}.", { "": "1.0.1", ":production": "1.0.1", "@1.0.0": "1.0.0" }],
])("with the file at %j, the library and the CLI agree on each reference", async (text, expected) => {
  const repo = await onBranch();
  repo.writePrompt("triage", text);
  const before = [repo.refs(), repo.git("status", "--porcelain"), repo.git("count-objects")];
  const { prompts } = await openWorking(repo);
  for (const [selector, version] of Object.entries(expected)) {
    const reference = `triage${selector}`;
    for (const read of [await prompts.get(reference), await repo.json("resolve", reference, "--working")])
      expect(read.version + (read.isWorking ? "*" : ""), reference).toBe(version);
  }
  expect([repo.refs(), repo.git("status", "--porcelain"), repo.git("count-objects")]).toEqual(before);
});

test("a pull request's prompts are read, rendered and typed just as the merge will save them", async () => {
  const repo = await onBranch();
  repo.writePrompt("triage", MAJOR);
  repo.writePrompt("greeter", "Greet {{ name }}.");
  await repo.ok("types", "--working");
  repo.commitAll("Edit");
  expect(await repo.ok("get", "greeter", "--working")).toBe(repo.read("prompts/greeter.prompt.yaml"));
  expect(await repo.ok("render", "greeter:production", "--working", "--var", "name=Ada", "--text")).toBe(
    "Greet Ada.\n",
  );
  const { prompts } = await openWorking(repo);
  const essence = ({ name, version, number, id, promptId, digest }) => ({
    name,
    version,
    number,
    id,
    promptId,
    digest,
  });
  const foreseen = await prompts.list();
  expect(foreseen.map(({ isWorking }) => isWorking)).toEqual([true, true]);
  expect((await prompts.versions("triage")).map(({ version }) => version)).toEqual([
    "2.0.0",
    "1.0.1",
    "1.0.0",
  ]);

  repo.git("switch", "main");
  repo.git("merge", "edit");
  const { saved } = await repo.json("save");
  expect(saved.map(essence)).toEqual(foreseen.map(essence));
  await repo.ok("types", "--check");
  expect(await prompts.get("greeter")).toMatchObject({ version: "1.0.0", isWorking: false });
});

test("each edit shows in the next get, and without one the prompt is the same object", async () => {
  const repo = await onBranch();
  const { prompts } = await openWorking(repo);
  for (const digit of "12345") {
    repo.writePrompt("triage", `${digit} {{ ticket }}`);
    expect((await prompts.get("triage:production")).compile({ ticket: "a" }).messages[0].content).toBe(
      `${digit} a`,
    );
  }
  expect(await prompts.get("triage:production")).toBe(await prompts.get("triage:production"));
  rmSync(join(repo.dir, "prompts/triage.prompt.yaml"));
  expect(await prompts.get("triage:production")).toMatchObject({ version: "1.0.0", isWorking: false });
});

test("an invalid file fails the reads that would see it, and no others", async () => {
  const repo = await onBranch();
  repo.writePrompt("triage", "Sort {% if ticket %}");
  repo.writePrompt("broken", "{% endif %}");
  repo.writePrompt("greeter", "Greet.");
  const { prompts, versionOf } = await openWorking(repo);
  for (const reference of ["triage", "triage@1", "triage@2", "triage:production", "broken"])
    await expect(prompts.get(reference), reference).rejects.toMatchObject({ code: "invalid" });
  await expect(prompts.list()).rejects.toMatchObject({ code: "invalid" });
  expect([await versionOf("triage@1.0.1"), await versionOf("greeter")]).toEqual(["1.0.1", "1.0.0"]);
  expect(await repo.prompts("types", "--working")).toMatchObject({ exit: 4 });
  await repo.ok("types", "greeter", "--working");
});

test("the file takes both sides of a split, and a tag that does not exist is still an error", async () => {
  const repo = await onBranch();
  await repo.ok("tag", "assign", "production", "triage@1.0.1", "--weight", "100");
  repo.writePrompt("triage", PATCH);
  const { prompts, versionOf } = await openWorking(repo);
  expect(await versionOf("triage:production", { key: "ada" })).toBe("1.0.2");
  await expect(prompts.get("triage:prodution")).rejects.toThrow("there is no tag prodution");
  expect(await repo.resolve("staging", "--working")).toBe("1.0.2");
});

test("a split in another major keeps its sides", async () => {
  const repo = await onBranch();
  await repo.ok("tag", "assign", "production", "triage@1.0.1", "--weight", "100");
  repo.writePrompt("triage", MAJOR);
  const { versionOf } = await openWorking(repo);
  expect(await versionOf("triage:production", { key: "ada" })).toBe("1.0.1");
  expect(await repo.resolve("triage:production", "--working", "--key", "ada")).toBe("1.0.1");
});

test("a rename and a deletion on the branch count as done", async () => {
  const repo = await onBranch();
  repo.git("switch", "main");
  await repo.save("greeter", "Greet.");
  repo.git("switch", "-C", "edit");
  await repo.ok("mv", "triage", "sorter");
  await repo.ok("delete", "greeter", "--yes");
  repo.writePrompt("sorter", PATCH);
  const { prompts } = await openWorking(repo);
  for (const reference of ["sorter:production", "triage@1"])
    expect(await prompts.get(reference)).toMatchObject({ name: "sorter", version: "1.0.2" });
  await expect(prompts.get("greeter")).rejects.toThrow("greeter was deleted");
});

test("a branch that lacks a colleague's version gets theirs, its own edit with a warning, or a conflict", async () => {
  const repo = await onBranch();
  repo.write("app.js", "");
  repo.commitAll("Code");
  repo.git("switch", "main");
  await repo.save("triage", "Sort {{ ticket }}, quickly.");
  repo.git("switch", "edit");
  const { prompts, warnings } = await openWorking(repo);
  expect(await prompts.get("triage")).toMatchObject({ version: "1.0.2", isWorking: false });

  repo.writePrompt("triage", PATCH);
  expect(await prompts.get("triage")).toMatchObject({ version: "1.0.3", isWorking: true });
  expect(warnings.at(-1).message).toContain("lacks the change of 1.0.2");
  repo.writePrompt("triage", MAJOR);
  await expect(prompts.get("triage@1")).rejects.toMatchObject({ code: "conflict" });
});

test.each([false, true])(
  "a shallow clone in CI with no identity reads its branch; offline: %s",
  async (offline) => {
    const remote = newRemote();
    const author = await onBranch(cloneOf(remote));
    author.writePrompt("triage", MAJOR);
    author.commitAll("Edit");
    await author.ok("push");
    author.git("push", "origin", "main", "edit");
    const ci = cloneOf(remote, { flags: ["--depth=1", "--branch=edit"] });
    rmSync(join(ci.env.HOME, ".gitconfig"));
    await ci.ok("list");
    const { prompts } = await open(ci, { dir: ci.dir, working: true, offline });
    expect(await prompts.get("triage@2")).toMatchObject({ version: "2.0.0", isWorking: true });
  },
);

test("PROMPTS_WORKING turns it on for a local repo only, and an option or flag outranks it", async () => {
  const repo = (await withHistory()).with({ PROMPTS_WORKING: "1" });
  repo.writePrompt("triage", `${MAJOR} Thanks.`);
  const { url } = await serve(repo);
  const latestAt = async (options) => (await open(repo, options)).versionOf("triage");
  expect(await latestAt({ dir: repo.dir })).toBe("2.0.1");
  expect(await latestAt({ dir: repo.dir, working: false })).toBe("2.0.0");
  expect(await latestAt({ url })).toBe("2.0.0");
  await expect(latestAt({ url, working: true })).rejects.toThrow("working is not an option beside url");

  expect(await repo.resolve("triage")).toBe("2.0.1");
  expect(await repo.ok("export", "triage", "--to", "github")).not.toContain("Thanks");
  expect(await repo.resolve("triage:production", "--at", "2999-01-01")).toBe("1.0.0");
  expect(await repo.prompts("get", "triage:production", "--at", "2999-01-01", "--working")).toMatchObject({
    exit: 2,
  });
});
