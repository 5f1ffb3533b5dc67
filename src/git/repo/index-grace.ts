import { statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ifPossible } from "./files.js";
import type { Layout } from "./location.js";
import { share } from "./sharing.js";

/** Git counts as at work for this long after it wrote the index. */
const RECENT_MS = { index: 1000, note: 3000 };
/** How long git may take from reading the index to locking it, which grows with the index. */
const GRACE = { leastMs: 100, bytesPerMs: 40_000 };

/** Dates an index of ours to a whole second, which tells it from one that git wrote. */
export function dateIndex(file: string, milliseconds: number): void {
  const seconds = Math.floor(milliseconds / 1000);
  utimesSync(file, seconds, seconds);
}

/**
 * `git commit` reads the index before it locks it. One that read it just before our edit would write the
 * old entries back, and the next commit would undo the save. So while git is at work here, we keep the
 * lock a little longer, and such a commit stops at it. Call this with the lock held, before the edit;
 * it gives the wait to make after it.
 */
export function indexGrace({ indexFile, commonDir }: Layout): () => Promise<void> {
  const index = statSync(indexFile, { throwIfNoEntry: false });
  // A run of our own edits hides git's, so the sighting is noted.
  const note = join(commonDir, "prompts", "git-at-work");
  const isRecent = (time: number | undefined, span: number): boolean =>
    Math.abs(Date.now() - (time ?? 0)) < span;
  // A write from before this process began is from a git that ran before us, not beside us.
  const span = Math.min(RECENT_MS.index, process.uptime() * 1000);
  const sighted = index && index.mtimeMs % 1000 !== 0 && isRecent(index.mtimeMs, span);
  if (sighted) {
    ifPossible(() => writeFileSync(note, ""));
    share(note);
  }
  if (!isRecent(statSync(note, { throwIfNoEntry: false })?.mtimeMs, RECENT_MS.note)) return async () => {};
  return () => new Promise((wake) => setTimeout(wake, GRACE.leastMs + (index?.size ?? 0) / GRACE.bytesPerMs));
}
