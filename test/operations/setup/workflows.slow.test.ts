import { execFile, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { serveRepos } from "../../support/http-remote.js";
import { CLI, cloneOf, newRemote, newRepo, ROOT } from "../../support/project.js";
import { tool } from "../../support/tools.js";

const FILES = { github: ".github/workflows/prompts.yml", gitlab: ".gitlab-ci.yml" };
const PACKAGE = JSON.stringify({ devDependencies: { "git-prompts": "0.1.0" } });
const actionlint = tool("actionlint");

test.each(Object.entries(FILES))("the manual shows what init writes for %s", async (host, file) => {
  const repo = newRepo();
  await repo.ok("init", "--ci", host);
  expect(readFileSync(join(ROOT, "docs/ci.md"), "utf8")).toContain(`\`\`\`yaml\n${repo.read(file)}\`\`\``);
});

test.skipIf(!actionlint).each([
  ["main", "."],
  ["release/c++", "apps/the bot"],
  ["1.0", "on"],
])("actionlint passes the workflow for the branch %s and a package in %s", async (branch, folder) => {
  const repo = newRepo();
  repo.git("switch", "-c", branch);
  repo.write(`${folder}/package.json`, PACKAGE);
  await repo.ok("init", "--ci", "github", "--dir", `${folder}/prompts`);

  const lint = () => spawnSync(actionlint ?? "", [FILES.github], { cwd: repo.dir, encoding: "utf8" });
  expect(lint()).toMatchObject({ status: 0, stdout: "" });
  repo.write(FILES.github, repo.read(FILES.github).replace("event_name", "event_nam"));
  expect(lint().status).toBe(1);
});

test("GitLab's release job publishes under review, though the runner puts its own token into the address", async () => {
  const remote = newRemote({ "package.json": PACKAGE });
  const writer = cloneOf(remote);
  await writer.ok("init", "--ci", "gitlab");
  writer.writePrompt("g", "Greet them.");
  writer.commitAll("First");
  writer.git("push");

  const host = await serveRepos(join(remote.dir, ".."), { token: "may-push" });
  onTestFinished(() => host.close());
  symlinkSync(remote.dir, `${remote.dir}.git`);
  const job = cloneOf(remote, { flags: ["--depth=1"] });
  job.git("switch", "--detach");
  job.git("config", `url.${host.url.replace("://", "://gitlab-ci-token:job-token@")}.insteadOf`, host.url);
  mkdirSync(join(job.dir, "node_modules/.bin"), { recursive: true });
  symlinkSync(CLI, join(job.dir, "node_modules/.bin/prompts"));

  const { script, variables } = parse(job.read(FILES.gitlab)).release;
  const runner = { CI: "true", CI_PROJECT_URL: `${host.url}/work`, PROMPTS_GIT_TOKEN: "may-push" };
  await promisify(execFile)("sh", ["-ec", script.join("\n")], {
    cwd: job.dir,
    env: { ...job.env, ...variables, ...runner },
  });
  expect(await remote.resolve("g:staging")).toBe("1.0.0");
});
