import { expect, test } from "vitest";
import { newRepo } from "../../support/project.js";
import { repoWithHistory } from "../../support/stories.js";

test("every form of reference means what the manual says", async () => {
  const repo = await repoWithHistory();
  await repo.ok("tag", "assign", "production", "triage@1.0.1");
  repo.write("prompts.config.yaml", "workspace: acme\n");
  const { id, promptId } = await repo.json("get", "triage@1.1.0");
  const meanings = {
    triage: "2.0.0",
    "triage:latest": "2.0.0",
    "triage@1.0.0": "1.0.0",
    "triage@1.X.X": "1.1.0",
    "triage@1.0.x": "1.0.1",
    "triage@^1.0": "1.1.0",
    "triage@>=1.0.1 <1.1": "1.0.1",
    "triage@2": "2.0.0",
    "triage:2": "1.0.1",
    "triage:production": "1.0.1",
    "triage@production": "1.0.1",
    [`triage@${id}`]: "1.1.0",
    [promptId]: "2.0.0",
    "acme/triage@1": "1.1.0",
    "1.0.0": "1.0.0",
    "@1.X.X": "1.1.0",
    production: "1.0.1",
  };
  const resolved = await Promise.all(
    Object.keys(meanings).map(async (reference) => [reference, await repo.resolve(reference)]),
  );
  expect(Object.fromEntries(resolved)).toEqual(meanings);
});

test("what does not exist exits 3, and shows what does", async () => {
  const repo = await repoWithHistory();
  const failure = async (reference: string) => {
    const { exit, stdout } = await repo.prompts("get", reference, "--json");
    const { code, message, hint } = JSON.parse(stdout).error;
    return `${exit} ${code}: ${message} / ${hint}`;
  };
  expect(await failure("triag")).toBe("3 not_found: there is no prompt triag / did you mean triage?");
  expect(await failure("triage@3")).toBe(
    "3 not_found: triage has no version that matches 3; its highest is 2.0.0 / for version number 3 (1.1.0), run `prompts get triage:3`",
  );
  expect(await failure("triage@1.5")).toContain("it has 2.0.0, 1.1.0, 1.0.1 and 1.0.0");
  expect(await failure("triage:prodution")).toMatch(
    /^3 not_found: there is no tag prodution \/ did you mean production\?/,
  );
  expect(await failure("triage:staging")).toMatch(/^3 not_found: triage has no version under staging/);
});

test("a left-out name is the only prompt that fits, else the last save's, else an error that lists them", async () => {
  const repo = await repoWithHistory();
  await repo.save("reply", "Reply.");
  await repo.save("reply", "Answer.");

  expect(await repo.json("diff", "1.1.0", "2.0.0")).toMatchObject({ name: "triage" });
  expect(await repo.json("diff", "1.0.0", "1.0.1")).toMatchObject({ name: "reply" });
  expect(await repo.json("tag", "assign", "canary")).toMatchObject([{ name: "reply" }]);
  expect(await repo.prompts("get", "1.0.0")).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining("reply and triage"),
  });
});

test("either side of a diff is a version, range, tag or file", async () => {
  const repo = await repoWithHistory();
  await repo.ok("tag", "assign", "production", "triage@1.0.1");
  expect(await repo.prompts("diff", "--exit-code")).toMatchObject({ exit: 0 });
  repo.writePrompt("triage", "Sort {{ ticket }} for {{ product }}.", "model: other");

  expect(await repo.json("diff", "triage", "production", "1.x")).toEqual({
    name: "triage",
    from: "1.0.1",
    to: "1.1.0",
    bump: "minor",
    changes: [
      { path: "model", kind: "changed", bump: "minor", before: "openai/gpt-4o-mini", after: "openai/gpt-4o" },
    ],
  });
  expect(await repo.json("diff", "triage@1.0.0", "prompts/triage.prompt.yaml")).toMatchObject({
    from: "1.0.0",
    to: "working",
    bump: "major",
  });
  expect(await repo.json("diff", "prompts/triage.prompt.yaml")).toMatchObject({
    from: "2.0.0",
    to: "working",
    bump: "minor",
  });
  expect(await repo.prompts("diff", "--exit-code")).toMatchObject({ exit: 1 });
  expect(await repo.prompts("diff", "triage", "1.0.0", "nowhere")).toMatchObject({ exit: 3 });
});

test("log shows version, bump, tags, author, time and message", async () => {
  const repo = newRepo({ GIT_AUTHOR_DATE: "2026-03-01T14:00:00Z" });
  await repo.save("triage", "Sort.");
  await repo.save("triage", "Rank.");
  await repo.ok("tag", "assign", "production", "1.0.0");
  await repo.ok("tag", "assign", "production", "1.0.1", "--weight", "10");

  expect(await repo.ok("log")).toBe(
    "1.0.1  patch  production 10%  Dev  2026-03-01 14:00  Rank.\n1.0.0  first  production      Dev  2026-03-01 14:00  Sort.\n",
  );
});

test("render takes values from flags over a file, and names what is missing or surplus", async () => {
  const repo = await repoWithHistory();
  repo.write("values.yaml", "ticket: from the file\nproduct: Mail\n");

  expect(await repo.ok("render", "triage", "--vars", "values.yaml", "--var", "ticket=a=b", "--text")).toBe(
    "Sort a=b for Mail.\n",
  );
  expect(await repo.prompts("render", "triage", "--var", "ticket=x")).toMatchObject({
    exit: 4,
    stderr: expect.stringContaining("product"),
  });
  expect(await repo.prompts("render", "triage@1", "--vars", "values.yaml")).toMatchObject({
    exit: 0,
    stderr: expect.stringMatching(/^warning: .*product/),
  });
});

test("a file of values keeps text as typed, and suits each input's type", async () => {
  const repo = newRepo();
  await repo.save(
    "notes",
    "{{ release }}, {{ room }}, {{ count | plus: 1 }}",
    "inputs: [{ identifier: count, type: int }]",
  );
  repo.write("values.yaml", Buffer.from('\ufeffrelease: 1.10\r\nroom: 007\r\ncount: "2"\r\n', "utf16le"));

  expect(await repo.ok("render", "notes", "--vars", "values.yaml", "--text")).toBe("1.10, 007, 3\n");
});

test("escape sequences in a prompt or message are spelled out", async () => {
  const repo = newRepo();
  await repo.save("triage", "Plain.");
  repo.writePrompt("triage", "Red \u001b[31m \u009b text.", 'model: "m\\e[2J"');
  const printed = [
    await repo.ok("status"),
    await repo.ok("diff"),
    await repo.ok("save", "-m", "Bell \u0007 \u001b]0;title"),
    await repo.ok("log"),
    await repo.ok("list"),
  ];
  printed.push(
    (await repo.prompts("get", "no\u001b[2Jthing")).stderr,
    await repo.ok("get", "triage", "--json"),
  );

  expect(printed.join("").replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  expect(printed[3]).toContain("Bell \\u0007");
});

test("wrong usage exits 2, as JSON too", async () => {
  const repo = newRepo();
  expect(await repo.prompts("sav")).toMatchObject({
    exit: 2,
    stderr: "error: unknown command 'sav'\nhint: did you mean save?\n",
  });
  expect(await repo.prompts("get", "a", "--nope", "--json")).toMatchObject({
    exit: 2,
    stdout: expect.stringContaining('"code": "usage"'),
  });
  expect(await repo.prompts("tag", "assign", "--help")).toMatchObject({
    exit: 0,
    stdout: expect.stringContaining("Examples:\n  prompts tag assign canary"),
  });
});
