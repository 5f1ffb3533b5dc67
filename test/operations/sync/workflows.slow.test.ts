import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { CLI, cloneOf, type Project, ROOT, scratch } from "../../support/project.js";
import { TWO_MESSAGES, team } from "../../support/stories.js";

const page = readFileSync(join(ROOT, "docs/ci.md"), "utf8");
const [github, gitlab] = Array.from(page.matchAll(/```yaml\n(.*?)```/gs), ([, text]) => parse(text));

const WORKFLOWS = {
  GitHub: (job: string) => ({
    commands: github.jobs[job].steps.flatMap(({ run }) => run ?? []),
    env: github.jobs[job].env,
  }),
  GitLab: (job: string) => ({ commands: gitlab[job].script, env: gitlab[job].variables }),
};

/** In a shallow, detached checkout with no git identity, where a link stands in for `npm ci`. */
function runJob(remote: Project, branch: string, { commands, env }) {
  const job = cloneOf(remote, { flags: ["--depth=1", "--branch", branch] });
  job.git("switch", "--detach");
  mkdirSync(join(job.dir, "node_modules/.bin"), { recursive: true });
  symlinkSync(CLI, join(job.dir, "node_modules/.bin/prompts"));
  job.write("package.json", "{}");
  const home = scratch();
  symlinkSync(remote.dir, join(home, "project.git"));

  const script = commands.filter((command: string) => command !== "npm ci").join("\n");
  return execFileSync("bash", ["-ec", `${script}\ncat "$GITHUB_STEP_SUMMARY" || true`], {
    cwd: job.dir,
    env: {
      ...job.env,
      ...env,
      HOME: home,
      CI: "true",
      CI_PROJECT_URL: `file://${home}/project`,
      GITHUB_STEP_SUMMARY: join(home, "summary.md"),
    },
    encoding: "utf8",
    stdio: "pipe",
  });
}

test.each(Object.entries(WORKFLOWS))(
  "the manual's workflow for %s checks a change, and releases it once merged",
  async (_, job) => {
    const { remote, editor } = await team();
    editor.git("switch", "-c", "kinder");
    editor.write("prompts/triage.prompt.yaml", TWO_MESSAGES("Be kind.", "Sort this."));
    editor.commitAll("Kinder");
    editor.git("push", "origin", "kinder");
    expect(runJob(remote, "kinder", job("check"))).toContain("1.0.0 → 1.0.1");

    editor.git("push", "origin", "kinder:main");
    runJob(remote, "main", job("release"));
    expect(await remote.json("resolve", "triage:staging")).toMatchObject({
      version: "1.0.1",
      message: "Kinder",
      author: { name: "Editor" },
    });
  },
);
