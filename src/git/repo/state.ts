import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ConflictError, UsageError } from "../../base/errors.js";
import type { Location, Oid } from "../model/types.js";
import { readConfigFile } from "./config.js";
import type { Config } from "./config-file.js";
import { expandHome, isExecutable, namesIn, readText } from "./files.js";
import type { Layout } from "./location.js";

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

/** `ask` gives the `HEAD` of a worktree whose refs are not files. */
export async function checkoutsIn(
  { commonDir }: Location,
  ask: (gitDir: string) => Promise<string | undefined>,
): Promise<Map<string, string>> {
  const linked = namesIn(join(commonDir, "worktrees")).map((name) => join(commonDir, "worktrees", name));
  const isBare = readConfigFile(join(commonDir, "config")).flag("core.bare");
  const checkouts = new Map<string, string>();
  for (const gitDir of isBare ? linked : [commonDir, ...linked]) {
    const read = (name: string): string | undefined => readText(join(gitDir, name))?.trim();
    const head = read("HEAD")?.replace(/^ref:\s*/, "");
    const refs = [
      head === "refs/heads/.invalid" ? await ask(gitDir) : head,
      read("rebase-merge/head-name"),
      read("rebase-apply/head-name"),
      read("BISECT_START")?.replace(/^/, "refs/heads/"),
    ];
    for (const ref of refs) if (ref) checkouts.set(ref, dirname(resolve(gitDir, read("gitdir") ?? ".")));
  }
  return checkouts;
}

/**
 * In its hooks, `git commit` may work on an index of its own, which it throws away when the branch has moved. It
 * also gives them its commit's date, which HEAD has by the time of post-commit, and before that only
 * for an amend or a second commit within one second.
 */
export async function refuseInsideCommit(
  layout: Layout,
  dateOfHead: () => Promise<number | undefined>,
): Promise<void> {
  const { indexFile } = layout;
  const { GIT_INDEX_FILE, GIT_PREFIX, GIT_AUTHOR_DATE = "" } = process.env;
  const isInHook = GIT_PREFIX !== undefined && !!GIT_INDEX_FILE && indexFile.endsWith(GIT_INDEX_FILE);
  const [, date] = (isInHook && /^@(\d+) /.exec(GIT_AUTHOR_DATE)) || [];
  const isUnderway = async (): Promise<boolean> =>
    Number(date) !== (await dateOfHead()) || (await import("./running-hook.js")).isBeforeCommit(layout);
  if (!indexFile.endsWith(".lock") && (date === undefined || !(await isUnderway()))) return;
  throw new ConflictError(
    "`git commit` is running this from a hook, and no other commit can be made meanwhile",
    {
      hint: "run it from the post-commit hook; `prompts check --staged` suits pre-commit",
    },
  );
}

/** False only where git surely has nothing to run, which spares a process. */
export function mayHaveHook(location: Location, config: Config, event: string): boolean {
  const isConfigured = config.settings.some(({ key }) => {
    const [, hook] = /^(hook\..+)\.event$/.exec(key) ?? [];
    return hook && config.list(key).includes(event) && config.flag(`${hook}.enabled`) !== false;
  });
  const folder = expandHome(config.get("core.hooksPath") ?? join(location.commonDir, "hooks"));
  // Only git can expand `~user/`, `%(prefix)/` and `:(optional)`.
  if (isConfigured || /^(?:~|[%:]\()/.test(folder)) return true;
  return isExecutable(resolve(location.root ?? location.gitDir, folder, event));
}

/** The hooks that see a commit's message, in order. `--no-verify` skips only the second. */
export function messageHooks(verify: boolean): string[] {
  return verify ? ["prepare-commit-msg", "commit-msg"] : ["prepare-commit-msg"];
}
