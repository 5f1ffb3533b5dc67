import fc from "fast-check";
import { asJson, type Json } from "../../../src/base/json.js";
import { Fragments } from "../../../src/core/fragments/fragments.js";
import { promptFrom } from "../../../src/core/parse/parse.js";
import { compile } from "../../../src/core/template/compile.js";
import type { Translated, TranslateOptions } from "../../../src/formats/translate/translated.js";

export const RUNS = { seed: 15, numRuns: Number(process.env.FUZZ_RUNS ?? 120) };

export type Data = Record<string, unknown>;

export function render({ text, inputs, fragments }: Translated, values: Data): unknown {
  const fields = { messages: [{ role: "user", content: text }], inputs: inputs.map(asJson) };
  return compile(promptFrom(fields, "test", Fragments.ofTexts(fragments)).prompt, values).messages[0]
    ?.content;
}

export function including(partials: Record<string, string>): TranslateOptions {
  return {
    include: (name) => {
      const source = partials[name];
      return source === undefined ? undefined : { source, file: `_${name}`, fragment: name };
    },
  };
}

export const TEXT = fc.constantFrom(
  "A",
  "b c",
  " ",
  "\n",
  "\n\n",
  "  ",
  "- ",
  "x\n",
  "{ ",
  "{% if %}",
  "%} ",
  "é",
);

const maybe = <T extends Record<string, fc.Arbitrary<unknown>>>(fields: T) =>
  fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const scalar = fc.constantFrom<Json>("", " ", "x", "<b>&", "l1\nl2", "0", 0, 1, -2.5, true, false);
const any = fc.oneof(scalar, fc.constantFrom<Json>(null, [], [""], ["p", "q"], {}, { k: 1 }));
const list = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 3 });
const doc = maybe({ title: scalar, name: scalar, flag: any, tags: list(scalar) });

/** Each may be missing. `name` and `title` are written, `flag` and `other` are only tested. */
export const VALUES = maybe({
  name: scalar,
  title: scalar,
  flag: any,
  other: any,
  tags: list(scalar),
  docs: list(doc),
  user: doc,
  labels: fc.dictionary(fc.constantFrom("a", "b c"), scalar, { noNullPrototype: true }),
});

export const SAMPLES = fc.array(VALUES, { minLength: 4, maxLength: 4 });

export const joined = (piece: fc.Arbitrary<string>) =>
  fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join(""));
