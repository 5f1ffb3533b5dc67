import { spawnSync } from "node:child_process";
import { vi } from "vitest";
import { Repo } from "../../src/store/repo/repo.js";
import { Store } from "../../src/store/store.js";
import { serveRepos } from "../support/http-remote.js";
import { cloneOf, newRemote, type Project } from "../support/project.js";

/** A remote with three clones, and what the model knows of all that was done in them. */
export async function newTeam(engine: string, hasReleaseBranch: boolean) {
  const remote = newRemote({
    ".gitattributes": "*.yaml merge=union\n",
    ...(hasReleaseBranch && { "prompts.config.yaml": "releaseBranch: main\n" }),
  });
  const host = await serveRepos(`${remote.dir}/..`);
  const clones = [0, 1, 2].map(() => cloneOf(remote));
  for (const clone of clones) clone.git("remote", "set-url", "origin", `${host.url}/work`);
  for (const [key, value] of Object.entries({ ...remote.env, PROMPTS_GIT: engine })) vi.stubEnv(key, value);
  return {
    remote,
    clones,
    host,
    /** Every version that the remote has had, by id. */
    published: new Map<string, { promptId: string; record: string }>(),
    /** For each clone, the prompt that each of its saved lines went into. A save's message is its line. */
    saves: new Map(clones.map((clone) => [clone, new Map<string, string>()])),
    /** The ids of the prompts that someone deleted, and the lines that a restore took out. */
    deleted: new Set<string>(),
    takenOut: new Set<string>(),
  };
}

export type Team = Awaited<ReturnType<typeof newTeam>>;

export async function inRepo<T>({ dir }: Project, work: (repo: Repo, store: Store) => Promise<T>) {
  const repo = await Repo.open(dir, { offline: true });
  return work(repo, await Store.open(repo)).finally(() => repo.git.close());
}

/** Whether a git command succeeded. */
export function tryGit({ dir, env }: Project, ...args: string[]) {
  return spawnSync("git", args, { cwd: dir, env }).status === 0;
}

export const linesOf = ({ messages }) => messages[0].content.split("\n");
