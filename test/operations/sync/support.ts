import { expect } from "vitest";
import { cloneOf, newRemote, type Project } from "../../support/project.js";
import { publish } from "../../support/stories.js";

export const REVIEWED = "releaseBranch: main\nreview: required\n";

/** A remote with `g` 1.0.0 and 1.0.1, which `production` got one after the other, and two clones of it. */
export async function released(config = "releaseBranch: main\n") {
  const remote = newRemote({ "prompts.config.yaml": config });
  const a = cloneOf(remote, { user: "Ann" });
  for (const text of ["One.", "Two."]) await saveAndTag(a, "g", text, "production");
  await publish(a);
  return { remote, a, b: cloneOf(remote, { user: "Ben" }) };
}

export function saveAndTag(clone: Project, name: string, text: string, tag: string) {
  clone.writePrompt(name, text);
  return clone.ok("save", name, "-m", text, "--tag", tag);
}

/** The text that an application gets, if any. */
export async function served(remote: Project, reference: string) {
  const { exit, stdout } = await remote.prompts("get", reference, "--json");
  return exit === 0 ? JSON.parse(stdout).prompt.messages[0].content : undefined;
}

/** Runs a command that must exit 5, and gives all that it printed. */
export async function refused(clone: Project, ...args: string[]) {
  const { exit, stdout, stderr } = await clone.prompts(...args);
  expect(exit, stdout + stderr).toBe(5);
  return stdout + stderr;
}

/** Runs the `prompts` commands that a message lists on lines of their own. */
export async function followSteps(clone: Project, message: string) {
  const steps = Array.from(message.matchAll(/^ {2}prompts (.+)$/gm), ([, words]) => words.split(" "));
  expect(steps).not.toEqual([]);
  for (const words of steps) await clone.ok(...words);
}

/** Merges a clone's HEAD into the remote's main, as a host does for a pull request. Gives the host's clone. */
export function mergeOnHost(remote: Project, clone: Project, how: "--squash" | "--no-ff") {
  const host = cloneOf(remote, { user: "Host" });
  host.git("fetch", clone.dir, "HEAD");
  host.git("merge", how, "--no-commit", "FETCH_HEAD");
  host.commitAll("Merge the pull request");
  host.git("push");
  return host;
}
