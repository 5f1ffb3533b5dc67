import { cloneOf, newRemote, type Project } from "../../support/project.js";
import { publish } from "../../support/stories.js";

export async function release(clone: Project, text: string, tag = "production") {
  await clone.save("g", text);
  await clone.ok("tag", "assign", tag, "g");
  await publish(clone);
}

/** Production went from 1.0.0 to 1.0.1, which is where `b` last looked. */
export async function twoClones() {
  const remote = newRemote();
  const a = cloneOf(remote);
  await release(a, "One.");
  await release(a, "Two.");
  return { remote, a, b: cloneOf(remote) };
}

/** What applications get, by git's own word. */
export function published(remote: Project, tag = "production") {
  return JSON.parse(remote.git("show", `prompt-tags/${tag}:assignments.json`)).assignments[0]?.stable.version;
}
