import { describe, expect, test } from "vitest";
import { parsePrompt } from "../../../src/core/parse/parse.js";
import { examine, readingOf } from "../../../src/core/parse/read-prompt.js";
import { meaningOf } from "../../../src/core/plan/edit.js";
import { isVersioned, planFiles } from "../../../src/core/plan/files.js";
import { planSave } from "../../../src/core/plan/save.js";

const SAVED = "model: a\nprompt: Sort {{ ticket }}.\n";
const REWORDED = "model: a\nprompt: Please sort {{ ticket }}.\n";
const BREAKING = "model: a\nprompt: Sort {{ mail }}.\n";
const WITH_WARNING = `${REWORDED}descriptoin: A slip\n`;
const FAULT = { message: "it is wrong", hint: "mend it" };

/** A text stands for its own digest. */
const CURRENT = {
  version: "1.4.2",
  fileDigest: SAVED,
  message: "Tidy",
  author: { name: "Dev" },
  commit: "c0ffee",
};
const FIX = { version: "1.3.1", line: "1.3" };

const place = (name) => ({ name, path: `prompts/${name}.prompt.yaml` });

/** The facts of a file with this text, whose prompt is at 1.4.2 unless `highestMajor` says that it has no version. */
function file(
  text,
  { name = "g", uncommitted = true, relation = "same-file", committedAs, highestMajor, bump, ...more } = {},
) {
  const { path } = place(name);
  const content = Buffer.from(text);
  const current = highestMajor === undefined ? CURRENT : undefined;
  const start = current ? { parent: current, prompt: parsePrompt(SAVED, path).prompt } : { highestMajor };
  const meaning = meaningOf(path, readingOf(examine(path, new Map([[path, content]]))), start, {
    atLeast: bump,
  });
  const history = current && { relation, committedAs };
  return { kind: "read", name, path, content, digest: text, uncommitted, current, meaning, history, ...more };
}

const plan = (files, { withoutFile = [], ignored = [], ...options } = {}) =>
  planFiles({ files, withoutFile, ignored: new Set(ignored) }, options);

describe("a file's state", () => {
  const committed = { uncommitted: false };
  test.each([
    ["the saved text", file(SAVED, committed), {}, "saved"],
    ["a comment", file(`# Note\n${SAVED}`), {}, "reformatted"],
    ["a comment, with a bump asked for", file(`# Note\n${SAVED}`, { bump: "major" }), {}, "reformatted"],
    ["a first text", file(SAVED, { highestMajor: 0 }), {}, "new 1.0.0"],
    ["a name that is used again", file(SAVED, { highestMajor: 3 }), {}, "new 4.0.0"],
    ["other words", file(REWORDED), {}, "modified 1.4.3"],
    ["other words, with a bump asked for", file(REWORDED, { bump: "minor" }), {}, "modified 1.5.0"],
    ["another input, with a lower bump asked for", file(BREAKING, { bump: "patch" }), {}, "modified 2.0.0"],
    ["a commit on top", file(REWORDED, { ...committed, relation: "descends" }), {}, "committed 1.4.3"],
    ["a rebased history", file(REWORDED, { relation: "once-held" }), {}, "modified 1.4.3"],
    ["the same edit made twice", file(REWORDED, { relation: "same-edit" }), {}, "modified 1.4.3"],
    ["an earlier commit", file(REWORDED, { ...committed, relation: "precedes" }), {}, "superseded"],
    ["a side branch", file(REWORDED, { relation: "unrelated" }), {}, "behind"],
    ["a side branch, forced", file(REWORDED, { relation: "unrelated" }), { force: true }, "modified 1.4.3"],
    ["a fix of an older line", file(REWORDED, { relation: "descends", committedAs: FIX }), {}, "older-line"],
    [
      "the same, on a line",
      file(REWORDED, { relation: "unrelated", committedAs: FIX }),
      { base: "1" },
      "modified 1.4.3",
    ],
    [
      "a fix of this line",
      file(REWORDED, { relation: "descends", committedAs: { line: "1" } }),
      {},
      "modified 1.4.3",
    ],
    ["bad YAML", file("prompt: [\n"), {}, "invalid"],
    ["another prompt's name in other case", file(SAVED, { highestMajor: 0, caseTwin: "G" }), {}, "invalid"],
    ["a name that cannot be", { ...place("g"), kind: "misnamed", fault: FAULT }, {}, "invalid"],
    ["a link", { ...place("g"), kind: "unusable", fault: FAULT }, {}, "skipped"],
    ["bad YAML that git ignores", file("prompt: [\n"), { ignored: [place("g").path] }, "skipped"],
    ["a deleted prompt's file", file(SAVED, { kind: "leftover", gone: {} }), {}, "stale"],
  ])("%s", (_, facts, options, expected) => {
    const [planned] = plan([facts], options);
    expect(isVersioned(planned) ? `${planned.state} ${planned.edit.version}` : planned.state).toBe(expected);
  });

  const fresh = (text) => [file(text, { name: "h", highestMajor: 0 })];
  test.each([
    ["was merged", { isMerged: true }, [], ["g missing: is missing, which deletes nothing"]],
    ["is yet to be merged", {}, [], ["g missing: has no file on this branch yet"]],
    ["has its text in a new file", {}, fresh(SAVED), ["h moved: looks renamed to h"]],
    [
      "has its last commit's text there",
      { committedDigest: REWORDED },
      fresh(REWORDED),
      ["h moved: looks renamed to h"],
    ],
    [
      "stands beside another text",
      {},
      fresh(BREAKING),
      ["g missing: has no file on this branch yet", "h new: "],
    ],
  ])("a prompt with no file that %s", (_, facts, files, expected) => {
    const plans = plan(files, { withoutFile: [{ ...place("g"), current: CURRENT, ...facts }] });
    expect(plans.map(({ name, state, advice }) => `${name} ${state}: ${advice?.predicate ?? ""}`)).toEqual(
      expected,
    );
  });

  test.each([
    [false, /^if h is a copy, `git pull`/],
    [true, /^record that with `prompts mv g h`/],
  ])("a new file with the text of a prompt (merged: %s) gets the likelier advice first", (isMerged, hint) => {
    const [{ advice }] = plan(fresh(SAVED), { withoutFile: [{ ...place("g"), current: CURRENT, isMerged }] });
    expect(advice.hint).toMatch(hint);
  });
});

