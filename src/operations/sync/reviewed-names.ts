import { posix } from "node:path";
import { InvalidError } from "../../base/errors.js";
import { CHANGES_FOLDER, parseChangeFile } from "../../core/plan/change-files.js";
import { PROMPT_SUFFIX } from "../../core/version/prompt-name.js";
import { descendsFrom } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import type { NameEvent } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { filesNotIn } from "../../store/sync/changed-files.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import type { Policy } from "../../store/sync/policy.js";
import { nameChangeIn } from "../../store/worktree/trailers.js";

/** The renames and deletions that the remote's release branch lacks. Either can take a prompt from its callers. */
export async function unreviewedNameChanges(
  store: Store,
  policy: Policy,
  events: readonly NameEvent[],
): Promise<NameEvent[]> {
  const { draft, repo } = store;
  const { releaseTip: tip, releaseDir: folder } = policy;
  if (events.length === 0 || tip === undefined) return [...events];
  const files = await filesNotIn(draft, (await draft.commit(tip)).tree, undefined, folder);
  const names = new Set(
    [...files.keys()]
      .filter((path) => PROMPT_SUFFIX.test(path))
      .map((path) => posix.relative(folder, path).replace(PROMPT_SUFFIX, "").normalize("NFC")),
  );

  const isReviewed = async (event: NameEvent): Promise<boolean> => {
    const { name, commit } = event;
    if (event.type === "move" && !names.has(name) && names.has(event.to)) return true;
    // The files show no rename whose name was used again, and no deletion: a file may be absent for other reasons.
    if (await hasChangeFile(store, tip, folder, event)) return true;
    await deepenIfShallow(repo);
    if (!commit || !(await descendsFrom(draft, tip, commit))) return false;
    const said = nameChangeIn((await draft.commit(commit)).message, name);
    return (!!said && said.movedTo === targetOf(event)) || hasChangeFile(store, commit, folder, event);
  };
  const unreviewed: NameEvent[] = [];
  for (const event of events) if (!(await isReviewed(event))) unreviewed.push(event);
  return unreviewed;
}

/** The time tells it from the file of an earlier such change, which stays on the branch. */
async function hasChangeFile(
  { draft }: Store,
  commit: Oid,
  folder: string,
  event: NameEvent,
): Promise<boolean> {
  const { tree } = await draft.commit(commit);
  for (const [path, blob] of await filesNotIn(draft, tree, undefined, posix.join(folder, CHANGES_FOLDER))) {
    try {
      const { promptId, name, movedTo, at } = parseChangeFile(path, (await draft.blob(blob)).toString());
      if (
        promptId === event.promptId &&
        name === event.name &&
        movedTo === targetOf(event) &&
        at === event.at
      )
        return true;
    } catch (error) {
      // `save` and `check` name such a file.
      if (!(error instanceof InvalidError)) throw error;
    }
  }
  return false;
}

function targetOf(event: NameEvent): string | undefined {
  return event.type === "move" ? event.to : undefined;
}
