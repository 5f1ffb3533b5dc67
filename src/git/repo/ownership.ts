import { lstatSync } from "node:fs";
import { join } from "node:path";
import { StorageError } from "../../base/errors.js";
import { loadConfig } from "./config.js";
import { expandHome } from "./files.js";
import { type Layout, realPath } from "./location.js";

/**
 * Git's `safe.directory`, for where git is not there to apply it. Another user's repo could be a trap: its config
 * says where our token goes, and its links where we write. Gives that user's id, unless we have said to trust it.
 */
export function untrustedOwner({ root, gitDir, ambient }: Layout): number | undefined {
  const me = process.geteuid?.();
  // As in git, to name a repo is to trust it.
  if (me === undefined || (ambient && process.env.GIT_DIR)) return undefined;
  const ours = me === 0 ? [0, Number(process.env.SUDO_UID)] : [me];
  const owners = [...(root ? [root, join(root, ".git")] : []), gitDir]
    .flatMap((path) => lstatSync(path, { throwIfNoEntry: false })?.uid ?? [])
    .filter((owner) => !ours.includes(owner));
  if (owners.length === 0) return undefined;
  // The repo's own config has no say.
  const safe = loadConfig().list("safe.directory");
  return safe.some((entry) => covers(entry, root ?? gitDir)) ? undefined : Math.max(...owners);
}

function covers(entry: string, folder: string): boolean {
  if (entry === "*") return true;
  const named = realPath(expandHome(entry.replace(/\/\*$/, "/")));
  return entry.endsWith("/*") ? folder.startsWith(join(named, "/")) : folder === named;
}

export function refuseIfUntrusted(layout: Layout): void {
  const owner = untrustedOwner(layout);
  if (owner === undefined) return;
  const folder = layout.root ?? layout.gitDir;
  throw new StorageError(`${folder} belongs to user ${owner}, so it can only be read`, {
    hint: `run this as its owner; or, if you trust the owner, add \`[safe] directory = ${folder}\` to ~/.gitconfig`,
  });
}
