import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const MOST_FILES = 20;

const FILES = readdirSync(join(ROOT, "src"), { recursive: true, encoding: "utf8" })
  .map((path) => `src/${path.replaceAll(sep, "/")}`)
  .filter((path) => /\.(tsx?|css)$/.test(path));

/** Matches `from "./a.js"`, `import "./a.js"` and `import("./a.js")`, with the `import type` that leads to it. */
const IMPORT = /(^import type [^;]*?)?(?:from |import |import\()"(\.[^"]+\.js)"/gm;

const IMPORTS = FILES.flatMap((file) =>
  Array.from(readFileSync(join(ROOT, file), "utf8").matchAll(IMPORT), ([, typeOnly, path]) => ({
    file,
    target: posix.join(posix.dirname(file), path),
    isTypeOnly: typeOnly !== undefined,
  })),
);

function foldersReachedFrom(start: string, imported: Map<string, Set<string>>): Set<string> {
  // A set's iteration takes in what is added meanwhile.
  const reached = new Set([start]);
  for (const folder of reached) for (const next of imported.get(folder) ?? []) reached.add(next);
  return reached;
}

test("no two folders import each other, directly or round a ring", () => {
  const crossings = IMPORTS.map(({ file, target }) => ({
    line: `${file} imports ${target}`,
    from: posix.dirname(file),
    to: posix.dirname(target),
  })).filter(({ from, to }) => from !== to);
  const imported = new Map<string, Set<string>>();
  for (const { from, to } of crossings) imported.set(from, (imported.get(from) ?? new Set<string>()).add(to));

  expect(imported.get("src/store")).toContain("src/base");
  const inRings = crossings.filter(({ from, to }) => foldersReachedFrom(to, imported).has(from));
  expect(inRings.map(({ line }) => line)).toEqual([]);
});

test(`no folder has more than ${MOST_FILES} files of its own`, () => {
  const counts = new Map<string, number>();
  for (const folder of FILES.map(posix.dirname)) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  expect([...counts].filter(([, count]) => count > MOST_FILES)).toEqual([]);
});

// The linter goes by the imported name, so it takes a class for a type.
test("the page runs only code that is pure", () => {
  const impure = IMPORTS.filter(
    ({ file, target, isTypeOnly }) =>
      file.startsWith("src/web/") && !isTypeOnly && !/^src\/(web|base|core|formats)\//.test(target),
  );
  expect(impure).toEqual([]);
});

test("the linter's rules on imports know every layer", () => {
  const layers = readdirSync(join(ROOT, "src"), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);
  const { overrides } = JSON.parse(readFileSync(join(ROOT, "biome.json"), "utf8"));

  for (const layer of layers.filter((name) => name !== "base")) {
    const override = overrides.find(({ includes }: { includes: string[] }) =>
      includes.includes(`src/${layer}/**`),
    );
    expect(override, `biome.json has no rule for ${layer}`).toBeDefined();
    // The first glob forbids every layer, and the second allows some again.
    const [forbidden] = override.linter.rules.style.noRestrictedImports.options.patterns[0].group;
    expect(forbidden.match(/\w+/g).sort(), `the rule for ${layer}`).toEqual(layers.toSorted());
  }
});
