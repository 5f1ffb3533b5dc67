import { expect } from "vitest";
import { majorOf, newestFirst } from "../../src/core/version/version.js";
import type { Store } from "../../src/store/store.js";
import type { Project } from "../support/project.js";
import { inRepo, linesOf, type Team } from "./team.js";

/** What holds in every repo by itself: no edit is dropped, a major keeps its inputs, tags point to versions. */
async function expectConsistent(store: Store, { takenOut }: Team) {
  const versions = new Map<string, { promptId: string; record: string; digest: string; lines: string[] }>();
  for (const { id: promptId, name, versions: records } of await store.ledger.prompts()) {
    expect(new Set(records.map(({ version }) => version)).size).toBe(records.length);
    let before: { major: number; inputs: unknown; lines: string[] } | undefined;
    for (const record of newestFirst(records).reverse()) {
      const prompt = await store.ledger.prompt(name, record);
      const now = { major: majorOf(record.version), inputs: prompt.inputs, lines: linesOf(prompt) };
      const inherited = (before?.lines ?? []).filter((line) => !takenOut.has(line));
      expect(now.lines, `${name} ${record.version}`).toEqual(expect.arrayContaining(inherited));
      if (before?.major === now.major) expect(now.inputs).toEqual(before.inputs);
      const { digest } = record;
      versions.set(record.id, { promptId, record: JSON.stringify(record), digest, lines: now.lines });
      before = now;
    }
  }
  for (const tag of await store.tags()) {
    for (const { stable, candidate = stable } of (await tag.assignments()).values()) {
      for (const { id, digest } of [stable, candidate]) expect(versions.get(id)?.digest).toBe(digest);
      expect(majorOf(candidate.version)).toBe(majorOf(stable.version));
    }
  }
  return versions;
}

/** A published version never changes, and goes only with its prompt. */
export async function expectPublishedKept(team: Team) {
  const onRemote = await inRepo(team.remote, (_, store) => expectConsistent(store, team));
  for (const [id, { promptId, record }] of team.published)
    if (onRemote.has(id) || !team.deleted.has(promptId)) expect(onRemote.get(id)?.record).toBe(record);
  for (const [id, version] of onRemote) team.published.set(id, version);
}

/** Each line that a clone saved is in a version, or in a conflict that says so, unless its prompt is deleted. */
export function expectSavesKept(team: Team, clone: Project) {
  return inRepo(clone, async (_, store) => {
    const kept = Array.from((await expectConsistent(store, team)).values(), ({ lines }) => lines).flat();
    const accounted = [...kept, ...(await store.conflicts()).map(({ ours }) => ours)].join("\n");
    for (const [line, promptId] of team.saves.get(clone))
      if (!team.deleted.has(promptId)) expect(accounted).toContain(line);
  });
}
