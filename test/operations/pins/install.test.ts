import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cloneOf, newRemote, newRepo } from "../../support/project.js";
import { filesAround, indexOf, lockOf, pinnedRepo, sha256 } from "./support.js";

test("add pins a range, locks its highest match and installs JSON whose hash is the digest", async () => {
  const repo = newRepo();
  await repo.save("support/triage", "Sort {{ ticket }}.");
  await repo.save("support/triage", "Sort {{ ticket }} well.");
  await repo.save("support/triage", "Sort {{ mail }}.");

  expect(await repo.with({}, "prompts").ok("add", "support/triage@1.X.X")).toBe(
    "Locked support/triage@1.X.X to 1.0.1\nInstalled 1 version in .prompts/\n",
  );
  const { prompt, ...version } = await repo.json("get", "support/triage@1.0.1");
  const { id, digest } = version;
  expect(repo.read("prompts.config.yaml")).toBe("pins:\n  support/triage: 1.X.X\n");
  expect(lockOf(repo)).toEqual({
    format: 1,
    "support/triage@1.X.X": { version: "1.0.1", id, digest, source: null },
  });
  expect(indexOf(repo)).toEqual({
    format: 1,
    prompts: [{ ...version, pins: ["1.X.X"], source: null, file: "support/triage.json" }],
  });
  expect(sha256(repo.read(".prompts/support/triage.json"))).toBe(digest);
  expect(JSON.parse(repo.read(".prompts/support/triage.json"))).toEqual(prompt);
  expect(await repo.json("install")).toMatchObject({ changes: [], files: [] });
});

test("add changes only its own lines of the config", async () => {
  const repo = newRepo();
  await repo.save("a", "One.");
  await repo.save("b", "Two.");
  for (const [before, after] of [
    [
      "# Ours\r\ndir:   prompts  # here\r\n\r\npins:\r\n    a: '1'  # old\r\n\r\n# End\r\n",
      "# Ours\r\ndir:   prompts  # here\r\n\r\npins:\r\n    a: '1'  # old\r\n    b: 1.X.X\r\n\r\n# End\r\n",
    ],
    ["# Nothing yet", "# Nothing yet\npins:\n  b: 1.X.X\n"],
    ["pins: # soon\ndir: prompts\n", "pins: # soon\n  b: 1.X.X\ndir: prompts\n"],
    ["pins: { a: 1.0 }\n", 'pins: { a: "1.0", b: 1.X.X }\n'],
  ] as const) {
    repo.write("prompts.config.yaml", before);
    await repo.ok("add", "b");
    expect(repo.read("prompts.config.yaml")).toBe(after);
  }
});

test("add writes nothing unless every reference resolves", async () => {
  const repo = await pinnedRepo();
  const before = filesAround(repo);
  for (const missing of ["triage@7", "trage", "triage:staging"])
    expect(await repo.prompts("add", "triage:latest", missing)).toMatchObject({ exit: 3 });
  expect(filesAround(repo)).toEqual(before);
});

test("a name has several pins, and files go with the pins that needed them", async () => {
  const repo = await pinnedRepo();
  await repo.save("triage", "Sort {{ mail }}.");
  await repo.ok("add", "triage", "triage:1", "triage:latest");
  expect(indexOf(repo).prompts).toMatchObject([
    { version: "1.0.0", pins: ["1.X.X", "1.0.0"], file: "triage.json" },
    { version: "2.0.0", pins: ["2.X.X", "latest"], file: "triage@2.0.0.json" },
  ]);

  repo.write(".prompts/notes.json", "{}");
  await repo.ok("add", "triage@2", "--replace");
  expect(Object.keys(lockOf(repo))).toEqual(["format", "triage@2"]);
  expect(readdirSync(join(repo.dir, ".prompts"))).toEqual(["index.json", "notes.json", "triage.json"]);
  expect(repo.read(".prompts/triage.json")).toContain("{{ mail }}");

  repo.write(".prompts/triage.json", "my edit");
  repo.write("prompts.config.yaml", "");
  expect((await repo.prompts("install")).stderr).toContain("stays because it was edited");
  expect(repo.read(".prompts/triage.json")).toBe("my edit");
  expect(indexOf(repo).prompts).toEqual([]);
});

