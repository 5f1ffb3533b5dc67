import { stripVTControlCharacters } from "node:util";
import { Chalk } from "chalk";
import fc from "fast-check";
import stringWidth from "string-width";
import { expect, test } from "vitest";
import { markdownDiff } from "../../src/cli/diff/markdown.js";
import { sideBySideDiff } from "../../src/cli/diff/side-by-side.js";
import { unifiedDiff } from "../../src/cli/diff/unified.js";
import { compare } from "../../src/core/diff/comparison.js";
import { fixture, parse, relatedData, SEEDED } from "../support/prompts.js";

const OPTIONS = { name: "triage", from: "1.0.0", to: "2.0.0", chalk: new Chalk({ level: 0 }), width: 72 };
const COLOUR = { ...OPTIONS, chalk: new Chalk({ level: 1 }) };

const TRIAGE = fixture("prompts/triage.prompt.yaml");
const EDITED = TRIAGE.replace("gpt-4o-mini", "gpt-4o").replace(
  "the queue's name",
  "its name in {{ language }}",
);
const STORY = compare(parse(TRIAGE), parse(EDITED));

const ofData = (...pair) => compare(...pair.map((data) => parse(JSON.stringify(data))));
const ofTexts = (before, after) => ofData({ prompt: before }, { prompt: after });
const marked = ({ sections }, side) =>
  sections[0].rows.flatMap((row) =>
    (row[side] ?? []).filter(({ kind }) => kind === "changed").map(({ text }) => text),
  );

test("the unified view reads without colour", () => {
  expect(unifiedDiff(STORY, OPTIONS)).toMatchInlineSnapshot(`
    "triage  1.0.0 → 2.0.0

    Model ──────────────────────────────────────────────────────────── minor
      ~ model  openai/gpt-4o-mini → openai/gpt-4o

    Message 1 (system) ─────────────────────────────────────────────── patch
        You sort support tickets for {{ product }}.
        Choose one queue: billing, bug, account or other.
      - Answer with the queue's name and nothing else.
                    ^^^^^^^^^^^
      + Answer with its name in {{ language }} and nothing else.
                    ^^^      ^^^^^^^^^^^^^^^^^^

    Message 2 (user, unchanged)

    Inputs ─────────────────────────────────────────────────────────── major
      + language  str

    major: what changes for callers
      • callers must now pass language (str)
    "
  `);
});

test("the side-by-side view reads without colour", () => {
  expect(sideBySideDiff(STORY, OPTIONS)).toMatchInlineSnapshot(`
    "triage  1.0.0 → 2.0.0

        1.0.0                           │   2.0.0

    Model ──────────────────────────────────────────────────────────── minor
      - model  openai/gpt-4o-mini       │ + model  openai/gpt-4o

    Message 1 (system) ─────────────────────────────────────────────── patch
        You sort support tickets for {{ │   You sort support tickets for {{
        product }}.                     │   product }}.
        Choose one queue: billing, bug, │   Choose one queue: billing, bug,
        account or other.               │   account or other.
      - Answer with the queue's name    │ + Answer with its name in {{
                    ^^^^^^^^^^^         │               ^^^      ^^^^^^
      - and nothing else.               │ + language }} and nothing else.
                                        │   ^^^^^^^^^^^^

    Message 2 (user, unchanged)

    Inputs ─────────────────────────────────────────────────────────── major
                                        │ + language  str

    major: what changes for callers
      • callers must now pass language (str)
    "
  `);
});

test("the Markdown view suits a pull request", () => {
  expect(markdownDiff(STORY, OPTIONS)).toMatchInlineSnapshot(`
    "### \`triage\` 1.0.0 → 2.0.0

    **Model** · minor

    | | before | after |
    | --- | --- | --- |
    | model | \`openai/gpt-4o-mini\` | \`openai/gpt-4o\` |

    **Message 1** (system) · patch

    \`\`\`diff
      You sort support tickets for {{ product }}.
      Choose one queue: billing, bug, account or other.
    - Answer with the queue's name and nothing else.
                  ^^^^^^^^^^^
    + Answer with its name in {{ language }} and nothing else.
                  ^^^      ^^^^^^^^^^^^^^^^^^
    \`\`\`

    **Inputs** · major

    | | before | after |
    | --- | --- | --- |
    | language | – | \`str\` |

    **major**: what changes for callers

    - callers must now pass language (str)
    "
  `);
});

