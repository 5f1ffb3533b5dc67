import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { parseConfigFile } from "../../../src/core/parse/config-schema.js";
import { parsePrompt, promptFrom } from "../../../src/core/parse/parse.js";
import { parseValuesFile } from "../../../src/core/parse/values-file.js";
import { canonical, fixture, parse, problemsOf, promptData, SEEDED } from "../../support/prompts.js";

describe("other tools' files", () => {
  test("GitHub Models: a schema as text, and no inputs from test data or evaluators", () => {
    const { prompt, warnings } = parsePrompt(fixture("formats/github-models.prompt.yml"), "f");
    expect(warnings).toEqual([]);
    expect(prompt.modelParameters).toEqual({ max_completion_tokens: 500, top_p: 0.9 });
    expect(prompt.responseFormat).toMatchObject({ json_schema: { name: "recipe", strict: true } });
    expect(prompt.messages[0]).toEqual({ role: "system", content: "" });
    expect(prompt.inputs).toEqual([{ identifier: "dish", type: "str" }]);
  });

  test("LangWatch: the system text twice, and a response format with no type", () => {
    expect(parse(fixture("formats/langwatch.prompt.yaml"))).toMatchObject({
      modelParameters: { temperature: 0.7, max_tokens: 800 },
      messages: [{ role: "system" }, { role: "user" }],
      responseFormat: { type: "json_schema", json_schema: { name: "trip", schema: { type: "object" } } },
    });
  });

  test("a bare schema gets a name, and empty fields go", () => {
    const prompt = parse(fixture("formats/bare-schema.prompt.yaml"));
    expect(Object.keys(prompt)).toEqual(["messages", "inputs", "responseFormat"]);
    expect(prompt.responseFormat).toMatchObject({ json_schema: { name: "response" } });
  });

  test("another template language's braces stay text, with a warning on their line", () => {
    const { prompt, warnings } = parsePrompt(fixture("formats/foreign-braces.prompt.yaml"), "f");
    expect(prompt.inputs).toEqual([{ identifier: "TODAY", type: "str" }]);
    expect(warnings.map(({ line, column }) => `${line}:${column}`)).toEqual(["8:3", "8:17", "8:26", "9:6"]);
  });

  test("a file in another format is told only that it has no messages", () => {
    const problems = problemsOf(() => parse(fixture("formats/another-format.prompt.yaml")));
    expect(problems).toMatchObject([{ message: expect.stringContaining("no messages") }]);
  });
});

