import { type Change, changesBetween } from "../../core/diff/changes.js";
import { canonicalJson } from "../../core/prompt/canonical-json.js";
import type { Prompt } from "../../core/prompt/types.js";
import { type Bump, highestBump } from "../../core/version/bump.js";
import { bumped } from "../../core/version/version.js";
import { comparablePrompt } from "./comparable.js";
import type { Ledger } from "./ledger.js";
import { floorOf, type LedgerWriter } from "./ledger-writer.js";
import { deriveId, type PromptRecord, sha256, type VersionRecord } from "./records.js";

/** How a prompt would follow the version that it builds on. */
export interface Succession {
  parent: VersionRecord | undefined;
  changes: Change[];
  bump: Bump;
  version: string;
}

/** With no `parent` it is a first version, which starts above any major that the name had before. */
export async function succession(
  ledger: Ledger,
  name: string,
  prompt: Prompt,
  { parent, atLeast = "none" }: { parent: VersionRecord | undefined; atLeast?: Bump },
): Promise<Succession> {
  if (!parent) {
    const { major } = floorOf(await ledger.record(name));
    return { parent, changes: [], bump: "major", version: `${major + 1}.0.0` };
  }
  const changes = changesBetween(await comparablePrompt(ledger, name, parent), prompt);
  const bump = highestBump([atLeast, ...changes.map((change) => change.bump)]);
  return { parent, changes, bump, version: bumped(parent.version, bump) };
}

export function reasonsFor(changes: readonly Change[]): VersionRecord["reasons"] {
  return changes.map(({ path, kind, bump }) => ({ path, kind, bump }));
}

/** The wanted number if it is still free, else the next one. */
export function nextNumber(record: PromptRecord | undefined, wanted = 0): number {
  return Math.max(wanted, floorOf(record).number + 1);
}

export interface NewVersion
  extends Succession,
    Pick<VersionRecord, "message" | "author" | "createdAt" | "commit" | "line"> {
  name: string;
  prompt: Prompt;
  file: Buffer;
  /** A number to keep, from the service that the version comes from. */
  number?: number;
}

export async function addVersion(
  ledger: Ledger,
  writer: LedgerWriter,
  next: NewVersion,
): Promise<{ record: PromptRecord; version: VersionRecord }> {
  const { name, file } = next;
  const record = await ledger.record(name);
  const promptId = record && !record.gone ? record.id : deriveId("prompt", name, floorOf(record).major);
  const json = canonicalJson(next.prompt);
  const digest = sha256(json);
  const version: VersionRecord = {
    version: next.version,
    number: nextNumber(record, next.number),
    id: deriveId("version", promptId, next.version, digest),
    digest,
    fileDigest: sha256(file),
    bump: next.bump,
    reasons: reasonsFor(next.changes),
    parent: next.parent?.id,
    line: next.line,
    message: next.message,
    author: { name: next.author.name, email: next.author.email },
    createdAt: next.createdAt,
    commit: next.commit,
  };
  return {
    record: await writer.addVersion({ type: "version", name, promptId, version }, { file, json }),
    version,
  };
}
