import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { StorageError } from "../../base/errors.js";
import { isRefName } from "../model/ref-names.js";
import type { Location, Oid } from "../model/types.js";
import { ifFound, ifPresent, readText } from "../repo/files.js";

const DEEPEST_SYMBOLIC_REF = 5;

/** The folder that holds a ref and its log: each worktree has a few refs of its own. */
export function homeOf({ gitDir, commonDir }: Location, ref: string): string {
  return /^refs\/(?!bisect\/|worktree\/|rewritten\/)/.test(ref) ? commonDir : gitDir;
}

/**
 * One look at the refs. `packed-refs` is read once and as late as can be: `git pack-refs` writes it before
 * it removes loose refs, so reading in the other order would miss some.
 */
export class Refs {
  private packedBytes: Buffer | undefined;

  constructor(private readonly location: Location) {}

  symbolic(ref: string): string | undefined {
    return /^ref:\s*(.+)/.exec(this.loose(ref) ?? "")?.[1];
  }

  read(ref: string, depth = 0): Oid | undefined {
    const text = this.loose(ref);
    if (text === undefined) return isRefName(ref) ? this.packed(`${ref}\n`).get(ref) : undefined;
    const [, target, oid] = /^ref:\s*(.+)|^([0-9a-f]{40})\b/.exec(text) ?? [];
    if (oid) return oid;
    if (target && depth < DEEPEST_SYMBOLIC_REF) return this.read(target, depth + 1);
    const file = join(homeOf(this.location, ref), ref);
    throw new StorageError(`${file} is damaged: it names no commit`, {
      hint: "write the commit's id into it; the ref's log, or another clone, has that id",
    });
  }

  list(prefixes: readonly string[]): Map<string, Oid> {
    const names = prefixes.flatMap((prefix) =>
      this.looseNames(prefix.replace(/[^/]*$/, "") || "refs/", prefix),
    );
    const loose = names.map((name) => [name, this.read(name)] as const);
    this.packedBytes = undefined;
    const refs = new Map(prefixes.flatMap((prefix) => [...this.packed(prefix)]));
    for (const [name, oid] of loose) if (oid) refs.set(name, oid);
    return new Map([...refs].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  /** The packed refs whose line, after the id, starts with `prefix`. */
  packed(prefix: string): Map<string, Oid> {
    const file = join(this.location.commonDir, "packed-refs");
    this.packedBytes ??= ifFound(file, () => readFileSync(file)) ?? Buffer.alloc(0);
    const bytes = this.packedBytes;
    const refs = new Map<string, Oid>();
    for (let at = bytes.indexOf(` ${prefix}`); at >= 0; at = bytes.indexOf(` ${prefix}`, at + 1)) {
      const name = bytes.toString("utf8", at + 1, bytes.indexOf("\n", at));
      if (name.startsWith("refs/")) refs.set(name, bytes.toString("latin1", at - 40, at));
    }
    return refs;
  }

  looseNames(folder: string, prefix = folder): string[] {
    if (!isRefName(`${folder}x`)) return [];
    const path = join(homeOf(this.location, folder), folder);
    return (ifPresent(() => readdirSync(path, { withFileTypes: true })) ?? []).flatMap((entry) => {
      const name = folder + entry.name;
      if (!name.startsWith(prefix)) return [];
      if (entry.isDirectory()) return this.looseNames(`${name}/`);
      return isRefName(name) ? name : [];
    });
  }

  private loose(ref: string): string | undefined {
    return isRefName(ref) ? readText(join(homeOf(this.location, ref), ref)) : undefined;
  }
}