describe("the canonical form", () => {
  test("its bytes never change, since digests are taken over them", async () => {
    const json = canonical(fixture("formats/every-field.prompt.yaml"));
    await expect(json).toMatchFileSnapshot("../../../fixtures/formats/every-field.json");
    expect(canonical(json)).toBe(json);
  });

  const clean =
    "model: m\nmodelParameters:\n  temperature: 0.7\nmessages:\n  - role: system\n    content: |\n      Café 🙂\n";
  const utf16 = Buffer.from(clean, "utf16le");
  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${clean}`)],
    ["UTF-16 with a mark", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["UTF-16 without one", utf16],
    ["big-endian UTF-16", Buffer.from(utf16).swap16()],
    ["UTF-32", new Uint8Array(Uint32Array.from(clean, (character) => character.codePointAt(0)).buffer)],
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["no final line break", clean.trimEnd()],
    ["document markers", `---\n${clean}---\n`],
    ["a quoted number", clean.replace("0.7", '"0.7"')],
    ["a capital role", clean.replace("system", "System")],
    ["a merge key", clean.replace("temperature: 0.7", "<<: { temperature: 1 }\n  temperature: 0.7")],
    ["an anchor", `temperature: &t 0.7\n${clean.replace("0.7", "*t")}`],
    ["stated defaults", `${clean}scope: PROJECT\nkind: chat\ntools: []\ndescription:\n`],
  ])("%s changes nothing", (_, source) => {
    expect(canonical(source)).toBe(canonical(clean));
  });

  test.each(["1.10", "no", "true", "2024-01-05", "007", "1e3", ".inf"])(
    "the text %s stays as typed",
    (text) => {
      expect(parse(`model: ${text}\nprompt: ${text}`)).toMatchObject({
        model: text,
        messages: [{ content: text }],
      });
    },
  );

  test("a respelled file has the same canonical JSON, which reads back as itself", () => {
    const style = fc.record({
      indent: fc.constantFrom(2, 4),
      collectionStyle: fc.constantFrom("any", "flow"),
      defaultStringType: fc.constantFrom("QUOTE_DOUBLE", "PLAIN"),
      blockQuote: fc.constant(false),
      lineWidth: fc.constant(0),
    });
    fc.assert(
      fc.property(promptData, style, (data, options) => {
        const {
          modelParameters: { max_tokens, temperature, top_p } = {},
          responseFormat,
          messages,
          inputs,
          ...rest
        } = data;
        const systems = messages.filter(({ role }) => role === "system");
        const prompt = systems.length === 1 && systems[0] === messages[0] ? messages[0].content : "";
        const respelled = {
          inputs: inputs?.toReversed(),
          messages: messages
            .slice(prompt ? 1 : 0)
            .map(({ role, ...message }) => ({ ...message, role: role?.toUpperCase() })),
          prompt,
          jsonSchema: JSON.stringify(responseFormat?.json_schema),
          modelParameters: { topP: top_p, response_format: responseFormat?.type },
          maxTokens: max_tokens,
          temperature: temperature?.toString(),
          ...rest,
        };
        const json = canonical(JSON.stringify(data));
        expect(
          canonical(`# A comment\n${stringify(respelled, { ...options, defaultKeyType: "QUOTE_DOUBLE" })}`),
        ).toBe(json);
        expect(canonical(json)).toBe(json);
      }),
      SEEDED,
    );
  });

  test("an unknown field is kept, with a warning that offers the nearest spelling", () => {
    const { prompt, warnings } = parsePrompt(
      "prompt: a\ntemprature: 1\nmodelParameters: { min_p: 0.1 }",
      "f",
    );
    expect(prompt).toMatchObject({ temprature: 1, modelParameters: { min_p: 0.1 } });
    expect(warnings).toMatchObject([
      { line: 2, message: "unknown field temprature; did you mean temperature?" },
    ]);
  });

  test("LangWatch's columns of demonstrations become rows", () => {
    const inline = { columnTypes: [{ name: "q" }, { name: "a" }], records: { q: ["1+1"], a: ["2"] } };
    const { prompt } = promptFrom({ prompt: "Add.", demonstrations: { inline } }, "request");
    expect(prompt.demonstrations.rows).toEqual([{ q: "1+1", a: "2" }]);
  });
});

