import type { Draft } from "../../git/model/draft.js";
import { forkOf, type Step } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { LEDGER_BRANCH, TAG_BRANCHES } from "../ledger/branch.js";
import { completePending } from "../repo/intent.js";
import type { Repo } from "../repo/repo.js";

export const LOCAL = "refs/heads/";
/** Under here, for the ledger and each tag id, is the published commit that local work was last based on. */
export const MARKS = "refs/prompts/published/";
export const LEDGER_MARK = `${MARKS}ledger`;

export function trackingPrefix(remote: string): string {
  return `refs/remotes/${remote}/`;
}

/** The refs that decide what a read sees. Two equal results mean that nothing has changed. */
export async function readRefs({ git, remote }: Repo): Promise<Map<string, Oid>> {
  const places = remote === undefined ? [LOCAL] : [LOCAL, trackingPrefix(remote)];
  // Writers move the ledger first, so reading it last never yields a tag that is ahead of it.
  const tags = await git.listRefs([
    ...(remote === undefined ? [] : [MARKS]),
    ...places.map((place) => place + TAG_BRANCHES),
  ]);
  const refs = new Map([...tags, ...(await git.listRefs(places.map((place) => place + LEDGER_BRANCH)))]);
  completePending(git, refs);
  return refs;
}

/** One of our branches as this clone has it, as the remote has it, and as the remote had it before. */
export interface Sides {
  local: Oid | undefined;
  published: Oid | undefined;
  mark: Oid | undefined;
}

export interface Divergence {
  /** The local commits that are not published, oldest first. */
  work: Step[];
  /** The remote has commits that the local branch lacks. */
  behind: boolean;
  /** The remote has lost commits that it once had. */
  rewritten: boolean;
}

export async function divergence(draft: Draft, { local, published, mark }: Sides): Promise<Divergence> {
  if (mark === undefined || mark === published) return unmarked(draft, local, published);
  const { ours: lost, theirs: gained } = await forkOf(draft, mark, published);
  if (lost.length === 0) return unmarked(draft, local, published);

  // A shallow fetch cuts the history short, which also hides the mark, and is no rewrite.
  const cutAt = gained[0]?.parents[0];
  const rewritten = cutAt === undefined || (await draft.findCommit(cutAt)) !== undefined;
  return { work: local ? (await forkOf(draft, local, mark)).ours : [], behind: true, rewritten };
}

async function unmarked(
  draft: Draft,
  local: Oid | undefined,
  published: Oid | undefined,
): Promise<Divergence> {
  if (local === undefined) return { work: [], behind: published !== undefined, rewritten: false };
  const { ours, theirs } = await forkOf(draft, local, published);
  return { work: ours, behind: theirs.length > 0, rewritten: false };
}
