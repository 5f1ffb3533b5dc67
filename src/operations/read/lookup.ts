import { AmbiguousError, NotFoundError, type PromptsError } from "../../base/errors.js";
import { listOf, nearest, shellWord } from "../../base/text.js";
import { nameFault, PROMPT_SUFFIX } from "../../core/version/prompt-name.js";
import type { PromptRecord, Target, VersionRecord } from "../../store/ledger/records.js";
import { readRecentSteps } from "../../store/repo/recent-steps.js";
import type { Store } from "../../store/store.js";
import { offeredVersions, openSource, refuseIfForeign, sourceOf } from "./sources.js";

/** A prompt, with the store that holds it: this repo's, or a source's. */
export interface Found {
  store: Store;
  record: PromptRecord;
  /** What it is called here: `acme/triage` for a source's `triage`. */
  name: string;
  source?: string;
  /** The versions that the source keeps to itself. `record` lacks them. */
  withheld?: VersionRecord[];
}

export function localPrompt(store: Store, record: PromptRecord): Found {
  return { store, record, name: record.name };
}

/** By name, former name or id. */
export async function findPrompt(store: Store, typed: string): Promise<Found | undefined> {
  const name = typed.normalize("NFC");
  const from = sourceOf(store.repo, name);
  if (from) {
    const theirs = await openSource(store.repo, from.source, from.url);
    const record = await findRecord(theirs, from.rest);
    return record && offeredPrompt(theirs, record, from.source);
  }
  const record = (await findRecord(store, name)) ?? (await findRecord(store, withoutWorkspace(store, name)));
  return record && localPrompt(store, record);
}

/** What a source offers of one of its prompts, if anything. */
export async function offeredPrompt(
  store: Store,
  whole: PromptRecord,
  source: string,
): Promise<Found | undefined> {
  const versions = await offeredVersions(store, whole);
  if (versions.length === 0) return undefined;
  const offered = new Set(versions);
  const withheld = whole.versions.filter((version) => !offered.has(version));
  return { store, record: { ...whole, versions }, name: `${source}/${whole.name}`, source, withheld };
}

/** A source's tag may have moved on to a version that is not offered. */
export function refuseIfWithheld({ name, source, withheld }: Found, tag: string, { id }: Target): void {
  const version = withheld?.find((one) => one.id === id)?.version;
  if (version === undefined) return;
  throw new NotFoundError(`${tag} points to ${name} ${version}, which the source ${source} does not offer`, {
    hint: `that version lacks \`scope: organization\`; \`prompts log ${shellWord(name)}\` shows those that can be pinned`,
  });
}

export async function requirePrompt(store: Store, name: string): Promise<Found> {
  const found = await findPrompt(store, name);
  if (!found) throw await noSuchPrompt(store, name);
  return found;
}

/** For an operation that changes the prompt or its tags. */
export async function requireLocalPrompt(store: Store, name: string): Promise<PromptRecord> {
  refuseIfForeign(store.repo, name);
  return (await requirePrompt(store, name)).record;
}

function withoutWorkspace({ repo }: Store, name: string): string {
  const { workspace } = repo.config;
  return workspace !== undefined && name.startsWith(`${workspace}/`) ? name.slice(workspace.length + 1) : "";
}

async function findRecord({ ledger, repo }: Store, name: string): Promise<PromptRecord | undefined> {
  if (nameFault(name)) return undefined;
  const record = await ledger.follow(name);
  if (record && record.name !== name) repo.note(`${name} was renamed to ${record.name}`);
  if (record || !/^prompt_\w+$/.test(name)) return record;
  return (await ledger.prompts()).find(({ id }) => id === name);
}

/** Finding nothing proves nothing when the fetch failed, so then that failure is the error. */
export function unlessFetchFailed(store: Store, error: NotFoundError): PromptsError {
  return store.repo.fetchFailure ?? error;
}

