import { expect, test } from "vitest";
import { noticeFor } from "../scripts/notices.js";
import { newFolder } from "./support/project.js";

function packageWith(files: Record<string, string>, name = "left-pad") {
  const folder = newFolder();
  folder.write("package.json", JSON.stringify({ name, version: "1.0.0", license: "MIT" }));
  for (const [path, text] of Object.entries(files)) folder.write(path, text);
  return folder.dir;
}

test("a bundled package's licence and notice travel with it", async () => {
  expect(await noticeFor(packageWith({ "LICENSE.md": "The terms.", NOTICE: "The credit." }))).toBe(
    "left-pad 1.0.0 (MIT)\n\nThe terms.\nThe credit.",
  );
});

test.each([{}, { LICENSE: "\n" }])("one with no licence text fails the build: %j", async (files) => {
  await expect(noticeFor(packageWith(files))).rejects.toThrow("left-pad is bundled, but has no licence text");
});

test("one that is known to be published without it gets the text that it declares", async () => {
  expect(await noticeFor(packageWith({}, "@cfworker/json-schema"))).toMatch(
    /Copyright \(c\) Jeremy Danyow\n\nPermission is hereby granted/,
  );
});
