import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "vitest";
import { ROOT } from "../support/project.js";
import { repoWithHistory, team } from "../support/stories.js";
import { expectReleased, jsonFields } from "./support.js";

const methodsOf = (owner: string, value: object) =>
  [value, Object.getPrototypeOf(value)]
    .filter((layer) => layer !== Object.prototype)
    .flatMap(Object.getOwnPropertyNames)
    .filter((name) => name !== "constructor")
    .map((name) => `${owner}.${name}`);

function exportedTypes(module: string): string[] {
  const text = readFileSync(join(ROOT, `dist/lib/types/${module}.d.ts`), "utf8");
  const lists = Array.from(
    text.matchAll(/^export (?:type )?\{(.*?)\}/gms),
    ([, list]) => list.match(/\b[A-Z]\w+/g) ?? [],
  );
  const further = Array.from(text.matchAll(/^export \* from "\.\/(.*)\.js"/gm), ([, other]) =>
    exportedTypes(other),
  );
  return [...lists, ...further].flat();
}

test("exports", async () => {
  const load = createRequire(join(ROOT, "package.json"));
  const prompts = await load("git-prompts").openPrompts((await repoWithHistory()).dir);
  expectReleased("exports", [
    ...Object.keys(load("./package.json").exports).map((entry) => `entry ${entry}`),
    ...Object.entries({ index: "git-prompts", runtime: "git-prompts/runtime" }).flatMap(([module, name]) => [
      ...Object.keys(load(name)).map((value) => `${name} ${value}`),
      ...exportedTypes(module).map((type) => `${name} type ${type}`),
    ]),
    ...methodsOf("prompts", prompts),
    ...methodsOf("prompts.tags", prompts.tags),
    ...methodsOf("prompt", await prompts.get("triage")),
  ]);
  prompts.close();
});

test("every command loads from the bundle, and prints the same --json fields", async () => {
  const { writer, editor } = await team();
  expectReleased("json", await jsonFields({ writer, editor: editor.built() }));
});
