import { shellWord } from "../../base/text.js";
import type { Draft } from "../../git/model/draft.js";
import { forkOf } from "../../git/model/history.js";
import { identity, signature } from "../../git/model/identity.js";
import { entryAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { Branch } from "../../store/ledger/branch.js";
import { withSigning } from "../../store/ledger/signing.js";
import type { Repo } from "../../store/repo/repo.js";
import { divergence, LOCAL, type Sides } from "../../store/sync/refs.js";
import { type Finding, fault } from "./finding.js";

/** One of our branches as this clone has it, or as the remote does. */
export interface Site {
  branch: string;
  tip: Oid;
  isPublished: boolean;
  /** Where both sides have moved on: the commit that they share, whose files are the published side's to mend. */
  base?: Oid;
}

/** A file that is not as it should be. No `oid` means that it should not be there. */
export interface Fix {
  path: string;
  cause: string;
  oid: Oid | undefined;
}

const MOST_LISTED = 20;

/** The tips that reads depend on: one, or both where local and published work have diverged. */
export async function sitesOf(draft: Draft, branch: string, sides: Sides): Promise<Site[]> {
  const { local, published } = sides;
  for (const tip of [local, published]) if (tip) await draft.commit(tip);
  const { work, behind } = await divergence(draft, sides);
  const sites: Site[] = [];
  if (published && (behind || work.length === 0)) sites.push({ branch, tip: published, isPublished: true });
  if (local && (work.length > 0 || !published)) {
    const base = sites.length > 0 ? (await forkOf(draft, local, published)).base : undefined;
    sites.push({ branch, tip: local, isPublished: false, base });
  }
  return sites;
}

/**
 * Writes a commit with the fixes on top of the site, and gives the plain git that puts the branch on it. No ref
 * leads to that commit until then, and both commands fail if the branch has moved meanwhile.
 */
export async function repair(repo: Repo, draft: Draft, site: Site, all: readonly Fix[]): Promise<Finding[]> {
  const branch = await Branch.at(draft, site.tip);
  const shared = site.base && (await draft.commit(site.base)).tree;
  const fixes: Fix[] = [];
  for (const fix of all)
    if (!shared || (await entryAt(draft, shared, fix.path))?.oid !== (await branch.oidOf(fix.path)))
      fixes.push(fix);
  if (fixes.length === 0) return [];

  for (const { path, oid } of fixes) branch.link(path, oid);
  const causes = fixes.map(({ path, cause }) => `${path} ${cause}`);
  const author = await identity(repo.git, "author").catch(() => signature({ name: "unknown", email: "" }));
  const mend = (): Promise<void> =>
    branch.commit(`Mend ${site.branch}\n\n${causes.join("\n")}`, { author, committer: author });
  // A key that is not at hand must not keep the damage from being reported.
  await withSigning(repo.git, mend).catch(mend);

  const listed = causes.slice(0, MOST_LISTED).map((cause) => `\n  ${cause}`);
  if (causes.length > MOST_LISTED) listed.push(`\n  and ${causes.length - MOST_LISTED} more`);
  const message = `${site.branch} is damaged${site.isPublished ? ` on ${repo.remote}` : ""}:${listed.join("")}`;
  const isWritten = await repo.git.writeObjects(draft.added).then(
    () => true,
    () => false,
  );
  if (!isWritten)
    return [fault(message, "run `prompts doctor` in a clone that it can write to: it prepares the repair")];

  const [ref, commit] = [LOCAL + site.branch, branch.tip?.slice(0, 12)];
  const commands = site.isPublished
    ? [`git push ${shellWord(repo.remote ?? "")} ${commit}:${ref}`, "prompts pull"]
    : [`git update-ref ${ref} ${commit} ${site.tip.slice(0, 12)}`, ...(repo.remote ? ["prompts push"] : [])];
  const hint = `a commit that mends it from the branch's own history is ready; see it with \`git show ${commit}\`, then run`;
  return [fault(message, hint, ...commands)];
}
