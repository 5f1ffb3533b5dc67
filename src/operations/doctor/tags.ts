import { byName, shellWord } from "../../base/text.js";
import { majorOf, newest } from "../../core/version/version.js";
import type { Draft } from "../../git/model/draft.js";
import { descendsFrom, firstParents } from "../../git/model/history.js";
import { filesUnder } from "../../git/model/trees.js";
import type { Oid } from "../../git/model/types.js";
import { LEDGER_BRANCH, TAG_BRANCHES } from "../../store/ledger/branch.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import type { Assignment, TagRecord, Target } from "../../store/ledger/records.js";
import { encode } from "../../store/ledger/shape.js";
import { carriesId, describeAssignment, TAG_PATHS, TagBranch } from "../../store/ledger/tag-branch.js";
import type { Store } from "../../store/store.js";
import { LOCAL, type Sides } from "../../store/sync/refs.js";
import { type Finding, fault, warning } from "./finding.js";
import type { LedgerAudit } from "./ledger.js";
import { type Fix, repair, sitesOf } from "./repair.js";

/** Holds a tag's branch to its own history, and to the ledgers: the local one, the published one, or both. */
export async function checkTag(
  store: Store,
  ledgers: readonly LedgerAudit[],
  record: TagRecord,
): Promise<Finding[]> {
  const { repo, draft } = store;
  const findings: Finding[] = [];
  const sides = await sidesOf(store, record);
  for (const site of await sitesOf(draft, TAG_BRANCHES + record.name, sides)) {
    // Until a rename is pushed, the remote has the branch under a former name.
    const place = site.isPublished ? store.tracking : LOCAL;
    const name = [record.name, ...(record.formerNames ?? [])].find(
      (one) => store.refs.get(place + TAG_BRANCHES + one) === site.tip,
    );
    const audit = await auditTag(await TagBranch.at(draft, record, site.tip), ledgers);
    const repairs = await repair(
      repo,
      draft,
      { ...site, branch: TAG_BRANCHES + (name ?? record.name) },
      audit.fixes,
    );
    findings.push(...repairs, ...audit.findings);
  }
  return findings;
}

/** Reads ignore a branch that has lost its id, which would make the tag look empty and sound. */
async function sidesOf(store: Store, record: TagRecord): Promise<Sides> {
  const sides = await store.tagSides(record);
  const once = async (place: string | undefined): Promise<Oid | undefined> => {
    const tip = store.refs.get(place + TAG_BRANCHES + record.name);
    return tip && (await everCarried(store.draft, tip, record)) ? tip : undefined;
  };
  return {
    ...sides,
    local: sides.local ?? (await once(LOCAL)),
    published: sides.published ?? (await once(store.tracking)),
  };
}

async function everCarried(draft: Draft, tip: Oid, record: TagRecord): Promise<boolean> {
  for await (const { tree } of firstParents(draft, tip))
    if (await carriesId(draft, tree, record)) return true;
  return false;
}

async function auditTag(
  tag: TagBranch,
  ledgers: readonly LedgerAudit[],
): Promise<{ fixes: Fix[]; findings: Finding[] }> {
  const { draft, tree } = tag.branch;
  const findings: Finding[] = [];
  const kept: Assignment[] = [];
  const bundle = new Map<string, Oid | undefined>();
  let cause = "is not what the tag's moves lead to";
  for (const assignment of await retraced(tag)) {
    const { name, promptId, stable, candidate } = assignment;
    const records = ledgers.flatMap(({ prompts }) => prompts.filter(({ id }) => id === promptId));
    const versions = records.flatMap((record) => record.versions);
    const highest = newest(versions, String(majorOf(stable.version))) ?? newest(versions);
    if (!highest) {
      cause = `has ${name}, which the ledger lacks`;
      continue;
    }
    const exists = ({ id, digest, version }: Target): boolean =>
      versions.some((one) => one.id === id && one.digest === digest && one.version === version);
    const isSplitSound =
      !candidate || (exists(candidate) && majorOf(candidate.version) === majorOf(stable.version));
    if (!exists(stable) || !isSplitSound) {
      const reference = `${records.at(-1)?.name}@${(exists(stable) ? stable : highest).version}`;
      findings.push(
        fault(
          `the tag ${tag.name} points to ${name} ${describeAssignment(assignment)}, which the ledger lacks or a split does not allow`,
          "point it to a version that exists, such as this one",
          `prompts tag assign ${tag.name} ${shellWord(reference)}`,
        ),
      );
    }
    const blobs = ledgers.map((ledger) => ledger.blobs.get(stable.id)).find(Boolean);
    bundle.set(TAG_PATHS.file(name), blobs?.yaml).set(TAG_PATHS.json(name), blobs?.json);
    kept.push(assignment);
  }

  const fixes = await bundleFixes(tag, bundle);
  if (tree && !(await carriesId(draft, tree, tag.record)))
    fixes.push({
      path: TAG_PATHS.id,
      cause: "is not the tag's id",
      oid: draft.addBlob(`${tag.record.id}\n`),
    });
  const actual = await unlessDamaged(() => tag.assignments());
  if (
    actual?.size !== kept.length ||
    kept.some((one) => essence(one) !== essence(actual.get(one.promptId)))
  ) {
    const oid = draft.addBlob(encode({ assignments: kept.sort(byName) }));
    fixes.unshift({ path: TAG_PATHS.assignments, cause: actual ? cause : "cannot be read", oid });
  }
  return { fixes, findings };
}

