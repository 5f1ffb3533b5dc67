import { PromptsError } from "../../base/errors.js";
import { byName } from "../../base/text.js";
import { newest, newestFirst, type Version } from "../../core/version/version.js";
import { newestVersions } from "../../store/newest-versions.js";
import type { Store } from "../../store/store.js";
import { inferPrompts, localPrompt, offeredPrompt, requirePrompt } from "./lookup.js";
import { describe, type Listed, type Resolved } from "./resolve.js";
import { openSource, scopeOf } from "./sources.js";

export interface ListOptions {
  scope?: "project" | "organization";
  /** Also the prompts that the configured sources offer. */
  sources?: boolean;
}

/** Each prompt at its highest version, by name. */
export async function listPrompts(
  store: Store,
  { scope, sources = false }: ListOptions = {},
): Promise<Listed[]> {
  const listed = await promptsIn(store, scope);
  const offering = sources && scope !== "project" ? Object.entries(store.repo.config.sources) : [];
  for (const [source, url] of offering) {
    const theirs = await openSource(store.repo, source, url).catch(warnOf(store));
    if (theirs) listed.push(...(await offeredBy(theirs, source)));
  }
  return listed;
}

/** The same with each prompt's whole record, which is slower. */
export async function latestOfEach(store: Store, options?: ListOptions): Promise<Resolved[]> {
  const resolved: Resolved[] = [];
  for (const listed of await listPrompts(store, options)) {
    const { store: holder, source } = listed;
    const record = await holder.ledger.record(listed.record.name);
    const found = record && (source === undefined ? { record } : await offeredPrompt(holder, record, source));
    if (found) resolved.push({ ...listed, ...found });
  }
  return resolved;
}

async function promptsIn(store: Store, scope: ListOptions["scope"]): Promise<Listed[]> {
  const listed: Listed[] = [];
  for (const { name, id, version } of await newestVersions(store, warnOf(store))) {
    if (scope === undefined || (await scopeOf(store, name, version).catch(warnOf(store))) === scope)
      listed.push({ store, name, record: { name, id }, version });
  }
  return listed;
}

async function offeredBy(theirs: Store, source: string): Promise<Listed[]> {
  const listed: Listed[] = [];
  for (const record of (await theirs.ledger.prompts(warnOf(theirs))).toSorted(byName)) {
    const found = await offeredPrompt(theirs, record, source).catch(warnOf(theirs));
    const version = found && newest(found.record.versions);
    if (found && version) listed.push({ ...found, version });
  }
  return listed;
}

/** A prompt or source that cannot be read is named, and the rest are still listed. */
function warnOf({ repo }: Store): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof PromptsError)) throw error;
    repo.warn(error.message, error.hint);
  };
}

export async function describeAll(versions: readonly Listed[]): Promise<Version[]> {
  const described: Version[] = [];
  for (const version of versions) described.push(await describe(version));
  return described;
}

/** A prompt's versions, highest first. */
export async function versionsOf(store: Store, name: string | undefined): Promise<Resolved[]> {
  const found =
    name === undefined
      ? localPrompt(store, (await inferPrompts(store, {}))[0])
      : await requirePrompt(store, name);
  return newestFirst(found.record.versions).map((version) => ({ ...found, version }));
}
