import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { PromptsError } from "../../src/base/errors.js";
import { majorOf, newestFirst } from "../../src/core/version/version.js";
import { deletePrompt, movePrompt } from "../../src/operations/prompts/move.js";
import { save } from "../../src/operations/prompts/save.js";
import { pull } from "../../src/operations/sync/pull.js";
import { push } from "../../src/operations/sync/push.js";
import { assign } from "../../src/operations/tags/moves.js";
import { rollback } from "../../src/operations/tags/rollback.js";
import { deleteTag, renameTag } from "../../src/operations/tags/tags.js";
import { Repo } from "../../src/store/repo/repo.js";
import { Store } from "../../src/store/store.js";
import { serveRepos } from "../support/http-remote.js";
import { cloneOf, ENGINES, newRemote, type Project } from "../support/project.js";

const WEIGHTS = {
  save: 8,
  push: 7,
  pull: 5,
  merge: 5,
  assign: 5,
  rollback: 1,
  delete: 1,
  move: 1,
  deleteTag: 1,
  renameTag: 1,
};

const step = fc.record({
  at: fc.nat(2),
  action: fc.constantFrom(
    ...Object.entries(WEIGHTS).flatMap(([action, weight]) => Array(weight).fill(action)),
  ),
  name: fc.constantFrom("a", "a", "b", "c"),
  tag: fc.constantFrom("production", "canary", "blue"),
  isMajor: fc.boolean(),
});

/** Every save adds a line of its own, and merges keep both sides' lines, so a lost edit is a missing line. */
async function addLine(clone: Project, name: string, line: string) {
  const path = `prompts/${name}.prompt.yaml`;
  // After a withdrawn delete or rename the prompt is there and its file is not. Starting afresh would be a choice to drop the text.
  const wasRemoved = !clone.has(path) && clone.git("log", "-1", "--full-history", "--", path) !== "";
  const newest = wasRemoved ? (await clone.prompts("get", name, "--offline")).stdout : "";
  clone.write(path, `${clone.has(path) ? clone.read(path) : newest || "prompt: |\n"}  ${line}\n`);
}

/** With plain git: commits everything, merges the remote's branch, and pushes the result. */
function mergeFiles(clone: Project, remote: Project) {
  const git = (...args: string[]) => spawnSync("git", args, { cwd: clone.dir, env: clone.env }).status === 0;
  const commitAll = () => git("add", "-A") && git("commit", "-m", "Keep everything");
  commitAll();
  if (!git("pull", "--no-rebase", remote.dir, "main")) commitAll();
  git("push", remote.dir, "main");
}

async function inRepo<T>({ dir }: Project, work: (repo: Repo) => Promise<T>) {
  const repo = await Repo.open(dir, { offline: true });
  return work(repo).finally(() => repo.git.close());
}

/** The rules that hold in every repo by itself: no edit is dropped, a major keeps its inputs, tags point to versions. */
async function expectConsistent(store: Store, deleted: Set<string>) {
  const versions = new Map<string, { promptId: string; record: string; digest: string; lines: string[] }>();
  for (const { id: promptId, name, versions: records } of await store.ledger.prompts()) {
    expect(new Set(records.map(({ version }) => version)).size).toBe(records.length);
    let before: { major: number; inputs: unknown; lines: string[] } | undefined;
    for (const record of newestFirst(records).reverse()) {
      const { inputs, messages } = await store.ledger.prompt(name, record);
      const now = { major: majorOf(record.version), inputs, lines: messages[0].content.split("\n") };
      // A deletion that is merged but not pushed yet has taken the text out of everyone's file, on purpose.
      if (!deleted.has(promptId)) expect(now.lines).toEqual(expect.arrayContaining(before?.lines ?? []));
      if (before?.major === now.major) expect(inputs).toEqual(before.inputs);
      versions.set(record.id, {
        promptId,
        record: JSON.stringify(record),
        digest: record.digest,
        lines: now.lines,
      });
      before = now;
    }
  }
  for (const tag of await store.tags()) {
    for (const { stable } of (await tag.assignments()).values())
      expect(versions.get(stable.id)?.digest).toBe(stable.digest);
  }
  return versions;
}

