import type { Draft } from "../../git/model/draft.js";
import type { Step } from "../../git/model/history.js";
import { decodeEntry, TREE_MODE } from "../../git/model/objects.js";
import { entryAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";

/** A commit that gave a file new content. */
export interface FileCommit {
  commit: Step;
  blob: Oid;
}

/** A file being followed back in time, as it is in the commit that the walk has reached. */
interface Trail {
  path: string;
  blob: Oid;
  print: string;
  log: FileCommit[];
}

/** Differs where a file's content does, which may also depend on the rest of its commit's tree. */
export type Fingerprint = (blob: Oid, tree: Oid) => Promise<string>;

/** Git's own threshold for taking one file for another, renamed. */
const RENAME_LIKENESS = 0.5;

/**
 * Each path's commits, oldest first, through renames. As `git log` does, it follows the side of a merge that
 * the content came from. Where both sides changed the file it stays on the first, so each builds on the last.
 */
export async function logsOf(
  draft: Draft,
  tip: Oid,
  paths: readonly string[],
  fingerprint: Fingerprint,
): Promise<Map<string, FileCommit[]>> {
  const waiting = new Map<Oid, { commit: Step; trails: Trail[] }>();
  const send = (commit: Step, trail: Trail): void => {
    if (!waiting.get(commit.oid)?.trails.push(trail)) waiting.set(commit.oid, { commit, trails: [trail] });
  };
  const logs = new Map<string, FileCommit[]>();
  const head = { oid: tip, ...(await draft.commit(tip)) };
  for (const path of paths) {
    const blob = (await entryAt(draft, head.tree, path))?.oid;
    const log: FileCommit[] = [];
    if (blob) send(head, { path, blob, print: await fingerprint(blob, head.tree), log });
    logs.set(path, log);
  }

  while (waiting.size > 0) {
    // The newest goes first, so that trails which parted at a merge meet again and share the rest.
    const { commit, trails } = [...waiting.values()].reduce((a, b) =>
      b.commit.committer.seconds > a.commit.committer.seconds ? b : a,
    );
    waiting.delete(commit.oid);
    const parents: { commit: Step; removed: Removed }[] = [];
    for (const oid of commit.parents) {
      const parent = { oid, ...(await draft.commit(oid)) };
      parents.push({ commit: parent, removed: removedIn(draft, parent.tree, commit.tree) });
    }
    for (const trail of trails) {
      const earlier: { commit: Step; trail: Trail }[] = [];
      for (const parent of parents) {
        const was = await before(draft, trail, parent.commit.tree, parent.removed);
        if (!was) continue;
        const print = await fingerprint(was.blob, parent.commit.tree);
        earlier.push({ commit: parent.commit, trail: { ...trail, ...was, print } });
        if (print === trail.print) break;
      }
      const unchanged = earlier.find((one) => one.trail.print === trail.print);
      if (!unchanged) trail.log.unshift({ commit, blob: trail.blob });
      const next = unchanged ?? earlier[0];
      if (next) send(next.commit, next.trail);
    }
  }
  return logs;
}

type Place = Pick<Trail, "path" | "blob">;
/** The files that a commit removed, found only when first asked for. */
type Removed = () => Promise<Place[]>;

function removedIn(draft: Draft, parent: Oid, tree: Oid): Removed {
  let found: Promise<Place[]> | undefined;
  return () => {
    found ??= removedFiles(draft, parent, tree, "");
    return found;
  };
}

async function before(
  draft: Draft,
  { path, blob }: Place,
  parent: Oid,
  removed: Removed,
): Promise<Place | undefined> {
  const entry = await entryAt(draft, parent, path);
  if (entry) return entry.mode === TREE_MODE ? undefined : { path, blob: entry.oid };
  const candidates = await removed();
  const same = candidates.find((file) => file.blob === blob);
  if (same) return same;
  let best: Place | undefined;
  let highest = RENAME_LIKENESS;
  for (const file of candidates) {
    const score = likeness(await draft.blob(file.blob), await draft.blob(blob));
    if (score >= highest) [best, highest] = [file, score];
  }
  return best;
}

async function removedFiles(draft: Draft, old: Oid, now: Oid | undefined, folder: string): Promise<Place[]> {
  const files: Place[] = [];
  if (old === now) return files;
  for (const raw of (await draft.tree(old)).values()) {
    const { name, mode, oid } = decodeEntry(raw);
    const kept = await entryAt(draft, now, name);
    if (mode === TREE_MODE) {
      const inner = kept?.mode === TREE_MODE ? kept.oid : undefined;
      for (const file of await removedFiles(draft, oid, inner, `${folder}${name}/`)) files.push(file);
    } else if (!kept && /\.ya?ml$/i.test(name)) files.push({ path: folder + name, blob: oid });
  }
  return files;
}

/** The share of the longer file that lies in lines which both have. */
function likeness(a: Buffer, b: Buffer): number {
  const [first = [], second = []] = [a, b].map((file) => file.toString().split(/(?<=\n)/));
  const known = new Set(first);
  const shared = second.filter((line) => known.delete(line)).join("");
  return Buffer.byteLength(shared) / Math.max(a.length, b.length, 1);
}
