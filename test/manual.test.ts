import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND_REFERENCE, commandReference } from "../scripts/command-reference.js";
import { ROOT } from "./support/project.js";

const PAGES = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".md"))
  .map((file) => `docs/${file}`);

const read = (path: string) => readFileSync(join(ROOT, path), "utf8").replace(/```.*?```/gs, "");
const anchorsOf = (path: string) =>
  Array.from(read(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("the README lists every page", () => {
  expect(PAGES.filter((page) => !read("README.md").includes(`](${page}) |`))).toEqual([]);
});

test.each(["README.md", "CONTRIBUTING.md", ...PAGES])("every link in %s leads somewhere", (page) => {
  const links = Array.from(read(page).matchAll(/\]\((?!https?:)(.*?)\)/g), ([, link]) => link);
  const broken = links.filter((link) => {
    const [file, anchor] = link.split("#");
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(join(ROOT, path)) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("the reference of commands is current", () => {
  const page = readFileSync(join(ROOT, COMMAND_REFERENCE), "utf8");
  expect(page, "`npm run docs` writes it anew").toBe(commandReference());
});