test("a prompt whose file would collide with the index gets a versioned name", async () => {
  const repo = newRepo();
  await repo.save("index", "Make an index.");
  await repo.ok("add", "index");
  expect(indexOf(repo).prompts).toMatchObject([{ name: "index", file: "index@1.0.0.json" }]);
});

test("install keeps what is locked, outdated shows what is newer, and update moves within the range", async () => {
  const repo = await pinnedRepo();
  await repo.save("triage", "Sort {{ ticket }} well.");
  await repo.save("triage", "Sort {{ mail }}.");
  repo.write(".prompts/triage.json", "tampered");

  await repo.ok("install");
  expect(repo.read(".prompts/triage.json")).toContain("Sort {{ ticket }}.");
  expect(await repo.ok("outdated")).toBe(
    "prompt  pin    current  wanted  latest\ntriage  1.X.X  1.0.0    1.0.1   2.0.0\n",
  );
  expect(await repo.prompts("update", "trage")).toMatchObject({
    exit: 3,
    stderr: expect.stringContaining("did you mean triage?"),
  });
  expect(await repo.ok("update")).toContain("Moved triage@1.X.X: 1.0.0 → 1.0.1");
  expect(await repo.json("outdated")).toMatchObject([{ current: "1.0.1", wanted: "1.0.1", latest: "2.0.0" }]);
});

test("a tag's pin takes the stable side, and stays until it is updated", async () => {
  const repo = await pinnedRepo();
  await repo.ok("tag", "assign", "production", "triage");
  await repo.save("triage", "Sort {{ ticket }} well.");
  await repo.ok("tag", "assign", "production", "triage", "--weight", "100");
  await repo.ok("add", "triage:production");
  expect(lockOf(repo)["triage@production"].version).toBe("1.0.0");

  await repo.save("triage", "Sort {{ mail }}.");
  await repo.ok("tag", "assign", "production", "triage");
  expect(await repo.json("install", "--frozen")).toMatchObject({ files: [] });

  expect((await repo.prompts("update", "triage:production")).stderr).toContain("crosses a major");
  expect(lockOf(repo)).toMatchObject({
    "triage@production": { version: "2.0.0" },
    "triage@1.X.X": { version: "1.0.0" },
  });
});

test("a frozen install writes the folder, and exits 1 when the config and the lock disagree", async () => {
  const repo = await pinnedRepo();
  const installed = filesAround(repo);
  rmSync(join(repo.dir, ".prompts"), { recursive: true });
  await repo.ok("install", "--frozen");
  expect(filesAround(repo)).toEqual(installed);

  repo.write("prompts.config.yaml", "pins:\n  triage: 2.X.X\n");
  const before = filesAround(repo);
  expect(await repo.prompts("install", "--frozen")).toMatchObject({
    exit: 1,
    stderr:
      "error: prompts.config.yaml:2:3: triage@2.X.X is not in prompts.lock\n" +
      "error: prompts.lock:4: triage@1.X.X is no longer pinned\n" +
      "hint: run `prompts install`, and commit prompts.lock\n",
  });
  expect(filesAround(repo)).toEqual(before);

  rmSync(join(repo.dir, "prompts.lock"));
  expect((await repo.prompts("install", "--frozen")).exit).toBe(1);
  expect(repo.has("prompts.lock")).toBe(false);
});

test("a pin follows a renamed prompt under the name that the program uses, and fails for a deleted one", async () => {
  const repo = await pinnedRepo();
  await repo.ok("mv", "triage", "sorter");
  expect(await repo.prompts("install", "--frozen")).toMatchObject({
    exit: 0,
    stderr: "note: triage was renamed to sorter\n",
  });
  expect(indexOf(repo).prompts).toMatchObject([{ name: "triage", file: "triage.json" }]);

  await repo.ok("delete", "sorter", "--yes");
  expect((await repo.prompts("install")).exit).toBe(3);
});

test("locking an unpublished version warns, and a teammate's install says what is missing", async () => {
  const remote = newRemote();
  const dev = cloneOf(remote);
  await dev.save("triage", "Sort {{ ticket }}.");
  await dev.ok("push");
  await dev.save("triage", "Sort {{ ticket }} well.");
  expect((await dev.prompts("add", "triage")).stderr).toContain("triage 1.0.1 is not pushed yet");
  dev.commitAll("Pin triage");
  dev.git("push", "origin", "main");

  const teammate = cloneOf(remote);
  expect(await teammate.prompts("install")).toMatchObject({
    exit: 3,
    stderr: expect.stringContaining("never pushed"),
  });
  await dev.ok("push");
  await teammate.ok("pull");
  expect(await teammate.prompts("install", "--frozen")).toMatchObject({ exit: 0, stderr: "" });
  expect(teammate.git("status", "--porcelain")).toBe("");
});

