// Plain git and earlier releases can move a gated tag. Such a move has no pass in the tag's history.

import { statSync } from "node:fs";
import { join } from "node:path";
import { InvalidError } from "../../base/errors.js";
import { listIn } from "../../base/json.js";
import { shellWord } from "../../base/text.js";
import { parseConfigFile } from "../../core/parse/config-schema.js";
import { firstParents } from "../../git/model/history.js";
import { entryAt } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import type { TagBranch } from "../../store/ledger/tag-branch.js";
import { CONFIG_FILE } from "../../store/repo/config.js";
import type { Store } from "../../store/store.js";
import { type Policy, readPolicy } from "../../store/sync/policy.js";
import { type Arrival, arrivalsOf, isRename, movesOfRename, passFor } from "../gate/arrivals.js";
import { judge } from "../gate/judge.js";
import { explainRefusals } from "../gate/refusal.js";
import { type Finding, note, warning } from "./finding.js";

export async function checkGate(store: Store): Promise<Finding[]> {
  const policy = await readPolicy(store.repo);
  const findings: Finding[] = [];
  for (const name of policy.gatedTags) {
    const tag = await store.findTag(name);
    if (tag) findings.push(...(await movesRoundGate(store, tag, await gatedSince(store, policy, name))));
    else
      findings.push(
        warning(
          `gatedTags in ${CONFIG_FILE} names ${name}, which is no tag`,
          "correct it, or create that tag",
        ),
      );
  }
  return findings;
}

async function movesRoundGate(store: Store, tag: TagBranch, since: number): Promise<Finding[]> {
  const findings: Finding[] = [];
  const movedLater = new Set<string>();
  for await (const { event, step } of tag.history()) {
    if (Date.parse(event.at) < since) break;
    const renamed = isRename({ event, step }) && !!tag.record.formerNames?.length;
    for (const arrival of arrivalsOf(
      event.action,
      renamed ? await movesOfRename(tag, step.oid) : event.moves,
    )) {
      const { name, target } = arrival;
      const isLast = !movedLater.has(target.id);
      movedLater.add(target.id);
      if (passFor(event, arrival)) continue;
      const what = `${name} ${target.version} went round the gate of ${tag.name}: ${step.author.name} moved it there at ${event.at}`;
      const standing = isLast ? await ifStanding(store, tag, arrival) : undefined;
      findings.push(
        standing ? await judgeNow(store, tag, standing, what) : note(what, "it has left the tag since"),
      );
    }
    // Before that, the tag had another name.
    if (renamed) break;
  }
  return findings;
}

/** The arrival under the prompt's present name, if its version is still under the tag. */
async function ifStanding({ ledger }: Store, tag: TagBranch, arrival: Arrival): Promise<Arrival | undefined> {
  const now = (await tag.assignments()).get(arrival.promptId);
  const record = now && (await ledger.trace(now.name, now.promptId));
  const { id } = arrival.target;
  const isThere =
    [now?.stable.id, now?.candidate?.id].includes(id) && record?.versions.some((one) => one.id === id);
  return record && isThere ? { ...arrival, name: record.name } : undefined;
}

async function judgeNow(store: Store, tag: TagBranch, arrival: Arrival, what: string): Promise<Finding> {
  const { refused, withoutSuite } = await judge(store, [arrival]);
  const [refusal] = (await explainRefusals(store, tag.name, refused, { stored: store, isInFile: false }))
    .refusals;
  if (!refusal)
    return note(what, withoutSuite.length > 0 ? "it has no suite" : "its recorded runs would let it through");
  if (refusal.missing)
    return warning(
      what,
      "supply the run that it lacks, and upgrade whatever moved it",
      refusal.missing.command,
    );
  return warning(
    what,
    "its evals fail; go back, and upgrade whatever moved it",
    `prompts tag rollback ${tag.name} ${shellWord(arrival.name)}`,
  );
}

/** Since when the config has gated the tag without a break, in milliseconds. A move from before then broke no rule. */
async function gatedSince(store: Store, { releaseTip }: Policy, tag: string): Promise<number> {
  const { git } = store.repo;
  const { root } = git.location;
  const times = [await sinceOn(store, releaseTip, tag), await sinceOn(store, await git.readRef("HEAD"), tag)];
  if (root && store.repo.config.gatedTags?.includes(tag))
    times.push(statSync(join(root, CONFIG_FILE), { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
  return Math.min(...times);
}

async function sinceOn({ draft }: Store, tip: Oid | undefined, tag: string): Promise<number> {
  let since = Number.POSITIVE_INFINITY;
  let gating: Oid | undefined;
  for await (const { tree, committer } of firstParents(draft, tip)) {
    const config = (await entryAt(draft, tree, CONFIG_FILE))?.oid;
    if (!config || (config !== gating && !gates(await draft.blob(config), tag))) break;
    gating = config;
    since = committer.seconds * 1000;
  }
  return since;
}

function gates(config: Buffer, tag: string): boolean {
  try {
    return listIn(parseConfigFile(config, CONFIG_FILE).value.gatedTags).includes(tag);
  } catch (error) {
    if (error instanceof InvalidError) return config.includes("gatedTags");
    throw error;
  }
}
