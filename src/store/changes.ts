import { LEDGER_PATHS } from "./ledger/ledger.js";
import { TAG_PATHS, type TagBranch } from "./ledger/tag-branch.js";
import type { Store } from "./store.js";
import { filesNotIn } from "./sync/changed-files.js";

/**
 * The names of the prompts whose versions or tags differ between two moments. Undefined where the settings or
 * the list of tags differ, which concerns every prompt.
 */
export async function changedPrompts(before: Store, after: Store): Promise<Set<string> | undefined> {
  if (before.repo !== after.repo) return undefined;
  const [oldTags, newTags] = [await before.tags(), await after.tags()];
  const recordsOf = (tags: TagBranch[]): string => JSON.stringify(tags.map(({ record }) => record));
  if (recordsOf(oldTags) !== recordsOf(newTags)) return undefined;

  const [was, is] = [before.ledger.branch.tree, after.ledger.branch.tree];
  const { records } = LEDGER_PATHS;
  const paths = [
    ...(await filesNotIn(after.draft, is, was, records, before.draft)).keys(),
    ...(await filesNotIn(before.draft, was, is, records, after.draft)).keys(),
  ];
  const names = paths.map((path) => path.slice(records.length + 1).replace(/\.json$/, ""));
  for (const [index, tag] of newTags.entries()) {
    const old = oldTags[index] ?? tag;
    if ((await old.branch.oidOf(TAG_PATHS.assignments)) !== (await tag.branch.oidOf(TAG_PATHS.assignments)))
      names.push(...differing(await placementsOf(old), await placementsOf(tag)));
  }
  return new Set(names);
}

/** Each moment is compared twice, with the one before it and the one after it. */
const placementsByTag = new WeakMap<TagBranch, Map<string, string>>();

async function placementsOf(tag: TagBranch): Promise<Map<string, string>> {
  const placements =
    placementsByTag.get(tag) ??
    new Map(
      Array.from((await tag.assignments()).values(), ({ name, stable, candidate }) => [
        name,
        `${stable.id} ${candidate?.id} ${candidate?.weight}`,
      ]),
    );
  placementsByTag.set(tag, placements);
  return placements;
}

function differing(before: ReadonlyMap<string, string>, after: ReadonlyMap<string, string>): string[] {
  return [...before.keys(), ...after.keys()].filter((key) => before.get(key) !== after.get(key));
}
