import { ConflictError, NotFoundError, UsageError } from "../../base/errors.js";
import { nearest, shellWord } from "../../base/text.js";
import type { Change } from "../../core/diff/changes.js";
import type { TagMove } from "../../core/version/placement.js";
import { formatSelector, LATEST } from "../../core/version/reference.js";
import { checkTagName } from "../../core/version/tag-name.js";
import { majorOf } from "../../core/version/version.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import type { Assignment, Move, PromptRecord, TagEvent } from "../../store/ledger/records.js";
import { placementOf, sameAssignment, type TagBranch, targetOf } from "../../store/ledger/tag-branch.js";
import type { Repo } from "../../store/repo/repo.js";
import { type Transaction, transact, type WriteOptions } from "../../store/transaction.js";
import type { MOVE_OPTIONS, Values } from "../options/table.js";
import { inferPrompts, localPrompt, requireLocalPrompt } from "../read/lookup.js";
import { has, interpret, type Resolved, select, versionAt } from "../read/resolve.js";
import { createTagIn } from "./tags.js";

export interface MoveOptions extends WriteOptions, Values<typeof MOVE_OPTIONS> {
  /** The name that the user picked after an `AmbiguousError`. */
  picked?: string;
}

export interface AssignOptions extends MoveOptions {
  /** Makes the version the candidate for this percentage of keys. */
  weight?: number;
}

export function assign(
  repo: Repo,
  tagName: string,
  references: readonly string[],
  options: AssignOptions = {},
): Promise<TagMove[]> {
  checkTagName(tagName);
  return transact(repo, options, async (tx) => {
    const versions: Resolved[] = [];
    for (const text of references.length > 0 ? references : [undefined])
      versions.push(...(await meantBy(tx, text, options)));
    return assignIn(tx, tagName, versions, { ...options, action: "assign" });
  });
}

async function meantBy(
  { store }: Transaction,
  text: string | undefined,
  { picked }: MoveOptions,
): Promise<Resolved[]> {
  const { name, selector } =
    text === undefined ? { name: undefined, selector: LATEST } : await interpret(store, text);
  const fits = (record: PromptRecord): Promise<boolean> => has(store, record, selector);
  const records =
    name === undefined
      ? await inferPrompts(store, { picked, fits, asked: formatSelector(selector).slice(1), lastSave: "all" })
      : [await requireLocalPrompt(store, name)];
  return Promise.all(records.map((record) => select(localPrompt(store, record), selector)));
}

export async function assignIn(
  tx: Transaction,
  tagName: string,
  versions: readonly Resolved[],
  options: AssignOptions & { action: TagEvent["action"] },
): Promise<TagMove[]> {
  checkTagName(tagName);
  const { weight } = options;
  if (weight !== undefined && !(Number.isInteger(weight) && weight >= 0 && weight <= 100)) {
    throw new UsageError(`a weight is a whole percentage from 0 to 100, not ${weight}`, {
      hint: "such as --weight 10",
    });
  }
  if (versions.length === 0) return [];
  const tag = await findOrCreate(tx, tagName);

  const moves = new Map<string, Move>();
  for (const { record, version } of versions) {
    const { id: promptId, name } = record;
    const from = (await tag.assignments()).get(promptId);
    const to =
      weight === undefined
        ? { promptId, name, stable: targetOf(version) }
        : split(tagName, name, from, { ...targetOf(version), weight });
    if (moves.has(promptId) && !sameAssignment(moves.get(promptId)?.to, to)) {
      throw new UsageError(`${name} is given twice, and a tag has one stable version of a prompt`, {
        hint: "--weight adds a second one",
      });
    }
    moves.set(promptId, { promptId, name, from, to });
  }
  return commitMoves(tx, tag, options.action, [...moves.values()], options);
}

function split(
  tag: string,
  name: string,
  from: Assignment | undefined,
  candidate: NonNullable<Assignment["candidate"]>,
): Assignment {
  const plain = `\`prompts tag assign ${tag} ${shellWord(`${name}@VERSION`)}\``;
  if (!from)
    throw new ConflictError(`${name} has no stable version under ${tag} to split traffic with`, {
      hint: `first run ${plain}`,
    });
  const { stable } = from;
  if (stable.id === candidate.id) {
    throw new ConflictError(`${name} ${stable.version} is the stable version under ${tag}`, {
      hint: "give --weight with another version",
    });
  }
  if (majorOf(stable.version) !== majorOf(candidate.version)) {
    throw new ConflictError(
      `${name} ${candidate.version} cannot share ${tag} with ${stable.version}: their inputs or outputs may differ`,
      {
        hint: "a candidate must be of the same major; put a new major under a tag of its own",
      },
    );
  }
  return { ...from, name, candidate };
}

