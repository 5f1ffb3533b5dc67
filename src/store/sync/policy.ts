import { InvalidError } from "../../base/errors.js";
import { Draft } from "../../git/model/draft.js";
import { shortName } from "../../git/model/ref-names.js";
import { fileAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { CONFIG_FILE, type Config, folderInRepo } from "../repo/config.js";
import { readNote, statePath, writeNote } from "../repo/local-files.js";
import type { Repo } from "../repo/repo.js";
import { transferFor, unasked } from "./fetch.js";
import { LOCAL, trackingPrefix } from "./refs.js";

/** The guards that hold if the checkout or the remote's default branch sets them, so no side branch can lift one. */
export interface Policy {
  /** A version is published only once the remote's release branch has held its content. */
  review: boolean;
  /** A version gets under these only on the evidence of its evals. */
  gatedTags: string[];
  /** The branch that reviewed text is merged into: the configured one, else the remote's default. */
  releaseBranch: string | undefined;
  /** That branch on the remote, as last fetched. */
  releaseTip: Oid | undefined;
  /** The prompts folder in the remote's config, else in the checkout's. */
  releaseDir: string;
}

type Settings = Partial<Pick<Config, "review" | "gatedTags" | "releaseBranch" | "dir">>;

const DEFAULT_BRANCH_NOTE = "default-branch.json";

const refreshed = new WeakSet<Repo>();

/** The policy by what this clone has fetched. It needs no network. */
export async function readPolicy(repo: Repo): Promise<Policy> {
  return policyWith(repo, await knownDefaultBranch(repo));
}

/** The policy by what the remote has now. It fetches the default and release branches where they have moved. */
export async function fetchPolicy(repo: Repo): Promise<Policy> {
  const transfer = transferFor(repo);
  const listing = await repo.git.listRemote(transfer);
  const fetchIfMoved = async (branch: string | undefined): Promise<void> => {
    if (branch !== undefined && listing.branches.get(LOCAL + branch) !== (await trackedTip(repo, branch)))
      await repo.git.fetch([branch], transfer);
  };
  const known = await knownDefaultBranch(repo);
  const defaultBranch = listing.defaultBranch ? shortName(listing.defaultBranch) : known;
  if (defaultBranch !== known)
    writeNote(statePath(repo.git, DEFAULT_BRANCH_NOTE), { [transfer.remote]: defaultBranch });

  await fetchIfMoved(defaultBranch);
  const policy = await policyWith(repo, defaultBranch);
  await fetchIfMoved(policy.releaseBranch);
  refreshed.add(repo);
  return { ...policy, releaseTip: await trackedTip(repo, policy.releaseBranch) };
}

/** The policy by what the remote has, asked once. Offline or after a failure, by what this clone has fetched. */
export async function refreshedPolicy(repo: Repo): Promise<Policy> {
  if (repo.remote !== undefined && !refreshed.has(repo))
    await unasked(repo, async () => void (await fetchPolicy(repo)));
  return readPolicy(repo);
}

async function policyWith(repo: Repo, defaultBranch: string | undefined): Promise<Policy> {
  const ours = repo.config;
  const theirs = await settingsOn(repo, defaultBranch ?? ours.releaseBranch);
  // Where the remote sets a guard, a checkout that named its own branch would be its own judge.
  const releaseBranch =
    theirs.releaseBranch ??
    (theirs.review || theirs.gatedTags?.length ? defaultBranch : undefined) ??
    ours.releaseBranch ??
    defaultBranch;
  return {
    review: [ours, theirs].some(({ review }) => review === "required"),
    gatedTags: [...new Set([ours, theirs].flatMap(({ gatedTags = [] }) => gatedTags))],
    releaseBranch,
    releaseTip: await trackedTip(repo, releaseBranch),
    releaseDir: theirs.dir ?? ours.dir,
  };
}

/** Only `git clone` sets the remote's `HEAD` in every version of git, and nothing keeps it fresh. */
async function knownDefaultBranch({ git, remote }: Repo): Promise<string | undefined> {
  if (remote === undefined) return undefined;
  const noted = readNote<Record<string, string>>(statePath(git, DEFAULT_BRANCH_NOTE))?.[remote];
  const tracking = trackingPrefix(remote);
  return noted ?? (await git.readSymbolicRef(`${tracking}HEAD`))?.slice(tracking.length);
}

async function trackedTip({ git, remote }: Repo, branch: string | undefined): Promise<Oid | undefined> {
  return remote === undefined || branch === undefined
    ? undefined
    : git.readRef(trackingPrefix(remote) + branch);
}

async function settingsOn(repo: Repo, branch: string | undefined): Promise<Settings> {
  const draft = new Draft(repo.git);
  const tip = await trackedTip(repo, branch);
  const bytes = tip && (await fileAt(draft, (await draft.commit(tip)).tree, CONFIG_FILE));
  if (!bytes) return {};
  const { parseConfigFile } = await import("../../core/parse/config-schema.js");
  try {
    const settings: Settings = parseConfigFile(bytes, `${repo.remote}/${branch}:${CONFIG_FILE}`).value;
    return { ...settings, dir: settings.dir === undefined ? undefined : folderInRepo("dir", settings.dir) };
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
    // A slip elsewhere in the file must neither lift a guard nor stop a rollback.
    repo.warn(error.message, `mend it on ${branch}`);
    return guardsIn(bytes.toString());
  }
}

/** What a config that cannot be parsed seems to guard. */
function guardsIn(config: string): Settings {
  const text = config.replace(/#.*/g, "");
  const [, gated = ""] = /\bgatedTags\b(.*(?:\r?\n(?:[ \t\]-].*)?)*)/.exec(text) ?? [];
  return {
    ...(/\breview\b/.test(text) && { review: "required" }),
    gatedTags: gated.match(/\w[\w.-]*/g) ?? [],
  };
}
