import { cloneOf, type Env, newRemote, newRepo, type Project } from "./project.js";

/** `triage` at 1.0.0, 1.0.1, 1.1.0 and 2.0.0. */
export async function repoWithHistory(env: Env = {}) {
  const repo = newRepo(env);
  await repo.save("triage", "Sort {{ ticket }}.");
  await repo.save("triage", "Sort {{ ticket }}, please.");
  await repo.save("triage", "Sort {{ ticket }}, please.", "model: openai/gpt-4o");
  await repo.save("triage", "Sort {{ ticket }} for {{ product }}.", "model: openai/gpt-4o");
  return repo;
}

/** Pushes the user's branch, and then the versions and tags. */
export async function publish(clone: Project) {
  clone.git("push", "origin", "HEAD");
  await clone.ok("push");
}

export const TWO_MESSAGES = (first: string, last: string) =>
  `messages:\n  - role: system\n    content: ${first}\n  - role: assistant\n    content: Ready.\n  - role: user\n    content: ${last}\n`;

/** A remote that has `triage` 1.0.0 under `production`, and two clones of it. */
export async function team(env: Env = {}) {
  const remote = newRemote();
  const writer = cloneOf(remote, { user: "Writer", env });
  writer.write("prompts/triage.prompt.yaml", TWO_MESSAGES("Be brief.", "Sort this."));
  await writer.ok("save", "-m", "First draft", "--tag", "production");
  await publish(writer);
  return { remote, writer, editor: cloneOf(remote, { user: "Editor", env }) };
}