async function findOrCreate(tx: Transaction, name: string): Promise<TagBranch> {
  const known = await tx.store.findTag(name);
  if (known) return known;
  const meant = nearest(
    name,
    (await tx.store.ledger.tags()).tags.map((tag) => tag.name),
  );
  if (meant) {
    throw new NotFoundError(`there is no tag ${name}; did you mean ${meant}?`, {
      hint: `if not, run \`prompts tag create ${name}\` first`,
    });
  }
  await createTagIn(tx, name);
  tx.note(`created the tag ${name}`);
  return tx.store.tag(name);
}

/** The assignments of the prompts named, or with none named, of every prompt under the tag. */
export async function assignedUnder(
  { store }: Transaction,
  tag: TagBranch,
  names: readonly string[],
): Promise<Resolved[]> {
  const selector = { kind: "tag", tag: tag.name } as const;
  const found: Resolved[] = [];
  for (const name of names)
    found.push(await select(localPrompt(store, await requireLocalPrompt(store, name)), selector));
  for (const { name, promptId, stable } of names.length > 0 ? [] : (await tag.assignments()).values()) {
    const record = await store.ledger.trace(name, promptId);
    if (record && !record.gone)
      found.push({ ...localPrompt(store, record), version: versionAt(tag, record, stable) });
  }
  if (found.length > 0) return found;
  throw new NotFoundError(`no prompt is under ${tag.name}`, {
    hint: `\`prompts tag assign ${tag.name}\` puts one there`,
  });
}

export function promote(
  repo: Repo,
  from: string,
  to: string,
  names: readonly string[],
  options: MoveOptions = {},
): Promise<TagMove[]> {
  checkTagName(to);
  if (from === to)
    throw new UsageError(`promoting ${from} to itself would only end its splits`, { hint: "name two tags" });
  return transact(repo, options, async (tx) => {
    const versions = await assignedUnder(tx, await tx.store.tag(from), names);
    return assignIn(tx, to, versions, { ...options, weight: undefined, action: "promote" });
  });
}

export function unassign(
  repo: Repo,
  tagName: string,
  name: string | undefined,
  options: MoveOptions = {},
): Promise<TagMove[]> {
  checkTagName(tagName);
  return transact(repo, options, async (tx) => {
    const { store } = tx;
    const tag = await store.tag(tagName);
    const fits = (record: PromptRecord): Promise<boolean> =>
      has(store, record, { kind: "tag", tag: tagName });
    const [record] = await inferPrompts(store, { picked: name ?? options.picked, fits, asked: tagName });
    await assignedUnder(tx, tag, [record.name]);
    const move = { promptId: record.id, name: record.name, from: (await tag.assignments()).get(record.id) };
    return commitMoves(tx, tag, "unassign", [move], options);
  });
}

/** Checks every move, and then makes those that change something as one commit. */
export async function commitMoves(
  tx: Transaction,
  tag: TagBranch,
  action: TagEvent["action"],
  moves: readonly Move[],
  { allowBreaking = false }: MoveOptions,
): Promise<TagMove[]> {
  const results: TagMove[] = [];
  for (const move of moves) {
    const { name, from, to } = move;
    const breaking =
      from && to && majorOf(from.stable.version) !== majorOf(to.stable.version)
        ? await breakingChanges(tx, tag, from, to)
        : undefined;
    if (breaking && !allowBreaking && tx.repo.config.protectedTags.includes(tag.name)) {
      const { whatBreaks } = await import("../../core/diff/changes.js");
      const lines = whatBreaks(breaking)
        .map((line) => `\n  ${line}`)
        .join("");
      throw new ConflictError(
        `${tag.name} is protected, and moving ${name} from ${from?.stable.version} to ${to?.stable.version} crosses a major${lines}`,
        {
          hint: "once its callers are ready, add --allow-breaking",
        },
      );
    }
    const [before = null, after = null] = [from, to].map((side) => side && placementOf(side));
    results.push({
      tag: tag.name,
      name,
      from: before,
      to: after,
      moved: !sameAssignment(from, to),
      breaking: breaking ?? [],
    });
  }
  const changed = moves.filter(({ from, to }) => !sameAssignment(from, to));
  if (changed.length > 0) {
    const stamp = await tx.stamp();
    await tag.commit({ action, at: stamp.at, moves: changed }, tx.store.ledger, stamp);
  }
  return results;
}

/** Only explains a move across a major. Whether it is one, the version numbers alone decide. */
async function breakingChanges(
  { store: { ledger } }: Transaction,
  tag: TagBranch,
  from: Assignment,
  to: Assignment,
): Promise<Change[]> {
  const record = await ledger.record(to.name);
  const before = record?.versions.find(({ id }) => id === from.stable.id);
  const { changesBetween } = await import("../../core/diff/changes.js");
  const { comparablePrompt } = await import("../../store/ledger/comparable.js");
  const old = before && (await unlessDamaged(() => comparablePrompt(ledger, to.name, before)));
  // A tag that points nowhere, or to a damaged version, must still be movable: that is how it is mended.
  if (!record || !old) return [];
  const changes = changesBetween(
    old,
    await comparablePrompt(ledger, to.name, versionAt(tag, record, to.stable)),
  );
  return changes.filter(({ bump }) => bump === "major");
}
