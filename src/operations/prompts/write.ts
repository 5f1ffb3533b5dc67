import { decodeText } from "../../base/encoding.js";
import { ConflictError, InvalidError } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import { listOf, shellWord } from "../../base/text.js";
import { unlistedProvider } from "../../core/diff/provider-change.js";
import { includedBy } from "../../core/fragments/expand.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import { editPrompt } from "../../core/parse/edit.js";
import { parseDespiteErrors, parsePrompt } from "../../core/parse/parse.js";
import { examine } from "../../core/parse/read-prompt.js";
import { isVersioned, planFiles } from "../../core/plan/files.js";
import type { Prompt } from "../../core/prompt/types.js";
import { checkedName } from "../../core/version/prompt-name.js";
import { LATEST } from "../../core/version/reference.js";
import { newest } from "../../core/version/version.js";
import { windowsWarning } from "../../core/version/windows-name.js";
import { noteRecentSteps, readRecentSteps } from "../../store/repo/recent-steps.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import type { Transaction } from "../../store/transaction.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import { changeFile, pathFor, refuseLinks, type WorkingFile } from "../../store/worktree/working-files.js";
import { gatherFacts } from "../facts/gather.js";
import { mergedNameChange } from "../facts/merged-name-changes.js";
import { unsavedFile } from "../fragments/saving.js";
import { fileToday, inlinedWarning } from "../read/file-today.js";
import { contentOf, workingFile } from "../read/files.js";
import { findPrompt, localPrompt, requireLocalPrompt } from "../read/lookup.js";
import { type Resolved, type ResolveOptions, resolve, select } from "../read/resolve.js";
import { refuseIfForeign } from "../read/sources.js";
import { transactTagging } from "../tags/deploy.js";
import { offReleaseBranch, type SaveResult, saveIn } from "./save.js";
import type { SaveOptions } from "./save-plan.js";

/** Top-level fields to set, as `editPrompt` takes them, or the file's whole new text. */
export type Edit = { fields: JsonObject } | { text: string };

export interface EditOptions
  extends Omit<
    SaveOptions,
    "names" | "fragmentNames" | "isAlone" | "onlyFile" | "proposed" | "proposedFragment" | "base" | "force"
  > {
  /** The id of the version that the edit was made from. If another is the newest by now, it is refused. */
  ifNewest?: string;
  /** The same by the file's text, for a branch where edits make no versions to tell them apart. */
  ifText?: string;
  /** Off the release branch, commit without a version. Without this or `release`, the write is refused there. */
  commitOnly?: boolean;
  /** The edit is made on top of the release branch for a review, so an edit that the file holds is a merged one. */
  isProposal?: boolean;
  /** Adjusts an update's fields in view of the prompt that they are about to change. */
  revise?: (fields: JsonObject, current: Prompt) => JsonObject;
}

export interface Written extends SaveResult {
  /** The prompt's newest version afterwards, made by this write or not. None where a new prompt was only committed. */
  latest: Resolved | undefined;
}

/** Writes a prompt's first file, without saving it. Returns its path. */
export async function newPrompt(repo: Repo, typed: string, fields: JsonObject): Promise<string> {
  const store = await Store.open(repo);
  const { name, path } = await freeName(store, typed);
  const fragments = await workingFragments(repo);
  const text = apply({ fields }, undefined, fragments);
  const unlisted = unlistedProvider(parsePrompt(text, path, fragments).prompt, repo.config.providers);
  if (unlisted) throw new InvalidError([{ ...unlisted, file: path }]);
  changeFile(repo, path, text);
  const warning = windowsWarning(name);
  if (warning) repo.warn(warning.message, warning.hint);
  if (await store.ledger.record(name))
    noteRecentSteps(repo.git, { revived: [...readRecentSteps(repo.git).revived, name] });
  return path;
}

/** Where the file of a prompt that does not exist yet would go. */
export async function freeName(store: Store, typed: string): Promise<WorkingFile> {
  const { repo, ledger } = store;
  const name = checkedName(typed);
  refuseIfForeign(repo, name);
  const path = pathFor(repo, name);
  refuseLinks(repo, path);
  const files = await CheckoutFiles.of(repo);
  const file = files.prompts().find((other) => other.name.toLowerCase() === name.toLowerCase());
  if (file)
    throw new ConflictError(`${file.path} exists already`, {
      hint: "edit that file, or choose another name",
    });
  const record = await ledger.record(name);
  if (!record || record.gone || (await mergedNameChange(store, await Checkout.of(store), files, record)))
    return { name, path };
  throw new ConflictError(`the prompt ${name} exists already`, {
    hint: `\`prompts restore ${shellWord(name)}\` brings its file back`,
  });
}

