import { expect, test } from "vitest";
import { type Face, type OptionValue, spellOption } from "../../src/base/faces.js";

test.each<[Face, string, OptionValue | undefined, string]>([
  ["cli", "allowBreaking", true, "--allow-breaking"],
  ["library", "allowBreaking", true, "allowBreaking: true"],
  ["http", "allowBreaking", true, '"allowBreaking": true'],
  ["mcp", "allowBreaking", true, "allowBreaking: true"],
  ["cli", "weight", 10, "--weight 10"],
  ["http", "weight", undefined, '"weight"'],
  ["cli", "tags", ["staging", "qa"], "--tag staging --tag qa"],
  ["library", "tags", ["staging"], 'tags: ["staging"]'],
  ["cli", "message", "what changed", "--message 'what changed'"],
  ["library", "message", "what changed", 'commitMessage: "what changed"'],
  ["library", "release", true, "release: true"],
  ["http", "release", true, "--release on the command line"],
])("%s spells %s with %j as %s", (face, name, value, spelled) => {
  expect(spellOption(face, name, value)).toBe(spelled);
});
