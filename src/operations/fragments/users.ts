import { expand, IncludeFault, includedBy } from "../../core/fragments/expand.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import { includeTag } from "../../core/fragments/names.js";
import { examine } from "../../core/parse/read-prompt.js";
import type { PromptFile } from "../../core/plan/facts.js";
import { newest } from "../../core/version/version.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import { sha256, type VersionRecord } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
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
    const used = new Set([...saved, ...saved.flatMap((one) => reachedFrom(one, fragments)), ...written]);
    if (used.size > 0) users.push({ name, path, content, current, used });
  }
  return users;
}

function reachedFrom(name: string, fragments: Fragments): string[] {
  try {
    return [...includedBy([expand(includeTag(name), fragments)]).keys()];
  } catch (error) {
    if (error instanceof IncludeFault) return [];
    throw error;
  }
}
