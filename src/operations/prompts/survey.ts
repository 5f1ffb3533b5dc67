import { type Problem, StorageError } from "../../base/errors.js";
import { byName, shellWord } from "../../base/text.js";
import { newest } from "../../core/version/version.js";
import { descendsFrom } from "../../git/model/history.js";
import { fileAt } from "../../git/model/trees.js";
import { type PromptRecord, sha256 } from "../../store/ledger/records.js";
import { newestVersions } from "../../store/newest-versions.js";
import { readRecentSteps } from "../../store/repo/recent-steps.js";
import type { Store } from "../../store/store.js";
import type { Transaction } from "../../store/transaction.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import { pathFor, type WorkingFile, workingFiles } from "../../store/worktree/working-files.js";
import { sourceOf } from "../read/sources.js";
import { type AssessOptions, assess, type Finding } from "./assess.js";
import { applyMergedNameChanges, type NameChange } from "./name-changes.js";

export interface SurveyOptions extends Omit<AssessOptions, "revive" | "heads"> {
  /** Only these prompts. Naming one also takes a deleted name back into use. */
  names?: readonly string[];
  /** Content to take as a prompt's file, where a dry run must not write it. */
  proposed?: WorkingFile & { content: Buffer };
}

export interface Survey {
  findings: Finding[];
  /** Renames and deletions that commits on this branch ask for. The findings take them as done. */
  retirements: NameChange[];
}

/** Compares the working files with the last commit and the ledger. `status`, `save` and `check` all start here. */
export async function survey(
  tx: Transaction,
  checkout: Checkout,
  options: SurveyOptions = {},
): Promise<Survey> {
  const { store, repo } = tx;
  const { names, proposed } = options;
  const present = (only?: readonly string[]): WorkingFile[] => [
    ...workingFiles(repo, only).filter(({ name }) => name !== proposed?.name),
    ...(proposed ? [proposed] : []),
  ];
  const files = present(names);

  let isEveryFileKnown = names !== undefined;
  for (const { name, fault } of names ? files : [])
    isEveryFileKnown &&= !!fault || !!(await store.ledger.record(name));
  const all = names && !isEveryFileKnown ? present() : files;
  let fileless = isEveryFileKnown ? [] : await promptsWithout(store, all);
  const retirements = await applyMergedNameChanges(tx, checkout, fileless);
  if (retirements.length > 0) fileless = await promptsWithout(store, all);

  const contents = await repo.git.readFiles(files.filter(({ fault }) => !fault).map(({ path }) => path));
  if (proposed) contents.set(proposed.path, proposed.content);
  const revive = new Set([...(names ?? []), ...readRecentSteps(repo.git).revived]);
  const isWholeLedger = !names && options.base === undefined && !tx.writer.hasChanges;
  const heads = new Map(
    (isWholeLedger ? await newestVersions(store) : []).map(({ name, version }) => [name, version]),
  );
  const assessing = { ...options, revive, heads };
  const findings: Finding[] = [];
  for (const file of files) {
    const content = contents.get(file.path);
    const fault = file.fault ?? sourceClash(store, file);
    if (fault) findings.push(unusable(file, fault));
    else if (content) {
      const finding = assess(store, checkout, file, content, assessing);
      findings.push(await (names ? finding : finding.catch((error) => unreadable(file, error))));
    }
  }
  await markIgnored(store, checkout, findings);
  await markCaseClashes(store, findings);
  if (!names) findings.push(...(await findMissing(store, checkout, fileless, findings)));
  return { findings: findings.sort(byName), retirements };
}

async function promptsWithout(
  { ledger, repo }: Store,
  files: readonly WorkingFile[],
): Promise<PromptRecord[]> {
  const present = new Set(files.map(({ name }) => name));
  const records: PromptRecord[] = [];
  const named = (error: unknown): undefined => {
    if (!(error instanceof StorageError)) throw error;
    repo.warn(error.message, error.hint);
  };
  for (const name of await ledger.names()) {
    const record = present.has(name) ? undefined : await ledger.record(name).catch(named);
    if (record && !record.gone) records.push(record);
  }
  return records;
}

function unusable(file: WorkingFile, fault: Problem): Finding {
  const { name, path, isLink } = file;
  return isLink ? leftOut(file, fault) : { name, path, dirty: true, state: "invalid", problems: [fault] };
}

