import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { editPrompt } from "../../../src/core/parse/edit.js";
import { canonical, fixture, parse, problemsOf, relatedData, SEEDED } from "../../support/prompts.js";

const EVERY_FIELD = fixture("formats/every-field.prompt.yaml");
const LANGWATCH = fixture("formats/langwatch.prompt.yaml");

test("a new file is tidy, and leaves out the inputs that its text implies", () => {
  const text = editPrompt(undefined, { prompt: "Greet {{ name }}.\nBe brief.\n", model: "a/b" });
  expect(text).toBe(
    "model: a/b\nmessages:\n  - role: system\n    content: |\n      Greet {{ name }}.\n      Be brief.\n",
  );
});

test.each(["every-field.prompt.yaml", "github-models.prompt.yml", "langwatch.prompt.yaml"])(
  "passing back the canonical form of %s changes nothing",
  (name) => {
    const text = fixture(`formats/${name}`);
    expect(editPrompt(text, parse(text))).toBe(text);
  },
);

test("only the value changes: comments, blank lines and line ends stay", () => {
  const text = `\ufeff${EVERY_FIELD.replaceAll("\n", "\r\n")}`;
  expect(editPrompt(text, { modelParameters: { temperature: 1 } })).toBe(text.replace("0.2", "1"));
});

test("the file's own spellings are kept", () => {
  const edited = editPrompt(LANGWATCH, {
    modelParameters: { temperature: 0, max_tokens: 9 },
    prompt: "You plan hikes.",
  });
  expect(edited).toBe(LANGWATCH.replace("0.7", "0").replace("800", "9").replaceAll("day trips", "hikes"));
});

test("a schema written as JSON text stays JSON text", () => {
  const responseFormat = { type: "json_schema", json_schema: { name: "card", schema: { type: "object" } } };
  const edited = editPrompt(fixture("formats/github-models.prompt.yml"), { responseFormat });
  expect(edited).toContain('responseFormat: json_schema\njsonSchema: |-\n  {\n    "name": "card",');
  expect(parse(edited).responseFormat).toEqual(responseFormat);
});

test("null removes a field or a parameter, and a new field goes where it belongs", () => {
  const text = "model: m # cheap\nmodelParameters:\n  seed: 1\n# The text\nprompt: a\n";
  const edited = editPrompt(text, { description: "d", modelParameters: { seed: null } });
  expect(edited).toBe("description: d\nmodel: m # cheap\n# The text\nprompt: a\n");
});

test("an inserted message leaves its neighbours as typed", () => {
  const text =
    "messages:\n- role: System\n  content: >\n    Folded\n    text\n# The question\n- {role: user, content: 1.10}\n";
  const [system, user] = parse(text).messages;
  const edited = editPrompt(text, { messages: [system, { placeholder: "history" }, user] });
  expect(edited).toBe(text.replace("# The", "- placeholder: history\n# The"));
});

test("inputs follow the text unless they are given", () => {
  expect(editPrompt("prompt: Hi {{ a }}\n", { prompt: "Hi {{ b }}" })).toBe("prompt: Hi {{ b }}\n");
  const inputs = [
    { identifier: "a", type: "str" },
    { identifier: "b", type: "int" },
  ];
  expect(editPrompt("prompt: Hi {{ a }} {{ b }}\n", { inputs })).toBe(
    "prompt: Hi {{ a }} {{ b }}\ninputs:\n  - identifier: b\n    type: int\n",
  );
});

test("editing or removing an anchored value leaves its aliases as they were", () => {
  const text = "# Kept\ndescription: &text Hello\nprompt: *text\n";
  expect(editPrompt(text, { description: "Bye" })).toBe("# Kept\ndescription: &text Bye\nprompt: Hello\n");
  expect(editPrompt(text, { description: null })).toBe("# Kept\nprompt: Hello\n");
});

test("an edit that would make the prompt invalid is refused", () => {
  const problems = problemsOf(() => editPrompt(LANGWATCH, { modelParameters: { temperature: 3 } }));
  expect(problems).toMatchObject([{ field: "modelParameters.temperature" }]);
});

test("an edit gives what was asked, and keeps the comments around it", () => {
  const style = fc.record({
    indent: fc.constantFrom(2, 4),
    indentSeq: fc.boolean(),
    blockQuote: fc.boolean(),
  });
  fc.assert(
    fc.property(relatedData, style, ([first, second], options) => {
      const text = `# Above\n\n${stringify(first, options).replace("<<", '"<<"')}# Below\n`;
      const wanted = parse(JSON.stringify(second));
      const modelParameters = { temperature: null, max_tokens: null, top_p: null, ...wanted.modelParameters };
      const cleared = Object.fromEntries(Object.keys(first).map((key) => [key, null]));
      const edited = editPrompt(text, { ...cleared, ...wanted, modelParameters });
      expect(parse(edited)).toEqual(wanted);
      expect(edited).toMatch(/^# Above\n.*# Below\n$/s);
      expect(canonical(editPrompt(undefined, wanted))).toBe(canonical(edited));
    }),
    SEEDED,
  );
});
