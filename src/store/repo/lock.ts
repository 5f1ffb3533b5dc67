import { readdirSync, renameSync, rmdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ConflictError, StorageError, systemCode } from "../../base/errors.js";
import { removeFile } from "../../git/repo/files.js";
import { makeSharedFolder } from "../../git/repo/sharing.js";

/** How long one holder may keep the lock before we give up. Its commit hooks run within that time. */
const PATIENCE_MS = 120_000;

const queues = new Map<string, Promise<unknown>>();

/**
 * Runs `work` while no other process or call holds the lock in `folder`.
 *
 * The lock is a directory with one file in it, named for its holder. Renaming a directory into place fails
 * while the old one has a file, and deleting a dead holder's file by name can never free a live one's lock.
 */
export function withLock<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const turn = (queues.get(folder) ?? Promise.resolve()).then(async () => {
    const release = await acquire(folder);
    try {
      return await work();
    } finally {
      release();
    }
  });
  queues.set(
    folder,
    turn.catch(() => undefined),
  );
  return turn;
}

/** Who holds the lock in `folder`, if anyone does. Only a holder on this machine can be known to be dead. */
export function lockHolder(folder: string): { path: string; process: string; isDead: boolean } | undefined {
  const path = join(folder, "lock");
  const holder = holderOf(path);
  const [pid, , host] = holder.split("+");
  return holder
    ? { path, process: `${pid} on ${host}`, isDead: isDead(holder, join(path, holder)) }
    : undefined;
}

async function acquire(folder: string): Promise<() => void> {
  const holder = [process.pid, Math.random().toString(36).slice(2), encodeURIComponent(hostname())].join("+");
  const [lock, claim] = [join(folder, "lock"), join(folder, `claim+${holder}`)];
  for (const path of [folder, claim]) makeSharedFolder(path);
  try {
    writeFileSync(join(claim, holder), "");
    await moveIn(claim, lock);
  } catch (error) {
    rmSync(claim, { recursive: true, force: true });
    throw error;
  }
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    if (name.startsWith("claim+") && isDead(name.slice("claim+".length), path))
      rmSync(path, { recursive: true, force: true });
  }
  process.env[variableFor(holder)] = "held";
  return () => {
    delete process.env[variableFor(holder)];
    evict(lock, holder);
  };
}

/** Set while the lock is held, so that the holder's hooks know not to wait for it: it waits for them. */
function variableFor(holder: string): string {
  return `PROMPTS_LOCK_${holder.split("+")[1]}`;
}

async function moveIn(claim: string, lock: string): Promise<void> {
  let waiting = { on: "", since: Date.now() };
  for (;;) {
    // Windows says EPERM where others say that the target is not empty.
    if (attempt(() => renameSync(claim, lock), ["ENOTEMPTY", "EEXIST", "EPERM"])) return;
    const holder = holderOf(lock);
    if (holder !== waiting.on) waiting = { on: holder, since: Date.now() };
    if (Date.now() - waiting.since > PATIENCE_MS) {
      throw new StorageError(
        `another prompts command (process ${holder.split("+")[0]}) is still writing to this repo`,
        {
          hint: `wait for it to end; if it is gone, delete ${lock}`,
        },
      );
    }
    if (holder === "") attempt(() => rmdirSync(lock), ["ENOENT", "ENOTEMPTY", "EEXIST"]);
    else if (isDead(holder, join(lock, holder))) evict(lock, holder);
    else if (process.env[variableFor(holder)]) {
      throw new ConflictError("a git hook is running this in the middle of another prompts command's write", {
        hint: "run it from the post-commit hook; `prompts check --staged` suits pre-commit",
      });
    }
    await sleep(5 + Math.random() * 20);
  }
}

/** Empty where nobody holds it. */
function holderOf(lock: string): string {
  let holder = "";
  attempt(() => ([holder = ""] = readdirSync(lock)), ["ENOENT"]);
  return holder;
}

function evict(lock: string, holder: string): void {
  removeFile(join(lock, holder));
  attempt(() => rmdirSync(lock), ["ENOENT", "ENOTEMPTY", "EEXIST"]);
}

function isDead(holder: string, path: string): boolean {
  const [pid, , host] = holder.split("+");
  if (host !== encodeURIComponent(hostname())) return false;
  if (Number(pid) === process.pid) {
    // In a container every run may get the same id. Then a file from before our start is a dead run's.
    const made = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    return made < Date.now() - process.uptime() * 1000;
  }
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return systemCode(error) === "ESRCH";
  }
}

/** False where the action fails in one of the expected ways. */
function attempt(action: () => unknown, expected: readonly string[]): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (expected.includes(systemCode(error) ?? "")) return false;
    throw error;
  }
}
