import fc from "fast-check";
import { expect } from "vitest";
import { deletePrompt, movePrompt } from "../../src/operations/prompts/move.js";
import { save } from "../../src/operations/prompts/save.js";
import { restore } from "../../src/operations/prompts/write.js";
import { pull } from "../../src/operations/sync/pull.js";
import { push } from "../../src/operations/sync/push.js";
import { assign } from "../../src/operations/tags/moves.js";
import { rollback } from "../../src/operations/tags/rollback.js";
import { deleteTag, renameTag } from "../../src/operations/tags/tags.js";
import type { Repo } from "../../src/store/repo/repo.js";
import type { Store } from "../../src/store/store.js";
import type { Project } from "../support/project.js";
import { expectSavesKept } from "./rules.js";
import { byWeight } from "./shrinking.js";
import { inRepo, linesOf, type Team, tryGit } from "./team.js";

interface Turn extends Step {
  team: Team;
  clone: Project;
  repo: Repo;
  store: Store;
  index: number;
}

/** What a person may do. Each tells whether it changed anything, and `weight` how often it comes up. */
export const ACTIONS: Record<string, { weight: number; run(turn: Turn): Promise<boolean> }> = {
  save: { weight: 10, run: saveLine },
  push: { weight: 6, run: async ({ repo }) => (await push(repo)).pushed.length > 0 },
  pull: { weight: 5, run: pullAndAccount },
  merge: { weight: 5, run: mergeFiles },
  branch: { weight: 1, run: async ({ clone, index }) => tryGit(clone, "switch", "-c", `side-${index}`) },
  assign: { weight: 5, run: async ({ repo, tag, name }) => (await assign(repo, tag, [name]))[0].moved },
  split: { weight: 2, run: addCandidate },
  rollback: {
    weight: 3,
    run: async (turn) => (await rollback(turn.repo, await usedTag(turn), undefined)).length > 0,
  },
  restore: { weight: 2, run: restoreEarlier },
  delete: { weight: 1, run: deleteAndReuse },
  move: {
    weight: 1,
    run: async ({ repo, name, index }) => !!(await movePrompt(repo, name, `moved-${index}`)),
  },
  deleteTag: { weight: 1, run: async ({ repo, tag }) => !!(await deleteTag(repo, tag)) },
  renameTag: {
    weight: 1,
    run: async ({ repo, tag }) => !!(await renameTag(repo, tag, tag === "blue" ? "canary" : "blue")),
  },
};

export const step = fc.record({
  at: fc.nat(2),
  action: byWeight(ACTIONS),
  name: fc.constantFrom("a", "a", "b", "c"),
  tag: fc.constantFrom("production", "canary", "blue"),
  isMajor: fc.constantFrom(false, false, true),
});

export type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

/** Every save adds a line of its own, and merges keep both sides' lines, so a lost edit is a missing line. */
async function saveLine({ team, clone, repo, name, index, isMajor }: Turn) {
  const line = isMajor ? `{{ input_${index} }}` : `Line ${index}.`;
  const path = `prompts/${name}.prompt.yaml`;
  clone.write(path, `${clone.has(path) ? clone.read(path) : "prompt: |\n"}  ${line}\n`);
  const { saved } = await save(repo, { names: [name], message: line });
  for (const { promptId } of saved) team.saves.get(clone).set(line, promptId);
  return saved.length > 0;
}

/** What a pull withdraws is in its backup. */
async function pullAndAccount({ team, clone, repo }: Turn) {
  const { received, withdrawn, backup } = await pull(repo);
  const saves = team.saves.get(clone);
  for (const line of saves.keys()) {
    if (!withdrawn.some(({ ours }) => ours.includes(line))) continue;
    expect(clone.git("log", "--format=%B", `${backup}prompt-versions`)).toContain(line);
    saves.delete(line);
  }
  return received.length > 0;
}

/** With plain git: commits everything, brings it to main, merges the remote's main, and pushes the result. */
async function mergeFiles({ team: { remote }, clone }: Turn) {
  const commitAll = () => tryGit(clone, "add", "-A") && tryGit(clone, "commit", "-m", "Keep everything");
  commitAll();
  clone.git("switch", "-C", "main");
  if (!tryGit(clone, "pull", "--no-rebase", remote.dir, "main")) commitAll();
  return tryGit(clone, "push", remote.dir, "main");
}

/** Every other time, only git shares the deletion, and a colleague starts a new prompt under the name. */
async function deleteAndReuse(turn: Turn) {
  const { team, repo, store, name, at, index } = turn;
  const record = await store.ledger.follow(name);
  await deletePrompt(repo, name, { force: true });
  team.deleted.add(record?.id);
  if (index % 2 === 1) return true;

  await mergeFiles(turn);
  const clone = team.clones[(at + 1) % team.clones.length];
  await inRepo(clone, async (theirRepo) => {
    const theirs = { ...turn, clone, repo: theirRepo };
    for (const act of [pullAndAccount, mergeFiles, saveLine]) await act(theirs);
  });
  await expectSavesKept(team, clone);
  return true;
}

/** The step's tag if a prompt is under it, else one that has some. */
async function usedTag({ store, tag }: Turn) {
  const used = (await store.assignments()).filter(({ assignments }) => assignments.size > 0);
  return (used.find((other) => other.tag === tag) ?? used[0])?.tag ?? tag;
}

/** The version before the last of the step's prompt, or else of any that has one. */
async function earlierVersion({ store, name }: Turn) {
  const records = (await store.ledger.prompts()).filter(({ versions }) => versions.length > 1);
  const record = records.find((other) => other.name === name) ?? records[0];
  return { record, name: record?.name, earlier: record?.versions.at(-2) };
}

async function addCandidate(turn: Turn) {
  const { repo, tag, index } = turn;
  const { name, earlier } = await earlierVersion(turn);
  if (!earlier) return false;
  await assign(repo, tag, [`${name}@${earlier.version}`]);
  return (await assign(repo, tag, [name], { weight: index }))[0].moved;
}

async function restoreEarlier(turn: Turn) {
  const { team, repo, store } = turn;
  const { record, name, earlier } = await earlierVersion(turn);
  if (!earlier) return false;
  const { saved } = await restore(repo, `${name}@${earlier.version}`, {});
  for (const { digest } of saved) expect(digest).toBe(earlier.digest);
  const kept = linesOf(await store.ledger.prompt(record.name, earlier));
  for (const line of linesOf(await store.ledger.prompt(record.name, record.versions.at(-1))))
    if (!kept.includes(line)) team.takenOut.add(line);
  return saved.length > 0;
}
