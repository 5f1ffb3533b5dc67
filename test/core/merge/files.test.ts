import fc from "fast-check";
import { expect, test } from "vitest";
import { Fragments } from "../../../src/core/fragments/fragments.js";
import { mergePromptFiles } from "../../../src/core/merge/files.js";
import { mergeLines } from "../../../src/core/merge/lines.js";
import type { Choice, Conflict } from "../../../src/core/merge/values.js";
import { editPrompt } from "../../../src/core/parse/edit.js";
import { parse, problemsOf, SEEDED } from "../../support/prompts.js";

const BASE = `# Owned by support
model: a/small
modelParameters:
  temperature: 0.2
messages:
  # The rules
  - role: system
    content: |
      Refunds
      Be polite.
      Answer in a day.
      Sign off.
      Returns
      Be polite.
      Answer in a day.
      Sign off.
  # An example
  - role: assistant
    content: Glad to help.
  - role: user
    content: "{{ ticket }}"
`;

function merge(mine: string, theirs: string, choice: Choice = "mine", base = BASE) {
  const conflicts: Conflict[] = [];
  const choose = (conflict: Conflict) => {
    conflicts.push(conflict);
    return choice;
  };
  const fragments = Fragments.ofTexts(new Map([["tone", "Be kind."]]));
  return { text: mergePromptFiles({ base, mine, theirs }, choose, fragments), conflicts };
}

const withMessages = (text: string, ...order: (number | object)[]) =>
  editPrompt(text, { messages: order.map((at) => (typeof at === "number" ? parse(text).messages[at] : at)) });

test("one line changed by both is a conflict, though another section has the same lines", () => {
  const [mine, theirs] = [BASE.replace("a day", "an hour"), BASE.replace("a day", "a week")];
  expect(merge(mine, theirs)).toEqual({
    text: mine,
    conflicts: [
      {
        path: ["messages", 0, "content"],
        line: 3,
        base: "Answer in a day.",
        mine: "Answer in an hour.",
        theirs: "Answer in a week.",
      },
    ],
  });
  expect(merge(mine, theirs, "theirs").text).toBe(theirs);
  expect(merge(mine, theirs, "both").text).toBe(BASE.replace("a day.", "an hour.\n      Answer in a week."));
});

const EDITS: Record<string, (text: string) => string> = {
  description: (text) => text.replace("model:", "description: Sorts\nmodel:"),
  model: (text) => text.replace("small", "large"),
  comment: (text) => text.replace("support", "sales"),
  temperature: (text) => text.replace("0.2", "0.9 # livelier"),
  "first line": (text) => text.replace("Refunds", "Money back"),
  "second line": (text) => text.replace("polite", "warm"),
  "last line": (text) => text.replace("Sign off.\n  #", 'Sign off.\n      {% include "tone" %}\n  #'),
  example: (text) => text.replace("Glad", "Happy"),
  input: (text) => `${text}inputs:\n  - identifier: ticket\n    type: dict\n`,
};

test.each(Object.entries(EDITS))("an edit of the %s merges with each of the others", (_, edit) => {
  for (const other of Object.values(EDITS).filter((one) => one !== edit))
    expect(merge(edit(BASE), other(BASE))).toEqual({ text: edit(other(BASE)), conflicts: [] });
});

test("an edit follows a message that the other side has moved, with its comment", () => {
  const edited = BASE.replace("Glad", "Happy");
  const both = { text: withMessages(edited, 0, 2, 1), conflicts: [] };
  expect(merge(edited, withMessages(BASE, 0, 2, 1))).toEqual(both);
  expect(merge(withMessages(BASE, 0, 2, 1), edited)).toEqual(both);
});

test("messages that both add are all kept, and the same one only once", () => {
  const [a, b] = [{ placeholder: "history" }, { role: "assistant", content: "Sure:" }];
  const { text, conflicts } = merge(withMessages(BASE, 0, a, 1, 2, b), withMessages(BASE, 0, 1, 2, b));
  expect([text, conflicts]).toEqual([withMessages(BASE, 0, a, 1, 2, b), []]);
});

test("removing what the other side has edited is a conflict, and so are two orders", () => {
  const edited = BASE.replace("Glad", "Happy");
  const removal = merge(withMessages(BASE, 0, 2), edited, "theirs");
  expect(removal.conflicts).toMatchObject([{ path: ["messages", 1], mine: undefined }]);
  expect(removal.text).toBe(edited);
  expect(merge(withMessages(BASE, 0, 2, 1), withMessages(BASE, 1, 0, 2)).conflicts).toMatchObject([
    { path: ["messages"] },
  ]);
});

test("a field is the same field in any spelling", () => {
  const theirs = BASE.replace("modelParameters:\n  temperature: 0.2", "temperature: 0.5");
  expect(merge(BASE.replace("0.2", "0.9"), theirs).conflicts).toEqual([
    { path: ["modelParameters", "temperature"], base: 0.2, mine: 0.9, theirs: 0.5 },
  ]);
});

test("two edits that are invalid together are refused", () => {
  const base = 'prompt: "{{ a }}"\ninputs:\n  - identifier: a\n    type: str\n';
  const problems = problemsOf(() =>
    merge(base.replace("str", "int"), `${base}    default: x\n`, "mine", base),
  );
  expect(problems).toMatchObject([{ field: "inputs[0].default" }]);
});

test("among repeated lines, each edit lands on its own line, or there is a conflict", () => {
  const lines = fc.array(fc.constantFrom("a", "b", "", "constructor"), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(lines, fc.nat(), fc.nat(), (base, first, second) => {
      const [i, j] = [first % base.length, second % base.length];
      let hasConflict = false;
      const [mine, theirs] = [base.with(i, "mine"), base.with(j, "theirs")];
      const merged = mergeLines(
        { base: base.join("\n"), mine: mine.join("\n"), theirs: theirs.join("\n") },
        (sides) => {
          hasConflict = true;
          return sides.mine;
        },
      );
      expect(hasConflict).toBe(i === j);
      expect(merged).toBe(theirs.with(i, "mine").join("\n"));
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});
