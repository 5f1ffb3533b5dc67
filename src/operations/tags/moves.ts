import { ConflictError, NotFoundError, UsageError } from "../../base/errors.js";
import { nearest, shellWord } from "../../base/text.js";
import type { TagMove } from "../../core/version/placement.js";
import { formatSelector, hasSelector, LATEST } from "../../core/version/reference.js";
import { checkTagName } from "../../core/version/tag-name.js";
import { majorOf } from "../../core/version/version.js";
import type { Assignment, Move, PromptRecord } from "../../store/ledger/records.js";
import { sameAssignment, type TagBranch, targetOf } from "../../store/ledger/tag-branch.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import type { Transaction } from "../../store/transaction.js";
import { findPrompt, inferPrompts, localPrompt, requireLocalPrompt } from "../read/lookup.js";
import { has, interpret, type Resolved, select, versionAt } from "../read/resolve.js";
import { deploy, type MoveOptions, refuseIfFetchChangedIt } from "./deploy.js";
import { type MoveTagOptions, moveTag, type TagPlan } from "./move-tag.js";
import { refuseIfJustRenamed, refuseIfTagJustWent } from "./renamed-since.js";
import { createTagIn } from "./tags.js";

export interface AssignOptions extends MoveOptions {
  /** Makes the version the candidate for this percentage of keys. */
  weight?: number;
}

const TAG_FIRST = "the tag comes first, as in `prompts tag assign production NAME@1.2.3`";
const TAGS_FIRST = "both tags come first, as in `prompts tag promote staging production NAME`";

export function assign(
  repo: Repo,
  tagName: string,
  references: readonly string[],
  options: AssignOptions = {},
): Promise<TagMove[]> {
  if (hasSelector(tagName)) throw new UsageError(`${tagName} is a reference, not a tag`, { hint: TAG_FIRST });
  checkTagName(tagName);
  const { weight } = options;
  if (weight !== undefined && !(Number.isInteger(weight) && weight >= 0 && weight <= 100)) {
    throw new UsageError(`a weight is a whole percentage from 0 to 100, not ${weight}`, {
      hint: `such as ${repo.option("weight", 10)}`,
    });
  }
  return deploy(repo, options, async (tx) => {
    await refuseNameAsTag(tx.store, tagName, references, TAG_FIRST);
    const versions: Resolved[] = [];
    for (const text of references.length > 0 ? references : [undefined])
      versions.push(...(await meantBy(tx, text, options)));
    return planAssigning(tx, tagName, versions, "assign", weight);
  });
}

/** With its words in the wrong order, a deploy would make a tag that no application reads, and succeed. */
async function refuseNameAsTag(
  store: Store,
  tag: string,
  references: readonly string[],
  usage: string,
): Promise<void> {
  const record = (await store.findTag(tag)) ? undefined : await store.ledger.record(tag);
  if (!record || record.gone) return;
  for (const text of references) {
    const { name } = await interpret(store, text);
    if (name !== undefined && (await findPrompt(store, name))) return;
  }
  throw new UsageError(`${tag} is a prompt, not a tag`, {
    hint: `${usage}\nfor a tag of that name, run \`prompts tag create ${tag}\` first`,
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

/** For a write that moves a tag as one of its steps, such as a save. */
export async function assignIn(
  tx: Transaction,
  tagName: string,
  versions: readonly Resolved[],
  options: MoveTagOptions & { action: "assign" | "save" },
): Promise<TagMove[]> {
  checkTagName(tagName);
  if (versions.length === 0) return [];
  if (options.action === "save") await refuseIfJustRenamed(tx.store, versions);
  return moveTag(tx, await planAssigning(tx, tagName, versions, options.action), options);
}

/** The same for a prompt's newest version, which must be the one that the clone knew before it fetched. */
export async function assignNewestIn(
  tx: Transaction,
  tagName: string,
  name: string,
  options: MoveTagOptions & { ifNewest?: string },
): Promise<TagMove[]> {
  checkTagName(tagName);
  const planner = async (on: Transaction): Promise<TagPlan> => {
    const record = await requireLocalPrompt(on.store, name);
    return planAssigning(on, tagName, [await select(localPrompt(on.store, record), LATEST)], "assign");
  };
  const plan = await planner(tx);
  if (options.ifNewest === undefined && !tx.options.dryRun) await refuseIfFetchChangedIt(tx, planner, plan);
  return moveTag(tx, plan, options);
}

async function planAssigning(
  tx: Transaction,
  tagName: string,
  versions: readonly Resolved[],
  action: TagPlan["action"],
  weight?: number,
): Promise<TagPlan> {
  const tag = await findOrCreate(tx, tagName);

  const moves = new Map<string, Move>();
  for (const { record, version } of versions) {
    const { id: promptId, name } = record;
    const from = (await tag.assignments()).get(promptId);
    const to =
      weight === undefined
        ? { promptId, name, stable: targetOf(version) }
        : split(tx.repo, tagName, name, from, { ...targetOf(version), weight });
    if (moves.has(promptId) && !sameAssignment(moves.get(promptId)?.to, to)) {
      throw new UsageError(`${name} is given twice, and a tag has one stable version of a prompt`, {
        hint: `${tx.repo.option("weight")} adds a second one`,
      });
    }
    moves.set(promptId, { promptId, name, from, to });
  }
  return { tag, action, moves: [...moves.values()] };
}

function split(
  repo: Repo,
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
      hint: `give ${repo.option("weight")} with another version`,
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
  await refuseIfTagJustWent(tx.store, name);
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
  tx.note(`${tx.options.dryRun ? "would create" : "created"} the tag ${name}`);
  return tx.store.tag(name);
}

/** The assignments of the prompts named, or with none named, of every prompt under the tag. */
async function assignedUnder(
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
  return deploy(repo, options, async (tx) => {
    await refuseNameAsTag(tx.store, to, names, TAGS_FIRST);
    const versions = await assignedUnder(tx, await tx.store.tag(from), names);
    return planAssigning(tx, to, versions, "promote");
  });
}

export function unassign(
  repo: Repo,
  tagName: string,
  name: string | undefined,
  options: MoveOptions = {},
): Promise<TagMove[]> {
  checkTagName(tagName);
  return deploy(repo, options, async ({ store }) => {
    const tag = await store.tag(tagName);
    const selector = { kind: "tag", tag: tagName } as const;
    const fits = (record: PromptRecord): Promise<boolean> => has(store, record, selector);
    const [record] = await inferPrompts(store, { picked: name ?? options.picked, fits, asked: tagName });
    const from = (await tag.assignments()).get(record.id);
    // A read says best why the prompt is not there. One that is there is not read, as its version may be damaged.
    if (!from) await select(localPrompt(store, record), selector);
    return { tag, action: "unassign", moves: [{ promptId: record.id, name: record.name, from }] };
  });
}
