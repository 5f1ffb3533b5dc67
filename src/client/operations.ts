// What only writing and comparing need, in one module that an app which just reads never loads.
import { deletePrompt, type RetireOptions } from "../operations/move.js";
import { offReleaseBranch } from "../operations/save.js";
import { Checkout } from "../store/checkout.js";
import type { Repo } from "../store/repo.js";
import { Store } from "../store/store.js";

export { diffOf, sidesOf } from "../operations/diff.js";
export { rollback } from "../operations/rollback.js";
export { submitNew, submitUpdate } from "../operations/submit.js";
export { listTags } from "../operations/tag-history.js";
export { assign, promote } from "../operations/tag-moves.js";
export { createTag, deleteTag, renameTag } from "../operations/tags.js";
export { restore } from "../operations/write.js";

/** Off the release branch the command only commits, which a program would take for done. */
export async function deleteReleased(repo: Repo, name: string, options: RetireOptions): Promise<void> {
  if (!options.release && !(await (await Checkout.of(await Store.open(repo))).releases()))
    throw offReleaseBranch(repo, "a delete here would leave the prompt's versions in use");
  await deletePrompt(repo, name, options);
}
