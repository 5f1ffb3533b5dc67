import { join } from "node:path";
import { InvalidError, NotFoundError } from "../../base/errors.js";
import { listOf, nearest, shellWord } from "../../base/text.js";
import type { InstalledVersion } from "../../core/version/installed.js";
import { majorOf } from "../../core/version/version.js";
import { type FolderPlan, installDirOf, planFolder, type Wanted } from "../../store/pins/install-folder.js";
import { LOCK_FILE, type Lock, type Locked, lockText, readLock } from "../../store/pins/lockfile.js";
import { loadConfig } from "../../store/repo/config.js";
import { readIfExists, statePath } from "../../store/repo/local-files.js";
import { withLock } from "../../store/repo/lock.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import type { FileChange } from "../../store/worktree/checkout.js";
import { changeFileIn } from "../../store/worktree/file-changes.js";
import type { ReadFile } from "../../store/worktree/working-files.js";
import { readStore } from "../read/open-store.js";
import { describe, promptOf } from "../read/resolve.js";
import { unpublishedActivity } from "../sync/activity.js";
import { disagreements, type Pin, pinsOf, type ResolvedPin, resolvePin } from "./pins.js";

/** What became of one pin in the lock. No `from` is a new pin, and no `to` one that is gone. */
export interface PinChange {
  name: string;
  pin: string;
  from: string | null;
  to: string | null;
}

export interface Installed {
  dir: string;
  prompts: InstalledVersion[];
  changes: PinChange[];
  /** The paths that were written or removed. */
  files: string[];
}

/** A frozen install met a lock that does not agree with the config. */
export class StaleLockError extends InvalidError {}

export interface InstallOptions {
  /** Write the folder, but never the lock. */
  frozen?: boolean;
  /** The pins to resolve anew, whatever the lock says. */
  unlock?: (pin: Pin) => boolean;
  /** Further files that are written with the rest, or not at all. */
  also?: readonly FileChange[];
}

export function install(repo: Repo, { frozen = false } = {}): Promise<Installed> {
  return exclusively(repo, async (current) => installIn(await readStore(current), { frozen }));
}

/** Moves the named prompts' pins, or all, to what their ranges and tags mean now. */
export function update(repo: Repo, typed: readonly string[] = []): Promise<Installed> {
  const names = typed.map((name) => name.normalize("NFC"));
  return exclusively(repo, async (current) => {
    const pins = pinsOf(current);
    for (const name of names) if (!pins.some((pin) => isNamed(pin, name))) throw notPinned(name, pins);
    const unlock = (pin: Pin): boolean => names.length === 0 || names.some((name) => isNamed(pin, name));
    return installIn(await readStore(current), { unlock });
  });
}

/** Runs `work` with the config as it is once no other process is installing. */
export function exclusively<T>(repo: Repo, work: (repo: Repo) => Promise<T>): Promise<T> {
  return withLock(statePath(repo.git, "install"), async () =>
    work(repo.withConfig(await loadConfig(repo.git))),
  );
}

/** Resolves and verifies every pin before it writes anything. */
export async function installIn(
  store: Store,
  { frozen, unlock, also = [] }: InstallOptions,
): Promise<Installed> {
  const { repo } = store;
  const refuseIfStale = (pins: readonly Pin[]): void => {
    const problems = frozen ? disagreements(repo, pins, lock) : [];
    if (problems.length > 0) throw new StaleLockError(problems);
  };
  const [lock, wanted] = [readLock(repo), pinsOf(repo)];
  refuseIfStale(wanted);
  const pins: ResolvedPin[] = [];
  for (const pin of wanted) pins.push(await resolvePin(store, pin, unlock?.(pin) ? undefined : lock));
  refuseIfStale(pins);

  const folder = await folderFor(repo, pins);
  const keepsLock = frozen || (!lock && pins.length === 0);
  const files = [...also, ...(keepsLock ? [] : lockChange(repo, pins)), ...folder.changes];
  writeAll(repo, files);

  for (const path of folder.kept) repo.warn(`${path} is no longer pinned, and stays because it was edited`);
  if (lock?.conflictAt !== undefined)
    repo.note(
      `merged both sides of ${LOCK_FILE}; a pin that they disputed was resolved anew`,
      `run \`git add ${LOCK_FILE}\``,
    );
  if (folder.hadConflict) {
    const dir = installDirOf(repo);
    repo.note(`wrote ${dir}/ anew, as a merge left conflicts in it`, `run \`git add ${shellWord(dir)}\``);
  }
  await remarkOnPins(store, pins, lock);
  return {
    dir: installDirOf(repo),
    prompts: folder.installed,
    changes: frozen ? [] : changesTo(lock, pins),
    files: files.map(({ path }) => path),
  };
}

