import { asPromptsError, ConflictError, NetworkError } from "../../base/errors.js";
import { newest } from "../../core/version/version.js";
import type { PromptRecord, VersionRecord } from "../../store/ledger/records.js";
import { statePath } from "../../store/repo/local-files.js";
import { openMirror } from "../../store/repo/mirror.js";
import type { Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { fetchStore } from "../../store/sync/fetch.js";

/** The source that a name's first folder stands for, if it stands for one. */
export function sourceOf(
  { config }: Repo,
  name: string,
): { source: string; url: string; rest: string } | undefined {
  const [source = "", ...rest] = name.split("/");
  const url = Object.hasOwn(config.sources, source) ? config.sources[source] : undefined;
  return url !== undefined && rest.length > 0 ? { source, url, rest: rest.join("/") } : undefined;
}

export function withoutCredentials(url: string): string {
  return url.replace(/^(https?:\/\/)[^/]*@/i, "$1").replace(/^(\w+:\/\/[^/:]*):[^/]*@/, "$1@");
}

/** Only the repo that owns a prompt can change it. */
export function refuseIfForeign(repo: Repo, name: string): void {
  const from = sourceOf(repo, name);
  if (!from) return;
  throw new ConflictError(`${name} is owned by the source ${from.source} (${withoutCredentials(from.url)})`, {
    hint: `change it in a clone of that repo, where it is called ${from.rest}`,
  });
}

const opened = new WeakMap<Repo, Map<string, Promise<Store>>>();

/** A source's store, fetched once for each `Repo`. What was fetched before serves when that fails. */
export function openSource(repo: Repo, source: string, url: string): Promise<Store> {
  const stores = opened.get(repo) ?? new Map<string, Promise<Store>>();
  const store = stores.get(source) ?? fetchSource(repo, source, url);
  opened.set(repo, stores.set(source, store));
  return store;
}

async function fetchSource(repo: Repo, source: string, url: string): Promise<Store> {
  const mirror = await openMirror(url, {
    ...repo.options,
    cacheDir: statePath(repo.git, "sources"),
    from: repo.git.location.root,
    namedBy: repo,
  });
  if (!repo.options.offline) {
    await fetchStore(mirror).catch((error) => {
      const { message, hint } = asPromptsError(error);
      // The cache calls its remote origin, which to the user means their own.
      const reason = message.replace(/^could not read from origin /, "");
      mirror.fetchFailure = new NetworkError(`could not fetch the source ${source} ${reason}`, { hint });
    });
  }
  const store = await Store.open(mirror);
  const { fetchFailure } = mirror;
  if (fetchFailure && !store.ledger.branch.tip) throw fetchFailure;
  if (fetchFailure && !repo.options.transfer?.signal?.aborted)
    repo.warn(
      fetchFailure.message,
      `its cached copy is used; ${repo.option("offline", true)} skips the fetch`,
    );
  return store;
}

export async function scopeOf(
  { ledger }: Store,
  name: string,
  version: VersionRecord,
): Promise<"project" | "organization"> {
  return (await ledger.prompt(name, version)).scope ?? "project";
}

/**
 * The versions that a source offers to other repos. Sharing a prompt shares its earlier versions too, and
 * what was offered once stays so, since other repos may have pinned it.
 */
export async function offeredVersions(
  store: Store,
  { name, versions }: PromptRecord,
): Promise<VersionRecord[]> {
  const isShared = async (version: VersionRecord | undefined): Promise<boolean> =>
    version !== undefined && (await scopeOf(store, name, version)) === "organization";
  if (await isShared(newest(versions))) return versions;
  if (!versions.some(({ reasons }) => reasons.some(({ path }) => path === "scope"))) return [];

  let offered: VersionRecord[] = [];
  let isNewestShared = false;
  for (const [index, version] of versions.entries()) {
    const hasScope = await isShared(version);
    // A fix on an older line is never the newest, and speaks only for itself.
    if (version.line === undefined) isNewestShared = hasScope;
    if (isNewestShared) offered = versions.slice(0, index + 1);
    else if (hasScope) offered.push(version);
  }
  return offered;
}
