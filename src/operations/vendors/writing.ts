import { ConflictError, UsageError } from "../../base/errors.js";
import { isEmpty } from "../../base/json.js";
import type { Prompt } from "../../core/prompt/types.js";
import { LATEST } from "../../core/version/reference.js";
import { checkTagName } from "../../core/version/tag-name.js";
import type { Inward } from "../../formats/vendors.js";
import type { Oid } from "../../git/model/types.js";
import { comparablePrompt } from "../../store/ledger/comparable.js";
import type { Transaction } from "../../store/transaction.js";
import { createIn, type EditOptions, refuseIfStale, type Written } from "../prompts/write.js";
import { updateFieldsIn } from "../prompts/write-fields.js";
import { localPrompt, requireLocalPrompt } from "../read/lookup.js";
import { promptOf, type Resolved, select } from "../read/resolve.js";
import { assignIn } from "../tags/moves.js";
import { createTagIn } from "../tags/tags.js";

/** Who writes, and from which version. */
export type Writer = Pick<EditOptions, "author" | "ifNewest" | "commitOnly" | "verify">;

/** A vendor's client expects a version. The write is undone, and its commit is left for the caller to use. */
export class CommittedOnlyError extends ConflictError {
  constructor(readonly commit: Oid) {
    super("the edit was only committed, and is no version");
  }
}

/** A client's data as the fields that it changes in the current prompt, or as those of a new one. */
export type Translate = (current?: Prompt) => Inward;

export async function localLatest({ store }: Transaction, name: string): Promise<Resolved> {
  return select(localPrompt(store, await requireLocalPrompt(store, name)), LATEST);
}

/**
 * What a client's data changes in a version, as every comparison reads that version. The client was given the
 * stored prompt, which earlier rules may have read otherwise, and what it only sends back is no change.
 */
export async function changesTo(resolved: Resolved, translate: Translate): Promise<Inward> {
  const { store, record, version } = resolved;
  const served = translate(await promptOf(resolved));
  const { fields, warnings } = translate(await comparablePrompt(store.ledger, record.name, version));
  const changed = Object.entries(fields).filter(([key]) => Object.hasOwn(served.fields, key));
  return { fields: Object.fromEntries(changed), warnings };
}

export async function changesNothing(translate: Translate, resolved: Resolved): Promise<boolean> {
  return isEmpty((await changesTo(resolved, translate)).fields);
}

export async function create(
  tx: Transaction,
  name: string,
  translate: Translate,
  options: EditOptions,
): Promise<Resolved> {
  const fields = fieldsOf(tx, name, translate());
  const message = options.message?.trim() || `Create ${name}`;
  return latestIn(tx, await createIn(tx, name, { fields }, { ...tagsIfVersioned(options), message }));
}

/** The translation happens under the write's lock, so it builds on what is the newest version then. */
export async function update(
  tx: Transaction,
  latest: Resolved,
  translate: Translate,
  options: EditOptions,
): Promise<Resolved> {
  refuseIfStale(latest, options);
  const fields = fieldsOf(tx, latest.name, await changesTo(latest, translate));
  if (isEmpty(fields) && !options.tags?.length) return latest;
  const editing = isEmpty(fields) ? options : tagsIfVersioned(options);
  return latestIn(tx, await updateFieldsIn(tx, latest.name, fields, editing));
}

function tagsIfVersioned(options: EditOptions): EditOptions {
  return options.commitOnly ? { ...options, tags: [] } : options;
}

/** Labels and environments need no creating, however like another they look: `prod-a` beside `prod-b` is the custom. */
export async function ensureTags(tx: Transaction, names: readonly string[]): Promise<void> {
  for (const name of names) {
    checkTagName(name);
    if (!(await tx.store.findTag(name))) await createTagIn(tx, name);
  }
}

/** For LangWatch, where a tag is created before it is used. */
export async function requireTags({ store }: Transaction, names: readonly string[]): Promise<void> {
  for (const name of names) {
    checkTagName(name);
    if (!(await store.findTag(name)))
      throw new UsageError(`there is no tag ${name}`, {
        hint: "create it first, with POST /api/prompts/tags",
      });
  }
}

export async function putUnder(tx: Transaction, tags: readonly string[], resolved: Resolved): Promise<void> {
  await requireLocalPrompt(tx.store, resolved.name);
  for (const tag of tags) await assignIn(tx, tag, [resolved], { action: "assign" });
}

/** A commit that makes no version ends the transaction, and must outlive it to be pushed for review. */
async function latestIn(tx: Transaction, written: Written): Promise<Resolved> {
  if (!written.releases) await tx.flush();
  return latestOf(written);
}

export function latestOf({ latest, releases, commit }: Written): Resolved {
  if (!releases && commit) throw new CommittedOnlyError(commit);
  if (!latest) throw new TypeError("a write that may not merely commit leaves a version");
  return latest;
}

function fieldsOf({ repo }: Transaction, name: string, { fields, warnings }: Inward): Inward["fields"] {
  for (const { message, hint } of warnings) repo.warn(`${name}: ${message}`, hint);
  return fields;
}
