import { TAG_PATHS, type TagBranch } from "./ledger/tag-branch.js";
import type { Store } from "./store.js";

/**
 * The names of the prompts whose versions or tags differ between two moments. Undefined where the settings or
 * the list of tags differ, which concerns every prompt.
 */
export async function changedPrompts(before: Store, after: Store): Promise<Set<string> | undefined> {
  if (before.repo !== after.repo) return undefined;
  const [oldTags, newTags] = [await before.tags(), await after.tags()];
  const recordsOf = (tags: TagBranch[]): string => JSON.stringify(tags.map(({ record }) => record));
  if (recordsOf(oldTags) !== recordsOf(newTags)) return undefined;

  const names =
    before.ledger.branch.tree === after.ledger.branch.tree
      ? []
      : differing(await before.ledger.storedRecords(), await after.ledger.storedRecords());
  for (const [index, tag] of newTags.entries()) {
    const old = oldTags[index] ?? tag;
    if ((await old.branch.oidOf(TAG_PATHS.assignments)) !== (await tag.branch.oidOf(TAG_PATHS.assignments)))
      names.push(...differing(await placementsOf(old), await placementsOf(tag)));
  }
  return new Set(names);
}

async function placementsOf(tag: TagBranch): Promise<Map<string, string>> {
  const assignments = (await tag.assignments()).values();
  return new Map(
    Array.from(assignments, ({ name, stable, candidate }) => [
      name,
      `${stable.id} ${candidate?.id} ${candidate?.weight}`,
    ]),
  );
}

function differing(before: ReadonlyMap<string, string>, after: ReadonlyMap<string, string>): string[] {
  return [...before.keys(), ...after.keys()].filter((key) => before.get(key) !== after.get(key));
}
