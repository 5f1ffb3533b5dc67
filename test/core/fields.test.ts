import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { promptSchema } from "../../scripts/schemas.js";
import { changesBetween } from "../../src/core/diff/changes.js";
import { FIELD_ORDER } from "../../src/core/prompt/field-order.js";
import { FIELDS } from "../../src/core/prompt/fields.js";
import { parse } from "../support/prompts.js";

test("the files that follow from the table of fields are current", async () => {
  const hint = "run `npx tsx scripts/fields.ts`";
  expect(JSON.parse(readFileSync("schemas/prompt.schema.json", "utf8")), hint).toEqual(await promptSchema());
  expect(FIELD_ORDER, hint).toEqual(Object.keys(FIELDS));
});

test("the released fields keep the order that their digests were taken over", () => {
  const released = `name description kind scope templateFormat model modelParameters messages inputs outputs
    responseFormat tools demonstrations promptingTechnique parameters metadata testData evaluators`.split(
    /\s+/,
  );
  expect(FIELD_ORDER.filter((name) => released.includes(name))).toEqual(released);
});

test.for([
  ["name: Triage", "patch"],
  ["scope: organization", "patch"],
  ["testData: [{ a: 1 }]", "patch"],
  ["unknownKey: 1", "patch"],
  ["model: openai/gpt-4o", "minor"],
  ["promptingTechnique: few_shot", "minor"],
  ["kind: text", "major"],
])("adding `%s` earns a %s", ([line, bump]) => {
  expect(changesBetween(parse("prompt: Hi"), parse(`prompt: Hi\n${line}`))).toMatchObject([{ bump }]);
});
