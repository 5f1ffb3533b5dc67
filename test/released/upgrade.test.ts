import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openPrompts } from "../../src/index.js";
import { cloneOf, ROOT } from "../support/project.js";

// Release 0.1.0 saved these prompts with --strict, and gave these renders. Later rules read each otherwise,
// warn of it, refuse it, or give its edit another bump. Neither file may ever be made anew.
const FOLDER = join(ROOT, "fixtures/release-0.1");
const RENDERS: { reference: string; values: Record<string, unknown>; compiled: object }[] = JSON.parse(
  readFileSync(join(FOLDER, "renders.json"), "utf8"),
);

const upgraded = () => cloneOf(join(FOLDER, "repo.bundle"));
const pathOf = (name: string) => `prompts/${name}.prompt.yaml`;

async function library(dir: string) {
  const prompts = await openPrompts(dir, { onWarning: () => {} });
  onTestFinished(() => prompts.close());
  return prompts;
}

test("an upgrade makes no version, and fails no check", async () => {
  const repo = upgraded();
  // It comes first, as in a CI job's fresh clone.
  const { notes, warnings } = await repo.json("validate", "--strict");
  expect(warnings).toEqual([]);
  expect(notes.map(({ file }) => file)).toEqual(
    expect.arrayContaining(
      ["loop-condition", "loop-slice", "jinja-comment", "short-default", "unused-input"].map(pathOf),
    ),
  );

  expect(await repo.json("check", "--strict", "--max-bump", "patch")).toMatchObject({
    ok: true,
    prompts: [],
    warnings: [],
    notes: expect.arrayContaining(notes),
  });
  const { prompts } = await repo.json("status");
  expect(new Set(prompts.map(({ state }) => state))).toEqual(new Set(["saved"]));
  expect(await repo.json("save", "--strict")).toMatchObject({ saved: [], committed: [] });
  for (const name of ["loop-condition", "loop-slice"]) {
    await repo.ok("diff", name, "--exit-code");
    await repo.ok("validate", pathOf(name), "--strict");
    await repo.ok("render", pathOf(name), "--var", "docs=[]");
  }
});

test("doctor takes the release's lower bumps for notes", async () => {
  const { ok, findings } = await upgraded().json("doctor");
  expect([ok, new Set(findings.map(({ level }) => level))]).toEqual([true, new Set(["note"])]);
  expect(findings.map(({ message }) => message.split(" ")[0]).sort()).toEqual([
    "custom-tool",
    "index",
    "map",
    "no-limit",
    "no-model",
    "no-retries",
    "streaming",
  ]);
});

test("every version renders as it did", async () => {
  const prompts = await library(upgraded().dir);
  for (const { reference, values, compiled } of RENDERS) {
    const { warnings: _, ...request } = (await prompts.get(reference)).compile(values);
    expect(request, reference).toEqual(compiled);
  }
});

test("rewording is a patch that takes the same values, unless a new rule refuses the edited file", async () => {
  const repo = upgraded();
  const newest = new Map(RENDERS.map((render) => [render.reference.split("@")[0], render]));
  for (const name of newest.keys())
    repo.write(pathOf(name), repo.read(pathOf(name)).replace("Read", "Study"));
  const { prompts: files } = await repo.json("status");
  const refused = files.filter(({ state }) => state === "invalid").map(({ name }) => name);
  expect(refused).toEqual(["loop-condition", "loop-filter", "loop-slice", "short-default", "stray-word"]);

  repo.git("checkout", ...refused.map(pathOf));
  const { saved } = await repo.json("save", "-m", "Reword");
  expect(saved.map(({ bump }) => bump)).toEqual(Array(newest.size - refused.length).fill("patch"));
  const prompts = await library(repo.dir);
  for (const { name } of saved) {
    const { values, compiled } = newest.get(name);
    const { messages } = (await prompts.get(name)).compile(values);
    expect(JSON.stringify(messages), name).toBe(JSON.stringify(compiled.messages).replace("Read", "Study"));
  }
});

test("mending what a new rule refuses is a patch, and the refused version can be restored", async () => {
  const repo = upgraded();
  const path = pathOf("loop-filter");
  const before = repo.read(path);
  repo.write(
    path,
    before.replace("{% for t in tags | sort %}", "{% assign all = tags | sort %}{% for t in all %}"),
  );
  await repo.ok("save", "-m", "Sort in Liquid");
  expect(await repo.resolve("loop-filter")).toBe("1.0.1");

  expect(await repo.prompts("restore", "loop-filter@1.0.0")).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining(`note: ${path}:4`),
  });
  expect([await repo.resolve("loop-filter"), repo.read(path)]).toEqual(["1.0.2", before]);
  const render = (version: string) =>
    repo.json("render", `loop-filter@${version}`, "--var", 'tags=["b","a"]');
  expect(await render("1.0.2")).toEqual(await render("1.0.0"));
  await repo.ok("check", "--strict");
});

test("a program's update can mend a prompt that a new rule refuses", async () => {
  const prompts = await library(upgraded().dir);
  const inputs = [{ identifier: "u", default: { name: "Guest", plan: "free" } }];
  expect(await prompts.update("short-default", { inputs })).toMatchObject({ version: "1.0.2" });
});
