import { shellWord } from "../../base/text.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { tagsOf } from "../read/resolve.js";
import type { IncomingPrompt } from "./incoming.js";
import { distinctNames, tagNameFor } from "./names.js";
import type { Admitted } from "./record.js";

/** Gives the revisions tags that can be held here, one version to a tag, and returns all the tags' names. */
export function assignableTags(
  repo: Repo,
  incoming: readonly IncomingPrompt[],
  unassigned: readonly string[] = [],
): string[] {
  const assigned = incoming.flatMap(({ revisions }) => revisions.flatMap(({ tags }) => tags));
  // `latest` is computed here, as it is there.
  const theirs = [...new Set([...unassigned, ...assigned])].filter((tag) => tag !== "latest").sort();
  const ours = distinctNames(theirs, tagNameFor);
  for (const [index, tag] of theirs.entries()) {
    if (tag !== ours[index])
      repo.warn(
        `the tag ${JSON.stringify(tag)} is called ${ours[index]} here, as its own name is not allowed`,
      );
  }
  for (const { name, revisions } of incoming) {
    const placed = new Map<string, string>();
    for (const revision of revisions) {
      revision.tags = revision.tags.flatMap((their) => {
        const tag = ours[theirs.indexOf(their)];
        if (tag === undefined) return [];
        const first = placed.get(tag);
        if (first === undefined) placed.set(tag, revision.label);
        else repo.warn(`${name}: ${tag} points to ${first}, and cannot also point to ${revision.label}`);
        return first === undefined ? [tag] : [];
      });
    }
  }
  return ours;
}

/** With no new version to bring, an import moves no tag: the move here may well be the later one. */
export async function warnOfMovedTags(store: Store, { arrival, known }: Admitted): Promise<void> {
  const record = await store.ledger.follow(arrival.name);
  if (!record) return;
  const here = await tagsOf(store, record);
  for (const { revision, version } of known) {
    for (const tag of revision.tags) {
      if (here.some((one) => one.tag === tag && one.stable.id === version.id)) continue;
      store.repo.warn(
        `${record.name}: ${tag} points to ${version.version} there, but not here`,
        `\`prompts tag assign ${tag} ${shellWord(`${record.name}@${version.version}`)}\` moves it`,
      );
    }
  }
}
