import fc from "fast-check";
import { expect, test } from "vitest";
import { changesBetween, describeChange, whatBreaks } from "../../../src/core/diff/changes.js";
import { canonicalJson } from "../../../src/core/prompt/canonical-json.js";
import { highestBump } from "../../../src/core/version/bump.js";
import { fixture, parse, relatedData, SEEDED } from "../../support/prompts.js";

const BASE = fixture("formats/every-field.prompt.yaml");
const bumpOf = (changes) => highestBump(changes.map(({ bump }) => bump));
const afterReplacing = (old, text) => {
  expect(BASE).toMatch(old);
  return changesBetween(parse(BASE), parse(BASE.replace(old, text)));
};
const swapped = (first) => [new RegExp(`(.*${first}.*\n)(.*\n)`), "$2$1"];

test.each([
  ["none", "# low, so", "# lower, so", ""],
  ["none", "max_tokens: 300", 'maxTokens: "300"', ""],
  ["none", "name: scanner", "name: 'scanner'", ""],
  ["none", ...swapped("identifier: photo"), ""],
  ["none", "inputs:\n", "inputs:\n  - { identifier: shop, type: dict }\n", ""],
  ["patch", "You check", "You inspect", "message 1: text changed"],
  ["patch", "role: user", "role: assistant", "message 3 role: user → assistant"],
  ["patch", "  - placeholder", "  - { role: user, content: Hi }\n  - placeholder", "message 2 added (user)"],
  [
    "patch",
    "name: scanner",
    "name: scanner\n    cache_control: { type: ephemeral }",
    "message 3 cache_control added (ephemeral)",
  ],
  ["patch", "A full shelf", "A bare shelf", "demonstration 1 changed"],
  ["patch", "Finds the gaps on a shop shelf", "Gaps", "description: Finds the gaps on a shop shelf → Gaps"],
  [
    "patch",
    ", description: The shelf from the front",
    "",
    "input photo description removed (The shelf from the front)",
  ],
  [
    "patch",
    "sku: { type: string",
    "sku: { description: Code, type: string",
    "tool reorder sku.description added (Code)",
  ],
  ["patch", ...swapped("reasoning:"), "response format properties reordered"],
  ["patch", "default: 1", "default: 2", "input aisle default: 1 → 2"],
  ["patch", "team: stores", "team: depots", "metadata.team: stores → depots"],
  ["patch", "scope: organization", "", "scope removed (organization)"],
  ["minor", "openai/gpt-4o", "openai/gpt-5", "model: openai/gpt-4o → openai/gpt-5"],
  ["minor", "temperature: 0.2", "temperature: 0", "temperature: 0.2 → 0"],
  ["minor", "  logprobs: false\n", "", "logprobs removed (false)"],
  ["minor", "few_shot", "in_context", "promptingTechnique: few_shot → in_context"],
  ["minor", "retries: 2", "retries: 3", "parameters.retries: 2 → 3"],
  ["major", "You check", "In {{ language }} you check", "input language added (str)"],
  ["major", "  - placeholder: history\n", "", "input history removed (chat_messages, optional)"],
  ["major", "type: int", "type: float", "input aisle type: int → float"],
  ["major", ", default: 1", "", "input aisle is now required"],
  ["major", "shop.name", "shop.city", "input shop fields: [name] → [city]"],
  ["major", "identifier: gaps", "identifier: holes", "output gaps removed (float)"],
  ["major", "gaps, type: float", "gaps, type: str", "output gaps type: float → str"],
  [
    "major",
    "gaps: { type: number }",
    "gaps: { type: integer }",
    "response format gaps.type: number → integer",
  ],
  ["major", "reasoning: {", "description: {", "response format description added (string)"],
  ["major", "name: reorder", "name: restock", "tool restock added (sku)"],
  ["major", "sku: { type: string", "sku: { type: number", "tool reorder sku.type: string → number"],
])("%s: %s → %s", (bump, old, text, line) => {
  const changes = afterReplacing(old, text);
  expect(bumpOf(changes)).toBe(bump);
  if (line) expect(changes.map(describeChange)).toContain(line);
});

test("major: a chat prompt becomes a text prompt", () => {
  const changes = changesBetween(parse("prompt: a"), parse("kind: text\nprompt: a"));
  expect(changes).toEqual([{ path: "kind", kind: "changed", bump: "major", before: "chat", after: "text" }]);
});

test("an inserted message is one change, not an edit of all that follow", () => {
  const chat = (...texts) =>
    parse(JSON.stringify({ messages: texts.map((content) => ({ role: "user", content })) }));
  const changes = changesBetween(
    chat("one", "two and more", "three"),
    chat("one", "new", "two and less", "three"),
  );
  expect(changes.map(({ kind, path }) => `${kind} ${path}`)).toEqual([
    "added messages[1]",
    "changed messages[2].content",
  ]);
});

test("what breaks is said to callers, and only for a major", () => {
  expect(whatBreaks(afterReplacing("{{ shop.name }}", "{{ shop.name }} {{ shop.city }} {{ day }}"))).toEqual([
    "callers must now pass shop.city",
    "callers must now pass day (str)",
  ]);
  expect(whatBreaks(afterReplacing("gpt-4o", "gpt-5"))).toEqual([]);
});

test("there are changes exactly when the canonical JSON differs, and below a major the interface holds", () => {
  const interfaceOf = ({ inputs, outputs = [], responseFormat, tools }) => ({
    inputs: inputs.map(({ identifier, type, optional, fields }) => [
      identifier,
      type,
      Boolean(optional),
      fields,
    ]),
    outputs: new Set(outputs),
    responseFormat,
    tools,
  });
  const supplied = ({ model, inputs }) => [
    ...(model ? ["model"] : []),
    ...inputs.filter((input) => "default" in input).map(({ identifier }) => identifier),
  ];
  const takesAway = (from, to) => supplied(from).some((name) => !supplied(to).includes(name));
  fc.assert(
    fc.property(relatedData, (pair) => {
      const [before, after] = pair.map((data) => parse(JSON.stringify(data)));
      const bump = bumpOf(changesBetween(before, after));
      expect(bump === "none").toBe(canonicalJson(before) === canonicalJson(after));
      if (takesAway(before, after)) return void expect(bump).toBe("major");
      expect(bumpOf(changesBetween(after, before))).toBe(takesAway(after, before) ? "major" : bump);
      if (bump === "major") expect(interfaceOf(after)).not.toEqual(interfaceOf(before));
      else expect(interfaceOf(after)).toEqual(interfaceOf(before));
    }),
    { ...SEEDED, numRuns: 500 },
  );
});
