// An edit of a fragment is an edit of every prompt that uses it, so a save of some takes the others along.

import { isAsSaved } from "../../store/ledger/source.js";
import type { Store } from "../../store/store.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import type { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import type { StoredFragments } from "../../store/worktree/fragment-files.js";
import { editedFragments } from "./causes.js";
import { fragmentChanges } from "./changes.js";
import { noSuchFragment } from "./lookup.js";
import { type FormerUses, formerUses, fragmentUsers, type User } from "./users.js";

export interface Request {
  /** Of prompts, or of fragments where no prompt is called so. */
  names: readonly string[];
  fragmentNames?: readonly string[];
  /** Whether the save makes the newest versions, and so has to catch up with edits that are committed already. */
  catchesUp: boolean;
}

export interface Company {
  /** The prompts to save: those named, the users of the fragments named, and those that have `joined`. */
  names: string[];
  joined: Set<string>;
  /** Those named, and the removed ones that only these prompts used. */
  fragmentNames: string[];
}

/** All that a save of some prompts and fragments must take, for no user of a fragment to be left behind. */
export async function companyOf(
  store: Store,
  checkout: Checkout,
  { source, fragments }: { source: CheckoutFiles; fragments: StoredFragments },
  request: Request,
): Promise<Company> {
  const changes = await fragmentChanges(checkout, fragments);
  const known = new Set([...fragments.files.keys(), ...changes.keys()]);
  const prompts = new Set(source.prompts(request.names).map(({ name }) => name));
  const isFragment = (name: string): boolean => !prompts.has(name) && known.has(name);
  const fragmentNames = [...(request.fragmentNames ?? []), ...request.names.filter(isFragment)];
  const absent = fragmentNames.find((name) => !known.has(name));
  if (absent !== undefined) throw noSuchFragment(absent, known);

  const former = await formerUses(store, checkout, fragments);
  const isAffected = async (user: User, fragment: string): Promise<boolean> => {
    const { path, content, current } = user;
    if (!user.used.has(fragment)) return false;
    // A draft that no commit has is nobody's yet, and neither is a fragment's first text.
    const isChanged = (changes.get(fragment)?.state ?? "new") !== "new";
    if (isChanged && (await checkout.blobAt(path))) return true;
    // A new fragment in the place of a removed one is a rename.
    if (changes.has(fragment) && former.has(path)) return true;
    if (!request.catchesUp || !current) return false;
    const saved = current.source?.fragments.find(({ name }) => name === fragment);
    if (saved) return !isAsSaved(saved, fragments);
    const use = { ...user, current, used: [fragment] };
    return (
      (await checkout.holds({ path, content })) &&
      (await editedFragments(store, checkout, use, fragments)).length > 0
    );
  };
  const users = await fragmentUsers(store, source, fragments, former);
  const names = new Set(request.names.filter((name) => !isFragment(name)));
  for (const user of users) {
    for (const fragment of fragmentNames) if (await isAffected(user, fragment)) names.add(user.name);
  }

  const joined = new Set<string>();
  const shared = new Set(users.flatMap(({ name, used }) => (names.has(name) ? [...used] : [])));
  for (const fragment of shared) {
    for (const user of users) {
      if (names.has(user.name) || joined.has(user.name) || !(await isAffected(user, fragment))) continue;
      joined.add(user.name);
      for (const other of user.used) shared.add(other);
    }
  }
  const saved = [...names, ...joined];
  const removals = removalsWith(new Set(source.prompts(saved).map(({ path }) => path)), former);
  return { names: saved, joined, fragmentNames: [...fragmentNames, ...removals] };
}

/** A removal is committed with the prompts that used the fragment, unless one of them stays behind. */
function removalsWith(paths: ReadonlySet<string>, former: FormerUses): string[] {
  const needed = new Set([...former].flatMap(([path, names]) => (paths.has(path) ? [] : names)));
  return [...new Set([...former.values()].flat())].filter((name) => !needed.has(name));
}
