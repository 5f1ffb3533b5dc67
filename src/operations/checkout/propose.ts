import { randomUUID } from "node:crypto";
import { ConflictError } from "../../base/errors.js";
import { Draft } from "../../git/model/draft.js";
import { entryAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { openGit } from "../../git/open.js";
import { withScratchFolder } from "../../git/repo/scratch.js";
import { GitCommand } from "../../git/system/command.js";
import { CONFIG_FILE } from "../../store/repo/config.js";
import { Repo } from "../../store/repo/repo.js";
import { transferFor } from "../../store/sync/fetch.js";
import type { Policy } from "../../store/sync/policy.js";
import { LOCAL } from "../../store/sync/refs.js";
import { CommittedOnlyError } from "../vendors/writing.js";
import { gitIn } from "./git-command.js";

export const EDIT_BRANCHES = "prompt-edits/";

/** A branch on the remote that holds one edit, for a pull request into `base`. */
export interface Proposal {
  branch: string;
  base: string;
}

/**
 * Runs an edit on top of the remote's release branch, in a working tree that lasts as long as the edit, and
 * pushes its commit as a branch. There is no proposal where it commits nothing.
 */
export async function propose<T>(
  repo: Repo,
  { releaseBranch: base, releaseTip: tip, releaseDir }: Policy,
  edit: (place: Repo) => Promise<T>,
): Promise<{ result: T; proposal?: undefined } | { result?: T; proposal: Proposal }> {
  if (base === undefined || tip === undefined) {
    throw new ConflictError(
      `edits go to review, but ${repo.remote} has no branch ${base ?? "to merge into"}`,
      {
        hint: "push the release branch first",
      },
    );
  }
  return inWorktree(repo, tip, [CONFIG_FILE, releaseDir], async (place) => {
    try {
      const result = await edit(place.withConfig({ ...place.config, releaseBranch: base }));
      const commit = (await place.git.readRef("HEAD")) ?? tip;
      return commit === tip ? { result } : { result, proposal: await pushAsBranch(repo, commit, base) };
    } catch (error) {
      if (!(error instanceof CommittedOnlyError)) throw error;
      return { proposal: await pushAsBranch(repo, error.commit, base) };
    }
  });
}

/** Only `paths` are checked out, so the size of the rest of the repo does not matter. */
async function inWorktree<T>(
  repo: Repo,
  tip: Oid,
  paths: readonly string[],
  work: (place: Repo) => Promise<T>,
): Promise<T> {
  const command = gitIn(repo, "pushing an edit for review");
  const draft = new Draft(repo.git);
  const { tree } = await draft.commit(tip);
  const present: string[] = [];
  for (const path of paths) if (await entryAt(draft, tree, path)) present.push(path || ".");
  const branch = `${EDIT_BRANCHES}draft-${randomUUID()}`;

  return withScratchFolder(async (folder) => {
    await command.output(["worktree", "add", "--no-checkout", "-b", branch, folder, tip]);
    const git = await openGit(folder);
    try {
      const restore = ["restore", "--ignore-skip-worktree-bits", "--source=HEAD", "--staged", "--worktree"];
      if (present.length > 0)
        await new GitCommand(folder).output(["--literal-pathspecs", ...restore, "--", ...present]);
      return await work(await Repo.around(git, repo.options));
    } finally {
      git.close();
      await command.run(["worktree", "remove", "--force", folder]);
      await command.run(["update-ref", "-d", LOCAL + branch]);
    }
  });
}

/** The branch is named for its content, so an edit that is repeated finds its branch there already. */
export async function pushAsBranch(repo: Repo, commit: Oid, base: string): Promise<Proposal> {
  const transfer = transferFor(repo);
  const { tree, message } = await new Draft(repo.git).commit(commit);
  const words =
    message
      .split("\n", 1)[0]
      ?.toLowerCase()
      .match(/[a-z0-9]{1,20}/g) ?? [];
  const branch = EDIT_BRANCHES + [...words.slice(0, 6), tree.slice(0, 8)].join("-");
  const ref = LOCAL + branch;
  if (!(await repo.git.listRemote(transfer)).branches.has(ref))
    await repo.git.push([{ ref, to: commit }], transfer);
  return { branch, base };
}
