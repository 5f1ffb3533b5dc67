import { expect, test } from "vitest";
import { windowsWarning } from "../../src/core/version/windows-name.js";
import { newRepo, promptText } from "../support/project.js";

test.each([
  ["rollback production", "tag rollback"],
  ["promote staging production", "tag promote"],
  ["show g", "get"],
  ["rename g h", "mv"],
  ["--offline rm g --yes", "delete"],
  ["tag rm canary", "tag delete"],
])("`prompts %s` points to `prompts %s`", async (typed, meant) => {
  expect(await newRepo().prompts(...typed.split(" "))).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining(`hint: did you mean \`prompts ${meant}\`?`),
  });
});

test.each([
  ["g.yaml", promptText("Hi"), "rename it to prompts/g.prompt.yaml"],
  ["g.txt", "Hi", "`prompts import prompts/g.txt`"],
])("%s in the prompts folder is pointed out, and fails nothing", async (file, text, pointer) => {
  const repo = newRepo();
  repo.write(`prompts/${file}`, text);
  const exits = { status: 0, save: 0, "validate --strict": 0, "check --strict": 0, "get g": 3, "save g": 3 };
  for (const [command, exit] of Object.entries(exits))
    expect(await repo.prompts(...command.split(" "))).toMatchObject({
      exit,
      stderr: expect.stringContaining(pointer),
    });
});

test("what belongs beside the prompts is not", async () => {
  const repo = newRepo();
  await repo.save("g", "Hi");
  for (const file of ["README.md", "g.txt", "g.eval.yaml", "cases.csv", "own.txt"])
    repo.write(`prompts/${file}`, "");
  repo.write(".gitignore", "own.txt\n");
  expect((await repo.prompts("status")).stderr).toBe("");
});

test("off the release branch, the hint for a prompt with no version works there", async () => {
  const repo = newRepo();
  repo.write("prompts.config.yaml", "releaseBranch: main\n");
  repo.write("prompts/k.prompt.yml", promptText("Hi"));
  repo.commitAll("Start");
  expect((await repo.prompts("get", "k")).stderr).toContain("`prompts save k");

  repo.git("switch", "-c", "side");
  expect((await repo.prompts("get", "k")).stderr).toMatch(/versions are made on main.*--working/);
  expect(await repo.ok("get", "k", "--working")).toBe(promptText("Hi"));
});

test.each([
  ...["aux", "team/NUL", "com1/x", "con.v2", "why?", "a|b", "v1./x", "a /x"].map((name) => [name, true]),
  ...["auxiliary", "my-con", "com10", "the end.", "café"].map((name) => [name, false]),
])("Windows refuses %j: %s", (name, isRefused) => {
  expect(windowsWarning(name) !== undefined).toBe(isRefused);
});

test("such a name is a warning wherever it is given, and only then", async () => {
  const repo = newRepo();
  repo.write("nul.txt", "Hi");
  for (const command of ["new aux --prompt Hi", "save -m First", "mv aux why?", "import nul.txt"])
    expect(await repo.prompts(...command.split(" "))).toMatchObject({
      exit: 0,
      stderr: expect.stringMatching(/warning: .*Windows/),
    });
  await repo.ok("check", "--strict");
});
