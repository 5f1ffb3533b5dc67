import { PromptsError } from "../errors.js";
import type { Store } from "../store/store.js";
import { newest, newestFirst, type Version } from "../versioning/version.js";
import { type Found, inferPrompts, own, requirePrompt } from "./lookup.js";
import { describe, type Resolved } from "./resolve.js";
import { openSource, scopeOf } from "./sources.js";

export interface ListOptions {
  scope?: "project" | "organization";
  /** Also the prompts that the configured sources offer. */
  sources?: boolean;
}

/** Each prompt at its highest version, by name. */
export async function latestOfEach(
  store: Store,
  { scope, sources = false }: ListOptions = {},
): Promise<Resolved[]> {
  const found = await promptsIn(store, scope);
  const offering = sources && scope !== "project" ? Object.entries(store.repo.config.sources) : [];
  for (const [source, url] of offering) {
    const theirs = await openSource(store.repo, source, url).catch(warnOf(store));
    const offered = theirs ? await promptsIn(theirs, "organization") : [];
    found.push(...offered.map((prompt) => ({ ...prompt, source, name: `${source}/${prompt.name}` })));
  }
  return found.flatMap((prompt) => {
    const version = newest(prompt.record.versions);
    return version ? [{ ...prompt, version }] : [];
  });
}

async function promptsIn(store: Store, scope: ListOptions["scope"]): Promise<Found[]> {
  const found: Found[] = [];
  for (const record of await store.ledger.prompts(warnOf(store))) {
    if (scope === undefined || (await scopeOf(store, record).catch(warnOf(store))) === scope)
      found.push(own(store, record));
  }
  return found;
}

/** A prompt or source that cannot be read is named, and the rest are still listed. */
function warnOf({ repo }: Store): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof PromptsError)) throw error;
    repo.warn(error.message, error.hint);
  };
}

export async function describeAll(versions: readonly Resolved[]): Promise<Version[]> {
  const described: Version[] = [];
  for (const version of versions) described.push(await describe(version));
  return described;
}

/** A prompt's versions, highest first. */
export async function versionsOf(store: Store, name: string | undefined): Promise<Resolved[]> {
  const found =
    name === undefined ? own(store, (await inferPrompts(store, {}))[0]) : await requirePrompt(store, name);
  return newestFirst(found.record.versions).map((version) => ({ ...found, version }));
}