/** A prompt whose stored versions are damaged is named and left out, and holds up no other. */
function unreadable(file: WorkingFile, error: unknown): Finding {
  if (!(error instanceof StorageError)) throw error;
  return leftOut(file, error);
}

function leftOut({ name, path }: WorkingFile, { message, hint = "" }: Problem): Finding {
  const advice = { message: `${path} is left out: ${message}`, hint };
  return { name, path, dirty: false, state: "skipped", problems: [], advice };
}

function sourceClash({ repo }: Store, { name, path }: WorkingFile): WorkingFile["fault"] {
  const source = sourceOf(repo, name)?.source;
  if (source === undefined) return undefined;
  return {
    file: path,
    message: `its folder conflicts with the source ${source}`,
    hint: "rename the folder or the source",
  };
}

async function markIgnored({ repo }: Store, checkout: Checkout, findings: readonly Finding[]): Promise<void> {
  const untracked = new Map<string, Finding>();
  for (const finding of findings) {
    if (finding.dirty && !(await checkout.blobAt(finding.path))) untracked.set(finding.path, finding);
  }
  for (const path of untracked.size > 0 ? await repo.git.ignored([...untracked.keys()]) : []) {
    const advice = {
      message: `${path} is left out, since git ignores it`,
      hint: `\`git check-ignore -v ${shellWord(path)}\` shows the rule`,
    };
    Object.assign(untracked.get(path) ?? {}, {
      state: "skipped",
      advice,
      edit: undefined,
      problems: [],
    } satisfies Partial<Finding>);
  }
}

/** Two names that differ only by case could not both be checked out on macOS or Windows. */
async function markCaseClashes({ ledger }: Store, findings: readonly Finding[]): Promise<void> {
  const fresh = findings.filter(({ state }) => state === "new");
  if (fresh.length === 0) return;
  const byFolded = new Map((await ledger.names()).map((name) => [name.toLowerCase(), name]));
  for (const finding of fresh) {
    const twin = byFolded.get(finding.name.toLowerCase());
    if (twin === undefined || twin === finding.name || (await ledger.record(twin))?.gone) continue;
    const hint = `rename the file, or record a rename with \`prompts mv ${shellWord(twin)} ${shellWord(finding.name)}\``;
    finding.state = "invalid";
    finding.problems = [
      { file: finding.path, message: `its name differs from the prompt ${twin} only by letter case`, hint },
    ];
  }
}

/** Reports the prompts that have no file, and marks a new file with just such a prompt's content as `moved`. */
async function findMissing(
  store: Store,
  checkout: Checkout,
  records: readonly PromptRecord[],
  findings: readonly Finding[],
): Promise<Finding[]> {
  const { draft, repo } = store;
  const fresh = records.length === 0 ? [] : findings.filter(({ state }) => state === "new");
  const byDigest = new Map(fresh.map((finding) => [sha256(finding.content ?? ""), finding]));
  const missing: Finding[] = [];
  for (const { name, versions } of records) {
    const path = pathFor(repo, name);
    const current = newest(versions);
    const committed = await fileAt(draft, checkout.tree, path);
    const wasHere =
      !!committed ||
      (!!checkout.commit && !!current && (await descendsFrom(draft, checkout.commit, current.commit)));
    const moved = byDigest.get(current?.fileDigest ?? "") ?? (committed && byDigest.get(sha256(committed)));
    const word = shellWord(name);
    if (moved) {
      const hint = `record that with \`prompts mv ${word} ${shellWord(moved.name)}\`; \`prompts save ${shellWord(moved.name)}\` makes it a new prompt`;
      const advice = { message: `${name} looks renamed to ${moved.name}`, hint };
      Object.assign(moved, { state: "moved", current, edit: undefined, advice } satisfies Partial<Finding>);
      continue;
    }
    const advice = wasHere
      ? {
          message: `${path} is missing, which deletes nothing`,
          hint: `\`prompts delete ${word}\` deletes the prompt; \`prompts restore ${word}\` brings the file back`,
        }
      : { message: `${name} has no file on this branch yet`, hint: "`git pull` or a merge brings it" };
    missing.push({ name, path, state: "missing", dirty: !!committed, current, problems: [], advice });
  }
  return missing;
}