test("a lock follows its version when a pull renumbers it", async () => {
  const remote = newRemote();
  const first = cloneOf(remote);
  await first.save("triage", "Sort {{ ticket }}.");
  await first.ok("push");
  first.git("push", "origin", "main");
  const second = cloneOf(remote);
  await first.save("triage", "Sort {{ ticket }} well.");
  first.git("push", "origin", "main");
  second.git("pull");
  await second.save("triage", "Sort {{ ticket }} well and fast.");
  await second.ok("add", "triage");
  const locked = lockOf(second)["triage@1.X.X"];
  await first.ok("push");
  await second.ok("push");

  expect((await second.prompts("install", "--frozen")).stderr).toContain("1.0.1 was renumbered to 1.0.2");
  expect(second.read(".prompts/triage.json")).toContain("well and fast");
  await second.ok("install");
  expect(lockOf(second)["triage@1.X.X"]).toEqual({ ...locked, version: "1.0.2" });
});

test("git merges updates of neighbouring pins, and install settles a lock with conflict markers", async () => {
  const repo = newRepo();
  const saveBoth = async (text: string) => {
    for (const name of ["a", "b"]) repo.writePrompt(name, text);
    await repo.ok("save", "-m", text);
  };
  const onBranch = async (branch: string, ...names: string[]) => {
    repo.git("switch", "-c", branch, "main");
    await repo.ok("update", ...names);
    repo.commitAll(branch);
  };
  await saveBoth("One.");
  await repo.ok("add", "a", "b");
  repo.write(".gitignore", ".prompts\n");
  repo.commitAll("Pin");
  await saveBoth("Two.");
  await onBranch("only-a", "a");
  await onBranch("only-b", "b");
  repo.git("merge", "only-a");
  expect(lockOf(repo)).toMatchObject({ "a@1.X.X": { version: "1.0.1" }, "b@1.X.X": { version: "1.0.1" } });

  repo.git("switch", "main");
  await saveBoth("Three.");
  await onBranch("later-a", "a");
  expect(() => repo.git("-c", "merge.conflictStyle=diff3", "merge", "only-b")).toThrow();
  expect(await repo.prompts("install", "--frozen")).toMatchObject({
    exit: 1,
    stderr: expect.stringContaining("conflict markers"),
  });
  await repo.ok("install");
  expect(lockOf(repo)).toMatchObject({ "a@1.X.X": { version: "1.0.2" }, "b@1.X.X": { version: "1.0.1" } });
});

test.each(["merge", "diff3"])("install settles a committed folder after a %s conflict", async (style) => {
  const repo = newRepo();
  const onBranch = async (branch: string, text: string, added: string) => {
    await repo.save("a", text);
    repo.git("switch", "-c", branch);
    await repo.ok("update");
    await repo.ok("add", added);
    repo.commitAll(branch);
    repo.git("switch", "main");
  };
  for (const name of ["a", "b", "c"]) await repo.save(name, `One ${name}.`);
  await repo.ok("add", "a");
  repo.commitAll("Pin");
  await onBranch("theirs", "Two.", "b");
  await onBranch("ours", "Three.", "c");
  repo.git("switch", "ours");
  expect(() => repo.git("-c", `merge.conflictStyle=${style}`, "merge", "theirs")).toThrow();
  expect(repo.read(".prompts/a.json")).toContain("<<<<<<<");
  repo.write("prompts.config.yaml", "pins: { a: 1.X.X, b: 1.X.X }\n");

  const { stderr } = await repo.prompts("install");
  expect(stderr).toContain("run `git add .prompts`");
  expect(JSON.parse(repo.read(".prompts/a.json")).messages[0].content).toBe("Three.");
  expect(readdirSync(join(repo.dir, ".prompts")).sort()).toEqual(["a.json", "b.json", "index.json"]);
  expect(await repo.json("install", "--frozen")).toMatchObject({ files: [] });
});
