import { lstatSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Script } from "node:vm";

/**
 * Runs the bundled CLI from V8's code cache, since compiling it would take longer than most commands do.
 * Node has a cache of its own only from version 22. A file's name has its content's hash, so it is the key.
 */
declare const ENTRY_CHUNK: string;

type Chunk = (exports: unknown, require: typeof load, module: object, folder: string) => void;

const loaded = new Map<string, { exports: unknown }>();
const uncached = new Map<string, Script>();
const cacheDir = process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : orNothing(privateFolder);
// A cache holds the functions that ran, and each command runs others.
const core = chunksIn(ENTRY_CHUNK, /^[a-z]{1,12}$/.exec(process.argv[2] ?? "")?.[0]);

function load(request: string): unknown {
  if (!request.startsWith("./")) return require(request);
  const known = loaded.get(request);
  if (known) return known.exports;

  const module = { exports: {} };
  loaded.set(request, module);
  const chunk = core[request] ?? chunksIn(request)[request];
  chunk?.(module.exports, load, module, __dirname);
  return module.exports;
}

/** A chunk's file is an object of chunks by name. The entry's has all that a read needs, and every other has one. */
function chunksIn(request: string, command = "any"): Record<string, Chunk> {
  const file = request.slice("./".length);
  const filename = join(__dirname, file);
  const cacheFile = cacheDir && join(cacheDir, `${file}.${command}-${process.version}-${process.arch}`);
  const cachedData = cacheFile ? orNothing(() => readFileSync(cacheFile)) : undefined;
  const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });
  if (cacheFile && (!cachedData || script.cachedDataRejected)) uncached.set(cacheFile, script);
  return script.runInThisContext();
}

/** What is in the cache gets run, so no other user may be able to write there. */
function privateFolder(): string | undefined {
  const user = process.getuid?.();
  const folder = join(tmpdir(), `git-prompts-code-${user ?? "cache"}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const stats = lstatSync(folder);
  return user === undefined || (stats.isDirectory() && stats.uid === user && (stats.mode & 0o077) === 0)
    ? folder
    : undefined;
}

/** The cache only saves time, so nothing that goes wrong with it is an error. */
function orNothing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

// At the end the cache also has the functions that were compiled when first called.
process.once("exit", () => {
  for (const [file, script] of uncached) {
    orNothing(() => {
      writeFileSync(`${file}.${process.pid}`, script.createCachedData());
      renameSync(`${file}.${process.pid}`, file);
    });
  }
});

load(ENTRY_CHUNK);
