import type { IndexEntry, ObjectReader } from "../model/types.js";
import { ObjectStore } from "../packs/object-store.js";
import type { Config } from "../repo/config-file.js";
import { parentsOf } from "../repo/files.js";
import { withScratchFolder } from "../repo/scratch.js";
import type { Attributes, Conversion } from "../repo/working-files.js";
import { type GitCommand, nulSeparated } from "./command.js";

const ATTRIBUTES = ["text", "crlf", "eol", "filter", "ident", "working-tree-encoding"];

async function attributesOf(git: GitCommand, paths: readonly string[]): Promise<Map<string, Attributes>> {
  const output = await git.output(["check-attr", "-z", "--stdin", ...ATTRIBUTES], {
    input: nulSeparated(paths),
  });
  const found = new Map<string, Map<string, string | boolean>>();
  for (const [, path = "", name = "", state = ""] of output.matchAll(/([^\0]*)\0([^\0]*)\0([^\0]*)\0/g)) {
    if (state === "unspecified") continue;
    const value = state === "set" || (state !== "unset" && state);
    found.set(path, (found.get(path) ?? new Map()).set(name, value));
  }
  return found;
}

/** The results go to a scratch folder, so that looking at files writes nothing to the repo. */
function filtered(
  git: GitCommand,
  reader: ObjectReader,
  paths: readonly string[],
): Promise<Map<string, Buffer>> {
  return withScratchFolder(async (folder) => {
    const quoted = paths.map((path) => `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"\n`);
    const output = await git.output(["-c", "core.safecrlf=false", "hash-object", "-w", "--stdin-paths"], {
      input: quoted.join(""),
      env: { GIT_OBJECT_DIRECTORY: folder, GIT_ALTERNATE_OBJECT_DIRECTORIES: undefined },
    });
    const oids = output.split("\n");
    const store = new ObjectStore(folder, reader.hash);
    const files = new Map<string, Buffer>();
    for (const [n, path] of paths.entries()) {
      const blob = store.read(oids[n] ?? "");
      if (blob) files.set(path, blob.data);
    }
    store.close();
    return files;
  });
}

export function conversionBy(git: GitCommand, reader: ObjectReader, config: Config): Conversion {
  return {
    config,
    async attributes(paths) {
      const found = await attributesOf(git, paths);
      return (path) => found.get(path);
    },
    objects: reader,
    staged: (paths) => stagedEntries(git, paths),
    filter: (paths) => filtered(git, reader, paths),
  };
}

export async function stagedEntries(
  git: GitCommand,
  paths: readonly string[],
  onlySkipped = false,
): Promise<Map<string, IndexEntry>> {
  // The paths may be too many for a command line, so they are picked here.
  const wanted = new Set(paths);
  const [listing, intended] = await Promise.all([
    git.output(["ls-files", "--stage", "-v", "-z"]),
    git.output(["diff-files", "--diff-filter=A", "--name-only", "--ignore-submodules", "-z"]),
  ]);
  const found = new Map<string, IndexEntry>();
  for (const [, tag, mode = "", oid = "", path = ""] of listing.matchAll(
    /(?<=^|\0)(\S) (\d+) (\w+) 0\t([^\0]*)/g,
  )) {
    if (onlySkipped && tag === "H") continue;
    if (["", path, ...parentsOf(path)].some((one) => wanted.has(one)))
      found.set(path, { oid, mode, isSkipped: tag !== "H" });
  }
  for (const path of intended.split("\0")) found.delete(path);
  return found;
}

export async function ignoredPaths(git: GitCommand, paths: readonly string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  // With `./` before it, a name that starts with a colon is not pathspec magic.
  const input = nulSeparated(paths.map((path) => `./${path}`));
  const output = await git.query(["check-ignore", "--no-index", "-z", "--stdin"], { input });
  const matched = new Set(output?.split("\0"));
  return paths.filter((path) => matched.has(`./${path}`));
}