export async function noSuchPrompt(store: Store, name: string): Promise<PromptsError> {
  const { repo, ledger } = store;
  const from = sourceOf(repo, name);
  if (from) {
    const theirs = await openSource(repo, from.source, from.url);
    const hint = theirs.ledger.branch.tip
      ? "a source offers only prompts with `scope: organization`; `prompts list --scope organization` shows them"
      : `nothing has been fetched from it: it has pushed no versions, or this ran with ${repo.option("offline", true)}`;
    return unlessFetchFailed(
      theirs,
      new NotFoundError(`the source ${from.source} offers no prompt ${from.rest}`, { hint }),
    );
  }

  const isName = nameFault(name) === undefined;
  const gone = isName ? (await ledger.record(name))?.gone : undefined;
  const unsaved =
    isName && repo.git.location.root !== undefined
      ? await (await import("./unsaved-prompt.js")).unsavedPrompt(store, name)
      : undefined;
  if (gone) {
    const again = unsaved
      ? `to start it again at the next major, ${unsaved.hint}`
      : `\`prompts new ${shellWord(name)}\` starts it again at the next major`;
    const hint = `its text is still in git history; ${again}`;
    return new NotFoundError(`${name} was deleted on ${gone.at.slice(0, 10)}`, { hint });
  }
  if (unsaved) return unlessFetchFailed(store, unsaved);
  const names = (await ledger.prompts()).map((record) => record.name);
  return unlessFetchFailed(
    store,
    new NotFoundError(`there is no prompt ${name}`, { hint: nearby(name, names) }),
  );
}

export function nearby(typed: string, names: readonly string[]): string {
  if (names.length === 0) return "no prompt is saved yet; start with `prompts new NAME`";
  const stem = PROMPT_SUFFIX.test(typed) ? `/${typed.replace(PROMPT_SUFFIX, "")}` : "";
  const [ofPath] = names.filter((name) => stem.endsWith(`/${name}`)).sort((a, b) => b.length - a.length);
  const meant = ofPath ?? nearest(typed, names) ?? names.find((name) => name.endsWith(`/${typed}`));
  return meant ? `did you mean ${meant}?` : `the prompts are ${listOf(names)}`;
}

export interface Inference {
  /** The name that the user picked after an `AmbiguousError`. */
  picked?: string;
  /** Whether a prompt has what was asked for, and those words for the error when none has. */
  fits?: (record: PromptRecord) => Promise<boolean>;
  asked?: string;
  /** How many of the last save's prompts may stand in when several fit. */
  lastSave?: "one" | "all";
}

/** The prompts that a command means when their name is left out. Only `lastSave: "all"` gives several. */
export async function inferPrompts(
  store: Store,
  inference: Inference,
): Promise<[PromptRecord, ...PromptRecord[]]> {
  const { picked, fits, asked, lastSave } = inference;
  if (picked !== undefined) return [await requireLocalPrompt(store, picked)];
  const all = await store.ledger.prompts((error) => store.repo.warn(error.message, error.hint));
  const fitting: PromptRecord[] = [];
  for (const record of all) if (all.length === 1 || !fits || (await fits(record))) fitting.push(record);

  const { lastSave: recent } = readRecentSteps(store.repo.git);
  const mayStandIn =
    fitting.length > 1 && (lastSave === "all" || (lastSave === "one" && recent.length === 1));
  const standIns = mayStandIn ? fitting.filter(({ name }) => recent.includes(name)) : [];
  const [first, ...others] = standIns.length > 0 ? standIns : fitting;
  const names = (records: readonly PromptRecord[]): string[] => records.map(({ name }) => name);

  if (!first) {
    const message = all.length === 0 ? "there are no saved prompts" : `no prompt has ${asked}`;
    const unsaved = all.length === 0 && (await (await import("./unsaved-prompt.js")).firstSaveHint(store));
    throw unlessFetchFailed(store, new NotFoundError(message, { hint: unsaved || nearby("", names(all)) }));
  }
  if (others.length > 0 && standIns.length === 0) {
    throw new AmbiguousError(`which prompt? ${listOf(names(fitting), 20)} fit`, names(fitting), {
      hint: `name one, such as ${shellWord(first.name)}`,
    });
  }
  const why =
    standIns.length > 0
      ? "from your last save"
      : all.length > 1
        ? "the only prompt that fits"
        : "the only prompt";
  store.repo.note(`using ${listOf(names([first, ...others]))}, ${why}`);
  return [first, ...others];
}
