import { expect, test } from "vitest";
import { startModel } from "../../support/model-server.js";
import { okCases } from "../evals/setting.js";
import { commandsIn, gatedRepo, refusalOf, SUITE, suiteText } from "./setting.js";

const deploy = (version: string, ...flags: string[]) => [
  "tag",
  "assign",
  "production",
  `triage@${version}`,
  ...flags,
];

test("a version with no run is refused, the printed command supplies it, and checking needs no key", async () => {
  const { repo, model } = await gatedRepo();
  const commands = commandsIn(await refusalOf(repo, ...deploy("1.0.2")));
  expect(commands).toEqual([["eval", "triage@1.0.2", "--against", "triage@1.0.0"]]);

  await repo.ok(...commands[0]);
  const calls = model.requests.length;
  await repo.with({ OPENAI_API_KEY: undefined }).ok(...deploy("1.0.2"));
  expect([await repo.resolve("triage:production"), model.requests.length]).toEqual(["1.0.2", calls]);
});

test("a worse version is refused with the cases that broke, and is not paid for twice", async () => {
  const { repo, model } = await gatedRepo();
  expect(await refusalOf(repo, ...deploy("1.0.1", "--eval"))).toMatch(
    /1\.0\.1 is worse than 1\.0\.0; what broke:\n +case 2\n/,
  );

  const calls = model.requests.length;
  const { stdout, stderr } = await repo.prompts(...deploy("1.0.1", "--eval", "--json"));
  expect(JSON.parse(stdout || stderr).error.gate).toMatchObject([
    {
      tag: "production",
      name: "triage",
      version: "1.0.1",
      against: "1.0.0",
      cause: "worse",
      cases: ["case 2"],
      missing: null,
    },
  ]);
  expect(model.requests).toHaveLength(calls);
});

test("two separate runs suffice, unless a case went from passed to failed", async () => {
  const { repo } = await gatedRepo();
  await repo.prompts("eval", "triage@1.0.1");
  expect(await refusalOf(repo, ...deploy("1.0.1"))).toMatch(
    /only a comparison tells if they broke:\n +case 2/,
  );
  await repo.ok("eval", "triage@1.0.2");
  await repo.ok(...deploy("1.0.2"));
});

test("a run counts only if it is recorded, with the version's own model, at the baseline's host, on the current suite", async () => {
  const { repo } = await gatedRepo();
  await repo.ok("eval", "triage@1.0.2", "--no-record");
  await repo.ok("eval", "triage@1.0.2", "--model", "openai/gpt-4o");
  expect(await refusalOf(repo, ...deploy("1.0.2"))).toContain("has no recorded run");

  await repo.with((await startModel("ok")).env).ok("eval", "triage@1.0.2");
  expect(await refusalOf(repo, ...deploy("1.0.2"))).toContain("none by the same host");

  await repo.ok("eval", "triage@1.0.2");
  await repo.ok(...deploy("1.0.2", "--dry-run"));
  repo.write(SUITE, suiteText({ testData: okCases(4) }));
  repo.commitAll("Add a case");
  expect(await refusalOf(repo, ...deploy("1.0.2"))).toContain("has no recorded run");
});

test("the suite's own limits decide: maxBroken allows, and minPassRate refuses", async () => {
  const { repo } = await gatedRepo({ maxBroken: 1, minPassRate: 0.6 });
  await repo.ok(...deploy("1.0.1", "--eval"));
  await repo.save("triage", "Sort {{ ticket }}, miss t2, miss t3");
  expect(await refusalOf(repo, ...deploy("1.0.3", "--eval"))).toContain("passed 1 of 3 cases, short of 60%");
});

test("a first deploy and another major must pass every case", async () => {
  const { repo } = await gatedRepo();
  await repo.ok("tag", "unassign", "production", "triage");
  expect(await refusalOf(repo, ...deploy("1.0.1", "--eval"))).toContain("passed 2 of 3 cases, short of 100%");
  await repo.ok(...deploy("1.0.0"));

  repo.write(SUITE, suiteText({ testData: okCases(3).map((one) => ({ ...one, product: "tea" })) }));
  await repo.save("triage", "Sort {{ ticket }} for {{ product }}, miss t3");
  expect(await refusalOf(repo, ...deploy("2.0.0", "--eval"))).toMatch(
    /short of 100%; what failed:\n +case 3/,
  );
  await repo.ok(...deploy("1.0.2", "--eval"));
});

test("every command that puts a version under the name is gated, and takes --skip-evals", async () => {
  const { repo } = await gatedRepo();
  await repo.ok("tag", "assign", "staging", "triage@1.0.1");
  const skipping = async (...words: string[]) => {
    await refusalOf(repo, ...words);
    await repo.ok(...words, "--skip-evals", `For ${words[0]} ${words[1]}`);
    const [last] = await repo.json("tag", "log", "production");
    expect(last.skippedEvals).toBe(`For ${words[0]} ${words[1]}`);
  };

  await skipping(...deploy("1.0.2", "--weight", "5"));
  await skipping("tag", "promote", "staging", "production");
  repo.writePrompt("triage", "Rank {{ ticket }}");
  await skipping("save", "triage", "-m", "Rank", "--tag", "production");
  await skipping("restore", "triage@1.0.2", "--tag", "production");
  await repo.ok("tag", "delete", "production", "--yes");
  await skipping("tag", "rename", "staging", "production");

  expect(await repo.ok("tag", "log", "production")).toContain("(evals skipped: For tag rename)");
  expect(await repo.ok("doctor")).not.toContain("round the gate");
  repo.expectSound();
});

