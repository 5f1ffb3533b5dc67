import { expect, test } from "vitest";
import { refused, released } from "./support.js";

test("a file that makes only the last of two published edits does not drop the first", async () => {
  const { a, b } = await released();
  await a.save("g", "Two. Be kind. Be brief.");
  await a.save("g", "Two. Be kind.");
  await a.ok("push");
  await b.ok("pull");

  b.writePrompt("g", "Hello. Two.");
  expect(await refused(b, "save", "g", "-m", "Greet")).toContain("lacks the change of 1.0.3");
  expect(await b.save("g", "Hello. Two. Be kind.")).toContain("1.0.4");
});
