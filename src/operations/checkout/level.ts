// Keeps the branch that is checked out level with the remote's branch of that name.

import { ConflictError } from "../../base/errors.js";
import { Draft } from "../../git/model/draft.js";
import { descendsFrom } from "../../git/model/history.js";
import { identity } from "../../git/model/identity.js";
import { shortName } from "../../git/model/ref-names.js";
import { LostRaceError, type Oid } from "../../git/model/types.js";
import { wordsOf } from "../../git/system/command.js";
import { statePath } from "../../store/repo/local-files.js";
import { withLock } from "../../store/repo/lock.js";
import type { Repo } from "../../store/repo/repo.js";
import { transferFor } from "../../store/sync/fetch.js";
import { trackingPrefix } from "../../store/sync/refs.js";
import { gitIn } from "./git-command.js";

const MOST_ATTEMPTS = 5;

/** A server's clone may have no identity, as its writes are credited to tokens. */
const ANONYMOUS = ["-c", "user.name=prompts", "-c", "user.email=prompts@localhost"];

interface Sides {
  ref: string;
  ours: Oid | undefined;
  theirs: Oid | undefined;
}

/** It merges and never rebases, since each version names the commit that made it. */
export async function pullBranch(repo: Repo): Promise<void> {
  const { git, remote } = repo;
  const command = gitIn(repo, "keeping the checkout level");
  await git.fetch([shortName((await sidesOf(repo)).ref)], transferFor(repo));
  await withLock(statePath(git), async () => {
    const { ref, ours, theirs } = await sidesOf(repo);
    if (!theirs || (ours && (await descendsFrom(new Draft(git), ours, theirs)))) return;
    const branch = shortName(ref);
    const wasBusy = await git.operationInProgress();
    const who = await identity(git, "committer").then(
      () => [],
      () => ANONYMOUS,
    );
    const merge = ["merge", "--ff", "--no-autostash", "-m", `Merge ${remote}/${branch}`, theirs];
    const { status, stdout, stderr } = await command.run([...who, ...merge]);
    if (status === 0) return;
    if (!wasBusy) await command.run(["merge", "--abort"]);
    throw new ConflictError(
      `${remote}/${branch} cannot be merged into the checkout: ${wordsOf(stderr || stdout.toString())}`,
      { hint: `run \`git pull --no-rebase ${remote} ${branch}\` in the server's clone, and settle it there` },
    );
  });
}

export async function pushBranch(repo: Repo): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const { ref, ours, theirs } = await sidesOf(repo);
    if (ours === undefined || ours === theirs) return;
    try {
      await repo.git.push([{ ref, from: theirs, to: ours }], transferFor(repo));
      return;
    } catch (error) {
      if (!(error instanceof LostRaceError) || attempt === MOST_ATTEMPTS) throw error;
      await pullBranch(repo);
    }
  }
}

async function sidesOf(repo: Repo): Promise<Sides> {
  const { git } = repo;
  const ref = await git.readSymbolicRef("HEAD");
  if (ref === undefined) {
    throw new ConflictError("no branch is checked out, so there is none to keep level", {
      hint: "run `git switch BRANCH` in the server's clone",
    });
  }
  const tracked = trackingPrefix(transferFor(repo).remote) + shortName(ref);
  return { ref, ours: await git.readRef(ref), theirs: await git.readRef(tracked) };
}
