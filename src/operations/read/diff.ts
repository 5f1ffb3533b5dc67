import { UsageError } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { changesBetween } from "../../core/diff/changes.js";
import type { Prompt } from "../../core/prompt/types.js";
import { type Diff, highestBump } from "../../core/version/bump.js";
import { hasSelector, LATEST, type Selector } from "../../core/version/reference.js";
import { newest } from "../../core/version/version.js";
import { type PromptRecord, sha256 } from "../../store/ledger/records.js";
import { isFileOf } from "../../store/ledger/source.js";
import type { Store } from "../../store/store.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { CheckoutFiles } from "../../store/worktree/checkout-files.js";
import { nameAt, type WorkingFile, workingFiles } from "../../store/worktree/working-files.js";
import { editedFragments } from "../fragments/causes.js";
import { fragmentChanges } from "../fragments/changes.js";
import { isPath, pathFromRoot, readPromptNamed, readUserFile } from "./files.js";
import { type Found, findPrompt, inferPrompts, noSuchPrompt, requirePrompt } from "./lookup.js";
import { has, interpret, type Resolved, select } from "./resolve.js";

export const WORKING = "working";

export interface Side {
  name: string;
  /** A version, `working` for a file, or null for the nothing before a first version. */
  version: string | null;
  prompt: Prompt;
  /** Those that it includes. `editedSince` names the version since which a file's fragment was edited. */
  fragments?: { name: string; digest: string; editedSince?: string }[];
}

export const NO_PROMPT: Prompt = { messages: [], inputs: [] };

type Operand = { word: string; name?: string } & (
  | { selector: Selector }
  | { selector?: undefined; path: string }
);

export function diffOf(from: Side, to: Side): Diff {
  const changes = changesBetween(from.prompt, to.prompt);
  const bump = from.version === null ? "major" : highestBump(changes.map((change) => change.bump));
  const edited = changes.length > 0 ? editedBetween(from, to) : [];
  const cause = edited.length > 0 && { editedFragments: edited };
  return { name: to.name, from: from.version, to: to.version, bump, changes, ...cause };
}

function editedBetween(from: Side, to: Side): string[] {
  const before = new Map(from.fragments?.map(({ name, digest }) => [name, digest]));
  return (to.fragments ?? [])
    .filter(({ name, digest, editedSince }) =>
      before.has(name) ? before.get(name) !== digest : editedSince === from.version,
    )
    .map(({ name }) => name);
}

/**
 * The two sides that `[NAME] [FROM [TO]]` stand for. FROM defaults to the newest version and TO to the
 * working file. Paths are taken only where `cwd` is given.
 */
export async function sidesOf(
  store: Store,
  words: readonly string[],
  { cwd, picked }: { cwd?: string; picked?: string } = {},
): Promise<[Side, Side]> {
  const operands: Operand[] = [];
  const [first] = words;
  const isNamed =
    first !== undefined &&
    !hasSelector(first) &&
    !(cwd && isPath(first, cwd)) &&
    (await interpret(store, first)).name !== undefined;
  for (const word of words.slice(isNamed ? 1 : 0)) operands.push(await operandOf(store, word, cwd));
  if (operands.length > 2)
    throw new UsageError("a diff has two sides", { hint: "write `prompts diff [NAME] [FROM [TO]]`" });

  const name =
    (isNamed ? first.normalize("NFC") : undefined) ??
    operands.find((operand) => operand.name)?.name ??
    (await infer(store, operands, picked));
  // A lone file is what the newest version is compared with.
  const [from, to] = operands.length === 1 && !operands[0]?.selector ? [undefined, operands[0]] : operands;
  const found = await findPrompt(store, name);
  const sideOf = async (operand: Operand): Promise<Side> => {
    if (!operand.selector) {
      const file = { name: operand.name ?? name, path: operand.path };
      return fileSide(
        store,
        file,
        readUserFile(operand.word, cwd ?? "."),
        await findPrompt(store, file.name),
      );
    }
    return versionSide(
      operand.name === undefined && found ? found : await requirePrompt(store, operand.name ?? name),
      operand.selector,
    );
  };

  const before = from ? await sideOf(from) : await newestSide(name, found);
  return [before, to ? await sideOf(to) : await workingSide(store, name, found)];
}

/** The newest version and the file. Unlike a word that was typed, `name` is never a tag or a range. */
export async function sidesOfEdit(store: Store, name: string): Promise<[Side, Side]> {
  const found = await findPrompt(store, name);
  return [await newestSide(name, found), await workingSide(store, name, found)];
}

async function newestSide(name: string, found: Found | undefined): Promise<Side> {
  return found ? versionSide(found, LATEST) : { name, version: null, prompt: NO_PROMPT };
}

