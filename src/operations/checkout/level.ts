// Keeps the branch that is checked out level with the remote's branch of that name.

import { ConflictError } from "../../base/errors.js";
import { Draft } from "../../git/model/draft.js";
import { descendsFrom } from "../../git/model/history.js";
import { identity } from "../../git/model/identity.js";
import { shortName } from "../../git/model/ref-names.js";
import { LostRaceError, type Oid } from "../../git/model/types.js";
import { type GitCommand, wordsOf } from "../../git/system/command.js";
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

/** A file that both sides changed in ways that git cannot merge. */
export interface Clash {
  path: string;
  base: Buffer | undefined;
  ours: Buffer | undefined;
}

export class ClashError extends ConflictError {
  constructor(
    message: string,
    hint: string,
    readonly paths: readonly string[],
  ) {
    super(message, { hint });
  }
}

/**
 * It merges and never rebases, since each version names the commit that made it. With `giveWay`, a file that
 * clashes becomes the remote's as a whole, and what it was is given back.
 */
export async function pullBranch(repo: Repo, { giveWay = false } = {}): Promise<Clash[]> {
  const { git, remote } = repo;
  const command = gitIn(repo, "keeping the checkout level");
  await git.fetch([shortName((await sidesOf(repo)).ref)], transferFor(repo));
  return withLock(statePath(git), async () => {
    const { ref, ours, theirs } = await sidesOf(repo);
    if (!theirs || (ours && (await descendsFrom(new Draft(git), ours, theirs)))) return [];
    const branch = shortName(ref);
    const wasBusy = await git.operationInProgress();
    const who = await identity(git, "committer").then(
      () => [],
      () => ANONYMOUS,
    );
    const subject = ["-m", `Merge ${remote}/${branch}`];
    const merge = ["merge", "--ff", "--no-autostash", ...subject, theirs];
    const { status, stdout, stderr } = await command.run([...who, ...merge]);
    if (status === 0) return [];

    const paths = wasBusy ? [] : await unmergedPaths(command);
    try {
      if (giveWay && paths.length > 0) {
        const clashes = await takeTheirs(command, paths);
        await command.output([...who, "commit", "--no-verify", ...subject]);
        return clashes;
      }
    } finally {
      if (!wasBusy && (await git.operationInProgress())) await command.run(["merge", "--abort"]);
    }
    const message = `${remote}/${branch} cannot be merged into the checkout: ${wordsOf(stderr || stdout.toString())}`;
    const hint = `run \`git pull --no-rebase ${remote} ${branch}\` in the server's clone, and settle it there`;
    throw paths.length > 0 ? new ClashError(message, hint, paths) : new ConflictError(message, { hint });
  });
}

async function unmergedPaths(command: GitCommand): Promise<string[]> {
  const listed = await command.output(["diff", "--name-only", "--diff-filter=U", "-z"]);
  return listed.split("\0").filter(Boolean);
}

async function takeTheirs(command: GitCommand, paths: readonly string[]): Promise<Clash[]> {
  const clashes: Clash[] = [];
  for (const path of paths) {
    const [base, ours, theirs] = await Promise.all(
      [1, 2, 3].map(async (stage) => {
        const { status, stdout } = await command.run(["cat-file", "blob", `:${stage}:${path}`]);
        return status === 0 ? stdout : undefined;
      }),
    );
    const steps = theirs ? [["checkout", "--theirs"], ["add"]] : [["rm", "--force"]];
    for (const step of steps) await command.output(["--literal-pathspecs", ...step, "--", path]);
    clashes.push({ path, base, ours });
  }
  return clashes;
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
