import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { UsageError } from "../../base/errors.js";
import type { Location, Oid } from "../model/types.js";
import type { Config } from "./config-file.js";
import { expandHome, isExecutable, readText } from "./files.js";

const OPERATION_BY_MARKER = {
  "rebase-apply/applying": "am",
  "rebase-apply": "rebase",
  "rebase-merge": "rebase",
  MERGE_HEAD: "merge",
  CHERRY_PICK_HEAD: "cherry-pick",
  REVERT_HEAD: "revert",
};

export function operationIn({ gitDir }: Location): string | undefined {
  return Object.entries(OPERATION_BY_MARKER).find(([marker]) => existsSync(join(gitDir, marker)))?.[1];
}

export function shallowCommitsIn({ commonDir }: Location): Set<Oid> {
  return new Set(readText(join(commonDir, "shallow"))?.match(/\S+/g));
}

export function rootOf({ root, gitDir }: Location): string {
  if (root !== undefined) return root;
  throw new UsageError(`${gitDir} has no working tree`, { hint: "run this in a clone of it" });
}

export function findHook(location: Location, config: Config, name: string): string | undefined {
  const folder = expandHome(config.get("core.hooksPath") ?? join(location.commonDir, "hooks"));
  const file = resolve(location.root ?? location.gitDir, folder, name);
  return isExecutable(file) ? file : undefined;
}

/** The hooks that see a commit's message, in order. `--no-verify` skips only the second. */
export function messageHooks(verify: boolean): string[] {
  return verify ? ["prepare-commit-msg", "commit-msg"] : ["prepare-commit-msg"];
}
