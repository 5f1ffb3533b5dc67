import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { GOOD, triage, WORDY } from "../../cli/evals/support.js";
import { CLI, cloneOf, newRemote, type Project, ROOT, scratch } from "../../support/project.js";
import { publish, TWO_MESSAGES, team } from "../../support/stories.js";

const page = readFileSync(join(ROOT, "docs/ci.md"), "utf8");
const [github, gitlab] = Array.from(page.matchAll(/```yaml\n(.*?)```/gs), ([, text]) => parse(text));

const WORKFLOWS = {
  GitHub(job: string, secrets = {}) {
    const { steps, env } = github.jobs[job];
    // A secret reaches only a step that asks for it, and one that is not given is empty.
    const asked = Object.entries<string>(steps.at(-1).env ?? {}).map(([name, value]) => [
      name,
      value.replace(/\$\{\{ secrets\.(\w+) \}\}/, (_, secret) => secrets[secret] ?? ""),
    ]);
    return { commands: steps.flatMap(({ run }) => run ?? []), env: { ...env, ...Object.fromEntries(asked) } };
  },
  GitLab(job: string, secrets = {}) {
    const { script, variables } = { ...gitlab[gitlab[job].extends], ...gitlab[job] };
    return { commands: script, env: { ...variables, ...secrets } };
  },
};

/** In a shallow, detached checkout with no git identity, where a link stands in for `npm ci`. */
async function runJob(remote: Project, branch: string, { commands, env }, more = {}) {
  const job = cloneOf(remote, { flags: ["--depth=1", "--branch", branch] });
  job.git("switch", "--detach");
  mkdirSync(join(job.dir, "node_modules/.bin"), { recursive: true });
  symlinkSync(CLI, join(job.dir, "node_modules/.bin/prompts"));
  job.write("package.json", "{}");
  const home = scratch();
  symlinkSync(remote.dir, join(home, "project.git"));

  const script = commands.filter((command: string) => command !== "npm ci").join("\n");
  const summary = `trap 'cat "$GITHUB_STEP_SUMMARY" || true' EXIT`;
  const { stdout } = await promisify(execFile)("bash", ["-ec", `${summary}\n${script}`], {
    cwd: job.dir,
    env: {
      ...job.env,
      ...env,
      ...more,
      HOME: home,
      CI: "true",
      CI_PROJECT_URL: `file://${home}/project`,
      GITHUB_STEP_SUMMARY: join(home, "summary.md"),
    },
  });
  return stdout;
}

test.each(Object.entries(WORKFLOWS))(
  "the manual's workflow for %s checks a change, and releases it once merged",
  async (_, job) => {
    const { remote, editor } = await team();
    editor.git("switch", "-c", "kinder");
    editor.write("prompts/triage.prompt.yaml", TWO_MESSAGES("Be kind.", "Sort this."));
    editor.commitAll("Kinder");
    editor.git("push", "origin", "kinder");
    expect(await runJob(remote, "kinder", job("check"))).toContain("1.0.0 → 1.0.1");

    editor.git("push", "origin", "kinder:main");
    await runJob(remote, "main", job("release"));
    expect(await remote.json("resolve", "triage:staging")).toMatchObject({
      version: "1.0.1",
      message: "Kinder",
      author: { name: "Editor" },
    });
  },
);

test.each(Object.entries(WORKFLOWS))(
  "the manual's workflow for %s evaluates where it has a key, and deploys nothing that is worse",
  async (_, job) => {
    const remote = newRemote();
    const { repo, model } = await triage({ project: cloneOf(remote) });
    await publish(repo);
    const { OPENAI_API_KEY, OPENAI_BASE_URL } = model.env;
    const run = (branch: string, name: string, secrets: object = { OPENAI_API_KEY }) =>
      runJob(remote, branch, job(name, secrets), { OPENAI_BASE_URL });
    const propose = (text: string) => {
      repo.writePrompt("triage", text);
      repo.commitAll("Edit");
      repo.git("push", "origin", "HEAD:edit");
    };
    const merge = () => {
      repo.git("push", "origin", "HEAD:main");
      return run("main", "release");
    };

    propose(WORDY);
    expect(await run("edit", "check", {})).toMatch(/^No eval ran, .*no model key[\s\S]*1\.0\.0 → 1\.0\.1/);
    expect(model.requests).toEqual([]);
    await expect(run("edit", "check")).rejects.toMatchObject({
      code: 1,
      stdout: expect.stringContaining("Worse:"),
    });
    await merge();
    await expect(run("main", "deploy")).rejects.toMatchObject({ code: 5 });
    expect(await remote.resolve("triage:production")).toBe("1.0.0");

    propose(`Please. ${GOOD}`);
    await merge();
    await run("main", "deploy");
    expect(await remote.resolve("triage:production")).toBe("1.0.2");
  },
);
