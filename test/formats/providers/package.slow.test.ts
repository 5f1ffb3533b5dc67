import { execSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { publint } from "publint";
import { expect, test } from "vitest";
import { node, TSC } from "../../library/support.js";
import { ROOT, scratch } from "../../support/project.js";

const HERE = { dir: join(ROOT, "test/formats/providers"), env: process.env };

/** Packs a copy with no scripts, since `prepare` would rebuild dist/ under the other tests. */
function pack() {
  const dir = scratch();
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const path of manifest.files) cpSync(join(ROOT, path), join(dir, path), { recursive: true });
  writeFileSync(join(dir, "package.json"), JSON.stringify(manifest));
  return { dir, tarball: join(dir, execSync("npm pack --silent", { cwd: dir, encoding: "utf8" }).trim()) };
}

test("publint and attw find no fault in the package", async () => {
  const { dir, tarball } = pack();
  expect((await publint({ pkgDir: dir, pack: false, level: "warning" })).messages).toEqual([]);
  const { exit, stdout } = await node(
    HERE,
    "node_modules/@arethetypeswrong/cli/dist/index.js",
    tarball,
    "--no-definitely-typed",
  );
  expect(exit, stdout).toBe(0);
});

test("each adapter's request has the type that its SDK takes", async () => {
  const flags = ["--ignoreConfig", "--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext"];
  expect(await node(HERE, TSC, ...flags, "requests.ts")).toMatchObject({ exit: 0, stdout: "" });
});