afterEach(() => void vi.unstubAllEnvs());

const SEEDS = (process.env.MODEL_SEEDS ?? "1,2").split(",").map(Number);

test.each(ENGINES.flatMap((engine) => SEEDS.map((seed) => [engine, seed] as const)))(
  "the five rules hold after each random step of three clones (%s engine, seed %i)",
  async (engine, seed) => {
    const remote = newRemote({ ".gitattributes": "*.yaml merge=union\n" });
    const host = await serveRepos(`${remote.dir}/..`);
    onTestFinished(() => host.close());
    const clones = [0, 1, 2].map(() => cloneOf(remote));
    for (const clone of clones) clone.git("remote", "set-url", "origin", `${host.url}/work`);
    for (const [key, value] of Object.entries({ ...remote.env, PROMPTS_GIT: engine })) vi.stubEnv(key, value);

    const published = new Map<string, { promptId: string; record: string }>();
    const deleted = new Set<string>();
    /** For each clone, the prompt that each of its saved lines went into. A save's message is its line. */
    const saves = clones.map(() => new Map<string, string>());

    for (const [index, { at, action, name, tag, isMajor }] of fc
      .sample(step, { seed, numRuns: 60, unbiased: true })
      .entries()) {
      const clone = clones[at];
      const actions: Record<string, (repo: Repo) => Promise<unknown>> = {
        async save(repo) {
          const line = isMajor ? `{{ input_${index} }}` : `Line ${index}.`;
          await addLine(clone, name, line);
          for (const { promptId } of (await save(repo, { names: [name], message: line })).saved)
            saves[at].set(line, promptId);
        },
        push,
        async pull(repo) {
          const { withdrawn, backup } = await pull(repo);
          for (const line of saves[at].keys()) {
            if (!withdrawn.some(({ ours }) => ours.includes(line))) continue;
            expect(clone.git("log", "--format=%s", `${backup}prompt-versions`)).toContain(line);
            saves[at].delete(line);
          }
        },
        merge: async () => mergeFiles(clone, remote),
        assign: (repo) => assign(repo, tag, [name]),
        rollback: (repo) => rollback(repo, tag, undefined),
        async delete(repo) {
          const record = await (await Store.open(repo)).ledger.follow(name);
          await deletePrompt(repo, name, { force: true });
          deleted.add(record?.id);
        },
        move: (repo) => movePrompt(repo, name, `moved-${index}`),
        deleteTag: (repo) => deleteTag(repo, tag),
        renameTag: (repo) => renameTag(repo, tag, tag === "blue" ? "canary" : "blue"),
      };
      await inRepo(clone, actions[action]).catch((error) => {
        if (!(error instanceof PromptsError && ["conflict", "not_found"].includes(error.code))) throw error;
      });

      const onRemote = await inRepo(remote, async (repo) =>
        expectConsistent(await Store.open(repo), deleted),
      );
      for (const [id, { promptId, record }] of published) {
        if (onRemote.has(id) || !deleted.has(promptId)) expect(onRemote.get(id)?.record).toBe(record);
      }
      for (const [id, version] of onRemote) published.set(id, version);

      await inRepo(clone, async (repo) => {
        const store = await Store.open(repo);
        const kept = Array.from(
          (await expectConsistent(store, deleted)).values(),
          ({ lines }) => lines,
        ).flat();
        const accounted = [...kept, ...(await store.conflicts()).map(({ ours }) => ours)].join("\n");
        for (const [line, promptId] of saves[at])
          if (!deleted.has(promptId)) expect(accounted, `at step ${index}`).toContain(line);
      });
    }
    expect(published.size).toBeGreaterThan(1);
    for (const repo of [remote, ...clones]) repo.expectSound();
  },
  900_000,
);
