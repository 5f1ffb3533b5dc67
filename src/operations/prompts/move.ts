import { ConflictError } from "../../base/errors.js";
import { shellWord } from "../../base/text.js";
import { checkedName, PROMPT_SUFFIX } from "../../core/version/prompt-name.js";
import { LATEST } from "../../core/version/reference.js";
import { windowsWarning } from "../../core/version/windows-name.js";
import { fileAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { canTakeName } from "../../store/ledger/ledger-writer.js";
import type { PromptRecord } from "../../store/ledger/records.js";
import { readIfExists } from "../../store/repo/local-files.js";
import { noteRecentSteps, readRecentSteps } from "../../store/repo/recent-steps.js";
import type { Repo } from "../../store/repo/repo.js";
import { type Transaction, transact, type WriteOptions } from "../../store/transaction.js";
import { Checkout, type FileChange } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import { TRAILERS } from "../../store/worktree/trailers.js";
import { nameAt, pathFor, usualPaths } from "../../store/worktree/working-files.js";
import { recordNameChange, tidyTags } from "../facts/name-changes.js";
import { contentOf, workingFile } from "../read/files.js";
import { findPrompt, noSuchPrompt } from "../read/lookup.js";
import { select } from "../read/resolve.js";
import { refuseIfForeign } from "../read/sources.js";
import { changeFileFor, ledgerAfterMerge } from "./new-change-file.js";
import { offReleaseBranch } from "./save.js";
import { type EditOptions, refuseIfStale } from "./write.js";

export interface NameChangeOptions extends Pick<EditOptions, "author" | "ifNewest"> {
  message?: string;
  /** Change the ledger even off the release branch. */
  release?: boolean;
  /** False refuses off the release branch, for a caller that cannot be told that it was only committed. */
  commitOnly?: boolean;
  verify?: boolean;
}

export interface NameChanged {
  name: string;
  /** The new name, after a rename. */
  movedTo: string | null;
  /** False off the release branch, where it is only committed. */
  recorded: boolean;
  commit: Oid | null;
}

/** A prompt as the ledger, the last commit and the working tree know it. Any of the three may not. */
interface Subject {
  name: string;
  record: PromptRecord | undefined;
  path: string;
  committed: Buffer | undefined;
  checkout: Checkout;
  checkoutFiles: CheckoutFiles;
  /** The ledger changes at once. */
  recorded: boolean;
}

/** Renames a prompt with its id, versions and tags. It also records a `git mv` that was made already. */
export function movePrompt(
  repo: Repo,
  from: string,
  to: string,
  options: NameChangeOptions = {},
): Promise<NameChanged> {
  return transact(repo, options, (tx) => moveIn(tx, from, to, options));
}

export async function moveIn(
  tx: Transaction,
  from: string,
  typed: string,
  options: NameChangeOptions,
): Promise<NameChanged> {
  const { repo, store } = tx;
  const to = checkedName(typed);
  refuseIfForeign(repo, to);
  const subject = await subjectOf(tx, from, options);
  const { name, record, path, committed, checkoutFiles } = subject;
  if (name === to && from !== to) return { name: from, movedTo: to, recorded: true, commit: null };

  const files = checkoutFiles.prompts();
  const [source, target] = [name, to].map((wanted) => files.find((file) => file.name === wanted));
  const twin = files.find(
    (file) => file !== source && file !== target && file.name.toLowerCase() === to.toLowerCase(),
  );
  const holder = await store.ledger.record(to);
  // Off the release branch the ledger still has a prompt under the name that this branch has moved it from.
  const isTaken =
    holder && !holder.gone && (await (await ledgerAfterMerge(repo)).record(to))?.gone?.movedTo === undefined;
  if (twin || (source && target) || isTaken) {
    throw new ConflictError(`${twin?.name ?? to} exists already`, {
      hint: "choose another name, or delete that prompt first",
    });
  }
  // Recording this move alone would put it before that one.
  if (holder && !holder.gone && subject.recorded) {
    throw new ConflictError(`${to} was renamed by a commit, and the ledger does not have that yet`, {
      hint: "run `prompts save` first",
    });
  }
  if (record && holder?.gone && !canTakeName(record, holder)) {
    throw new ConflictError(`${to} was deleted, and pins to it must not come to mean ${name}`, {
      hint: `copy the file instead: \`prompts save ${shellWord(to)}\` then goes on at the next major`,
    });
  }

  const newPath =
    target?.path ?? pathFor(repo, to).replace(PROMPT_SUFFIX, PROMPT_SUFFIX.exec(path)?.[0] ?? "$&");
  const announcement = await announce(tx, subject, to);
  if (source) {
    // Unsaved edits travel with the file, and stay unsaved.
    await contentOf(repo, source);
    const bytes = readIfExists(`${repo.root}/${path}`);
    // Where letter case is ignored the two paths are one file, which must go before it is written.
    const steps = [() => changeFileIn(tx, newPath, bytes), () => changeFileIn(tx, path, undefined)];
    for (const step of name.toLowerCase() === to.toLowerCase() ? steps.reverse() : steps) step();
  }
  const suite = await (await import("../suites/move.js")).moveSuite(tx, subject.checkout, path, newPath);
  const changes = committed
    ? [
        { path, content: undefined },
        { path: newPath, content: committed },
      ]
    : [];
  tx.afterwards.push(() =>
    noteRecentSteps(repo.git, {
      lastSave: readRecentSteps(repo.git).lastSave.map((saved) => (saved === name ? to : saved)),
    }),
  );
  const warning = windowsWarning(to);
  if (warning) tx.afterwards.push(() => repo.warn(warning.message, warning.hint));
  return finish(tx, subject, [...changes, ...suite, ...announcement], { ...options, movedTo: to });
}

/** Deletes a prompt and all its versions. Its text stays in git history. */
export function deletePrompt(
  repo: Repo,
  typed: string,
  options: NameChangeOptions & WriteOptions & { force?: boolean } = {},
): Promise<NameChanged> {
  return transact(repo, options, async (tx) => {
    const subject = await subjectOf(tx, typed, options);
    const { name, path, committed, checkout } = subject;
    const file = workingFile(repo, name);
    const content = file && (await contentOf(repo, file));
    if (content && !options.force && !(await checkout.holds({ path, content }))) {
      throw new ConflictError(`${path} has edits that are in no commit, and would be lost`, {
        hint: `save them first, or add ${repo.option("force", true)}`,
      });
    }
    const suite = await (await import("../suites/move.js")).deleteSuite(tx, checkout, path, options);
    if (options.dryRun) return { name, movedTo: null, recorded: false, commit: null };
    const announcement = await announce(tx, subject);
    if (file) changeFileIn(tx, path, undefined);
    const removal = committed ? [{ path, content: undefined }] : [];
    return finish(tx, subject, [...removal, ...suite, ...announcement], options);
  });
}

async function subjectOf(tx: Transaction, typed: string, options: NameChangeOptions): Promise<Subject> {
  const { store, repo } = tx;
  refuseIfForeign(repo, typed);
  const checkout = await Checkout.of(store);
  await checkout.refuseIfBusy();
  const recorded = options.release || (await checkout.releases());
  if (options.commitOnly === false && !recorded)
    throw offReleaseBranch(repo, "the prompt would stay as it is");
  const found = await findPrompt(store, typed);
  if (found) refuseIfStale(await select(found, LATEST), options);
  const record = found?.record;
  const name = record?.name ?? typed.normalize("NFC");

  const checkoutFiles = await CheckoutFiles.of(repo);
  const [file] = checkoutFiles.prompts([name]);
  if (file) await checkoutFiles.refuseIfSkipped(file.path);
  const subject = { name, record, checkout, checkoutFiles, recorded };
  const candidates = [file?.path, ...usualPaths(repo, name)];
  const paths = candidates.filter(
    (path): path is string => path !== undefined && nameAt(repo, path) === name,
  );
  for (const path of paths) {
    const committed = await fileAt(store.draft, checkout.tree, path);
    if (committed) return { ...subject, path, committed };
  }
  if (!record) throw await noSuchPrompt(store, typed);
  return { ...subject, path: paths[0] ?? pathFor(repo, name), committed: undefined };
}

/** A commit gets a change file wherever a merge lies ahead of it. Under review, one does on the release branch too. */
async function announce(tx: Transaction, subject: Subject, movedTo?: string): Promise<FileChange[]> {
  const { name, committed, checkout, recorded } = subject;
  const awaitsMerge = async (): Promise<boolean> => !!tx.repo.config.review || !(await checkout.releases());
  // A deletion with no file to remove would give a review nothing to merge.
  const needsCommit = committed || (movedTo === undefined && tx.repo.config.review);
  if (recorded && !(needsCommit && (await awaitsMerge()))) return [];
  return changeFileFor(tx, { name, movedTo }, !!committed);
}

async function finish(
  tx: Transaction,
  subject: Subject,
  files: readonly FileChange[],
  options: NameChangeOptions & { movedTo?: string },
): Promise<NameChanged> {
  const { name, record, checkout, recorded } = subject;
  const { movedTo, verify = true } = options;
  const message =
    options.message?.trim() || (movedTo === undefined ? `Delete ${name}` : `Rename ${name} to ${movedTo}`);
  let commit: Oid | undefined;
  if (files.length > 0) {
    await tx.stamp();
    // A hook that runs `prompts check` must not take this very rename for one that nobody records.
    noteRecentSteps(tx.repo.git, { renamingTo: movedTo });
    try {
      if (verify) await checkout.runPreCommit(tx, files);
    } finally {
      noteRecentSteps(tx.repo.git, { renamingTo: undefined });
    }
    const trailer = movedTo === undefined ? TRAILERS.deleted(name) : TRAILERS.moved(name, movedTo);
    commit = await checkout.commitFiles(tx, files, { message, trailers: [trailer], verify });
  }
  if (record && recorded) {
    const retirement = await recordNameChange(tx, record, {
      movedTo,
      commit: commit ?? checkout.commit,
      at: (await tx.stamp()).at,
    });
    await tx.commitLedger();
    await tidyTags(tx, [retirement]);
  }
  return { name, movedTo: movedTo ?? null, recorded, commit: commit ?? null };
}
