import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { cloneOf, newRemote, type Project } from "../../support/project.js";

export type Change = (files: Project) => void;

export const replace =
  (path: string, from: string | RegExp, to: string): Change =>
  (files) =>
    files.write(path, files.read(path).replace(from, to));
export const write =
  (path: string, content: string): Change =>
  (files) =>
    files.write(path, content);
export const remove =
  (path: string): Change =>
  (files) =>
    rmSync(join(files.dir, path));

/** Works on one of the tool's branches with plain git, in a worktree. */
export function inWorktree(project: Project, branch: string, work: Change) {
  project.git("worktree", "add", "../by-hand", branch);
  work(project.with({}, "../by-hand"));
  project.git("worktree", "remove", "../by-hand");
}

export function commitByHand(project: Project, branch: string, change: Change) {
  inWorktree(project, branch, (files) => {
    change(files);
    files.commitAll("Edit by hand");
  });
}

/** Pushed: triage 1.0.0 and 1.0.1 and reply 1.0.0, with both at 1.0.0 under production. */
export async function newTeam() {
  const remote = newRemote();
  const dev = cloneOf(remote);
  dev.writePrompt("triage", "Sort {{ ticket }}.");
  dev.writePrompt("reply", "Answer {{ ticket }}.");
  await dev.ok("save", "-m", "First", "--tag", "production");
  await dev.save("triage", "Sort {{ ticket }} well.");
  dev.git("push");
  await dev.ok("push");
  return { remote, dev };
}

export async function diagnose(project: Project) {
  const { exit, stdout } = await project.prompts("doctor", "--json");
  const diagnosis: { ok: boolean; findings: { level: string; message: string; commands: string[] }[] } =
    JSON.parse(stdout);
  expect(exit, stdout).toBe(diagnosis.ok ? 0 : 1);
  return diagnosis.findings;
}

/** Expects one finding, and pastes its commands into a shell. */
export async function mend(project: Project, words: string, level = "fault") {
  const refs = project.refs();
  const findings = await diagnose(project);
  expect(findings).toMatchObject([{ level, message: expect.stringContaining(words) }]);
  expect(project.refs()).toBe(refs);
  const shell = (script: string) =>
    execFileSync("sh", ["-ec", script], {
      cwd: project.dir,
      env: project.env,
      encoding: "utf8",
      stdio: "pipe",
    });
  for (const command of findings.flatMap(({ commands }) => commands)) {
    // The shell says which words our own command would get.
    const words = shell(`prompts() { printf '%s\\0' "$@"; }\n${command}`);
    if (command.startsWith("prompts ")) await project.ok(...words.split("\0").slice(0, -1));
  }
}

export async function expectHealthy(project: Project) {
  expect(await diagnose(project)).toEqual([]);
}
