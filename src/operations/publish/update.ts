import { decodeText } from "../../base/encoding.js";
import { asPromptsError } from "../../base/errors.js";
import { shortName } from "../../git/model/ref-names.js";
import type { Remark, Repo } from "../../store/repo/repo.js";
import { Store } from "../../store/store.js";
import { contestedIn } from "../../store/sync/conflict.js";
import { fetchStore, transferFor } from "../../store/sync/fetch.js";
import { fetchPolicy, type Policy } from "../../store/sync/policy.js";
import { nameAt } from "../../store/worktree/working-files.js";
import { type Clash, ClashError, pullBranch } from "../checkout/level.js";
import { EDIT_BRANCHES } from "../checkout/propose.js";
import { pull } from "../sync/pull.js";
import { branchState } from "./backlog.js";

export interface UpdateOptions {
  /** Also brings the checked-out branch level, unless it has a developer's unpushed commits. */
  withFiles: boolean;
  /** Lets local work give way where a teammate's is in conflict with it. */
  giveWay?: boolean;
}

export interface Updated {
  /** The prompts, tags and files that both sides changed. If there are any, nothing was done but a fetch. */
  contested: string[];
  /** The prompts whose file gave way: the text that the edit began with, and the edit. */
  setAside: { name: string; base: string; text: string }[];
  /** Why the files are as they were. */
  stuck?: Pick<Remark, "message" | "hint">;
}

/** Fetches all that `backlogOf` goes by, and changes no branch of the clone. */
export async function fetchAll(repo: Repo): Promise<Policy> {
  await fetchStore(repo);
  const policy = await fetchPolicy(repo);
  const head = await repo.git.readSymbolicRef("HEAD");
  const own = head && shortName(head) !== policy.releaseBranch ? [shortName(head)] : [];
  const branches = [...own, ...(policy.review ? [`${EDIT_BRANCHES}*`] : [])];
  if (branches.length > 0) await repo.git.fetch(branches, transferFor(repo));
  return policy;
}

/** `pull` and `git pull` in one step, for someone who can run neither. */
export async function update(repo: Repo, { withFiles, giveWay }: UpdateOptions): Promise<Updated> {
  const policy = await fetchAll(repo);
  const store = await Store.open(repo);
  const contested = contestedIn(await store.conflicts());
  if (contested.length > 0 && !giveWay) return { contested, setAside: [] };
  const files = withFiles ? await updateFiles(store, policy, giveWay) : {};
  if (!files.contested) await pull(repo);
  return { contested: [], setAside: [], ...files };
}

async function updateFiles(store: Store, policy: Policy, giveWay?: boolean): Promise<Partial<Updated>> {
  const { repo } = store;
  const branch = await branchState(store, policy);
  if (!branch?.isBehind) return {};
  if (!branch.edits) {
    const message = `${branch.name} has a developer's work that is not pushed`;
    return { stuck: { message, hint: "`git pull` brings the files" } };
  }
  try {
    return { setAside: (await pullBranch(repo, { giveWay })).flatMap((clash) => asText(repo, clash)) };
  } catch (error) {
    if (error instanceof ClashError)
      return { contested: error.paths.map((path) => nameAt(repo, path) ?? path) };
    const { message, hint } = asPromptsError(error);
    return { stuck: { message, hint } };
  }
}

function asText(repo: Repo, { path, base, ours }: Clash): Updated["setAside"] {
  const name = nameAt(repo, path);
  if (name === undefined || !ours) return [];
  return [{ name, base: base ? decodeText(base, path) : "", text: decodeText(ours, path) }];
}
