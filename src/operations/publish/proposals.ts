import { firstLine } from "../../base/text.js";
import type { Oid } from "../../git/model/types.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import type { Policy } from "../../store/sync/policy.js";
import { trackingPrefix } from "../../store/sync/refs.js";
import { nameAt } from "../../store/worktree/working-files.js";
import { EDIT_BRANCHES, type Proposal } from "../checkout/propose.js";
import { editsBeyond, notMerged } from "./commits.js";

/** Edits on a branch of the remote, which the release branch has not taken in. */
export interface OpenProposal extends Proposal {
  /** The prompts whose files it changes. */
  names: string[];
  subject: string;
  author: string;
  /** Where its pull request is opened, on a host that is known. */
  url: string | null;
}

const PULL_REQUEST_PATHS = new Map<string, (proposal: Proposal) => string>([
  ["github.com", ({ base, branch }) => `compare/${inPath(base)}...${inPath(branch)}?expand=1`],
  [
    "gitlab.com",
    ({ base, branch }) =>
      `-/merge_requests/new?${new URLSearchParams({ "merge_request[source_branch]": branch, "merge_request[target_branch]": base })}`,
  ],
]);

/** By branch, as last fetched. */
export async function proposedTips({ git, remote }: Repo): Promise<Map<string, Oid>> {
  if (remote === undefined) return new Map();
  const tracking = trackingPrefix(remote);
  const refs = await git.listRefs([tracking + EDIT_BRANCHES]);
  return new Map(Array.from(refs, ([ref, tip]) => [ref.slice(tracking.length), tip]));
}

export async function openProposals(store: Store, policy: Policy): Promise<OpenProposal[]> {
  const { repo, draft } = store;
  const { review, releaseBranch: base, releaseTip } = policy;
  if (!review || base === undefined || releaseTip === undefined) return [];
  const [address = ""] = await repo.git.config(`remote.${repo.remote}.url`);
  const open: OpenProposal[] = [];
  for (const [branch, tip] of await proposedTips(repo)) {
    const beyond = await editsBeyond(store, tip, [releaseTip]);
    const edits = await notMerged(draft, beyond ?? [], { tip, upstream: releaseTip });
    const [newest] = edits;
    if (!newest) continue;
    open.push({
      branch,
      base,
      names: [...new Set(edits.flatMap(({ paths }) => paths.flatMap((path) => nameAt(repo, path) ?? [])))],
      subject: firstLine(newest.message),
      author: newest.author.name,
      url: pullRequestUrl(address, { branch, base }),
    });
  }
  return open;
}

/** From a remote's address in HTTP's or SSH's form. It takes only the host and the path, never a credential. */
export function pullRequestUrl(address: string, proposal: Proposal): string | null {
  const [, host = "", path] =
    /^(?:\w+:\/\/)?(?:[^/]*@)?([\w.-]+)(?::\d+\/|[:/])([\w./-]+?)(?:\.git)?\/?$/.exec(address) ?? [];
  const rest = PULL_REQUEST_PATHS.get(host)?.(proposal);
  return rest ? `https://${host}/${path}/${rest}` : null;
}

function inPath(branch: string): string {
  return branch.split("/").map(encodeURIComponent).join("/");
}
