import { ConflictError } from "../base/errors.js";
import type { Oid, RefMove } from "../git/model/types.js";
import { LEDGER_BRANCH, TAG_BRANCHES } from "./ledger/branch.js";
import type { Store } from "./store.js";
import { LEDGER_MARK, LOCAL, MARKS } from "./sync/refs.js";

/** The ref moves that make this clone's own branches equal the store, with the ledger first. */
export async function localBranchMoves(store: Store): Promise<RefMove[]> {
  const wanted = new Map<string, Oid | undefined>([[LOCAL + LEDGER_BRANCH, store.ledger.branch.tip]]);
  const marks = new Map<string, Oid | undefined>();
  if (!store.rewritten) {
    for (const ref of store.refs.keys()) if (ref.startsWith(MARKS)) marks.set(ref, undefined);
    marks.set(LEDGER_MARK, store.ledgerSides.published);
  }

  const branches = await store.tagRefs(LOCAL);
  for (const tag of await store.tags()) {
    const { local, published } = await store.tagSides(tag.record);
    const { tip } = tag.branch;
    marks.set(MARKS + tag.record.id, published);
    if (tip === undefined || (local === undefined && tip === published)) continue;
    const foreign = branches.find(({ name, tagId }) => name === tag.name && tagId === undefined);
    if (foreign) {
      throw new ConflictError(`the branch ${TAG_BRANCHES}${tag.name} exists, and is not a tag's`, {
        hint: `move it away with \`git branch -m ${TAG_BRANCHES}${tag.name} NEW\``,
      });
    }
    wanted.set(LOCAL + TAG_BRANCHES + tag.name, tip);
  }
  for (const { ref, tagId } of branches)
    if (tagId !== undefined && !wanted.has(ref)) wanted.set(ref, undefined);

  return [...wanted, ...marks]
    .map(([ref, to]): RefMove => ({ ref, from: store.refs.get(ref), to }))
    .filter(({ from, to }) => from !== to);
}
