import { fragmentNameAt } from "../../core/fragments/names.js";
import type { Checkout, FileChange } from "../../store/worktree/checkout.js";
import type { StoredFragments } from "../../store/worktree/fragment-files.js";

/** A fragment's file that differs from the last commit's. */
export interface FragmentChange extends FileChange {
  name: string;
  state: "new" | "modified" | "removed";
}

/** By name. A link or an ignored file is no change, since no commit takes it. */
export async function fragmentChanges(
  checkout: Checkout,
  { dir, byPath }: StoredFragments,
): Promise<Map<string, FragmentChange>> {
  const committed = (await checkout.fragments()).byPath;
  const changes = new Map<string, FragmentChange>();
  for (const path of [...new Set([...committed.keys(), ...byPath.keys()])].sort()) {
    const [before, content] = [committed.get(path), byPath.get(path)];
    if (content && !Buffer.isBuffer(content)) continue;
    if (Buffer.isBuffer(before) && content?.equals(before)) continue;
    const name = fragmentNameAt(dir, path) ?? path;
    changes.set(name, { name, path, content, state: !content ? "removed" : before ? "modified" : "new" });
  }
  return changes;
}
