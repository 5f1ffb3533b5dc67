import { maxSatisfying, validRange } from "semver";
import { expect, test } from "vitest";
import { isOneVersion, lineIn, newest } from "../../../src/core/version/version.js";

const PARTS = ["0", "1", "2", "10", "01", "x", "X", "*", ""];
const longer = (ranges: string[]) => ranges.flatMap((range) => PARTS.map((part) => `${range}.${part}`));
const RANGES = [PARTS, longer(PARTS), longer(longer(PARTS)), longer(longer(longer(PARTS)))].flat();
const VERSIONS = ["1.0.0", "1.0.3", "1.1.0", "1.10.2", "1.2.0", "2.0.1", "10.0.0", "10.1.1", "11.0.0"];

test("a range that is read as a line selects what semver selects", () => {
  const lines = RANGES.filter(lineIn);
  expect(lines).toEqual(expect.arrayContaining(["1", "1.X.X", "1.x", "1.10", "1.0.x"]));
  const versions = VERSIONS.map((version) => ({ version }));
  for (const range of lines) {
    expect(validRange(range), range).not.toBeNull();
    expect(newest(versions, lineIn(range))?.version ?? null, range).toBe(maxSatisfying(VERSIONS, range));
  }
});

test("a range that is read as one version selects what semver selects", () => {
  const exact = RANGES.filter(isOneVersion);
  expect(exact).toEqual(expect.arrayContaining(["1.0.0", "1.10.2", "2.2.2"]));
  for (const range of exact)
    expect(VERSIONS.includes(range) ? range : null, range).toBe(maxSatisfying(VERSIONS, range));
  expect(exact.filter((range) => !validRange(range))).toEqual([]);
});
