import { InvalidError, PromptsError } from "../../base/errors.js";
import { Fragments } from "../../core/fragments/fragments.js";
import {
  examine,
  type Files,
  type Findings,
  hasExcusable,
  type Reading,
  readingOf,
} from "../../core/parse/read-prompt.js";
import type { PromptFile } from "../../core/plan/facts.js";
import { canonicalJson } from "../../core/prompt/canonical-json.js";
import type { Prompt } from "../../core/prompt/types.js";
import { writtenDigest } from "../../core/version/records.js";
import { newest } from "../../core/version/version.js";
import { comparablePrompt } from "../../store/ledger/comparable.js";
import type { Ledger } from "../../store/ledger/ledger.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import { type PromptRecord, sha256 } from "../../store/ledger/records.js";
import { isFileOf } from "../../store/ledger/source.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { fetchIfDue } from "../../store/sync/fetch.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { mayInclude } from "../../store/worktree/fragment-files.js";
import { nameAt } from "../../store/worktree/working-files.js";
import { pathFromRoot, readUserFile, workingFile } from "./files.js";

/** The ledger is asked for only where a file has a problem that a saved version could excuse. */
export interface Context {
  repo: Repo;
  ledger: Ledger | (() => Promise<Ledger>);
  /** By default, those in the working tree. */
  fragments?: Fragments;
}

const ledgers = new WeakMap<Repo, Promise<Ledger>>();

/** For a command that needs no versions otherwise, and so has not fetched them into a fresh clone. */
export function lazyContext(repo: Repo): Context {
  const open = async (): Promise<Ledger> => {
    await fetchIfDue(repo);
    return (await Store.open(repo)).ledger;
  };
  const ledger = (): Promise<Ledger> => {
    const opened = ledgers.get(repo) ?? open();
    ledgers.set(repo, opened);
    return opened;
  };
  return { repo, ledger };
}

/** The one way to read a prompt's file in a repo: under its config, and sparing what is saved already. */
export async function readPromptFile(context: Context, file: PromptFile, files: Files): Promise<Reading> {
  const fragments = context.fragments ?? (await fragmentsFor(context.repo, files.get(file.path)));
  const found = examine(file.path, files, { providers: context.repo.config.providers, fragments });
  if (!hasExcusable(found)) return readingOf(found);
  return readingOf(
    found,
    await unlessDamaged(() => equalVersion({ ...context, fragments }, file, files, found)),
  );
}

/** Reads a path that the user typed. Only a file in a repo's prompts folder is that repo's to judge. */
export async function readTypedPath(word: string, cwd: string, open: () => Promise<Repo>): Promise<Reading> {
  const files = new Map([[word, readUserFile(word, cwd)]]);
  const repo = await open().catch((error) => {
    if (!(error instanceof PromptsError)) throw error;
  });
  const name =
    repo?.git.location.root === undefined ? undefined : nameAt(repo, pathFromRoot(repo, word, cwd));
  if (!repo) return readingOf(examine(word, files));
  if (name === undefined)
    return readingOf(examine(word, files, { fragments: await fragmentsFor(repo, files.get(word)) }));
  return readPromptFile(lazyContext(repo), { name, path: word }, files);
}

/** The working tree's fragments. They are not looked for where the file has no use for them. */
export async function fragmentsFor(repo: Repo, content: Uint8Array | undefined): Promise<Fragments> {
  const isNeeded = content && mayInclude(content) && repo.git.location.root !== undefined;
  return isNeeded ? (await CheckoutFiles.of(repo)).fragments() : new Fragments(repo.config.dir);
}

export function validPrompt(reading: Reading): Prompt {
  if (!reading.isValid) throw new InvalidError(reading.errors);
  return reading.prompt;
}

/** What the rules find in a version that has the file's bytes, or its meaning under other comments or layout. */
async function equalVersion(
  { repo, ledger: given, fragments }: Required<Context>,
  file: PromptFile,
  files: Files,
  found: Findings,
): Promise<Findings | undefined> {
  const ledger = typeof given === "function" ? await given() : given;
  const { path } = file;
  const bytes = sha256(Buffer.from(files.get(path) ?? []));
  const own = await ledger.record(file.name);
  const record = own && !own.gone ? own : await movedFrom(repo, ledger, bytes);
  if (!record) return undefined;
  const { name, versions } = record;
  const exact = versions.findLast((version) => isFileOf(version, bytes, fragments));
  if (exact) return { ...found, prompt: found.prompt ?? (await comparablePrompt(ledger, name, exact)) };
  if (!found.prompt) return undefined;

  const json = canonicalJson(found.prompt);
  const meaning = sha256(json);
  const version = versions.findLast(({ digest }) => digest === meaning) ?? newest(versions);
  const saved = version && examine(path, new Map([[path, await ledger.file(name, version)]]), repo.config);
  return saved?.prompt && canonicalJson(saved.prompt) === json ? saved : undefined;
}

/** Until a rename is recorded, a file's versions are under a name that has no file. A copy is a new prompt. */
async function movedFrom(repo: Repo, ledger: Ledger, bytes: string): Promise<PromptRecord | undefined> {
  return (await ledger.prompts()).find(
    ({ name, versions }) =>
      versions.some((version) => writtenDigest(version) === bytes) && !workingFile(repo, name),
  );
}
