import { expect, test } from "vitest";
import { withHistory } from "../../library/support.js";

test("the first --out of each language is remembered, from any folder", async () => {
  const repo = await withHistory();
  repo.write("prompts.config.yaml", "# Ours\n");
  await repo.with({}, "prompts").ok("types", "--out", "../app/types.ts");
  await repo.ok("types", "--out", "worker/types.py");
  await repo.ok("types", "--out", "once.ts");
  expect(repo.read("prompts.config.yaml")).toMatch(
    /^# Ours\ntypes:\s+\W+app\/types.ts\W+worker\/types.py\W+$/,
  );

  await repo.save("greeter", "Greet.");
  expect(await repo.json("types", "--lang", "python")).toMatchObject({
    file: "worker/types.py",
    state: "written",
  });
  expect(await repo.prompts("types", "--check")).toMatchObject({
    exit: 1,
    stdout: "app/types.ts is out of date: run this again without --check\nworker/types.py is up to date\n",
  });
  await repo.ok("types");
  expect(repo.read("app/types.ts")).toContain('"greeter@1"');
  expect(repo.has("prompts.types.ts")).toBe(false);
});

test("CI, a check, a choice of prompts and a file outside the repo leave the config alone", async () => {
  const repo = await withHistory();
  await repo.with({ CI: "true" }).ok("types", "--out", "a.ts");
  await repo.ok("types", "--out", "a.ts", "--check");
  await repo.ok("types", "triage", "--out", "b.ts");
  await repo.ok("types", "--out", "../c.ts");
  expect(repo.has("prompts.config.yaml")).toBe(false);
});

test("a default file that is in use stays in use", async () => {
  const repo = await withHistory();
  await repo.ok("types");
  await repo.ok("types", "--out", "other.ts");
  await repo.ok("types", "--out", "types.py");
  expect((await repo.json("types")).files.map(({ file }) => file)).toEqual(["prompts.types.ts", "types.py"]);
});

test("the config cannot send the file out of the repo", async () => {
  const repo = await withHistory();
  repo.write("prompts.config.yaml", "types: ../types.ts\n");
  expect(await repo.prompts("types")).toMatchObject({ exit: 4 });
  expect(repo.has("../types.ts")).toBe(false);
});

test("Python types from release 0.1 pass the check while they are true, and the next run adds the client", async () => {
  const repo = await withHistory();
  await repo.ok("types", "--lang", "python");
  const written = repo.read("prompt_types.py");
  const dicts = written.slice(written.indexOf("InstalledPrompt ="), written.indexOf("\nif TYPE_CHECKING:"));
  const imports = "from typing import Any, Literal, NotRequired, TypedDict, Union";
  const released = `${written.split("\n")[0]}\n${imports}\n\n${dicts}`;

  repo.write("prompt_types.py", released);
  await repo.ok("types", "--lang", "python", "--check");
  await repo.ok("types", "--lang", "python");
  expect(repo.read("prompt_types.py")).toBe(written);

  repo.write("prompt_types.py", released);
  await repo.save("greeter", "Greet.");
  expect(await repo.prompts("types", "--lang", "python", "--check")).toMatchObject({ exit: 1 });
});
