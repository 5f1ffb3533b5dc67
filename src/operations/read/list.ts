import { PromptsError } from "../../base/errors.js";
import { newestFirst, type Version } from "../../core/version/version.js";
import { newestVersions } from "../../store/newest-versions.js";
import type { Store } from "../../store/store.js";
import { inferPrompts, localPrompt, requirePrompt } from "./lookup.js";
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
    const offered = theirs ? await promptsIn(theirs, "organization") : [];
    listed.push(...offered.map((prompt) => ({ ...prompt, source, name: `${source}/${prompt.name}` })));
  }
  return listed;
}

/** The same with each prompt's whole record, which is slower. */
export async function latestOfEach(store: Store, options?: ListOptions): Promise<Resolved[]> {
  const resolved: Resolved[] = [];
  for (const listed of await listPrompts(store, options)) {
    const record = await listed.store.ledger.record(listed.record.name);
    if (record) resolved.push({ ...listed, record });
  }
  return resolved;
}

async function promptsIn(store: Store, scope: ListOptions["scope"]): Promise<Listed[]> {
  const listed: Listed[] = [];
  for (const { name, id, version } of await newestVersions(store, warnOf(store))) {
    if (
      scope === undefined ||
      (await scopeOf(store, { name, versions: [version] }).catch(warnOf(store))) === scope
    )
      listed.push({ store, name, record: { name, id }, version });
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
