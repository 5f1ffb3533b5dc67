import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { editPrompt } from "../../../src/core/parse/edit.js";
import { readYaml } from "../../../src/core/yaml/read.js";
import { rewriteYaml } from "../../../src/core/yaml/write.js";
import { parse, SEEDED } from "../../support/prompts.js";

const SYSTEM = `  # Approved by legal
  - role: System # in capitals
    content: >
      You sort the tickets
      of a small shop.

      Be brief.
`;
const EXAMPLE =
  "  # An example\n  - role: user\n    content: Where is my parcel?\n    # from a real ticket\n";
const QUESTION = "  # The question\n  - { role: user, content: '{{ ticket }}' } # last\n";
const fileOf = (...messages: string[]) =>
  `# Support's\nmessages:\n${messages.join("\n")}\n# Cheap\nmodel: a/b\n`;
const BLOCK = fileOf(SYSTEM, EXAMPLE, QUESTION);

const JSON_ITEMS = [
  '    # Approved by legal\n    {"role": "system", "content": "Sort it."}@ # short\n',
  '    {\n      "role": "user", # an example\n      "content": "Where is my parcel?"\n    }@\n',
  '    # The question\n    {"role": "user", "content": "{{ ticket }}"}@\n',
];
const jsonOf = (...items: string[]) =>
  `{\n  "model": "a/b", # cheap\n  "stop": ["x",  "y"],\n  "messages": [\n${items
    .map((item, at) => item.replace("@", at < items.length - 1 ? "," : ""))
    .join("")}  ]\n}\n`;

const ORDERS = ["021", "102", "120", "201", "210", "01", "02", "12", "10", "21", "0", "1", "2"];

test.each(ORDERS)("messages take their comments and spelling along, into the order %s", (order) => {
  const pick = <T>(items: T[]) => [...order].map((at) => items[Number(at)] as T);
  const edit = (text: string) => editPrompt(text, { messages: pick(parse(text).messages) });

  expect(edit(BLOCK)).toBe(fileOf(...pick([SYSTEM, EXAMPLE, QUESTION])));
  expect(edit(jsonOf(...JSON_ITEMS))).toBe(jsonOf(...pick(JSON_ITEMS)));
});

test("a message that is moved and edited at once keeps its comments", () => {
  const [system, , question] = parse(BLOCK).messages;
  const messages = [system, question, { role: "user", content: "Where is my order?" }];
  expect(editPrompt(BLOCK, { messages })).toBe(fileOf(SYSTEM, QUESTION, EXAMPLE.replace("parcel", "order")));
});

test("a removed message does not leave its comments to a new one elsewhere", () => {
  const [system, , question] = parse(BLOCK).messages;
  const messages = [system, question, { role: "assistant", content: "Sure:" }];
  expect(editPrompt(BLOCK, { messages })).toBe(
    fileOf(SYSTEM, QUESTION, '  - role: assistant\n    content: "Sure:"\n'),
  );
});

test.each([
  ["small", "large"],
  ["tickets", "letters"],
  ["You sort", "You quickly and kindly sort"],
  ["of a", "from a"],
  [" the tickets", ""],
  ["brief.", "brief, # and kind."],
])("changing %j to %j in a folded text changes just that", (old, now) => {
  const content = parse(BLOCK).messages[0].content.replace(old, now);
  expect(editPrompt(BLOCK, { prompt: content })).toBe(BLOCK.replace(old, now));
});

test.each([
  "prompt: |- # why\n        One line\n",
  "prompt: >-\n    One line\n    and\n      - a list\n    the rest\n",
  "prompt: One line\n  and the rest # why\n",
  'prompt: "One line\n  and the \\"rest\\""\n',
  "prompt:\n  'One line\n  and it''s the rest'\n",
])("a text keeps its style: %j", (text) => {
  const prompt = parse(text).messages[0].content.replace("line", "word");
  expect(editPrompt(text, { prompt })).toBe(text.replace("line", "word"));
});

test("a JSON file stays JSON, with its own layout", () => {
  const text = '{\n\t"prompt": "Hi",\n\t"stop": ["x",  "y"],\n\t"model": "a/b"\n}\n';
  expect(editPrompt(text, { prompt: "Hello\nyou", model: null, modelParameters: { seed: 1 } })).toBe(
    '{\n\t"prompt": "Hello\\nyou",\n\t"stop": ["x",  "y"],\n\t"modelParameters": {\n\t\t"seed": 1\n\t}\n}\n',
  );
});

test("whatever a folded text becomes, the file means it and keeps its comments", () => {
  const piece = fc.constantFrom(
    "one ",
    "two ",
    "three",
    " ",
    "\n",
    "\n\n",
    "# x",
    "a: b",
    "\t",
    '"',
    "'",
    "é",
  );
  const words = fc.array(piece, { maxLength: 40, size: "max" }).map((pieces) => `w${pieces.join("")}`);
  const style = fc.constantFrom("BLOCK_FOLDED", "BLOCK_LITERAL", "PLAIN", "QUOTE_DOUBLE", "QUOTE_SINGLE");
  fc.assert(
    fc.property(words, words, words, style, (head, old, now, defaultStringType) => {
      const options = {
        defaultStringType,
        defaultKeyType: "PLAIN",
        lineWidth: 20,
        minContentWidth: 0,
      } as const;
      const text = `# Above\n${stringify({ list: [{ text: head + old }] }, options)}last: 1 # Below\n`;
      const target = { list: [{ text: head + now }], last: 1 };
      const rewritten = rewriteYaml(text, target);
      expect(readYaml(rewritten, "").value).toEqual(target);
      expect(rewritten).toMatch(/^# Above\n.*# Below\n$/s);
    }),
    SEEDED,
  );
});
