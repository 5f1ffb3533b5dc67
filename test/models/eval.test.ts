import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { cloneOf, newRemote, newRepo, ROOT, scratch } from "../support/project.js";
import { publish } from "../support/stories.js";
import { realModel } from "./support.js";

const SETTINGS = 'model: openai/smol\nmodelParameters: { temperature: 0, max_tokens: 16, stop: ["."] }';
const SUITE = `testData:
  - { country: France, city: Paris }
  - { country: Japan, city: Tokyo }
evaluators:
  - string: { contains: "{{ city }}" }
`;

test("a bad edit is found, and the gate lets only its repair into production", async () => {
  const remote = newRemote();
  const repo = cloneOf(remote).with(realModel()).built();
  await repo.ok("init");
  repo.write("prompts.config.yaml", `${repo.read("prompts.config.yaml")}gatedTags: [production]\n`);
  repo.write("prompts/capital.eval.yaml", SUITE);
  const edit = (text: string) => repo.writePrompt("capital", text, SETTINGS);
  const stage = async () => {
    await repo.ok("save", "-m", "Edit", "--tag", "staging");
    repo.git("add", "--all");
    repo.git("commit", "--allow-empty", "-m", "The rest");
    await publish(repo);
  };
  const promote = (...flags: string[]) =>
    repo.prompts("tag", "promote", "staging", "production", "--push", ...flags);

  edit("What is the capital of {{ country }}?");
  expect(await repo.ok("run", "capital", "--var", "country=France")).toContain("Paris");
  await stage();
  expect(await promote()).toMatchObject({ exit: 5, stderr: expect.stringContaining("prompts eval") });
  expect(await promote("--eval")).toMatchObject({ exit: 0 });

  edit("On which continent is {{ country }}?");
  expect(await repo.prompts("eval", "capital", "--against", "production")).toMatchObject({
    exit: 1,
    stdout: expect.stringMatching(/broke case 1[\s\S]*Paris[\s\S]*Worse: /),
  });
  expect(await repo.prompts("check", "--eval", "--markdown")).toMatchObject({
    exit: 1,
    stdout: expect.stringContaining("**Worse:**"),
  });
  await stage();
  expect(await promote("--eval")).toMatchObject({ exit: 5, stderr: expect.stringContaining("case 1") });
  expect(await remote.resolve("capital:production")).toBe("1.0.0");

  edit("Which city is the capital of {{ country }}?");
  await stage();
  expect(await promote("--eval")).toMatchObject({ exit: 0 });
  expect(await remote.resolve("capital:production")).toBe("1.0.2");
  expect(remote.refs()).toContain("refs/heads/prompt-evals");
});

test("the demo goes on to an eval", async () => {
  const env = { ...newRepo(realModel()).env, TMPDIR: scratch() };
  const { stdout } = await promisify(execFile)("npm", ["run", "demo"], { cwd: ROOT, env });
  expect(stdout).toMatch(
    /\$ prompts eval triage --against canary\n[\s\S]*\n(Better|Same|Worse|Failed): your edit of triage/,
  );
});
