import { expand, IncludeFault, includedBy } from "../../core/fragments/expand.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import { includeTag } from "../../core/fragments/names.js";
import { examine } from "../../core/parse/read-prompt.js";
import type { PromptFile } from "../../core/plan/facts.js";
import { PROMPT_SUFFIX } from "../../core/version/prompt-name.js";
import { newest } from "../../core/version/version.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import { sha256, type VersionRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import type { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { mayInclude } from "../../store/worktree/fragment-files.js";

export interface User extends PromptFile {
  content: Buffer;
  current: VersionRecord | undefined;
  /** The fragments that its file or its newest version includes, directly or not. */
  used: ReadonlySet<string>;
}

/** Every prompt that has to do with a fragment. Only a file that differs from its version's is parsed. */
export async function fragmentUsers(
  { ledger }: Store,
  source: CheckoutFiles,
  fragments: Fragments,
  former?: FormerUses,
): Promise<User[]> {
  const files = source.prompts().filter(({ fault }) => !fault);
  const contents = await source.read(files.map(({ path }) => path));
  const users: User[] = [];
  for (const { name, path } of files) {
    const content = contents.get(path);
    const record = await unlessDamaged(() => ledger.record(name));
    const current = newest(record?.versions ?? []);
    if (!content || record?.gone) continue;
    const saved = current?.source?.fragments.map((one) => one.name) ?? [];
    const isKnown =
      !mayInclude(content) || [current?.fileDigest, current?.source?.digest].includes(sha256(content));
    const written = isKnown ? [] : includedBy(examine(path, contents, { fragments }).includes ?? []).keys();
    const reached = saved.flatMap((one) => reachedFrom(one, fragments));
    const used = new Set([...saved, ...reached, ...written, ...(former?.get(path) ?? [])]);
    if (used.size > 0) users.push({ name, path, content, current, used });
  }
  return users;
}

/** By a prompt's path, the fragments that it includes in the last commit, and whose files are gone since. */
export type FormerUses = ReadonlyMap<string, readonly string[]>;

export async function formerUses(
  { draft, repo }: Store,
  checkout: Checkout,
  now: Fragments,
): Promise<FormerUses> {
  const uses = new Map<string, string[]>();
  const fragments = await checkout.fragments();
  const removed = [...fragments.files.keys()].filter((name) => !now.files.has(name));
  if (removed.length === 0) return uses;
  const paths = await checkout.pathsWith(repo.config.dir, "");
  for (const path of paths.filter((one) => PROMPT_SUFFIX.test(one))) {
    const blob = await checkout.blobAt(path);
    const content = blob && (await draft.blob(blob));
    if (!content || !mayInclude(content)) continue;
    const included = includedBy(examine(path, new Map([[path, content]]), { fragments }).includes ?? []);
    const gone = removed.filter((name) => included.has(name));
    if (gone.length > 0) uses.set(path, gone);
  }
  return uses;
}

function reachedFrom(name: string, fragments: Fragments): string[] {
  try {
    return [...includedBy([expand(includeTag(name), fragments)]).keys()];
  } catch (error) {
    if (error instanceof IncludeFault) return [];
    throw error;
  }
}