async function operandOf(store: Store, word: string, cwd: string | undefined): Promise<Operand> {
  if (cwd !== undefined && isPath(word, cwd)) {
    const path = pathFromRoot(store.repo, word, cwd);
    return { word, path, name: nameAt(store.repo, path) };
  }
  const reference = await interpret(store, word);
  const isStray = !hasSelector(word) && reference.name !== undefined && !(await findPrompt(store, word));
  return isStray ? { word, selector: { kind: "tag", tag: word } } : { word, ...reference };
}

async function infer(
  store: Store,
  operands: readonly Operand[],
  picked: string | undefined,
): Promise<string> {
  const [edited, ...others] = operands.length === 0 && picked === undefined ? await editedFiles(store) : [];
  if (edited && others.length === 0) return edited.name;

  const selectors = operands.flatMap(({ selector }) => selector ?? []);
  const fits = async (record: PromptRecord): Promise<boolean> =>
    (await Promise.all(selectors.map((selector) => has(store, record, selector)))).every(Boolean);
  const [record] = await inferPrompts(store, {
    picked,
    fits,
    asked: listOf(operands.map(({ word }) => word)),
    lastSave: "one",
  });
  return record.name;
}

/** The files that differ from the last commit's, or include a fragment that does. */
export async function editedFiles(store: Store): Promise<WorkingFile[]> {
  const checkout = await Checkout.of(store);
  const files = workingFiles(store.repo).filter(({ fault }) => !fault);
  const contents = await store.repo.git.readFiles(files.map(({ path }) => path));
  const users = await usersOfEditedFragments(store, checkout);
  const edited: WorkingFile[] = [];
  for (const file of files) {
    const { name, path } = file;
    if (users.has(name) || !(await checkout.holds({ path, content: contents.get(path) }))) edited.push(file);
  }
  return edited;
}

async function usersOfEditedFragments(store: Store, checkout: Checkout): Promise<Set<string>> {
  const source = await CheckoutFiles.of(store.repo);
  const fragments = await source.fragments();
  const edited = [...(await fragmentChanges(checkout, fragments)).keys()];
  if (edited.length === 0) return new Set();
  const users = await (await import("../fragments/users.js")).fragmentUsers(store, source, fragments);
  return new Set(users.flatMap(({ name, used }) => (edited.some((one) => used.has(one)) ? name : [])));
}

export async function versionSide(found: Found, selector: Selector): Promise<Side> {
  return resolvedSide(await select(found, selector));
}

export async function resolvedSide({ store, name, record, version }: Resolved): Promise<Side> {
  const { comparablePrompt } = await import("../../store/ledger/comparable.js");
  const prompt = await comparablePrompt(store.ledger, record.name, version);
  const fragments = version.source?.fragments.map(({ name, digest }) => ({ name, digest }));
  return { name, version: version.version, prompt, ...(fragments && { fragments }) };
}

/** A file that equals a version reads as that version does, also where today's rules would refuse it. */
async function fileSide(
  store: Store,
  { name, path }: Pick<WorkingFile, "name" | "path">,
  content: Buffer,
  found: Found | undefined,
): Promise<Side> {
  const digest = sha256(content);
  const { repo, ledger } = store;
  const { fragmentsFor, readPromptFile, validPrompt } = await import("./prompt-file.js");
  const fragments = await fragmentsFor(repo, content);
  const version = found?.record.versions.findLast((one) => isFileOf(one, digest, fragments));
  if (found && version) return { ...(await resolvedSide({ ...found, version })), name, version: WORKING };
  const reading = await readPromptFile(
    { repo, ledger, fragments },
    { name, path },
    new Map([[path, content]]),
  );
  const side = { name, version: WORKING, prompt: validPrompt(reading) };
  if (!reading.includes) return side;

  const { includedBy } = await import("../../core/fragments/expand.js");
  const included = includedBy(reading.includes);
  const current = newest(found?.record.versions ?? []);
  const use = current && { name, path, current, used: [...included.keys()] };
  const edited = use ? await editedFragments(store, await Checkout.of(store), use, fragments) : [];
  return {
    ...side,
    fragments: Array.from(included, ([name, { written }]) => ({
      name,
      digest: sha256(written),
      ...(edited.includes(name) && { editedSince: current?.version }),
    })),
  };
}

/** The newest version stands in where there is no file: in a bare repo, or for a source's prompt. */
export async function workingSide(store: Store, name: string, found: Found | undefined): Promise<Side> {
  const hasFiles = store.repo.git.location.root !== undefined && !found?.source;
  const read = hasFiles ? await readPromptNamed(store.repo, found?.name ?? name) : undefined;
  if (read) return fileSide(store, read.file, read.content, found);
  if (!found) throw await noSuchPrompt(store, name);
  return versionSide(found, LATEST);
}
