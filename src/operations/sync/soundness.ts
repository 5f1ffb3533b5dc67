import { ConflictError } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { forkOf } from "../../git/model/history.js";
import type { Oid } from "../../git/model/types.js";
import { LEDGER_BRANCH } from "../../store/ledger/branch.js";
import { readNote, statePath, writeNote } from "../../store/repo/local-files.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import { type Breach, breachesBetween, givenTwice } from "../../store/sync/kept-versions.js";
import { unpublishedEvents } from "./activity.js";

/** The published ledger that a push or pull last accepted. Other writes follow a plain `git fetch` unchecked. */
const ACCEPTED_NOTE = "accepted-ledger.json";

export function noteAccepted({ git }: Repo, tip: Oid | undefined): void {
  writeNote(statePath(git, ACCEPTED_NOTE), { tip });
}

/** Refuses a ledger, the remote's or this clone's, that does not hold every published version as it was published. */
export async function refuseIfUnsound(store: Store, before: Store): Promise<void> {
  refuseIfRewritten(store);
  const { repo, draft, ledger } = store;
  const { published } = store.ledgerSides;

  const accepted = await lastAccepted(store, before);
  const theirs = await breachesBetween(draft, accepted, published, { isPublished: true });
  noteAccepted(repo, theirs.length > 0 ? accepted : published);
  const isMendedHere = async (): Promise<boolean> =>
    (await breachesBetween(draft, accepted, ledger.branch.tip, { isPublished: true })).length === 0;
  if (theirs.length > 0 && !(await isMendedHere())) {
    throw new ConflictError(`${LEDGER_BRANCH} on ${repo.remote} ${describeBreaches(theirs)}`, {
      hint: "`prompts doctor` prepares a commit that mends it; `prompts pull --reset` accepts it as it is, and drops this clone's versions and tag moves",
    });
  }

  const ours = await breachesBetween(draft, published, ledger.branch.tip, { isPublished: false });
  if (ours.length > 0) {
    throw new ConflictError(`this clone's ${LEDGER_BRANCH} ${describeBreaches(ours)}`, {
      hint: "`prompts pull --reset` goes back to what is published, and keeps a backup; `prompts save` then makes your versions again",
    });
  }
}

/** A clone that came after the damage has nothing to compare with, and takes a lost version's number for free. */
export async function refuseIfGivenTwice(store: Store): Promise<void> {
  const fresh = (await unpublishedEvents(store)).filter((event) => event.type === "version");
  const breaches = await givenTwice(store.draft, store.ledgerSides.published, fresh);
  if (breaches.length === 0) return;
  throw new ConflictError(
    `${LEDGER_BRANCH} on ${store.repo.remote} has lost ${named(breaches)}, which this push would publish with other text`,
    { hint: "run `prompts pull --reset`, mend the ledger as `prompts doctor` says, and save again" },
  );
}

function refuseIfRewritten({ rewritten, ledgerSides, repo }: Store): void {
  if (!rewritten) return;
  const isDeleted = ledgerSides.published === undefined;
  const putBack = isDeleted
    ? `; if it was a mistake, \`git push ${repo.remote} ${LEDGER_BRANCH}\` puts it back`
    : "";
  throw new ConflictError(`${LEDGER_BRANCH} was ${isDeleted ? "deleted" : "rewritten"} on ${repo.remote}`, {
    hint: `\`prompts pull --reset\` follows the remote, and drops this clone's versions and tag moves${putBack}`,
  });
}

async function lastAccepted({ repo, draft, ledgerSides }: Store, before: Store): Promise<Oid | undefined> {
  const noted = readNote<{ tip?: Oid }>(statePath(repo.git, ACCEPTED_NOTE))?.tip;
  const { published } = ledgerSides;
  for (const tip of [noted, before.ledgerSides.mark, before.ledgerSides.published])
    if (tip && (await forkOf(draft, tip, published)).base === tip) return tip;
  return undefined;
}

function describeBreaches(breaches: readonly Breach[]): string {
  const parts = (["loses", "alters"] as const).flatMap((fate) => {
    const some = breaches.filter((breach) => breach.fate === fate);
    return some.length > 0 ? [`${fate} the published ${named(some)}`] : [];
  });
  return parts.join(", and ");
}

function named(breaches: readonly Breach[]): string {
  return listOf([...new Set(breaches.map(({ name, version }) => `${name} ${version}`))]);
}