export function createPrompt(repo: Repo, name: string, edit: Edit, options: EditOptions): Promise<Written> {
  return transactTagging(repo, options, (tx) => createIn(tx, name, edit, options));
}

export async function createIn(
  tx: Transaction,
  name: string,
  edit: Edit,
  options: EditOptions,
): Promise<Written> {
  const file = await freeName(tx.store, name);
  return writeIn(tx, file, apply(edit, undefined, await workingFragments(tx.repo)), options);
}

export function updatePrompt(repo: Repo, name: string, edit: Edit, options: EditOptions): Promise<Written> {
  return transactTagging(repo, options, (tx) => updateIn(tx, name, edit, options));
}

/** Edits the newest text, keeping its comments, and saves it. Work that is not a version yet is never overwritten. */
export async function updateIn(
  tx: Transaction,
  typed: string,
  edit: Edit,
  options: EditOptions,
): Promise<Written> {
  const { file, before, isAhead } =
    (await branchOnlyFile(tx, typed, options)) ?? (await newestFile(tx, typed, options));
  const { revise } = options;
  const text = decodeText(before, file.path);
  if (options.ifText !== undefined && options.ifText !== text) throw overtaken(`${file.path} has changed`);
  const isFromVersion = "text" in edit && options.ifNewest !== undefined && options.ifText === undefined;
  if (options.isProposal && isAhead && isFromVersion) {
    throw new ConflictError(
      `an edit of ${file.name} is merged and has no version yet, and this text would undo it`,
      {
        hint: "save again once it has one; `prompts save` and `prompts push` on the release branch make it",
      },
    );
  }
  const fragments = await workingFragments(tx.repo);
  const revised =
    revise && "fields" in edit
      ? { fields: revise(edit.fields, parseDespiteErrors(text, file.path, fragments).prompt) }
      : edit;
  const after = apply(revised, text, fragments);
  if ("fields" in edit) warnOfDroppedIncludes(tx, file, [text, after], fragments);
  return writeIn(tx, file, after === text ? before : after, { ...options, force: true });
}

/** A program edits the whole text, and may not know that part of it came from a fragment. */
function warnOfDroppedIncludes(
  tx: Transaction,
  { name, path }: WorkingFile,
  texts: [string, string],
  fragments: Fragments,
): void {
  if (fragments.files.size === 0) return;
  const [before = [], after = []] = texts.map((text) => [
    ...includedBy(examine(path, new Map([[path, Buffer.from(text)]]), { fragments }).includes ?? []).keys(),
  ]);
  const dropped = before.filter((fragment) => !after.includes(fragment));
  if (dropped.length > 0)
    tx.repo.warn(
      `${name} no longer includes ${listOf(dropped)}`,
      "to keep an include, write it in the new text",
    );
}

interface Original {
  file: WorkingFile;
  before: Buffer;
  /** It has a committed edit that the newest version lacks. */
  isAhead?: boolean;
}

/** A prompt that was begun off the release branch has a committed file, and no version yet. */
async function branchOnlyFile(
  { store, repo }: Transaction,
  typed: string,
  { commitOnly, ifNewest }: EditOptions,
): Promise<Original | undefined> {
  if (!commitOnly || ifNewest !== undefined) return undefined;
  refuseIfForeign(repo, typed);
  const checkout = await Checkout.of(store);
  if ((await checkout.releases()) || (await findPrompt(store, typed))) return undefined;
  const file = workingFile(repo, typed.normalize("NFC"));
  const before = file && (await contentOf(repo, file));
  if (!file || !before) return undefined;
  if (await checkout.holds({ path: file.path, content: before })) return { file, before };
  throw unsavedEdits(file.path, file.name);
}

