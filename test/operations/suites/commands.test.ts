import { rmSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { commitFiles } from "../../../src/operations/suites/files.js";
import { findSuite } from "../../../src/operations/suites/find.js";
import { loadSuite } from "../../../src/operations/suites/load.js";
import { suitePlaceFor } from "../../../src/operations/suites/older-major.js";
import { Store } from "../../../src/store/store.js";
import { cloneOf, newRepo } from "../../support/project.js";
import { opened, SUITE } from "./support.js";

const DATA = "prompts/cases.json";
const CASES = '[{ "ticket": "a", "expected": "b" }]\n';

async function withSuite(suite = "testData: cases.json\n") {
  const project = newRepo();
  project.writePrompt("triage", "Sort {{ ticket }}");
  project.write(SUITE, suite);
  project.write(DATA, CASES);
  await project.ok("save", "-m", "Start");
  return project;
}

test("save commits a suite and its data, and makes no version of them", async () => {
  const project = await withSuite();
  expect(project.git("status", "--porcelain")).toBe("");
  expect(await project.prompts("status")).toMatchObject({
    stdout: expect.stringContaining(`suite ${SUITE}`),
    stderr: "",
  });

  project.write(DATA, CASES.replace('"b"', '"c"'));
  expect((await project.json("status")).suites).toEqual([
    { name: "triage", path: SUITE, state: "modified", uncommitted: [DATA] },
  ]);
  expect(await project.prompts("save")).toMatchObject({ exit: 2, stderr: expect.stringContaining(DATA) });
  expect(await project.json("save", SUITE, "-m", "Expect c")).toMatchObject({
    saved: [],
    suiteFiles: [DATA],
  });
  expect(await project.resolve("triage")).toBe("1.0.0");

  rmSync(`${project.dir}/${SUITE}`);
  expect(await project.ok("status")).toContain("suite removed");
  expect(await project.ok("save", "-m", "Drop the suite")).toBe(
    `Committed ${SUITE}; a suite makes no version\n`,
  );
  expect(project.git("status", "--porcelain")).toBe("");
  project.expectSound();
});

test("save names each file that a command needs and that is not committed", async () => {
  const project = await withSuite();
  const warned = async (...args: string[]) =>
    Array.from(
      (await project.prompts("save", ...args)).stderr.matchAll(/(\S+) is not committed/g),
      (m) => m[1],
    );
  project.write(".git/info/exclude", "out.log\n");
  for (const path of ["prompts/check.js", "prompts/own.js", "prompts/out.log", "rules.txt"])
    project.write(path, "a\n");
  const command = "[node, check.js, --rules=../rules.txt, out.log, cases.json]";
  project.write(SUITE, `testData: cases.json\nevaluators: [{ command: ${command} }]\n`);
  project.write(DATA, '[{ "ticket": "a", "_evaluators": [{ "command": ["./own.js"] }] }]');
  expect(await warned("-m", "Check")).toEqual(["prompts/check.js", "rules.txt", "prompts/own.js"]);

  project.commitAll("Add the scripts");
  expect(await warned()).toEqual([]);
  project.write("prompts/check.js", "b\n");
  expect(await warned()).toEqual(["prompts/check.js"]);
});

test("ignored data stays out of git, and still serves a commit's suite", async () => {
  const project = await withSuite();
  project.write(".git/info/exclude", "private.csv\n");
  project.write("prompts/private.csv", "ticket,expected\na,b\n");
  project.write(SUITE, "testData: private.csv\n");
  const { suiteFiles, commit } = await project.json("save", "-m", "Use real tickets");
  expect(suiteFiles).toEqual([SUITE]);
  const repo = await opened(project);
  expect(await findSuite(repo, "triage", commitFiles(repo, commit))).toEqual(await findSuite(repo, "triage"));
});

test("a digest is the same in a commit, in a CRLF clone and after a move to another folder", async () => {
  const project = await withSuite(
    "testData: cases.json # shared\nevaluators:\n  - command: [node, check.js]\n",
  );
  project.write("prompts/check.js", "a\nb\n");
  const commit = project.commitAll("Add the check");
  const repo = await opened(project);
  const { digest } = await findSuite(repo, "triage");
  expect((await findSuite(repo, "triage", commitFiles(repo, commit))).digest).toBe(digest);

  const clone = cloneOf(project, { flags: ["-c", "core.autocrlf=true"] });
  expect(clone.read("prompts/check.js")).toBe("a\r\nb\r\n");
  expect((await findSuite(await opened(clone), "triage")).digest).toBe(digest);
  expect((await clone.json("status")).suites).toMatchObject([{ state: "committed" }]);

  await project.ok("mv", "triage", "support/sort");
  expect(project.read("prompts/support/sort.eval.yaml")).toBe(
    "testData: ../cases.json # shared\nevaluators:\n  - command: [node, ../check.js]\n",
  );
  expect(project.git("status", "--porcelain")).toBe("");
  expect((await findSuite(repo, "support/sort")).digest).toBe(digest);
});

test("mv carries a suite's edits uncommitted, and overwrites no suite", async () => {
  const project = await withSuite();
  project.write(SUITE, "testData: cases.json\nrepeat: 2\n");
  project.write("prompts/taken.eval.yaml", "testData: []\n");
  expect(await project.prompts("mv", "triage", "taken")).toMatchObject({ exit: 5 });
  expect(project.has("prompts/triage.prompt.yaml")).toBe(true);

  await project.ok("mv", "triage", "sort");
  expect(project.git("show", "HEAD:prompts/sort.eval.yaml")).toBe("testData: cases.json");
  expect(project.git("status", "--porcelain")).toBe(" M prompts/sort.eval.yaml\n?? prompts/taken.eval.yaml");
});

test("delete removes the suite, unless an edit would be lost, and leaves its data", async () => {
  const project = await withSuite();
  project.write(SUITE, "testData: cases.json\nrepeat: 2\n");
  expect(await project.prompts("delete", "triage", "--yes")).toMatchObject({ exit: 5 });
  const { stderr } = await project.prompts("delete", "triage", "--yes", "--force");
  expect(stderr).toContain(`${DATA} stays`);
  expect(project.git("ls-files")).toBe(DATA);
  expect(project.git("status", "--porcelain")).toBe("");
});

test("validate and check hold a suite to its prompt's inputs", async () => {
  const project = await withSuite();
  expect((await project.json("validate")).files).toEqual(["prompts/triage.prompt.yaml", SUITE]);
  project.writePrompt("triage", "Sort {{ ticket }} for {{ product }}");
  const stderr = expect.stringContaining(`${DATA}:1: case 1: missing input product`);
  for (const words of [[], ["triage"], [SUITE]])
    expect(await project.prompts("validate", ...words)).toMatchObject({ exit: 4, stderr });
  expect(await project.prompts("check")).toMatchObject({ exit: 1, stderr });
  expect(await project.prompts("check", "--staged")).toMatchObject({ exit: 0 });
});

test("what is no suite fails no check and is not committed", async () => {
  const project = newRepo();
  await project.save("triage", "Sort {{ ticket }}", "evaluators: [{ type: made_up }]");
  await project.ok("validate", "--strict");
  project.write(SUITE, "providers: [a]\ntests: []\n");
  await project.ok("check", "--strict");
  expect(await project.ok("save")).toBe("Nothing to save.\n");

  project.write("prompts/gone.eval.yaml", "testData: []\n");
  expect((await project.json("validate")).warnings).toMatchObject([{ file: "prompts/gone.eval.yaml" }]);
});

test("a data file that is a link is neither read nor committed", async () => {
  const project = await withSuite();
  symlinkSync("cases.json", `${project.dir}/prompts/link.json`);
  project.write(SUITE, "testData: link.json\n");
  expect((await project.prompts("validate")).stderr).toContain("prompts/link.json: it is a symbolic link");
  expect((await project.json("save", "-m", "Link")).suiteFiles).toEqual([SUITE]);
});

test("an older major keeps the suite that it had last, through a rename and a rewritten history", async () => {
  const project = await withSuite();
  project.write(DATA, CASES.replace('"b"', '"last of 1.x"'));
  await project.ok("save", "-m", "Expect more");
  project.write(DATA, '[{ "text": "a", "expected": "2.x" }]');
  await project.save("triage", "Sort {{ text }}");
  const expectedFor = async (name: string, version: string) => {
    const store = await Store.open(await opened(project));
    const place = await suitePlaceFor(store, await store.ledger.record(name), version);
    return (await loadSuite(store.repo, place.name, place.files)).cases[0].row.expected;
  };
  project.git("commit", "--amend", "-m", "Reworded");
  await project.ok("mv", "triage", "sort");
  expect([await expectedFor("sort", "1.0.0"), await expectedFor("sort", "2.0.0")]).toEqual([
    "last of 1.x",
    "2.x",
  ]);

  project.git("reflog", "expire", "--expire=now", "--all");
  project.git("gc", "--prune=now");
  expect(await expectedFor("sort", "1.0.0")).toBe("last of 1.x");
});

test("a suite is found where the file's name has its accents apart", async () => {
  const project = newRepo();
  project.writePrompt("re\u0301sume\u0301", "Sort {{ ticket }}");
  project.write("prompts/re\u0301sume\u0301.eval.yaml", `testData: ${CASES}`);
  expect((await loadSuite(await opened(project), "r\u00e9sum\u00e9")).cases).toHaveLength(1);
});

test("under a filter, a commit's data is the checkout's text", async () => {
  const project = await withSuite();
  for (const step of ["clean", "smudge"]) project.git("config", `filter.rot.${step}`, "tr a-z n-za-m");
  project.write(".gitattributes", "*.csv filter=rot\n");
  project.write("prompts/cases.csv", "ticket,expected\na,b\n");
  project.write(SUITE, "testData: cases.csv\n");
  const { commit } = await project.json("save", "-m", "Hide the cases");
  expect(project.git("show", "HEAD:prompts/cases.csv")).toBe("gvpxrg,rkcrpgrq\nn,o");
  const repo = await opened(project);
  expect(await loadSuite(repo, "triage", commitFiles(repo, commit))).toEqual(await loadSuite(repo, "triage"));
});
