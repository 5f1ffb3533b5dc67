import { descendsFrom } from "../../git/model/history.js";
import { LEDGER_BRANCH, TAG_BRANCHES } from "../../store/ledger/branch.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { LOCAL } from "../../store/sync/refs.js";
import type { Activity } from "./activity.js";
import { placeOf, type Review } from "./review.js";

export function remarkOnFirstPush(repo: Repo): void {
  repo.note(
    `${repo.remote} now has the branch ${LEDGER_BRANCH}, and gets one under ${TAG_BRANCHES} for each tag`,
    `on the host, protect ${LEDGER_BRANCH} and ${TAG_BRANCHES}* from force pushes, and leave them out of CI`,
  );
}

/** Names each version that went out although the remote's release branch has not held its text. */
export function warnOfUnreviewed(repo: Repo, { policy, unreviewed }: Review): void {
  if (policy.review || unreviewed.length === 0) return;
  const lines = unreviewed.map(
    ({ name, version }) =>
      `${name} ${version.version} is published, but ${placeOf(repo, policy)} lacks its text`,
  );
  repo.warn(lines.join("\n"), "with `review: required` in the config, such a version waits for its merge");
}

/** Says where a published version's commit is not on the default branch, or not on the remote. */
export async function remarkOnSources(
  { repo, draft }: Store,
  { review, releaseBranch: main, releaseTip: published }: Review["policy"],
  { events }: Activity,
): Promise<void> {
  const local = main === undefined ? undefined : await repo.git.readRef(LOCAL + main);
  let isAhead = false;
  for (const event of local || published ? events : []) {
    if (event.type !== "version" || event.version.line !== undefined) continue;
    const { name, version } = event;
    if (published && (await descendsFrom(draft, published, version.commit))) continue;
    if (local && (await descendsFrom(draft, local, version.commit))) isAhead = true;
    else if (repo.config.releaseBranch === undefined) {
      repo.warn(
        `${name} ${version.version} was made off the default branch ${main}`,
        `set \`releaseBranch: ${main}\` so that only merged text reaches a pin`,
      );
    }
  }
  if (isAhead)
    repo.note(
      `your commits on ${main} are not pushed yet`,
      `${review ? "get them merged" : "run `git push`"}, so that teammates get the files too`,
    );
}
