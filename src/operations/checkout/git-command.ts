import { installedGit } from "../../git/repo/files.js";
import { layoutOf } from "../../git/repo/location.js";
import { NeedsGitError } from "../../git/repo/needs-git.js";
import { GitCommand } from "../../git/system/command.js";
import type { Repo } from "../../store/repo/repo.js";

/** Merging and checking out are left to git itself. `feature` is what the error names where it is missing. */
export function gitIn(repo: Repo, feature: string): GitCommand {
  if (!installedGit()) throw new NeedsGitError(feature);
  return GitCommand.in(layoutOf(repo.git.location));
}
