import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { serveRepos } from "../../support/http-remote.js";
import { ENGINES, type Project } from "../../support/project.js";
import { okCases } from "../evals/setting.js";
import { gatedRepo, gatedTeam, runFiles, SUITE, suiteText } from "../gate/setting.js";

async function passRates(repo: Project) {
  const versions: { passRate?: { passed: number } }[] = await repo.json("log", "triage");
  return versions.map(({ passRate }) => passRate?.passed);
}

test("log shows each version's pass rate, and says when it is of another suite", async () => {
  const { repo } = await gatedRepo();
  await repo.prompts("eval", "triage@1.0.1");
  await repo.ok("eval", "triage@1.0.2", "--model", "openai/gpt-4o");
  expect(await passRates(repo)).toEqual([undefined, 2, 3]);
  expect(await repo.ok("log", "triage")).toMatch(
    /1\.0\.1 .* 66% \(2\/3\) +Dev.*\n1\.0\.0 .* 100% \(3\/3\) +Dev/,
  );

  repo.write(SUITE, suiteText({ testData: okCases(4) }));
  expect(await repo.ok("log", "triage")).toContain("66% (2/3) on another suite");
});

test("answers and inputs stay out of git, unless the suite keeps answers", async () => {
  const { repo } = await gatedRepo();
  await repo.prompts("eval", "triage@1.0.1");
  expect(repo.git("log", "-p", "prompt-evals")).not.toMatch(/wrong|\bt2\b|sk-openai/);
  repo.write(SUITE, suiteText({ keepAnswers: true }));
  await repo.prompts("eval", "triage@1.0.1");
  expect(repo.git("log", "-p", "prompt-evals")).toContain('"wrong"');
});

test.each(ENGINES)("two clones' runs never conflict, with the %s engine", async (engine) => {
  const { remote, writer, editor } = await gatedTeam();
  const host = await serveRepos(join(remote.dir, ".."));
  onTestFinished(() => host.close());
  const clones = [writer, editor].map((clone) => clone.with({ PROMPTS_GIT: engine }));
  for (const clone of clones) {
    clone.git("remote", "set-url", "origin", `${host.url}/work`);
    await clone.prompts("eval", "triage@1.0.1");
  }
  for (const clone of clones) expect((await clone.json("push")).pushed).toEqual(["Record 1 run of evals"]);
  expect((await clones[0].json("pull")).received).toEqual(["Record 1 run of evals"]);

  expect(runFiles(remote)).toHaveLength(3);
  expect(runFiles(writer)).toEqual(runFiles(remote));
  expect((await clones[0].json("push")).pushed).toEqual([]);
  remote.expectSound();
});

test.each([
  ["rewritten", (remote: Project) => remote.git("branch", "--force", "prompt-evals", "prompt-evals~"), 3],
  ["deleted", (remote: Project) => remote.git("branch", "-D", "prompt-evals"), undefined],
])("clones follow a branch that was %s, and keep only their own new runs", async (_, change, oldest) => {
  const { remote, writer, editor } = await gatedTeam();
  await writer.prompts("eval", "triage@1.0.1");
  await writer.ok("push");
  await editor.ok("pull");
  await writer.ok("eval", "triage@1.0.2");
  change(remote);

  await writer.ok("push");
  await editor.ok("pull");
  await editor.ok("push");
  expect(await passRates(writer)).toEqual([3, undefined, oldest]);
  expect(await passRates(editor)).toEqual([3, undefined, oldest]);
  expect(runFiles(remote)).toHaveLength(oldest ? 2 : 1);
});

test("a host's refusal of the branch is a warning, the deploy goes out, and the runs follow later", async () => {
  const { remote, writer, clone } = await gatedTeam();
  remote.write(
    "hooks/update",
    '#!/bin/sh\n[ "$1" != refs/heads/prompt-evals ] || { echo "not here" >&2; exit 1; }\n',
    0o755,
  );
  expect(
    await writer.prompts("tag", "assign", "production", "triage@1.0.2", "--eval", "--push"),
  ).toMatchObject({
    exit: 0,
    stderr: expect.stringMatching(/warning: the results of evals are not published[\s\S]*not here/),
  });
  expect(await clone("Reader").resolve("triage:production")).toBe("1.0.2");
  expect(runFiles(remote)).toHaveLength(1);

  remote.write("hooks/update", "#!/bin/sh\n");
  await writer.ok("push");
  expect(runFiles(remote)).toHaveLength(2);
});

test("a clone that only reads prompts never fetches the branch", async () => {
  const { clone } = await gatedTeam();
  const application = clone("Application", "--depth", "1");
  await application.ok("get", "triage:production");
  expect(application.refs()).not.toContain("prompt-evals");
  await application.ok("pull");
  expect(await passRates(application)).toEqual([undefined, undefined, 3]);
});

test("someone's own branch of that name is left alone, and never published", async () => {
  const { remote, editor } = await gatedTeam();
  editor.git("branch", "--no-track", "prompt-evals", "main");
  const published = remote.refs();
  expect((await editor.prompts("eval", "triage")).stderr).toContain("this run is not recorded");
  await editor.ok("pull");
  await editor.ok("push");
  expect(editor.git("rev-parse", "prompt-evals")).toBe(editor.git("rev-parse", "main"));
  expect(remote.refs()).toBe(published);
  expect((await editor.prompts("doctor")).stdout).toContain("does not hold the results of evals");
});

test("a damaged run opens no gate, and doctor's steps remove it", async () => {
  const { repo } = await gatedRepo();
  const before = runFiles(repo);
  await repo.prompts("eval", "triage@1.0.1");
  const [path = ""] = runFiles(repo).filter((file) => !before.includes(file));
  repo.git("switch", "prompt-evals");
  repo.write(path, repo.read(path).replace(/"passed": ?2/, '"passed": 3'));
  repo.commitAll("Edit a run");
  repo.git("switch", "-");

  expect(await repo.prompts("tag", "assign", "production", "triage@1.0.1")).toMatchObject({ exit: 5 });
  const { exit, stdout } = await repo.prompts("doctor");
  expect({ isHealthy: exit === 0, stdout }).toEqual({
    isHealthy: false,
    stdout: expect.stringContaining(path),
  });
  const steps = Array.from(stdout.matchAll(/^ +(git .*)/gm), ([, step]) => step);
  execFileSync("sh", ["-ec", steps.join("\n")], { cwd: repo.dir, env: repo.env, stdio: "pipe" });
  expect(runFiles(repo)).toEqual(before);
  await repo.ok("doctor");
});
