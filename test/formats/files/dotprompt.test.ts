import { Dotprompt, type Message, picoschema } from "dotprompt";
import fc from "fast-check";
import { expect, test } from "vitest";
import type { Json } from "../../../src/base/json.js";
import { compile } from "../../../src/core/template/compile.js";
import { fromDotprompt } from "../../../src/formats/files/dotprompt.js";
import { fromPicoschema } from "../../../src/formats/files/picoschema.js";
import { contentFrom } from "../../../src/operations/import/convert.js";
import { handlebars, PARTIALS } from "../translate/handlebars-templates.js";
import { type Data, including, RUNS, SAMPLES } from "../translate/js-engines.js";

const engine = new Dotprompt({ partials: PARTIALS });
const read = (text: string) =>
  contentFrom(fromDotprompt({ text, path: "a.prompt", ...including(PARTIALS) }), "a");

const EARLIER = [{ role: "user", content: "Before" }];

/** Its messages in our shape. */
async function theirs(source: string, input: Data, hasHistory = false): Promise<unknown[]> {
  const earlier: Message[] = hasHistory ? [{ role: "user", content: [{ text: "Before" }] }] : [];
  const { messages } = await engine.render(source, { input, messages: earlier });
  return messages.map(({ role, content }) => ({
    role: role === "model" ? "assistant" : role,
    content: content.some((part) => part.media)
      ? content.map(({ text, media }) =>
          media ? { type: "image_url", image_url: media } : { type: "text", text },
        )
      : content[0]?.text,
  }));
}

test("random files give the messages that Dotprompt gives", async () => {
  const opening = fc.constantFrom(
    '{{role "system"}}',
    '\n{{role "user"}}\n',
    '{{role "model"}} ',
    "{{history}}",
  );
  const extra = fc.constantFrom(
    "",
    "{{json @root.docs indent=2}}",
    '{{#ifEquals name "x"}}X{{else}}Y{{/ifEquals}}',
    "{{#unlessEquals title 1}}Z{{/unlessEquals}}",
  );
  const turn = fc.tuple(opening, handlebars(2), extra).map(([start, body, end]) => `${start}.${body}${end}`);
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom("", " \n", "Hello."),
      fc.array(turn, { minLength: 1, maxLength: 3 }),
      SAMPLES,
      async (lead, turns, samples) => {
        const source = `---\nmodel: m\n---\n${lead}${turns.join("")}`;
        const { prompt } = read(source);
        for (const values of samples) {
          const input = { docs: [], ...values };
          const ours = compile(prompt, { ...input, history: EARLIER }).messages;
          expect(ours).toEqual(await theirs(source, input, source.includes("{{history}}")));
        }
      },
    ),
    { ...RUNS, numRuns: RUNS.numRuns / 3 },
  );
});

test("random Picoschemas give the JSON Schemas that Dotprompt gives", async () => {
  const scalar = fc.constantFrom<Json>(
    "string",
    "integer, how many, at most",
    "number",
    "boolean,ok",
    "any",
    "any, free",
  );
  const field = (map: fc.Arbitrary<Json>): fc.Arbitrary<[string, Json]> =>
    fc.oneof(
      fc.tuple(fc.constantFrom("a", "b?", "(*)"), fc.oneof(scalar, map)),
      fc.tuple(fc.constantFrom("c(array)", "d?(array, the items)"), fc.oneof(scalar, map)),
      fc.tuple(fc.constantFrom("e(object)", "f?(object, a map)"), map),
      fc.tuple(fc.constantFrom("g(enum)", "h?(enum, a choice)"), fc.constant(["x", "y"])),
    );
  const mapOf = (inner: fc.Arbitrary<Json>) =>
    fc.array(field(inner), { maxLength: 4 }).map(Object.fromEntries);
  await fc.assert(
    fc.asyncProperty(mapOf(mapOf(fc.constant({ z: "string" }))), async (pico) => {
      const copy = JSON.parse(JSON.stringify(pico));
      expect(fromPicoschema(pico, expect.unreachable)).toEqual(await picoschema(copy));
    }),
    RUNS,
  );
});

