import { UsageError } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { changesBetween } from "../../core/diff/changes.js";
import type { Prompt } from "../../core/prompt/types.js";
import { type Diff, highestBump } from "../../core/version/bump.js";
import { hasSelector, LATEST, type Selector } from "../../core/version/reference.js";
import { type PromptRecord, sha256 } from "../../store/ledger/records.js";
import type { Store } from "../../store/store.js";
import { Checkout } from "../../store/worktree/checkout.js";
import { nameAt, type WorkingFile, workingFiles } from "../../store/worktree/working-files.js";
import { isPath, pathFromRoot, readPromptNamed, readUserFile } from "./files.js";
import { type Found, findPrompt, inferPrompts, noSuchPrompt, requirePrompt } from "./lookup.js";
import { has, interpret, type Resolved, select } from "./resolve.js";

export const WORKING = "working";

export interface Side {
  name: string;
  /** A version, `working` for a file, or null for the nothing before a first version. */
  version: string | null;
  prompt: Prompt;
}

export const NO_PROMPT: Prompt = { messages: [], inputs: [] };

type Operand = { word: string; name?: string } & (
  | { selector: Selector }
  | { selector?: undefined; path: string }
);

export function diffOf(from: Side, to: Side): Diff {
  const changes = changesBetween(from.prompt, to.prompt);
  const bump = from.version === null ? "major" : highestBump(changes.map((change) => change.bump));
  return { name: to.name, from: from.version, to: to.version, bump, changes };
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

  const before = from
    ? await sideOf(from)
    : found
      ? await versionSide(found, LATEST)
      : { name, version: null, prompt: NO_PROMPT };
  return [before, to ? await sideOf(to) : await workingSide(store, name, found)];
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

async function editedFiles(store: Store): Promise<WorkingFile[]> {
  const checkout = await Checkout.of(store);
  const files = workingFiles(store.repo).filter(({ fault }) => !fault);
  const contents = await store.repo.git.readFiles(files.map(({ path }) => path));
  const edited: WorkingFile[] = [];
  for (const file of files)
    if (!(await checkout.holds({ path: file.path, content: contents.get(file.path) }))) edited.push(file);
  return edited;
}

export async function versionSide(found: Found, selector: Selector): Promise<Side> {
  return resolvedSide(await select(found, selector));
}

export async function resolvedSide({ store, name, record, version }: Resolved): Promise<Side> {
  const { comparablePrompt } = await import("../../store/ledger/comparable.js");
  const prompt = await comparablePrompt(store.ledger, record.name, version);
  return { name, version: version.version, prompt };
}

/** A file that equals a version reads as that version does, also where today's rules would refuse it. */
async function fileSide(
  store: Store,
  { name, path }: Pick<WorkingFile, "name" | "path">,
  content: Buffer,
  found: Found | undefined,
): Promise<Side> {
  const digest = sha256(content);
  const version = found?.record.versions.findLast(({ fileDigest }) => fileDigest === digest);
  if (found && version) return { ...(await resolvedSide({ ...found, version })), name, version: WORKING };
  const { readPromptFile, validPrompt } = await import("./prompt-file.js");
  const reading = await readPromptFile(store, { name, path }, new Map([[path, content]]));
  return { name, version: WORKING, prompt: validPrompt(reading) };
}

/** The newest version stands in where there is no file: in a bare repo, or for a source's prompt. */
export async function workingSide(store: Store, name: string, found: Found | undefined): Promise<Side> {
  const hasFiles = store.repo.git.location.root !== undefined && !found?.source;
  const read = hasFiles ? await readPromptNamed(store.repo, found?.name ?? name) : undefined;
  if (read) return fileSide(store, read.file, read.content, found);
  if (!found) throw await noSuchPrompt(store, name);
  return versionSide(found, LATEST);
}
