import { renameSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { StorageError } from "../../base/errors.js";
import { checkRefName, lostRace, shortName } from "../model/ref-names.js";
import type { IndexEdit, Location, RefMove } from "../model/types.js";
import { allEnded, ifPossible, namesIn, parentsOf, readText } from "../repo/files.js";
import { indexGrace } from "../repo/index-grace.js";
import { type Access, type Locks, withLocks } from "../repo/locks.js";
import { appendReflogs, logFile } from "./reflog.js";
import { homeOf, Refs } from "./refs.js";
import { type Repo, stageIndex } from "./worktree.js";

function refFile(location: Location, ref: string): string {
  return join(homeOf(location, ref), ref);
}

/** A ref cannot be named like a folder of other refs. */
function checkRoom(refs: Refs, ref: string, created: ReadonlySet<string>): void {
  const above = parentsOf(ref).filter((parent) => created.has(parent) || refs.read(parent));
  const [other] = [...above, ...refs.looseNames(`${ref}/`), ...refs.packed(`${ref}/`).keys()];
  if (other === undefined) return;
  throw new StorageError(`git cannot have both ${shortName(other)} and ${shortName(ref)}`, {
    hint: `rename or delete ${shortName(other)}`,
  });
}

function removeEmptyTree(folder: string): void {
  for (const name of namesIn(folder)) removeEmptyTree(join(folder, name));
  ifPossible(() => rmdirSync(folder));
}

/** Leaves `refs/heads` and its like, as git does. */
function removeEmptyParents(location: Location, ref: string): void {
  for (const parent of parentsOf(ref).slice(2).reverse()) {
    ifPossible(() => rmdirSync(refFile(location, parent)));
    ifPossible(() => rmdirSync(logFile(location, parent)));
  }
}

/** A new `packed-refs`, when that file lists any of the deleted refs. */
async function stagePackedRefs(
  file: string,
  deleted: ReadonlySet<string>,
  locks: Locks,
): Promise<string | undefined> {
  const before = deleted.size > 0 ? readText(file) : undefined;
  const after = before?.replace(/^\w+ (.+)\n(?:\^\w+\n)?/gm, (line, ref) => (deleted.has(ref) ? "" : line));
  return after === undefined || after === before ? undefined : locks.stage(after);
}

export async function moveRefs(
  repo: Repo,
  requested: readonly RefMove[],
  { reason, index = [], access }: { reason: string; index?: readonly IndexEdit[]; access: Access },
): Promise<void> {
  const { layout, config, store } = repo;
  const before = new Refs(layout);
  const moves = requested.map((move) => ({ ...move, ref: before.symbolic(move.ref) ?? move.ref }));
  const changes = moves.filter(({ from, to }) => from !== to);
  const created = new Set(changes.filter(({ from }) => !from).map(({ ref }) => ref));
  const deleted = new Set(changes.filter(({ to }) => !to).map(({ ref }) => ref));
  for (const { ref } of moves) checkRefName(ref);
  for (const ref of created) checkRoom(before, ref, created);
  for (const { ref, to } of changes) {
    if (to && !store.read(to))
      throw new StorageError(`${shortName(ref)} cannot point to ${to}, which is missing`);
  }

  const checkedOut = changes.find(({ ref }) => ref === before.symbolic("HEAD"));
  const viaHead = checkedOut ? [{ ...checkedOut, ref: "HEAD" }] : [];
  const packedRefs = join(layout.commonDir, "packed-refs");
  // In the order of `git commit`, so that neither of us holds what the other waits for.
  const files = [
    ...(index.length > 0 ? [layout.indexFile] : []),
    ...[...viaHead, ...moves].map(({ ref }) => refFile(layout, ref)).sort(),
    ...(deleted.size > 0 ? [packedRefs] : []),
  ];

  try {
    await withLocks(layout, access, files, async (locks) => {
      for (const { ref, from } of moves) if (new Refs(layout).read(ref) !== from) throw lostRace(ref);
      if (checkedOut && before.symbolic("HEAD") !== checkedOut.ref) throw lostRace("HEAD");
      for (const ref of created) {
        removeEmptyTree(refFile(layout, ref));
        removeEmptyTree(logFile(layout, ref));
      }
      const [newIndex, newPackedRefs, newRefs] = await allEnded([
        index.length > 0 ? stageIndex(repo, index, locks) : undefined,
        stagePackedRefs(packedRefs, deleted, locks),
        allEnded(changes.map(async ({ ref, to }) => ({ ref, staged: to && (await locks.stage(`${to}\n`)) }))),
      ]);
      const grace = newIndex ? indexGrace(layout) : undefined;
      await appendReflogs(layout, config, [...changes, ...viaHead], reason);

      // From here on nothing needs space on the disk.
      if (newIndex) renameSync(newIndex, layout.indexFile);
      const firstDeleted = newRefs.find(({ staged }) => !staged);
      for (const step of newRefs) {
        if (newPackedRefs && step === firstDeleted) renameSync(newPackedRefs, packedRefs);
        if (step.staged) renameSync(step.staged, refFile(layout, step.ref));
        else for (const fileOf of [refFile, logFile]) rmSync(fileOf(layout, step.ref), { force: true });
      }
      await grace?.();
    });
  } finally {
    for (const ref of deleted) removeEmptyParents(layout, ref);
  }
}
