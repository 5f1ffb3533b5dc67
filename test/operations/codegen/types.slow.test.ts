import { execFileSync, spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { linkPackage, node, TSC, withFixtures, withHistory } from "../../library/support.js";
import { newRepo } from "../../support/project.js";

/** With neither Node's nor the DOM's types, and with the package's own declarations checked too. */
async function compileErrors(repo, files: Record<string, string>) {
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    lib: ["es2022"],
    types: [],
    noEmit: true,
    noUnusedLocals: true,
  };
  repo.write("tsconfig.json", JSON.stringify({ compilerOptions }));
  for (const [path, text] of Object.entries(files)) repo.write(path, text);
  const { stdout, stderr } = await node(repo, TSC);
  return (stdout + stderr).split("\n").filter((line) => /^\S/.test(line));
}

test.each([
  ["app.mts", "git-prompts"],
  ["app.cts", "git-prompts"],
  ["app.mts", "git-prompts/runtime"],
])("in %s, with %s, a missing input fails to compile", async (file, entry) => {
  const repo = await withHistory();
  linkPackage(repo);
  await repo.ok("types");
  const app = `import { openPrompts, type Prompt } from "${entry}";
    import { majors } from "./prompts.types.js";
    export async function main(name: string): Promise<Prompt> {
      const prompts = await openPrompts({ url: "http://127.0.0.1:7767", majors });
      for (const old of [await prompts.get("triage@1.X.X"), await prompts.get("triage@^1.0"), await prompts.get("triage:production")]) old.compile({ ticket: "a" });
      for (const any of [await prompts.get(name), await prompts.get("triage:2"), await prompts.get("triage@1.x || 2.x")]) any.compile();
      (await prompts.get("triage@2.X.X")).compile({ ticket: "a" });
      (await prompts.get("triage")).toOpenAI({ ticket: "a" });
      (await prompts.get("triage@production")).compile();
      return prompts.get("triage@1");
    }`;
  const errors = await compileErrors(repo, { [file]: app });
  expect(
    errors.map((line) => /\((\d+),/.exec(line)?.[1]),
    errors.join("\n"),
  ).toEqual(["7", "8", "9"]);
});

test("fields, lists, defaults, histories and outputs have their types, from a declaration file too", async () => {
  const repo = await withFixtures();
  linkPackage(repo);
  await repo.save("9 odd'\"/名前", "{{ first-name }} {{ class }}");
  await repo.save("plain", "No inputs.");
  await repo.ok("types", "--out", "prompts.d.ts");
  const app = `import { openPrompts } from "git-prompts";
    interface Customer { name: string; plan: string; age: number }
    export async function main(customer: Customer) {
      const prompts = await openPrompts();
      const reply = await prompts.get("support/reply@1.X.X");
      reply.compile({ customer, question: "?", history: [{ role: "user", content: "Hi" }], tone: undefined });
      // @ts-expect-error
      reply.compile({ customer: { name: "" }, question: "?" });
      // @ts-expect-error
      (await prompts.get("release-notes@1")).compile({ version: 2, commits: [1] });
      (await prompts.get("plain@1")).compile();
      // @ts-expect-error
      (await prompts.get("9 odd'\\"/名前@1")).compile({ class: "" });
      const status: "packing" | "shipped" | "delivered" = (await prompts.get("support/order-status@1")).parseOutput("").status;
      const queue: string = (await prompts.get("triage@1.0.0")).parseOutput("").queue;
      // @ts-expect-error
      (await openPrompts({ git: "url" })).update;
      return [status, queue, await prompts.update("triage", { model: "m", tags: ["staging"] })];
    }`;
  expect(await compileErrors(repo, { "app.mts": app })).toEqual([]);
});

test("a promise, a map, a set or a function is no value, and all that JSON can hold is one", async () => {
  const repo = await withHistory();
  linkPackage(repo);
  await repo.ok("types");
  const refused = ['Promise.resolve("a")', "new Map()", "new Set([1])", "() => 1"];
  const taken = [
    '"a"',
    "7",
    "{ id: 7 }",
    "[{ id: 7 }]",
    "new Date()",
    "order",
    "anything",
    "generic",
    "new Row()",
  ];
  const app = `import { openPrompts } from "git-prompts";
    interface Order { id: number; then: string }
    class Row { id = 7 }
    export async function main<T extends object>(order: Order, anything: object, generic: T) {
      const triage = await (await openPrompts()).get("triage@1");
      ${taken.map((value) => `triage.compile({ ticket: ${value} });`).join("\n")}
      ${refused.map((value) => `// @ts-expect-error\ntriage.toOpenAI({ ticket: ${value} });`).join("\n")}
    }`;
  expect(await compileErrors(repo, { "app.mts": app })).toEqual([]);
});

test("a source's pins are typed, and --installed holds a tag where the lock does", async () => {
  const acme = newRepo();
  await acme.save("tone", "Be kind.", "scope: organization");
  await acme.ok("tag", "assign", "production", "tone");
  const app = newRepo();
  await app.ok("add", "acme/tone:production", "--source", `file://${acme.dir}`);
  await acme.save("tone", "Be {{ tone }}.", "scope: organization");
  await acme.ok("tag", "assign", "production", "tone");

  await app.ok("types");
  expect(app.read("prompts.types.ts")).toContain('"acme/tone": { latest: 2, production: 2 }');
  await app.ok("types", "--installed");
  expect(app.read("prompts.types.ts")).toContain('"acme/tone": { latest: 1, production: 1 }');
});

const hasPython = spawnSync("python3", ["-c", "from typing import NotRequired"]).status === 0;

test.skipIf(!hasPython)("Python reads the TypedDicts, and they fit the installed JSON", async () => {
  const repo = await withFixtures();
  await repo.save("9 odd", "{{ first-name }} {{ class }}");
  await repo.save("9-odd", "No inputs.");
  await repo.ok("add", "support/order-status");
  await repo.ok("types", "--lang", "python");
  const script = `import json, prompt_types as t
installed = json.load(open(".prompts/support/order-status.json"))
assert set(installed) <= set(t.InstalledPrompt.__annotations__)
for d in (t.SupportReplyV1Inputs, t.SupportReplyV1InputsCustomer, t.SupportOrderStatusV1Output, t.Prompt9OddV1Inputs, t.Prompt9OddV1Inputs_2):
    print(*sorted(d.__required_keys__), "|", *sorted(d.__optional_keys__))`;
  expect(execFileSync("python3", ["-c", script], { cwd: repo.dir, encoding: "utf8" }).split(/\r?\n/)).toEqual(
    [
      "customer question | articles history tone",
      "name plan |",
      "reply status |",
      "class first-name |",
      "|",
      "",
    ],
  );
});