describe("a save", () => {
  const edited = file(REWORDED, { name: "a" });
  const behind = (uncommitted) => file(REWORDED, { relation: "unrelated", uncommitted });
  const oldFix = file(REWORDED, { relation: "descends", committedAs: FIX, uncommitted: false });
  const link = { ...place("g"), kind: "unusable", fault: FAULT };
  const saveOf = (files, request) => planSave(plan(files, request), { releases: true, ...request });

  test.each([
    ["an invalid file beside a good one", [edited, file("prompt: [\n")], {}, "invalid", "g.prompt.yaml"],
    ["a warning, if strict", [file(WITH_WARNING)], { strict: true }, "invalid", "did you mean description"],
    ["a named link", [link], { named: true }, "invalid", "g.prompt.yaml: it is left out: it is wrong"],
    ["an edit of a file that is behind", [edited, behind(true)], {}, "conflict", "lacks the change of 1.4.2"],
    ["a named file that is behind", [behind(false)], { named: true }, "conflict", "lacks the change"],
    ["an older line's file alone", [oldFix], {}, "conflict", "last saved on an older line"],
    [
      "a fix that leaves its line",
      [file(BREAKING)],
      { base: "1" },
      "conflict",
      "2.0.0, which is outside line 1",
    ],
    [
      "a line that is not there",
      [file(SAVED, { highestMajor: 0 })],
      { base: "7" },
      "not_found",
      "no version in line 7",
    ],
  ])("refuses %s", (_, files, request, code, words) => {
    expect(saveOf(files, request)).toMatchObject({
      outcome: "refused",
      error: { code, message: expect.stringContaining(words) },
    });
  });

  test.each([
    ["an edit", [edited], {}, ["a"], ["a"], 0],
    ["a committed edit", [file(REWORDED, { uncommitted: false })], {}, ["g"], [], 0],
    ["a comment", [file(`# Note\n${SAVED}`)], {}, [], ["g"], 0],
    ["an edit with a warning", [file(WITH_WARNING)], {}, ["g"], ["g"], 1],
    ["an edit beside an untouched file that is behind", [edited, behind(false)], {}, ["a"], ["a"], 1],
    ["an edit beside an older line's file", [edited, oldFix], {}, ["a"], ["a"], 1],
    ["an edit beside a link", [edited, link], {}, ["a"], ["a"], 1],
    ["a file that is behind, off the release branch", [behind(true)], { releases: false }, [], ["g"], 0],
  ])("takes %s", (_, files, request, versioned, committed, warnings) => {
    const save = saveOf(files, request);
    const names = (plans) => plans.map(({ name }) => name);
    expect([names(save.edited), names(save.toCommit), save.warnings.length]).toEqual([
      versioned,
      committed,
      warnings,
    ]);
  });
});
