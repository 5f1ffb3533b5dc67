import type { Draft } from "./draft.js";
import { entryAt } from "./trees.js";
import type { Commit, Oid } from "./types.js";

export interface Step extends Commit {
  oid: Oid;
}

/** How much older than its ancestor a commit may claim to be, as clocks are sometimes wrong. */
const CLOCK_SKEW_SECONDS = 7 * 24 * 60 * 60;

/** Newest first, as far as this clone has them. */
export async function* firstParents(draft: Draft, tip: Oid | undefined): AsyncGenerator<Step> {
  for (let oid = tip; oid !== undefined; ) {
    const commit = await draft.findCommit(oid);
    if (!commit) return;
    yield { oid, ...commit };
    oid = commit.parents[0];
  }
}

/** Every commit that `tip` reaches, nearest first, without going behind one older than `since`. */
export async function* ancestors(draft: Draft, tip: Oid, since = 0): AsyncGenerator<Step> {
  const queue = new Set([tip]);
  for (const oid of queue) {
    const commit = await draft.findCommit(oid);
    if (!commit) continue;
    yield { oid, ...commit };
    if (commit.committer.seconds >= since) for (const parent of commit.parents) queue.add(parent);
  }
}

/** True for the same commit too. */
export async function descendsFrom(draft: Draft, descendant: Oid, ancestor: Oid): Promise<boolean> {
  if (descendant === ancestor) return true;
  const since = ((await draft.findCommit(ancestor))?.committer.seconds ?? 0) - CLOCK_SKEW_SECONDS;
  for await (const { parents } of ancestors(draft, descendant, since))
    if (parents.includes(ancestor)) return true;
  return false;
}

/** The commits that `tip` reaches and that can have been made after `base`. */
export async function* commitsAfter(draft: Draft, tip: Oid, base: Oid): AsyncGenerator<Step> {
  const since = ((await draft.findCommit(base))?.committer.seconds ?? 0) - CLOCK_SKEW_SECONDS;
  for await (const step of ancestors(draft, tip, since)) if (step.oid !== base) yield step;
}

export interface Fork {
  /** The newest commit that both sides share. */
  base: Oid | undefined;
  /** What each side has on top of it, oldest first. */
  ours: Step[];
  theirs: Step[];
}

/** Compares two first-parent chains. Walking both in step costs only as much as they differ. */
export async function forkOf(draft: Draft, ours: Oid | undefined, theirs: Oid | undefined): Promise<Fork> {
  if (ours === theirs) return { base: ours, ours: [], theirs: [] };
  const sides = [ours, theirs].map((tip) => ({ walk: firstParents(draft, tip), steps: [] as Step[] }));
  const seen = new Set<Oid>();
  let base: Oid | undefined;
  for (let moved = true; moved && base === undefined; ) {
    moved = false;
    for (const { walk, steps } of sides) {
      const next = await walk.next();
      if (next.done) continue;
      moved = true;
      steps.push(next.value);
      if (seen.has(next.value.oid)) base ??= next.value.oid;
      seen.add(next.value.oid);
    }
  }
  const [left = [], right = []] = sides.map(({ steps }) => {
    const shared = steps.findIndex((step) => step.oid === base);
    return steps.slice(0, shared < 0 ? undefined : shared).reverse();
  });
  return { base, ours: left, theirs: right };
}

export interface LastChange {
  /** The commit that brought the content to this branch: a merge, where there was one. */
  arrival: Step;
  /** The commit that wrote it. */
  origin: Step;
}

/** Where the content that `tip` has at each path came from. The paths, all in `folder`, share one walk. */
export async function lastChanges(
  draft: Draft,
  tip: Oid,
  folder: string,
  paths: readonly string[],
): Promise<Map<string, LastChange>> {
  const changes = new Map<string, LastChange>();
  const arrivals = new Map<string, Step>();
  const oidAt = async (commit: Commit, path: string): Promise<Oid | undefined> =>
    (await entryAt(draft, commit.tree, path))?.oid;

  const walks = [{ step: { oid: tip, ...(await draft.commit(tip)) }, open: paths }];
  for (let walk = walks.pop(); walk; walk = walks.pop()) {
    const { step } = walk;
    let { open } = walk;
    for (const oid of step.parents) {
      const parent = open.length > 0 ? await draft.findCommit(oid) : undefined;
      if (!parent) continue;
      const differing = new Set<string>();
      if ((await oidAt(parent, folder)) !== (await oidAt(step, folder))) {
        for (const path of open)
          if ((await oidAt(parent, path)) !== (await oidAt(step, path))) differing.add(path);
      }
      const inherited = differing.size > 0 ? open.filter((path) => !differing.has(path)) : open;
      if (inherited.length > 0) walks.push({ step: { oid, ...parent }, open: inherited });
      open = [...differing];
      for (const path of open) if (!arrivals.has(path)) arrivals.set(path, step);
    }
    for (const path of open) changes.set(path, { arrival: arrivals.get(path) ?? step, origin: step });
  }
  return changes;
}

/**
 * The commits that made a file what `tip` has, nearest first, through times when it was absent. As in
 * `git log -- PATH`, a merge that took one side's content leads only to that side. The file is at the first
 * of `paths` that exists, and the walk does not go behind content for which `isFarEnough` holds.
 */
export async function* changesTo(
  draft: Draft,
  tip: Oid,
  paths: readonly string[],
  isFarEnough: (blob: Oid | undefined) => Promise<boolean>,
): AsyncGenerator<Step> {
  const stateAt = async (oid: Oid): Promise<{ step: Step; blob: Oid | undefined }[]> => {
    const commit = await draft.findCommit(oid);
    if (!commit) return [];
    let blob: Oid | undefined;
    for (const path of paths) blob ??= (await entryAt(draft, commit.tree, path))?.oid;
    return [{ step: { oid, ...commit }, blob }];
  };
  const queue = new Map((await stateAt(tip)).map((state) => [tip, { ...state, isNew: true }]));
  for (const { step, blob, isNew } of queue.values()) {
    if (isNew && (await isFarEnough(blob))) continue;
    const parents = (await Promise.all(step.parents.map(stateAt))).flat();
    const same = parents.find((parent) => parent.blob === blob);
    if (!same) yield step;
    for (const parent of same ? [same] : parents)
      if (!queue.has(parent.step.oid)) queue.set(parent.step.oid, { ...parent, isNew: !same });
  }
}
