// Compiling the CLI would take longer than most commands do, and Node has a cache of its own only from version 22.

import {
  closeSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { Script } from "node:vm";

const MOST_BYTES = 32 << 20;
const OLDEST_MS = 30 * 24 * 3600_000;
/** A cache has only the functions that ran, and a command's first run is seldom typical. A file's last byte counts its runs. */
const RUNS_TO_LEARN = 3;

const folder = process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : orNothing(privateFolder);
const scratch = Buffer.allocUnsafeSlow(1 << 20);
const learning = new Map<string, { script: Script; runs: number }>();

/** Runs a script from V8's code cache. Its name must have its content's hash, as that is the key, with `use`. */
export function runCached(filename: string, use: string): unknown {
  const file = folder && join(folder, `${basename(filename)}.${use}-${process.version}-${process.arch}`);
  const source = readBriefly(filename).toString();
  const cached = file ? orNothing(() => readBriefly(file)) : undefined;
  const script = new Script(source, { filename, cachedData: cached?.subarray(0, -1) });
  const runs = script.cachedDataRejected ? 0 : (cached?.at(-1) ?? 0);
  if (file && runs < RUNS_TO_LEARN) {
    // At the end the cache also has the functions that were compiled when first called.
    if (learning.size === 0) process.once("exit", () => orNothing(() => fill(folder)));
    learning.set(file, { script, runs: runs + 1 });
  }
  return script.runInThisContext();
}

/** Valid until the next call. Memory that is used for the first time costs more than the read. */
function readBriefly(file: string): Buffer {
  const fd = openSync(file, "r");
  try {
    const size = readSync(fd, scratch);
    return size < scratch.length ? scratch.subarray(0, size) : readFileSync(file);
  } finally {
    closeSync(fd);
  }
}

function fill(folder: string): void {
  for (const [file, { script, runs }] of learning) {
    writeFileSync(`${file}.${process.pid}`, Buffer.concat([script.createCachedData(), Buffer.of(runs)]));
    renameSync(`${file}.${process.pid}`, file);
  }
  prune(folder);
}

/** Each release and each Node leaves files of its own. One that is still in use is simply made again. */
function prune(folder: string): void {
  const files = readdirSync(folder).flatMap((name) => {
    const stats = lstatSync(join(folder, name), { throwIfNoEntry: false });
    return stats ? { name, size: stats.size, age: Date.now() - stats.mtimeMs } : [];
  });
  let bytes = 0;
  for (const { name, size, age } of files.sort((a, b) => a.age - b.age)) {
    bytes += size;
    if (bytes > MOST_BYTES || age > OLDEST_MS) rmSync(join(folder, name), { force: true });
  }
}

/** What is in the cache gets run, so no other user may be able to write there. */
function privateFolder(): string | undefined {
  const user = process.getuid?.();
  const folder = join(tmpdir(), `git-prompts-code-${user ?? "cache"}`);
  const stats = lstatSync(folder, { throwIfNoEntry: false }) ?? newFolder(folder);
  return user === undefined || (stats.isDirectory() && stats.uid === user && (stats.mode & 0o077) === 0)
    ? folder
    : undefined;
}

function newFolder(path: string) {
  // Not recursive: in a folder such as /proc, Node would try for ever.
  mkdirSync(path, { mode: 0o700 });
  return lstatSync(path);
}

/** The cache only saves time, so nothing that goes wrong with it is an error. */
function orNothing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