const FILE = `# A licence.
---
model: googleai/gemini-2.5-flash
config: { temperature: 0.2, maxOutputTokens: 300, stopSequences: [END] }
input:
  schema:
    ticket: string, what the customer wrote
    vip?: boolean
    photo?: string
    tone?: string
    orders?(array):
      id: integer
      note?: string
  default: { tone: kind }
output:
  schema:
    queue(enum): [billing, shipping]
---
{{role "system"}}
Be {{tone}}.
{{#if vip}}
Answer first.
{{/if}}

{{role "user"}}
{{#each orders}}
- {{id}} {{note}}
{{/each}}
{{ticket}}{{#if photo}}{{media url=photo}}{{/if}}
`;

test("a file's settings, inputs and blocks read as a person would write them", () => {
  expect(String(read(FILE).file)).toMatchInlineSnapshot(`
    "model: googleai/gemini-2.5-flash
    modelParameters:
      max_tokens: 300
      stop:
        - END
      temperature: 0.2
    messages:
      - role: system
        content: |
          
          Be {{ tone }}.
          {% if vip -%}
          Answer first.
          {% endif %}
      - role: user
        content: |-
          {% # A missing field of these inputs is left blank. Remove a line to make that an error. -%}
          {% if orders == nil %}{% assign orders = nil %}{% endif %}
          {% for order in orders -%}
          - {{ order.id }} {{ order.note }}
          {% endfor -%}
          {{ ticket }}{% if photo and photo != "" %}{{ photo }}{% endif %}
    inputs:
      - identifier: orders
        type: list
      - identifier: photo
        type: image
      - identifier: ticket
        type: str
        description: what the customer wrote
      - identifier: tone
        type: str
        default: kind
      - identifier: vip
        type: bool
    responseFormat:
      type: json_schema
      json_schema:
        name: response
        schema:
          type: object
          additionalProperties: false
          properties:
            queue:
              enum:
                - billing
                - shipping
          required:
            - queue
    "
  `);
});

test("an image becomes a part, and what the schema requires is required", async () => {
  const { prompt } = read(FILE);
  const values = { ticket: "Broken", tone: "kind", photo: "https://example.com/a.png", orders: [{ id: 1 }] };
  expect(compile(prompt, values).messages).toEqual(await theirs(FILE.replace(/^#.*\n/, ""), values));
  expect(() => compile(prompt, {})).toThrow("missing input ticket");
  const nested = "See {{media url=user.photo}}";
  const user = { photo: values.photo };
  expect(compile(read(nested).prompt, { user }).messages).toEqual(await theirs(nested, { user }));
});

test("tools and schemas that only the app's code knows are named", () => {
  const { prompt, warnings } = read("---\ntools: [search]\noutput: { schema: Answer }\n---\nHi");
  expect(prompt).toMatchObject({
    parameters: { tools: ["search"] },
    responseFormat: { type: "json_object" },
  });
  expect(warnings.map(({ message }) => message).join()).toMatch(/schema Answer.*tools search/);
});

test.each([
  ['{{#if a}}{{role "user"}}x{{/if}}', "cannot depend on a condition"],
  ["{{role speaker}}", 'a role is "system", "user" or "model"'],
  ['{{#role "user"}}x{{/role}}', "role is no block"],
  ["{{#each photos}}{{media url=this}}{{/each}}", "an image in a block"],
  ['{{media url=clip contentType="video/mp4"}}', "no other medium"],
  ['{{section "output"}}', "Genkit fills it in"],
])("%s is refused with its line in the file", (body, said) => {
  expect(() => read(`---\nmodel: m\n---\n\nHi.\n${body}`)).toThrow(
    new RegExp(`^6: cannot translate .*${said}`),
  );
});
