import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { newFolder, ROOT, scratch } from "./support/project.js";

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

function pack() {
  // npm runs `prepare` whatever it is told, and a build here would disturb other tests.
  const copy = newFolder();
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  run(ROOT, "cp", "-R", ...manifest.files, "README.md", "LICENSE", copy.dir);
  copy.write("package.json", JSON.stringify(manifest));
  return join(copy.dir, run(copy.dir, "npm", "pack", "--silent").trim());
}

test("publint and attw find nothing, the manual's links hold, and pnpm needs no setting", () => {
  const [project, tarball] = [newFolder(), pack()];
  expect(run(project.dir, "npx", "--yes", "publint@0.3.25", "--strict", tarball)).toContain("All good");
  expect(run(project.dir, "npx", "--yes", "@arethetypeswrong/cli@0.18.5", tarball)).toContain("No problems");

  project.write("package.json", "{}");
  run(project.dir, "npx", "--yes", "pnpm@10.34.10", "add", "--store-dir", scratch(), tarball);
  expect(run(project.dir, "node_modules/.bin/prompts", "--version")).toMatch(/^\d+\.\d+\.\d+/);
  const loaded = run(project.dir, process.execPath, "-p", "typeof require('git-prompts').openPrompts");
  expect(loaded).toBe("function\n");

  const installed = join(project.dir, "node_modules/git-prompts");
  const pages = readdirSync(installed, { recursive: true, encoding: "utf8" }).filter((path) =>
    /^(?!node_modules).*\.md$/.test(path),
  );
  const links = pages.flatMap((page) =>
    Array.from(readFileSync(join(installed, page), "utf8").matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, to]) =>
      join(dirname(page), to),
    ),
  );
  expect(links).toContain("docs/library.md");
  expect(links.filter((path) => !existsSync(join(installed, path)))).toEqual([]);
}, 600_000);
