import { ConflictError } from "../../base/errors.js";
import { listOf, shellWord } from "../../base/text.js";
import { fragmentPath } from "../../core/fragments/names.js";
import type { VersionRecord } from "../../core/version/records.js";
import { descendsFrom, lastChanges } from "../../git/model/history.js";
import { describeEvent, type VersionEvent } from "../../store/ledger/ledger-writer.js";
import type { NameEvent } from "../../store/ledger/records.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { type Conflict, describeConflict } from "../../store/sync/conflict.js";
import type { Policy } from "../../store/sync/policy.js";
import type { Transaction } from "../../store/transaction.js";
import { latestChange } from "../fragments/causes.js";
import { describeActivity, unpublishedEvents } from "./activity.js";
import { findOnReleaseBranch, type Sighting } from "./reviewed.js";
import { unreviewedNameChanges } from "./reviewed-names.js";
import { type Amendment, keyOf, type SetAside, setAside } from "./set-aside.js";

export interface Review {
  policy: Policy;
  /** The local versions whose content the remote's release branch has never held. */
  unreviewed: VersionEvent[];
  /** Under review, the renames and deletions that it lacks. */
  unreviewedNames: NameEvent[];
  /** What may not be published, which the store no longer has. */
  held: SetAside | undefined;
}

export interface Explanation {
  message: string;
  hint: string;
}

/** Leaves the transaction's store with only what may be published. With a `reason`, that is everything. */
export async function applyReview(tx: Transaction, policy: Policy, reason?: string): Promise<Review> {
  const { store } = tx;
  const events = await unpublishedEvents(store);
  const versions = events.filter((event) => event.type === "version");
  const sightings = await findOnReleaseBranch(store, policy, versions);
  const unreviewed = versions.filter(({ version }) => !sightings.has(version.id));
  const nameChanges = events.filter((event) => event.type === "move" || event.type === "delete");
  const unreviewedNames = policy.review ? await unreviewedNameChanges(store, policy, nameChanges) : [];

  const amendments = new Map<string, Amendment>();
  for (const { version } of versions) {
    const sighting = sightings.get(version.id);
    const commit = policy.review && sighting ? await sharedCommit(store, version, sighting) : version.commit;
    const override = sighting || reason === undefined ? undefined : await overrideBy(tx, reason);
    // An override that is there already is from a push that failed.
    if (commit !== version.commit || override || version.unreviewed)
      amendments.set(version.id, { commit, unreviewed: override });
  }
  for (const event of nameChanges) {
    const isOverridden = reason !== undefined && unreviewedNames.includes(event);
    const override = isOverridden ? await overrideBy(tx, reason) : undefined;
    if (override || event.unreviewed) amendments.set(keyOf(event), { unreviewed: override });
  }

  const found = { policy, unreviewed, unreviewedNames };
  const waiting = policy.review && reason === undefined ? [...unreviewed, ...unreviewedNames] : [];
  if (waiting.length === 0 && amendments.size === 0) return { ...found, held: undefined };
  const held = await setAside(store, new Set(waiting.map(keyOf)), amendments);
  return { ...found, held: waiting.length > 0 ? held : undefined };
}

/** Puts what is held back on top of the store again. */
export async function putBackHeld({ held }: Review): Promise<void> {
  const tangled = held ? [...held.conflicts.filter(({ move }) => !move), ...(await held.putBack())] : [];
  if (tangled.length === 0) return;
  throw new ConflictError(
    `work that waits for a review cannot be kept apart from the rest, so nothing is published\n${tangled.map(describeConflict).join("\n")}`,
    { hint: "get its text merged, or drop it with `prompts pull --withdraw`; then push again" },
  );
}

/** After a squash or a rebase, the commit that a version was saved in exists in one clone only. */
async function sharedCommit({ draft }: Store, version: VersionRecord, sighting: Sighting): Promise<string> {
  const { commit, folder, path } = sighting;
  if (await descendsFrom(draft, commit, version.commit)) return version.commit;
  const paths = [path, ...(version.source?.fragments ?? []).map(({ name }) => fragmentPath(folder, name))];
  const changes = await lastChanges(draft, commit, folder, paths);
  return (await latestChange(draft, [...changes.values()]))?.arrival.oid ?? commit;
}

async function overrideBy(tx: Transaction, reason: string): Promise<VersionRecord["unreviewed"]> {
  const { author, at } = await tx.stamp();
  return { reason, author: { name: author.name, email: author.email }, at };
}

/** What is held back, why, and how to go on. */
export function describeHeld(repo: Repo, review: Review): Explanation[] {
  const { policy, unreviewed, unreviewedNames, held } = review;
  if (!held) return [];
  const lines = describeActivity({ ...held, plainCommits: [] }).map((line) => `\n  ${line}`);
  const message = `review is required, and ${placeOf(repo, policy)} has never held ${lackOf(review)}, so this is not published:${lines.join("")}`;
  const newest = new Map(
    held.events.flatMap((event) =>
      event.type === "version" ? [[event.promptId, event.version] as const] : [],
    ),
  );
  const open = new Set(
    [
      ...unreviewed.filter(({ promptId, version }) => newest.get(promptId)?.id === version.id),
      ...unreviewedNames,
    ].map(keyOf),
  );
  const last = held.events.filter((event) => "promptId" in event).findLast((event) => open.has(keyOf(event)));
  const commit = (last?.type === "version" ? last.version : last)?.commit?.slice(0, 10) ?? "HEAD";
  const steps = last
    ? [
        `open a pull request from \`git push ${repo.remote} ${commit}:refs/heads/review-${commit}\`; once it is merged, run \`prompts push\` again`,
        "`prompts pull --withdraw` drops it instead, and keeps your files and commits",
      ]
    : [
        "only the later text was merged, so make one version of it: `prompts pull --withdraw`, `prompts save`, `prompts push`",
      ];
  return [
    {
      message,
      hint: [...steps, '`prompts push --unreviewed "REASON"` publishes it as it is, and records why'].join(
        "\n",
      ),
    },
  ];
}

/** What `pull --withdraw` drops, each with the command that does it again after the merge. */
export function asWithdrawn(repo: Repo, { policy, held }: Review): Conflict[] {
  const theirs = `it waits for a review on ${placeOf(repo, policy)}`;
  const events = (held?.events ?? []).flatMap((event): Conflict[] => {
    if (!("promptId" in event)) return [];
    if (event.type !== "version")
      return [{ subject: event.name, ours: describeEvent(event), theirs, redo: [] }];
    const { version, line, message, author } = event.version;
    const redo = `prompts save ${shellWord(event.name)}${line === undefined ? "" : ` --base ${line}`}`;
    return [
      {
        subject: event.name,
        ours: `${version} ${JSON.stringify(message)} by ${author.name}`,
        theirs,
        redo: [redo],
      },
    ];
  });
  return [...events, ...(held?.conflicts ?? [])];
}

export function placeOf({ remote }: Repo, { releaseBranch }: Policy): string {
  return `${releaseBranch ?? "the default branch"} on ${remote}`;
}

function lackOf({ unreviewed, unreviewedNames }: Review): string {
  const versions = unreviewed.map(({ name, version }) => `${name} ${version.version}`);
  return listOf([
    ...(versions.length > 0 ? [`the text of ${listOf(versions)}`] : []),
    ...unreviewedNames.map(({ type, name }) => `the ${type === "move" ? "rename" : "deletion"} of ${name}`),
  ]);
}
