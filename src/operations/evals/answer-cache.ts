import { readdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { systemCode } from "../../base/errors.js";
import type { ModelAnswer } from "../../core/eval/answer.js";
import { makeSharedFolder, share } from "../../git/repo/sharing.js";
import { readNote, replaceFile, statePath, writeNote } from "../../store/repo/local-files.js";
import type { Repo } from "../../store/repo/repo.js";
import { EVAL_LIMITS } from "./limits.js";

/** What the smallest file takes on most disks. */
const BLOCK = 4096;
const onDisk = (bytes: number): number => Math.ceil(bytes / BLOCK) * BLOCK;

/** The cache is measured each time that this share of its limit has been written, and cut to leave room for it. */
const SLACK = 0.1;

/**
 * A file for each answer, put in place by a rename as soon as it has come. So a crash loses no other answer, and
 * runs share the cache without a lock. A cache that cannot be read or written fails no run.
 */
export class AnswerCache {
  private readonly folder: string;
  private written = 0;
  private hasWarned = false;

  constructor(
    private readonly repo: Repo,
    private readonly mostBytes: number = EVAL_LIMITS.cacheBytes,
  ) {
    this.folder = statePath(repo.git, "answers");
  }

  get(key: string): ModelAnswer | undefined {
    const answer = unlessDiskFails(() => readNote<ModelAnswer | null>(join(this.folder, key)));
    return typeof answer?.text === "string" && Array.isArray(answer.toolCalls) ? answer : undefined;
  }

  /** What is in use is the last to be dropped. */
  touch(key: string): void {
    const now = new Date();
    unlessDiskFails(() => utimesSync(join(this.folder, key), now, now));
  }

  put(key: string, answer: ModelAnswer): void {
    const [path, text] = [join(this.folder, key), JSON.stringify(answer)];
    try {
      if (this.written === 0) makeSharedFolder(this.folder);
      replaceFile(path, text);
      share(path);
      this.written += onDisk(Buffer.byteLength(text));
    } catch (error) {
      if (!systemCode(error)) throw error;
      if (!this.hasWarned)
        this.repo.warn(
          `answers cannot be cached: ${(error as Error).message}`,
          "the next run asks for them again",
        );
      this.hasWarned = true;
    }
  }

  /** Drops the answers that were used longest ago, where the cache may have outgrown its limit. */
  trim(): void {
    if (this.written === 0) return;
    const note = statePath(this.repo.git, "answers.json");
    const unmeasured = this.written + (Number(unlessDiskFails(() => readNote(note))) || 0);
    const isDue = unmeasured > this.mostBytes * SLACK;
    this.written = 0;
    writeNote(note, isDue ? 0 : unmeasured);
    if (isDue) unlessDiskFails(() => this.cutTo(this.mostBytes * (1 - SLACK)));
  }

  private cutTo(bytes: number): void {
    const files = readdirSync(this.folder).flatMap((name) => {
      const path = join(this.folder, name);
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats ? { path, size: onDisk(stats.size), usedAt: stats.mtimeMs } : [];
    });
    let kept = 0;
    for (const { path, size } of files.sort((a, b) => b.usedAt - a.usedAt)) {
      kept += size;
      if (kept > bytes) rmSync(path, { force: true });
    }
  }
}

function unlessDiskFails<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (!systemCode(error)) throw error;
    return undefined;
  }
}
