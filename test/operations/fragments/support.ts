import { newRepo, type Project } from "../../support/project.js";

export const TONE = '{% include "shared/tone" %}';

export function writeFragment(repo: Project, name: string, content: string | Uint8Array) {
  repo.write(`prompts/${name}.fragment.md`, content);
}

/** `a` and `b` at 1.0.0, which both include shared/tone, and `c`, which does not. */
export async function withUsers(repo = newRepo()) {
  writeFragment(repo, "shared/tone", "Be kind.\n");
  repo.writePrompt("a", `${TONE} Sort {{ ticket }}.`);
  repo.writePrompt("b", `Answer {{ name }}. ${TONE}`);
  repo.writePrompt("c", "Alone.");
  await repo.ok("save", "-m", "Start");
  return repo;
}

export async function textOf(repo: Project, reference: string, ...flags: string[]) {
  return (await repo.json("get", reference, ...flags)).prompt.messages[0].content;
}

export const labels = ({ saved }) => saved.map(({ name, version }) => `${name} ${version}`).sort();
