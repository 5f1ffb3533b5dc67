import { Option } from "commander";
import { expect, test } from "vitest";
import { z } from "zod";
import { flagsFor } from "../../../src/cli/definitions/shared.js";
import { schemasFor } from "../../../src/operations/options/schemas.js";
import {
  MOVE_OPTIONS,
  SAVE_OPTIONS,
  takeOptions,
  WRITE_OPTIONS,
} from "../../../src/operations/options/table.js";

// Commands hand their flags on as they are, so an option under another name would be dropped without a word.
test("a flag arrives under its option's name, but for --tag, which commands rename", () => {
  const misnamed = [MOVE_OPTIONS, SAVE_OPTIONS, WRITE_OPTIONS]
    .flatMap((table) => Object.entries(table))
    .filter(([name, { flag }]) => new Option(flag).attributeName() !== name);
  expect(misnamed.map(([name]) => name)).toEqual(["tags"]);
});

test("a list's flag repeats, and a bump's has choices", () => {
  const { tags, bump } = SAVE_OPTIONS;
  expect(flagsFor({ tags, bump })).toMatchObject([
    { flags: "--tag <tag>", repeats: true },
    { flags: "--bump <level>", choices: ["patch", "minor", "major"] },
  ]);
});

test.each([
  [{}, true],
  [{ tags: ["staging"], bump: "minor", allowBreaking: true, message: "Why" }, true],
  [{ tags: "staging" }, false],
  [{ bump: "none" }, false],
  [{ allowBreaking: "yes" }, false],
  [{ message: 1 }, false],
])("the schemas take %j: %s", (given, isTaken) => {
  const schema = z.strictObject(schemasFor({ ...SAVE_OPTIONS, ...WRITE_OPTIONS }));
  expect(schema.safeParse(given).success).toBe(isTaken);
});

test("options are parted from a prompt's fields, which keep their order", () => {
  const given = { model: "openai/gpt-4o", tags: ["staging"], constructor: "a field", prompt: "Sort." };
  const [options, fields] = takeOptions(SAVE_OPTIONS, given);
  expect(options).toEqual({ tags: ["staging"] });
  expect(Object.keys(fields)).toEqual(["model", "constructor", "prompt"]);
});
