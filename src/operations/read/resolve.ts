import { NotFoundError, UsageError } from "../../base/errors.js";
import { listOf, shellWord } from "../../base/text.js";
import type { Prompt } from "../../core/prompt/types.js";
import {
  formatSelector,
  hasSelector,
  namedReference,
  parseReference,
  type Reference,
  readSelector,
  type Selector,
} from "../../core/version/reference.js";
import { takesCandidate } from "../../core/version/rollout.js";
import { noSuchVersion, selectVersion } from "../../core/version/select.js";
import type { Version } from "../../core/version/version.js";
import { TAG_BRANCHES } from "../../store/ledger/branch.js";
import type { Assignment, PromptRecord, Target, VersionRecord } from "../../store/ledger/records.js";
import { damaged } from "../../store/ledger/shape.js";
import type { TagBranch } from "../../store/ledger/tag-branch.js";
import type { Store } from "../../store/store.js";
import {
  type Found,
  findPrompt,
  inferPrompts,
  localPrompt,
  refuseIfWithheld,
  requirePrompt,
  unlessFetchFailed,
} from "./lookup.js";

export interface ResolveOptions {
  /** Who is asking, for a tag that is split between two versions. */
  key?: string;
  /** What the tag pointed to at this time. */
  at?: Date;
  /** The name that the user picked after an `AmbiguousError`. */
  picked?: string;
}

export interface Resolved extends Found {
  version: VersionRecord;
  /** Set by a read of working files: whether it is a file that no saved version holds. */
  isWorking?: boolean;
}

/** A version without the prompt's other versions, which is all that showing it takes. */
export interface Listed extends Omit<Resolved, "record"> {
  record: Pick<PromptRecord, "name" | "id">;
}

export async function resolve(store: Store, text: string, options: ResolveOptions = {}): Promise<Resolved> {
  const { name, selector } = await interpret(store, text);
  if (name !== undefined) return select(await requirePrompt(store, name), selector, options);
  if (selector.kind === "tag") await store.tag(selector.tag);
  const fits = (record: PromptRecord): Promise<boolean> => has(store, record, selector);
  const [record] = await inferPrompts(store, {
    picked: options.picked,
    fits,
    asked: formatSelector(selector).slice(1),
  });
  return select(localPrompt(store, record), selector, options);
}

/** Like `resolve`, but it never guesses the prompt. */
export async function lookUp(store: Store, text: string, options?: ResolveOptions): Promise<Resolved> {
  const { name, selector } = namedReference(text);
  return select(await requirePrompt(store, name), selector, options);
}

/** A bare word is a prompt's name first, and then a version, range or tag. */
export async function interpret(store: Store, text: string): Promise<Reference> {
  const reference = parseReference(text);
  const selector = hasSelector(text) ? undefined : readSelector(text);
  if (!selector || (selector.kind === "tag" && !(await store.findTag(text)))) return reference;
  const isName = (await store.ledger.record(text)) ?? (await findPrompt(store, text));
  return isName ? reference : { name: undefined, selector };
}

export async function has(store: Store, record: PromptRecord, selector: Selector): Promise<boolean> {
  if (selector.kind !== "tag") return selectVersion(record.versions, selector) !== undefined;
  return (await (await store.findTag(selector.tag))?.assignments())?.has(record.id) ?? false;
}

export async function select(
  found: Found,
  selector: Selector,
  options: ResolveOptions = {},
): Promise<Resolved> {
  try {
    if (selector.kind === "tag") return { ...found, version: await underTag(found, selector.tag, options) };
    if (options.at) {
      throw new UsageError(`${found.store.repo.option("at")} needs a tag`, {
        hint: `such as ${shellWord(`${found.name}:production`)}`,
      });
    }
    const version = selectVersion(found.record.versions, selector);
    if (!version) throw noSuchVersion(found.name, found.record.versions, selector);
    return { ...found, version };
  } catch (error) {
    throw error instanceof NotFoundError ? unlessFetchFailed(found.store, error) : error;
  }
}

