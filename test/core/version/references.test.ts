import fc from "fast-check";
import { expect, test } from "vitest";
import { UsageError } from "../../../src/base/errors.js";
import { formatSelector, parseReference } from "../../../src/core/version/reference.js";
import { bucketOf } from "../../../src/core/version/rollout.js";
import { isTagName } from "../../../src/core/version/tag-name.js";

const pieces = fc.constantFrom(
  "a",
  "/",
  "@",
  ":",
  "1",
  ".",
  "x",
  "X",
  "^",
  "~",
  " ",
  "||",
  "-",
  ">=",
  "*",
  "latest",
  "version_",
  "é",
  "\n",
  "\0",
);

test("any text is a reference that survives being written out, or a usage error", () => {
  fc.assert(
    fc.property(
      fc.oneof(fc.string({ unit: pieces, maxLength: 12 }), fc.string({ unit: "binary" })),
      (text) => {
        let reference: ReturnType<typeof parseReference>;
        try {
          reference = parseReference(text);
        } catch (error) {
          return error instanceof UsageError;
        }
        expect(parseReference(`name${formatSelector(reference.selector)}`).selector).toEqual(
          reference.selector,
        );
        return true;
      },
    ),
    { seed: 1, numRuns: 3000 },
  );
});

test.each(["canary", "eu-production", "blue_2", "v2-beta", "release.next"])("%s can be a tag", (tag) => {
  expect(isTagName(tag)).toBe(true);
});

test.each([
  "latest",
  "Canary",
  "a b",
  "a/b",
  "2",
  "1.2.3",
  "1.x",
  "x",
  "v1",
  "version_1",
  "prompt_1",
  "a..b",
  "a.lock",
  ".a",
  "-a",
  "",
])("%j cannot be a tag", (tag) => expect(isTagName(tag)).toBe(false));

test("the rollout hash never changes", () => {
  expect(["user-1", "user-2", "é", ""].map((key) => bucketOf("prompt_0123", key))).toEqual([54, 51, 75, 46]);
});

test("the rollout hash spreads keys evenly", () => {
  const share =
    Array.from({ length: 20_000 }, (_, index) => bucketOf("prompt_0123", `user-${index}`)).filter(
      (bucket) => bucket < 10,
    ).length / 20_000;
  expect(share).toBeCloseTo(0.1, 2);
});
