import { expect, test } from "vitest";
import { harmless } from "../../src/cli/terminal/output.js";

const CLEAR = "\x1b[2J";

test.each([
  ["a text", CLEAR],
  ["a list", [["plain", CLEAR]]],
  ["a value", { plain: "é", inner: { text: CLEAR } }],
  ["a key", [{ [CLEAR]: 1 }]],
  ["what an object writes for itself", { toJSON: () => CLEAR }],
])("a terminal's code in %s is spelled out", (_, value) => {
  expect(JSON.stringify(harmless(value))).toContain(String.raw`\\u001b[2J`);
});

test("a result with no such code is not copied", () => {
  const result = { name: "café", lines: ["a\n\tb"], next: null };
  expect(harmless(result)).toBe(result);
});
