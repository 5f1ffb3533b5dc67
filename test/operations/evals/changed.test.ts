import { expect, test } from "vitest";
import { changedPrompts, evaluateChanged } from "../../../src/operations/evals/changed.js";
import { cloneOf, newRemote } from "../../support/project.js";
import { evalSetting, okCases } from "./setting.js";

/** `triage` with a suite and `plain` without one are published, and a branch is checked out. */
async function onBranch() {
  const script = ({ last }: { last: string }) => (last === "New t2" ? "no" : "ok");
  const setting = await evalSetting(script, { testData: okCases(3) }, cloneOf(newRemote()));
  const { project, open } = setting;
  project.writePrompt("plain", "Hello");
  await project.ok("save", "-m", "First");
  project.git("push", "origin", "main");
  project.git("switch", "-c", "edit");
  return { ...setting, changed: async () => changedPrompts(await open()) };
}

const NOTHING = { names: [], withoutSuite: [], suites: [] };

test("an edit is evaluated against the newest version, and nothing is recorded", async () => {
  const { project, open } = await onBranch();
  expect(await evaluateChanged(await open())).toEqual({ ...NOTHING, report: null });

  project.writePrompt("triage", "New {{ ticket }}");
  project.writePrompt("plain", "Hello there");
  project.commitAll("Edit");

  expect(await evaluateChanged(await open())).toMatchObject({
    ...{ names: ["triage"], withoutSuite: ["plain"], suites: [] },
    report: { outcome: "failed", runs: [{ version: "working", against: { broke: ["case 2"] } }] },
  });
  expect(project.refs()).not.toContain("prompt-evals");
});

test("removed and altered cases are named, until they are merged", async () => {
  const { project, writeSuite, changed } = await onBranch();
  writeSuite({ testData: [...okCases(1), { ticket: "t3", expected: "any" }], minPassRate: 0 });
  project.commitAll("Loosen the suite");
  expect(await changed()).toMatchObject({
    names: ["triage"],
    suites: [{ name: "triage", removed: ["case 2"], altered: ["case 3"], settings: ["minPassRate"] }],
  });

  project.git("push", "origin", "edit:main");
  expect(await changed()).toEqual(NOTHING);
});

test("what the release branch did to a suite since is not this branch's change", async () => {
  const { project, writeSuite, changed } = await onBranch();
  project.git("switch", "main");
  writeSuite({ testData: okCases(4) });
  project.commitAll("Add a case");
  project.git("push", "origin", "main");
  project.git("switch", "edit");
  expect(await changed()).toEqual(NOTHING);
});

test("a deleted suite has all its cases removed", async () => {
  const { project, changed } = await onBranch();
  project.git("rm", "prompts/triage.eval.yaml");
  expect(await changed()).toMatchObject({
    names: [],
    withoutSuite: ["triage"],
    suites: [{ removed: ["case 1", "case 2", "case 3"] }],
  });
});

test("a renamed prompt keeps its baseline and its suite's past", async () => {
  const { project, open, writeSuite, changed } = await onBranch();
  await project.ok("mv", "triage", "sort");
  expect(await changed()).toEqual(NOTHING);

  project.writePrompt("sort", "New {{ ticket }}");
  writeSuite({ testData: okCases(2) }, "sort");
  expect(await evaluateChanged(await open())).toMatchObject({
    suites: [{ name: "sort", removed: ["case 3"] }],
    report: { runs: [{ name: "sort", against: { verdict: "worse" } }] },
  });
});

test("a new prompt must pass by itself", async () => {
  const { project, open, writeSuite } = await onBranch();
  project.writePrompt("fresh", "New {{ ticket }}");
  writeSuite({ testData: okCases(2) }, "fresh");
  expect((await evaluateChanged(await open())).report?.runs).toMatchObject([
    { name: "fresh", outcome: "failed", against: null, notCompared: "it has no saved version" },
  ]);
});

test("made-up evaluators in a prompt's file fail only an edit of it", async () => {
  const { project, open } = await evalSetting("ok");
  const more = "model: openai/gpt-4o\ntestData: [{ ticket: t }]\nevaluators: [{ type: vibes }]";
  await project.save("triage", "Sort {{ ticket }}", more);
  expect(await changedPrompts(await open())).toEqual(NOTHING);
  project.writePrompt("triage", "New {{ ticket }}", more);
  await expect(changedPrompts(await open())).rejects.toThrow("unknown evaluator vibes");
});

test("with no release branch, a suite is compared with the newest version's", async () => {
  const { project, open, writeSuite } = await evalSetting("ok", { testData: okCases(2) });
  await project.ok("save", "-m", "First");
  writeSuite({ testData: okCases(1) });
  project.commitAll("Drop a case");
  expect(await changedPrompts(await open())).toMatchObject({
    names: ["triage"],
    suites: [{ removed: ["case 2"] }],
  });
});
