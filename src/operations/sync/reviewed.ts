import { FRAGMENT_SUFFIX } from "../../core/fragments/names.js";
import { canonicalJson } from "../../core/prompt/canonical-json.js";
import { PROMPT_SUFFIX } from "../../core/version/prompt-name.js";
import { firstParents } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { comparablePrompt } from "../../store/ledger/comparable.js";
import { Ledger } from "../../store/ledger/ledger.js";
import type { VersionEvent } from "../../store/ledger/ledger-writer.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import { sha256 } from "../../store/ledger/records.js";
import { RULES_ID } from "../../store/ledger/rules-id.generated.js";
import { isFileOf } from "../../store/ledger/source.js";
import type { Store } from "../../store/store.js";
import { filesNotIn } from "../../store/sync/changed-files.js";
import { deepenIfShallow } from "../../store/sync/fetch.js";
import type { Policy } from "../../store/sync/policy.js";
import { fragmentsIn } from "../../store/worktree/fragment-files.js";

/** A prompt's file in a commit of the release branch. */
export interface Sighting {
  commit: Oid;
  tree: Oid;
  folder: string;
  path: string;
  name: string;
  blob: Oid;
}

/** Without review only a warning is at stake, which is not worth a walk through a long history. */
const MOST_COMMITS_FOR_A_WARNING = 2000;

/**
 * For each version, by id, the last place where the remote's release branch held its content, under any name that
 * its prompt has had. Only first parents count: nobody approved what a pull request held along the way.
 */
export async function findOnReleaseBranch(
  store: Store,
  policy: Policy,
  versions: readonly VersionEvent[],
): Promise<Map<string, Sighting>> {
  const found = await search(store, policy, versions);
  const mayFindMore = policy.review && found.size < versions.length && (await deepenIfShallow(store.repo));
  return mayFindMore ? search(store, policy, versions) : found;
}

async function search(
  store: Store,
  policy: Policy,
  versions: readonly VersionEvent[],
): Promise<Map<string, Sighting>> {
  const found = new Map<string, Sighting>();
  const byPrompt = new Map<string, VersionEvent[]>();
  const idsByName = new Map<string, Set<string>>();
  for (const event of versions) {
    const { name, promptId } = event;
    if (!byPrompt.get(promptId)?.push(event)) byPrompt.set(promptId, [event]);
    idsByName.set(name, (idsByName.get(name) ?? new Set<string>()).add(promptId));
  }

  for await (const files of filesHeld(store, policy)) {
    // The versions' own names go first, which mostly spares reading any other prompt's record.
    for (const file of files.toSorted(
      (a, b) => Number(idsByName.has(b.name)) - Number(idsByName.has(a.name)),
    )) {
      if (found.size === versions.length) break;
      const ids = idsByName.get(file.name) ?? [
        (await unlessDamaged(() => store.ledger.record(file.name)))?.id,
      ];
      const open = [...ids]
        .flatMap((id) => byPrompt.get(id ?? "") ?? [])
        .filter(({ version }) => !found.has(version.id));
      for (const { version } of await heldBy(store, file, open)) found.set(version.id, file);
    }
    if (found.size === versions.length) break;
  }
  return found;
}

/** Newest first: the prompt files of each commit that the one after it does not have. Other fragments make every file another. */
async function* filesHeld({ draft, repo }: Store, policy: Policy): AsyncGenerator<Sighting[]> {
  let later: Oid | undefined;
  let left = policy.review ? Number.POSITIVE_INFINITY : MOST_COMMITS_FOR_A_WARNING;
  for await (const { oid: commit, tree } of firstParents(draft, policy.releaseTip)) {
    if (left-- === 0) return;
    const files: Sighting[] = [];
    for (const folder of new Set([policy.releaseDir, repo.config.dir])) {
      let held = await filesNotIn(draft, tree, later, folder);
      if (later && [...held.keys()].some((path) => FRAGMENT_SUFFIX.test(path)))
        held = await filesNotIn(draft, tree, undefined, folder);
      for (const [path, blob] of held) {
        const name = path
          .slice(folder === "" ? 0 : folder.length + 1)
          .replace(PROMPT_SUFFIX, "")
          .normalize("NFC");
        if (PROMPT_SUFFIX.test(path)) files.push({ commit, tree, folder, path, name, blob });
      }
    }
    yield files;
    later = tree;
  }
}

/** The same bytes, or the same prompt: a review may well change comments or layout. */
async function heldBy(
  store: Store,
  { tree, folder, path, blob }: Sighting,
  versions: VersionEvent[],
): Promise<VersionEvent[]> {
  if (versions.length === 0) return [];
  const { draft } = store;
  const bytes = await draft.blob(blob);
  const fileDigest = sha256(bytes);
  const fragments = await fragmentsIn(draft, tree, folder);
  if (versions.every(({ version }) => isFileOf(version, fileDigest, fragments))) return versions;
  const { examine } = await import("../../core/parse/read-prompt.js");
  const { prompt, errors } = examine(path, new Map([[path, bytes]]), { fragments });
  const digest = prompt && errors.length === 0 && sha256(canonicalJson(prompt));
  const held: VersionEvent[] = [];
  for (const event of versions) {
    if (isFileOf(event.version, fileDigest, fragments) || (await digestOfText(store, event)) === digest)
      held.push(event);
  }
  return held;
}

/** A version may keep the inputs that earlier rules gave its parent, and so have another digest than its file. */
async function digestOfText(store: Store, { name, promptId, version }: VersionEvent): Promise<string> {
  if (version.rules === RULES_ID) return version.digest;
  // A prompt that was deleted since has its files only in earlier commits.
  for await (const { oid } of firstParents(store.draft, store.ledger.branch.tip)) {
    const ledger = await Ledger.at(store.draft, oid);
    const record = await ledger.trace(name, promptId);
    if (!record || record.gone) continue;
    if (!record.versions.some(({ id }) => id === version.id)) break;
    return sha256(canonicalJson(await comparablePrompt(ledger, record.name, version)));
  }
  return version.digest;
}