test("an import that carries the tag is gated", async () => {
  const { repo } = await gatedRepo();
  const prompt = {
    name: "sorting",
    version: 1,
    type: "chat",
    labels: ["production"],
    config: { model: "openai/gpt-4o-mini" },
  };
  repo.write("prompts/sorting.eval.yaml", suiteText());
  repo.commitAll("Add a suite ahead of its prompt");
  repo.write(
    "../dump.json",
    JSON.stringify([{ ...prompt, prompt: [{ role: "user", content: "Order {{ticket}}" }] }]),
  );
  await refusalOf(repo, "import", "../dump.json");
  await repo.ok("import", "../dump.json", "--eval");
  expect(await repo.ok("get", "sorting:production")).toContain("Order");
});

test("a run of the working file counts for the version that its save makes", async () => {
  const { repo } = await gatedRepo();
  repo.writePrompt("triage", "Rank {{ ticket }}");
  const save = ["save", "-m", "Rank", "--tag", "production"];
  const [command] = commandsIn(await refusalOf(repo, ...save));
  await repo.ok(...command);
  await repo.ok(...save);
  expect(await repo.resolve("triage:production")).toBe("1.0.3");
});

test("a canary's share may fall but not rise, and a rollback is never gated", async () => {
  const { repo } = await gatedRepo();
  await repo.ok(...deploy("1.0.1", "--weight", "20", "--skip-evals", "Trying it"));
  await repo.ok(...deploy("1.0.1", "--weight", "10"));
  await refusalOf(repo, ...deploy("1.0.1", "--weight", "11"));
  await refusalOf(repo, ...deploy("1.0.1"));

  await repo.ok(...deploy("1.0.1", "--skip-evals", "Trying it"));
  await repo.ok(...deploy("1.0.2", "--eval"));
  await repo.ok("tag", "rollback", "production");
  expect(await repo.resolve("triage:production")).toBe("1.0.1");
});

test("one refusal holds back the whole move, and a prompt with no suite passes with a warning", async () => {
  const { repo } = await gatedRepo();
  await repo.save("reply", "Reply.");
  await refusalOf(repo, ...deploy("1.0.1", "reply"));
  expect(await repo.prompts("tag", "assign", "production", "reply")).toMatchObject({
    exit: 0,
    stderr: expect.stringContaining("no suite is committed for reply"),
  });
});

test("--eval holds a tag that is not gated, and a dry run calls no model", async () => {
  const { repo, model } = await gatedRepo();
  const calls = model.requests.length;
  await refusalOf(repo, ...deploy("1.0.2", "--eval", "--dry-run"));
  expect(model.requests).toHaveLength(calls);
  await refusalOf(repo, "tag", "assign", "staging", "triage@1.0.1", "--eval");
  await repo.ok("tag", "assign", "staging", "triage@1.0.1");
});

test("a provider's failure moves nothing, and is no verdict", async () => {
  const { repo, model } = await gatedRepo();
  const { script } = model;
  model.script = { status: 500 };
  expect(await repo.prompts(...deploy("1.0.2", "--eval"))).toMatchObject({
    exit: 6,
    stderr: expect.stringContaining("the evals did not finish"),
  });
  expect(await repo.resolve("triage:production")).toBe("1.0.0");
  model.script = script;
  await repo.ok(...deploy("1.0.2", "--eval"));
});

test("flags that cannot be honoured are refused", async () => {
  const { repo } = await gatedRepo();
  repo.writePrompt("triage", "Rank {{ ticket }}");
  const refs = repo.refs();
  for (const [words, problem] of [
    [deploy("1.0.2", "--skip-evals", " "), "needs a reason"],
    [deploy("1.0.2", "--skip-evals", "--push"), "needs a reason"],
    [deploy("1.0.2", "--skip-evals", "Hurry", "--eval"), "are both given"],
    [["save", "-m", "Rank", "--eval"], "--tag"],
    [["restore", "triage@1.0.0", "--force", "--eval"], "--tag"],
  ] as const)
    expect(await repo.prompts(...words), words.join(" ")).toMatchObject({
      exit: 2,
      stderr: expect.stringContaining(problem),
    });
  expect(repo.refs()).toBe(refs);
});

test("a copy of a prompt does not show the pass rate of the original", async () => {
  const { repo } = await gatedRepo();
  await repo.save("copy", "Sort {{ ticket }}");
  const [copy] = await repo.json("log", "copy");
  expect((await repo.json("log", "triage")).at(-1)).toMatchObject({
    digest: copy.digest,
    passRate: { passed: 3 },
  });
  expect(copy).not.toHaveProperty("passRate");
});