function essence(assignment: Assignment | undefined): string {
  const { name, stable, candidate } = assignment ?? {};
  const targets = [stable, candidate].map((target) => [target?.id, target?.version, target?.digest]);
  return JSON.stringify([name, targets, candidate?.weight]);
}

/** Where the tag's moves lead, from the oldest commit that this clone has. */
async function retraced(tag: TagBranch): Promise<Assignment[]> {
  const moves = [];
  for await (const move of tag.history()) moves.push(move);
  const oldest = await TagBranch.at(tag.branch.draft, tag.record, moves.at(-1)?.step.oid ?? tag.branch.tip);
  const assignments = (await unlessDamaged(() => oldest.assignments())) ?? new Map<string, Assignment>();
  for (const { promptId, to } of moves.reverse().flatMap(({ event }) => event.moves)) {
    if (to) assignments.set(promptId, to);
    else assignments.delete(promptId);
  }
  return [...assignments.values()];
}

/** `bundle` has no blob for a file whose version is itself at fault, which is reported once, there. */
async function bundleFixes(
  { branch }: TagBranch,
  bundle: ReadonlyMap<string, Oid | undefined>,
): Promise<Fix[]> {
  const files = await filesUnder(branch.draft, branch.tree, "");
  const fixes: Fix[] = [];
  for (const [path, oid] of bundle) {
    if (oid && oid !== files.get(path))
      fixes.push({ path, oid, cause: files.has(path) ? "is not the tagged version" : "is missing" });
  }
  for (const path of files.keys())
    if (path.startsWith("prompts/") && !bundle.has(path))
      fixes.push({ path, oid: undefined, cause: "is not under the tag" });
  return fixes;
}

/** Tags with no ledger point to nothing, and only another clone has the versions. */
export async function checkOrphans(store: Store): Promise<Finding[]> {
  const branches = [...(await store.tagRefs(LOCAL)), ...(await store.tagRefs(store.tracking))];
  if (branches.every(({ tagId }) => tagId === undefined)) return [];
  const hint =
    "`prompts pull` fetches it; if the remote has lost it, run `prompts doctor` in a clone that still has it";
  return [fault(`there are tags, but no ${LEDGER_BRANCH} branch`, hint)];
}

/** Branches under `prompt-tags/` that belong to no tag. Reads ignore them, but a deploy might clone one. */
export async function checkLeftovers(
  store: Store,
  tags: readonly TagRecord[],
  places: readonly (string | undefined)[],
): Promise<Finding[]> {
  const { repo, draft } = store;
  const findings: Finding[] = [];
  for (const place of places) {
    for (const { name, tip, tagId } of await store.tagRefs(place)) {
      const namesake = tags.find((tag) => tag.name === name);
      if (namesake && (await everCarried(draft, tip, namesake))) continue;
      const [branch, renamed] = [shellWord(TAG_BRANCHES + name), tags.find(({ id }) => id === tagId)];
      const successor = renamed && store.refs.get(place + TAG_BRANCHES + renamed.name);
      // A renamed tag lives on its old branch until the new one has taken over.
      if (renamed && !(successor && (await descendsFrom(draft, successor, tip)))) continue;

      const where = place === LOCAL ? `the branch ${branch}` : `the branch ${branch} on ${repo.remote}`;
      const message = `${where} ${tagId ? `is left from a tag that was ${renamed ? "renamed" : "deleted"}` : "is not a tag's"}`;
      if (place !== LOCAL) {
        const remove = `git push ${shellWord(repo.remote ?? "")} --delete ${branch}`;
        findings.push(warning(message, "it is ignored; if nothing is deployed from it, delete it", remove));
      } else {
        const move = `git branch -m ${branch} ${shellWord(`old-${name}`)}`;
        findings.push(
          (namesake && !tagId ? fault : warning)(message, "it is ignored; move it out of the way", move),
        );
      }
    }
  }
  return findings;
}