/** The folder follows from the lock alone, so `tags` lists the pinned tags, not where tags point today. */
export async function folderFor(
  repo: Repo,
  pins: readonly ResolvedPin[],
  read?: ReadFile,
): Promise<FolderPlan> {
  const wanted = new Map<string, Wanted>();
  for (const { name, text, selector, resolved } of pins) {
    const { store, record, version, source = null } = resolved;
    await promptOf(resolved);
    const one = wanted.get(`${name}@${version.id}`) ?? {
      entry: { ...(await describe(resolved)), name, tags: [], pins: [], source },
      json: await store.ledger.json(record.name, version),
      digests: record.versions.map(({ digest }) => digest),
    };
    one.entry.pins.push(text);
    if (selector.kind === "tag") one.entry.tags.push(text);
    wanted.set(`${name}@${version.id}`, one);
  }
  return planFolder(repo, [...wanted.values()], read);
}

function lockChange(repo: Repo, pins: readonly ResolvedPin[]): FileChange[] {
  const entries = pins.map(({ key, resolved }): [string, Locked] => [
    key,
    { ...resolved.version, source: resolved.source ?? null },
  ]);
  const text = lockText(new Map(entries));
  // Git on Windows checks the lock out with other line ends, which is no reason to write it.
  const isSame = readIfExists(join(repo.root, LOCK_FILE))?.toString().replaceAll("\r\n", "\n") === text;
  return isSame ? [] : [{ path: LOCK_FILE, content: Buffer.from(text) }];
}

function writeAll(repo: Repo, files: readonly FileChange[]): void {
  const undo: (() => void)[] = [];
  const afterwards: (() => void)[] = [];
  try {
    for (const { path, content } of files) changeFileIn({ repo, undo, afterwards }, path, content);
  } catch (error) {
    for (const step of undo.toReversed()) step();
    throw error;
  }
  for (const step of afterwards) step();
}

function changesTo(lock: Lock | undefined, pins: readonly ResolvedPin[]): PinChange[] {
  const changes: PinChange[] = [];
  const unused = new Map(lock?.entries);
  for (const { name, text, key, resolved } of pins) {
    const [locked, { id, version }] = [unused.get(key), resolved.version];
    unused.delete(key);
    if (locked?.id !== id || locked.version !== version)
      changes.push({ name, pin: text, from: locked?.version ?? null, to: version });
  }
  for (const [key, { version }] of unused) {
    const [name = "", pin = ""] = key.split("@");
    changes.push({ name, pin, from: version, to: null });
  }
  return changes;
}

async function remarkOnPins(
  store: Store,
  pins: readonly ResolvedPin[],
  lock: Lock | undefined,
): Promise<void> {
  const { repo } = store;
  const hasOwn = repo.remote !== undefined && pins.some(({ resolved }) => !resolved.source);
  const events = hasOwn ? (await unpublishedActivity(store)).events : [];
  const unpublished = new Set(events.flatMap((event) => (event.type === "version" ? event.version.id : [])));
  for (const { name, key, resolved } of pins) {
    const [locked, { id, version }] = [lock?.entries.get(key), resolved.version];
    if (!resolved.source && unpublished.has(id))
      repo.warn(`${name} ${version} is not pushed yet, so nobody else can install it`, "run `prompts push`");
    if (locked?.id === id && locked.version !== version)
      repo.note(`${name} ${locked.version} was renumbered to ${version}; its content is the same`);
    else if (locked && majorOf(locked.version) !== majorOf(version)) {
      repo.warn(
        `${key} crosses a major, so its inputs or outputs may differ`,
        `see \`prompts diff ${shellWord(name)} ${locked.version} ${version}\``,
      );
    }
  }
}

function isNamed({ name, key }: Pin, word: string): boolean {
  return word === name || word.replace(":", "@") === key;
}

function notPinned(name: string, pins: readonly Pin[]): NotFoundError {
  const names = [...new Set(pins.map((pin) => pin.name))];
  const meant = nearest(name, names);
  const known =
    names.length > 0
      ? `the pins are ${listOf(pins.map(({ key }) => key))}`
      : "`prompts add REF` pins a prompt";
  return new NotFoundError(`${name} is not pinned`, { hint: meant ? `did you mean ${meant}?` : known });
}