test("colour takes the place of the carets", () => {
  const plain = unifiedDiff(STORY, OPTIONS).replace(/^[ ^]+\n/gm, "");
  expect(stripVTControlCharacters(unifiedDiff(STORY, COLOUR))).toBe(plain);
  expect(unifiedDiff(STORY, COLOUR)).toContain("\u001b[7mits");
});

test("equal prompts take one line", () => {
  expect(unifiedDiff(ofTexts("a", "a"), OPTIONS)).toBe("triage  1.0.0 → 2.0.0: no changes\n");
});

test("a language without spaces is compared by character, and its columns line up", () => {
  const comparison = ofTexts(
    "请用中文回答客户的问题。".repeat(3),
    "请用中文回答客户的问题。请用英文回答客户的问题。请用中文回答客户的问题。",
  );
  expect([marked(comparison, "before"), marked(comparison, "after")]).toEqual([["中"], ["英"]]);
  const lefts = sideBySideDiff(comparison, OPTIONS).match(/^.*│/gm);
  expect(new Set(lefts.map((left) => stringWidth(left))).size).toBe(1);
});

test("a paragraph wrapped anew shows only the word that changed", () => {
  const comparison = ofTexts("one two three four\nfive six seven", "one two three\nfour five 6 seven");
  expect([marked(comparison, "before"), marked(comparison, "after")]).toEqual([["six"], ["6"]]);
});

test("changes that cannot be seen are spelled out", () => {
  expect(unifiedDiff(ofTexts("a b", "a\u00a0b"), OPTIONS)).toContain("+ a\\u00a0b");
  expect(unifiedDiff(ofTexts("a\n", "a"), OPTIONS)).toContain("final line break removed");
});

test.each([" ", "\n"])("one changed word in 2 MB, parted by %j, shows with a little context", (separator) => {
  const text = Array.from({ length: 50_000 }, (_, n) => `Rule ${n} is to answer with some care.`).join(
    separator,
  );
  const comparison = ofTexts(text, text.replace("Rule 25000 ", "Law 25000 "));
  expect(marked(comparison, "after")).toEqual(["Law"]);
  expect(unifiedDiff(comparison, OPTIONS).length).toBeLessThan(1_500);
});

test("two unrelated large prompts fall back to whole lines, and lose none", () => {
  const lines = (step) =>
    Array.from({ length: 5_000 }, (_, n) => [1, 2, 3].map((k) => `w${(n * step * k) % 4_999}`).join(" "));
  const { rows } = ofTexts(lines(7).join("\n"), lines(1_013).join("\n")).sections[0];
  const shown = rows.reduce((sum, row) => sum + (row.lines ?? Number(row.after !== null)), 0);
  expect(shown).toBe(5_000);
});

test("users' text cannot drive a terminal or break out of the Markdown", () => {
  const hostile = "\u001b[2J\r```\n````\n</code><img> | `x`";
  const after = { prompt: hostile, model: hostile.replaceAll("\n", ""), inputs: [{ identifier: hostile }] };
  const comparison = ofData({ prompt: "a" }, after);
  const options = { ...OPTIONS, name: hostile };
  for (const view of [unifiedDiff, sideBySideDiff, markdownDiff])
    expect(view(comparison, options)).not.toMatch(/[^\P{Cc}\n]/u);

  const outside = markdownDiff(comparison, options).replace(/^(`{5})diff\n.*?\n\1$/gms, "");
  expect(outside).not.toMatch(/``|`x|<img/);
  for (const row of outside.match(/^\|.*/gm)) expect(row.split("|")).toHaveLength(5);
});

test("every change is shown, as plain data, within the width", () => {
  fc.assert(
    fc.property(relatedData, (pair) => {
      const comparison = ofData(...pair);
      expect(JSON.parse(JSON.stringify(comparison))).toEqual(comparison);
      expect(comparison.sections.length > 0).toBe(comparison.changes.length > 0);
      for (const view of [unifiedDiff, sideBySideDiff]) {
        const widths = view(comparison, OPTIONS)
          .split("\n")
          .map((line) => stringWidth(line));
        expect(Math.max(...widths)).toBeLessThanOrEqual(OPTIONS.width);
      }
    }),
    SEEDED,
  );
});