describe("bad files", () => {
  const aliases = Array.from({ length: 9 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
  test.each([
    ["", 1, "the file is empty"],
    ["model: m\nmessages: []", 2, "no messages"],
    ["prompt: a\ntemperature: 3", 2, "temperature must be a number from 0 to 2, not 3"],
    ["prompt: a\ntemperature: 0,7", 2, "without a comma"],
    ["prompt: a\nmodelParameters: { temperature: 0,7 }", 2, "a comma splits this number"],
    ["prompt: a\nmodel: [m]", 2, "model must be text, not a list"],
    ["prompt: a\nprompt: b", 2, "duplicate key prompt"],
    ["prompt: a\ninputs:\n  - identifier: x\n  - identifier: x", 4, "duplicate input x"],
    ["prompt: a\ninputs:\n  - { identifier: x, type: string }", 3, "did you mean str?"],
    ["prompt: a\ninputs:\n  - { identifier: x, type: int, default: many }", 3, "must be a whole number"],
    ["model: m\n<<<<<<< HEAD\nprompt: a\n=======\nprompt: b\n>>>>>>> main", 2, "conflict markers"],
    ["messages:\n\t- role: user", 2, "indented with a tab"],
    ["messages:\n  - role: user\n    content: {{ name }}", 3, "put the text in quotes"],
    ["model: m\nprompt: {{ name }}, hello", 2, "put the text in quotes"],
    ["prompt: Note: be brief", 1, 'cannot hold ": "'],
    ["prompt: !important be brief", 1, "put it in quotes"],
    ['prompt: "open\nmodel: m', 1, "never closed"],
    ["prompt: a\n---\nprompt: b", 2, "a second YAML document"],
    ["prompt: |\n  {a}\n  b {% if x %}\n  c", 3, "{% if %} is never closed"],
    ["prompt: a\nmessages:\n  - { role: system, content: b }", 1, "a different one"],
    ["messages:\n  - { role: user, contnet: b }", 2, "has no content"],
    ["kind: text\nprompt: a\nmessages:\n  - { role: user, content: b }", 1, "exactly one message"],
    ["prompt: a\ninputs: [{ identifier: { toString: 1 } }]", 2, "must be text, not a map"],
    ["prompt: a\nresponseFormat: json_schema", 2, "has no schema"],
    ["prompt: a\njsonSchema: '{type'", 2, "not valid JSON"],
    ["prompt: a\nmetadata:\n  __proto__: { polluted: true }", 3, "__proto__"],
    [`prompt: a\njsonSchema: '{"__proto__": {}}'`, 2, "__proto__"],
    [Buffer.from("model: m\nprompt: café", "latin1"), 2, "legacy code page"],
    [`prompt: a\nmetadata: ${"[".repeat(100_000)}`, 2, "nested more than 100 levels"],
    ["metadata: &self [*self]", 1, "nested more than 100 levels"],
    [["a0: &a0 x", ...aliases].join("\n"), 6, "holds too much"],
    [`prompt: ${"x".repeat(10_000_000)}`, undefined, "larger than 10 MB"],
  ])("case %#: names the line and the cause", (source, line, cause) => {
    const [problem, ...others] = problemsOf(() => parse(source));
    expect(others).toEqual([]);
    expect([problem.file, problem.line]).toEqual(["a.prompt.yaml", line]);
    expect(`${problem.message}; ${problem.hint}`).toContain(cause);
  });

  test("one run reports every fault", () => {
    const problems = problemsOf(() =>
      parse("temperature: 9\nmessages:\n  - { role: bot, content: '{% x %}' }"),
    );
    expect(problems.map(({ field }) => field)).toEqual([
      "temperature",
      "messages[0].role",
      "messages[0].content",
    ]);
  });

  test("any data under a known field is read or refused, never a crash", () => {
    const names = fc.constantFrom(
      ...[
        "role",
        "content",
        "type",
        "name",
        "identifier",
        "default",
        "fields",
        "function",
        "schema",
        "columns",
        "rows",
      ],
      ...[
        "messages",
        "inputs",
        "outputs",
        "tools",
        "responseFormat",
        "jsonSchema",
        "demonstrations",
        "modelParameters",
      ],
      ...["placeholder", "inline", "records", "columnTypes", "id", "toString", "kind", "text", "json_schema"],
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(null, "", "{{ a }}", "user", "placeholder", 1, true),
        fc.array(tie("value"), { maxLength: 2 }),
        fc.dictionary(names, tie("value"), { maxKeys: 4 }),
      ),
    }));
    fc.assert(
      fc.property(fc.dictionary(names, value, { maxKeys: 3 }), (data) => {
        let json: string;
        try {
          json = canonical(JSON.stringify({ prompt: "a", ...data }));
        } catch (error) {
          return void expect(error).toMatchObject({ code: "invalid" });
        }
        expect(canonical(json)).toBe(json);
      }),
      { ...SEEDED, numRuns: 2_000 },
    );
  });
});

describe("the config", () => {
  test("pins stay as typed, and an unknown key is a warning", () => {
    const { value, warnings } = parseConfigFile("pins: { a: 1.10, b: [1, production] }\nremot: origin", "c");
    expect(value.pins).toEqual({ a: "1.10", b: ["1", "production"] });
    expect(warnings).toMatchObject([{ line: 2, hint: "rename it to remote" }]);
  });

  test("an empty file has no settings, and a wrong type is refused", () => {
    expect(parseConfigFile("# nothing yet\n", "c").value).toEqual({});
    expect(problemsOf(() => parseConfigFile("protectedTags: production", "c"))).toMatchObject([
      { line: 1, field: "protectedTags" },
    ]);
  });

  test.each(["Production", "production.", "latest"])(
    "%s is refused as a protected tag, as it would protect nothing",
    (tag) => {
      expect(problemsOf(() => parseConfigFile(`protectedTags:\n  - staging\n  - ${tag}`, "c"))).toMatchObject(
        [{ line: 3, message: expect.stringContaining("cannot be a tag") }],
      );
    },
  );
});

test("a file of values is read by the inputs' types", () => {
  const { inputs } = parse(
    "prompt: '{{ version }}'\ninputs: [{ identifier: n, type: int }, { identifier: ids, type: 'list[str]' }]",
  );
  const values = parseValuesFile('version: 1.10\nn: "3"\nids: [007, a]', "v", inputs);
  expect(values).toEqual({ version: "1.10", n: 3, ids: ["007", "a"] });
});