async function underTag(found: Found, tagName: string, { key, at }: ResolveOptions): Promise<VersionRecord> {
  const { store, record, name } = found;
  const tag = await store.tag(tagName);
  const assignment = at ? await assignmentAt(tag, record, at) : (await tag.assignments()).get(record.id);
  if (assignment) {
    const { stable, candidate } = assignment;
    const target = candidate && takesCandidate(record.id, key, candidate.weight) ? candidate : stable;
    refuseIfWithheld(found, tagName, target);
    return versionAt(tag, record, target);
  }
  if (at) {
    throw new NotFoundError(`${name} had no version under ${tagName} at ${at.toISOString()}`, {
      hint: `see \`prompts tag log ${tagName} ${shellWord(name)}\``,
    });
  }
  const others = (await tagsOf(store, record)).map((other) => other.tag);
  const assign = `\`prompts tag assign ${tagName} ${shellWord(name)}\` gives it one`;
  throw new NotFoundError(`${name} has no version under ${tagName}`, {
    hint: others.length > 0 ? `it is under ${listOf(others)}; ${assign}` : assign,
  });
}

async function assignmentAt(tag: TagBranch, record: PromptRecord, at: Date): Promise<Assignment | undefined> {
  for await (const { event } of tag.history()) {
    const move = event.moves.find(({ promptId }) => promptId === record.id);
    if (move && new Date(event.at) <= at) return move.to;
  }
  return undefined;
}

/** A tag binds to a version's id and digest, never to its number. */
export function versionAt(tag: TagBranch, record: PromptRecord, target: Target): VersionRecord {
  const version = record.versions.find(({ id, digest }) => id === target.id && digest === target.digest);
  if (version) return version;
  throw damaged(
    TAG_BRANCHES + tag.name,
    `it points to ${record.name} ${target.version}, which the ledger lacks`,
  );
}

/** Each tag that the prompt is under. One whose branch is damaged is named, and spoils no other read. */
export async function tagsOf(
  store: Store,
  record: Listed["record"],
): Promise<(Assignment & { tag: string })[]> {
  const found: (Assignment & { tag: string })[] = [];
  for (const { tag, assignments } of await store.assignments()) {
    const assignment = assignments.get(record.id);
    if (assignment) found.push({ tag, ...assignment });
  }
  return found;
}

export async function describe(listed: Listed): Promise<Version & Pick<Listed, "isWorking">> {
  const { isWorking } = listed;
  const { id } = listed.version;
  const under = (await tagsOf(listed.store, listed.record)).filter(
    ({ stable, candidate }) => stable.id === id || candidate?.id === id,
  );
  const tags = under.map(({ tag }) => tag);
  return { ...describeUnder(listed, tags), ...(isWorking !== undefined && { isWorking }) };
}

/** For a caller that knows the version's tags. Finding them reads every tag's assignments. */
export function describeUnder({ record, name, version: saved }: Listed, tags: string[]): Version {
  const { version, number, id, digest, bump, message, author, createdAt, commit } = saved;
  return {
    name,
    version,
    number,
    id,
    promptId: record.id,
    digest,
    bump,
    message,
    author,
    createdAt,
    commit,
    tags,
    ...(saved.unreviewed && { unreviewed: saved.unreviewed }),
  };
}

export function promptOf({ store, record, version }: Listed): Promise<Prompt> {
  return store.ledger.prompt(record.name, version);
}

/** The file as it was saved. */
export function fileOf({ store, record, version }: Resolved): Promise<Buffer> {
  return store.ledger.file(record.name, version);
}

/** The shape of `get --json`. */
export async function describeWithPrompt(resolved: Resolved): Promise<Version & { prompt: Prompt }> {
  return { ...(await describe(resolved)), prompt: await promptOf(resolved) };
}
