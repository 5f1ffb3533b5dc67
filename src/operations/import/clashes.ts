import { PromptsError } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { canonicalJson } from "../../core/prompt/canonical-json.js";
import { checkedName } from "../../core/version/prompt-name.js";
import { writtenDigest } from "../../core/version/records.js";
import { newest } from "../../core/version/version.js";
import { sha256, type VersionRecord } from "../../store/ledger/records.js";
import type { Repo } from "../../store/repo/repo.js";
import type { Store } from "../../store/store.js";
import type { Checkout } from "../../store/worktree/checkout.js";
import { pathFor, refuseLinks, type WorkingFile } from "../../store/worktree/working-files.js";
import { contentOf } from "../read/files.js";
import { refuseIfForeign } from "../read/sources.js";
import type { IncomingPrompt, Revision } from "./incoming.js";
import type { Admitted, Imported } from "./record.js";

type Refusal = Omit<Imported["refused"][number], "name">;

/** With no `fresh` revisions, all of it is here already. */
export type Verdict = (Admitted & { path: string }) | Refusal;

const taken = (reason: string): Refusal => ({ code: "conflict", reason });

/** Whether a prompt can come in without replacing anything that anyone wrote here. */
export async function checkForClash(
  store: Store,
  checkout: Checkout,
  arrival: IncomingPrompt,
  file: WorkingFile | undefined,
): Promise<Verdict> {
  const { repo, ledger } = store;
  const { name, revisions } = arrival;
  const path = file?.path ?? pathFor(repo, name);
  const last = revisions.at(-1);
  if (!last) return { code: "invalid", reason: "none of its versions could be read" };
  try {
    refuseIfForeign(repo, checkedName(name));
    refuseLinks(repo, path);
  } catch (error) {
    if (error instanceof PromptsError) return { code: error.code, reason: error.message };
    throw error;
  }

  const record = await ledger.follow(name);
  if (!record && (await ledger.record(name))) return taken("a prompt of that name was deleted here");
  const known = matched(revisions, record?.versions ?? []);
  const lastKnown = known.at(-1);
  const fresh = revisions.slice(lastKnown ? revisions.indexOf(lastKnown.revision) + 1 : 0);
  const admitted = { arrival, known, fresh, path };
  if (fresh.length === 0) return admitted;

  const current = newest(record?.versions ?? []);
  if (record && record.name !== name) return taken(`it was renamed to ${record.name} here`);
  if (current && !continues(current, lastKnown?.version, fresh)) {
    return taken(lastKnown ? "it has changed both here and there" : "a different prompt has that name");
  }
  if (file && (file.name !== name || file.fault)) return taken(`${path} exists already`);
  // An import that was cut short leaves its own file, and an earlier one leaves a file that the ledger holds.
  const content = file && (await contentOf(repo, file));
  const isOurs = (bytes: Buffer): boolean =>
    bytes.equals(last.file) || (!!current && sha256(bytes) === writtenDigest(current));
  if (content && !isOurs(content))
    return taken(current ? `${path} has been edited here` : `${path} exists already`);
  if (
    !content &&
    !current &&
    (await checkout.blobAt(path)) &&
    !(await checkout.holds({ path, content: last.file }))
  )
    return taken(`the last commit has ${path}`);
  return admitted;
}

function continues(
  current: VersionRecord,
  lastKnown: VersionRecord | undefined,
  [next]: readonly Revision[],
): boolean {
  return current.id === lastKnown?.id && (next?.number ?? Number.POSITIVE_INFINITY) > current.number;
}

/** The revisions that are versions already. Content alone cannot tell, since two versions may be equal. */
function matched(revisions: readonly Revision[], versions: readonly VersionRecord[]): Admitted["known"] {
  const known: Admitted["known"] = [];
  let from = 0;
  for (const revision of versions.length > 0 ? revisions : []) {
    const { number, createdAt } = revision;
    const hasItsContent = contentTest(revision);
    const isIt = (version: VersionRecord): boolean => {
      const [hasItsNumber, hasItsTime] = [version.number === number, version.createdAt === createdAt];
      if (hasItsNumber && hasItsTime) return true;
      return hasItsContent(version) && (hasItsNumber || hasItsTime || (!number && !createdAt));
    };
    const at = versions.findIndex((version, index) => index >= from && isIt(version));
    const version = versions[at];
    if (!version) continue;
    known.push({ revision, version });
    from = at + 1;
  }
  return known;
}

/** An earlier release may have read the same file into other JSON. */
function contentTest({ prompt, file }: Revision): (version: VersionRecord) => boolean {
  const [digest, fileDigest] = [sha256(canonicalJson(prompt)), sha256(file)];
  return (version) => version.digest === digest || version.fileDigest === fileDigest;
}

/** Versions only follow one another, so one that an earlier import skipped has lost its place. */
export function warnOfGaps(repo: Repo, { arrival, known, fresh }: Admitted): void {
  const here = new Set([...known.map(({ revision }) => revision), ...fresh]);
  const labels = arrival.revisions.filter((revision) => !here.has(revision)).map(({ label }) => label);
  if (labels.length === 0) return;
  repo.warn(
    `${arrival.name} (${listOf(labels, 3)}): it is not here, and cannot come in behind the later versions that are`,
    "to have the whole history, import the prompt again under another name, with --only and --name",
  );
}

/** In Langfuse an edit of an included prompt changes its users, and a release of ours may translate better. */
export function warnOfOtherContent(repo: Repo, { arrival, known }: Admitted): void {
  const moved = known.filter(({ revision, version }) => !contentTest(revision)(version));
  if (moved.length === 0) return;
  const labels = listOf(
    moved.map(({ revision }) => revision.label),
    3,
  );
  repo.warn(
    `${arrival.name} (${labels}): it reads otherwise than when it was imported, and keeps the earlier text here`,
    "a prompt that it includes may have changed; to take the new text, make a new version there and import again",
  );
}