export async function newestFile(tx: Transaction, typed: string, options: EditOptions): Promise<Original> {
  const { store, repo } = tx;
  const latest = await select(localPrompt(store, await requireLocalPrompt(store, typed)), LATEST);
  const { name } = latest;
  refuseIfStale(latest, options);

  const checkout = await Checkout.of(store);
  const facts = await gatherFacts(tx, checkout, { names: [name] });
  const [planned] = planFiles(facts);
  const fragment = planned?.fragments?.edited.find((one) => facts.fragmentChanges.has(one));
  if (fragment !== undefined) throw unsavedFile(facts.fragments.pathOf(fragment));
  const awaitsVersion = planned !== undefined && isVersioned(planned) && !planned.uncommitted;
  const isOwnBranchWork = awaitsVersion && options.commitOnly === true && !(await checkout.releases());
  if (planned && !isOwnBranchWork && (planned.uncommitted || awaitsVersion || planned.state === "invalid"))
    throw unsavedEdits(planned.path, name);
  // A file that is merely out of date gives way to the newest version's text.
  const isCurrent = planned?.state === "saved" || isOwnBranchWork;
  const before = (isCurrent ? planned?.content : undefined) ?? (await oldFile(tx, latest));
  return { file: { name, path: planned?.path ?? pathFor(repo, name) }, before, isAhead: isOwnBranchWork };
}

/** Makes an old version's text the file again, and saves it as a new version. */
export function restore(
  repo: Repo,
  reference: string,
  options: EditOptions & ResolveOptions & { force?: boolean },
): Promise<Written> {
  return transactTagging(repo, options, async (tx) => {
    refuseIfForeign(repo, reference);
    const old = await resolve(tx.store, reference, options);
    const { name, version } = old;
    refuseIfStale(await select(old, LATEST), options);
    const content = await oldFile(tx, old);
    const file = workingFile(repo, name);
    const present = file && (await contentOf(repo, file));
    const isLossless =
      !file ||
      !present ||
      present.equals(content) ||
      (await (await Checkout.of(tx.store)).holds({ path: file.path, content: present }));
    if (!isLossless && !options.force)
      throw unsavedEdits(file.path, name, `; ${repo.option("force", true)} overwrites them`);
    const message = options.message ?? `Restore ${name} ${version.version}`;
    return writeIn(tx, file ?? { name, path: pathFor(repo, name) }, content, { ...options, message });
  });
}

async function oldFile(tx: Transaction, old: Resolved): Promise<Buffer> {
  const { content, inlined } = await fileToday(old);
  if (inlined.length > 0) tx.afterwards.push(() => tx.repo.warn(...inlinedWarning(old, inlined)));
  return content;
}

async function workingFragments(repo: Repo): Promise<Fragments> {
  return (await CheckoutFiles.of(repo)).fragments();
}

export function refuseIfStale({ name, version }: Resolved, { ifNewest }: EditOptions): void {
  if (ifNewest === undefined || ifNewest === version.id) return;
  throw overtaken(`${name} has gone on to ${version.version}`);
}

function overtaken(change: string): ConflictError {
  return new ConflictError(`${change} since this edit was begun`, {
    hint: "read it again, and make the edit on that version",
  });
}

function apply(edit: Edit, text: string | undefined, fragments: Fragments): string {
  return "text" in edit ? edit.text : editPrompt(text, edit.fields, "prompt", fragments);
}

export function unsavedEdits(path: string, name: string, override = ""): ConflictError {
  return new ConflictError(`${path} has edits that are not saved`, {
    hint: `save them with \`prompts save ${shellWord(name)}\`, or undo them${override}`,
  });
}

export async function writeIn(
  tx: Transaction,
  file: WorkingFile,
  content: Buffer | string,
  options: EditOptions & Pick<SaveOptions, "force" | "base">,
): Promise<Written> {
  const { store, repo } = tx;
  const { name, path } = file;
  if (!options.release && !options.commitOnly && !(await (await Checkout.of(store)).releases())) {
    throw offReleaseBranch(repo, "a write here would make no version");
  }
  await (await CheckoutFiles.of(repo)).refuseIfSkipped(path);
  const proposed = tx.options.dryRun ? { ...file, content: Buffer.from(content) } : undefined;
  if (!proposed) changeFileIn(tx, path, content);
  const result = await saveIn(tx, { ...options, names: [name], proposed, isAlone: true });

  const record = await store.ledger.record(name);
  const version = newest(record?.versions ?? []);
  return { ...result, latest: record && version && { ...localPrompt(store, record), version } };
}
