import { ConflictError, InvalidError, UsageError } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { includedBy } from "../../core/fragments/expand.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import { fragmentNameFault, includeTag } from "../../core/fragments/names.js";
import { examine } from "../../core/parse/read-prompt.js";
import type { Repo } from "../../store/repo/repo.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import { refuseLinks } from "../../store/worktree/working-files.js";
import { fragmentChanges } from "../fragments/changes.js";
import { noSuchFragment } from "../fragments/lookup.js";
import { placeFault } from "../fragments/place.js";
import { unsavedFile } from "../fragments/saving.js";
import { fragmentUsers, type User } from "../fragments/users.js";
import { transactTagging } from "../tags/deploy.js";
import { asUser, type FragmentUser, fileText } from "./list-fragments.js";
import { offReleaseBranch, type SaveResult, saveIn } from "./save.js";
import type { EditOptions } from "./write.js";

export interface FragmentOptions extends Omit<EditOptions, "ifNewest" | "ifText" | "revise"> {
  /** The text that the edit was made from, or null for a fragment that must not exist yet. */
  ifText?: string | null;
}

export interface FragmentWritten extends SaveResult {
  /** Each with its version before the write, and the one that the write, or else a merge, gives it. */
  users: FragmentUser[];
}

/** Writes a fragment's file, or with no `text` removes it, and saves all its users or none. */
export function writeFragment(
  repo: Repo,
  typed: string,
  text: string | undefined,
  options: FragmentOptions,
): Promise<FragmentWritten> {
  const name = checkedFragmentName(typed);
  return transactTagging(repo, options, async (tx) => {
    const checkout = await Checkout.of(tx.store);
    if (!options.release && !options.commitOnly && !(await checkout.releases()))
      throw offReleaseBranch(repo, "a write here would make no version");
    const source = await CheckoutFiles.of(repo);
    const fragments = await source.fragments();
    const path = fragments.pathOf(name);
    const before = fileText(fragments, name);
    if (text === undefined && !fragments.files.has(name)) throw noSuchFragment(name, fragments.files.keys());
    if ((await fragmentChanges(checkout, fragments)).has(name)) throw unsavedFile(path);
    refuseIfOvertaken(path, before, options);
    await refuseUnfitPlace(repo, source, name, path);

    const users = (await fragmentUsers(tx.store, source, fragments)).filter(({ used }) => used.has(name));
    if (text === undefined) refuseIfIncluded(name, users, fragments);
    const proposed = { path, content: text === undefined ? undefined : Buffer.from(withLineEnd(text)) };
    const isKept = text === before;
    if (!isKept && !options.dryRun) changeFileIn(tx, path, proposed.content);
    const result = await saveIn(tx, {
      ...options,
      message: options.message?.trim() || `${verbFor(before, text)} the fragment ${name}`,
      names: [],
      fragmentNames: [name],
      onlyFile: path,
      proposedFragment: !isKept && options.dryRun ? proposed : undefined,
    });
    return { ...result, users: outcomesFor(users, result) };
  });
}

function checkedFragmentName(name: string): string {
  const fault = fragmentNameFault(name);
  if (!fault) return name.normalize("NFC");
  throw new UsageError(`${JSON.stringify(name)} cannot be a fragment's name: ${fault}`, {
    hint: "choose a name such as shared/tone",
  });
}

/** A user whose file has dropped the include, though its newest version has it, is no obstacle. */
function refuseIfIncluded(name: string, users: readonly User[], fragments: Fragments): void {
  const including = users.filter(({ path, content }) => {
    const { includes = [] } = examine(path, new Map([[path, content]]), { fragments });
    return includedBy(includes).has(name);
  });
  if (including.length === 0) return;
  throw new ConflictError(`the fragment ${name} is used by ${listOf(including.map((user) => user.name))}`, {
    hint: `first take ${includeTag(name)} out of each prompt or fragment that has it`,
  });
}

function refuseIfOvertaken(path: string, before: string | null, { ifText }: FragmentOptions): void {
  if (ifText === undefined || ifText === before) return;
  throw new ConflictError(
    ifText === null ? `${path} exists already` : `${path} has changed since this edit was begun`,
    {
      hint: "read it again, and make the edit on that text",
    },
  );
}

async function refuseUnfitPlace(
  repo: Repo,
  source: CheckoutFiles,
  name: string,
  path: string,
): Promise<void> {
  refuseLinks(repo, path);
  await source.refuseIfSkipped(path);
  const fault = await placeFault(repo, await source.fragments(), name);
  if (fault) throw new InvalidError([{ file: path, message: fault, hint: "choose another name" }]);
}

function withLineEnd(text: string): string {
  return /[\r\n]$/.test(text) ? text : `${text}\n`;
}

function verbFor(before: string | null, text: string | undefined): string {
  return text === undefined ? "Delete" : before === null ? "Create" : "Update";
}

function outcomesFor(users: readonly User[], { saved, pending }: SaveResult): FragmentUser[] {
  const made = new Map(saved.map((version) => [version.name, version]));
  const due = new Map(pending.map((status) => [status.name, asUser(status)]));
  return users.map(({ name, current }) => {
    const { version: next = null, bump = "none", changes = [] } = made.get(name) ?? {};
    return due.get(name) ?? { name, version: current?.version ?? null, next, bump, changes };
  });
}
