import type { IncludingText } from "../../core/parse/includes.js";
import type { NextVersion, StartingPoint } from "../../core/plan/next-version.js";
import { canonicalJson } from "../../core/prompt/canonical-json.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Change } from "../../core/version/bump.js";
import { withEarlierInputs } from "../../core/version/earlier-inputs.js";
import { comparablePrompt } from "./comparable.js";
import type { Ledger } from "./ledger.js";
import { floorOf, type LedgerWriter } from "./ledger-writer.js";
import { deriveId, type PromptRecord, sha256, type VersionRecord } from "./records.js";
import { RULES_ID } from "./rules-id.generated.js";

/** What a version of the prompt would build on: `parent`, or else whatever had the name before. */
export async function startingPoint(
  ledger: Ledger,
  name: string,
  parent: VersionRecord | undefined,
): Promise<StartingPoint> {
  if (!parent) return { highestMajor: floorOf(await ledger.record(name)).major };
  return { parent, prompt: await comparablePrompt(ledger, name, parent) };
}

export function reasonsFor(changes: readonly Change[]): VersionRecord["reasons"] {
  return changes.map(({ path, kind, bump }) => ({ path, kind, bump }));
}

/** The wanted number if it is still free, else the next one. */
export function nextNumber(record: PromptRecord | undefined, wanted = 0): number {
  return Math.max(wanted, floorOf(record).number + 1);
}

export interface NewVersion
  extends NextVersion,
    Pick<VersionRecord, "message" | "author" | "createdAt" | "commit" | "line"> {
  name: string;
  prompt: Prompt;
  /** As written. */
  file: Buffer;
  includes?: readonly IncludingText[];
  /** A number to keep, from the service that the version comes from. */
  number?: number;
}

/** Within a major, callers go by what was stored. That may ask less of them than today's reading of the file. */
async function promptToStore(ledger: Ledger, { name, prompt, parent, bump }: NewVersion): Promise<Prompt> {
  if (!parent || bump === "major" || parent.rules === RULES_ID) return prompt;
  return withEarlierInputs(prompt, await ledger.prompt(name, parent));
}

export async function addVersion(
  ledger: Ledger,
  writer: LedgerWriter,
  next: NewVersion,
): Promise<{ record: PromptRecord; version: VersionRecord }> {
  const { name, includes = [] } = next;
  const { file, source } =
    includes.length > 0
      ? (await import("./expanded-file.js")).expandedFile(next.file, includes)
      : { file: next.file, source: undefined };
  const record = await ledger.record(name);
  const promptId = record && !record.gone ? record.id : deriveId("prompt", name, floorOf(record).major);
  const prompt = await promptToStore(ledger, next);
  const json = canonicalJson(prompt);
  const digest = sha256(json);
  const version: VersionRecord = {
    version: next.version,
    number: nextNumber(record, next.number),
    id: deriveId("version", promptId, next.version, digest),
    digest,
    fileDigest: sha256(file),
    ...(source && { source }),
    rules: prompt === next.prompt ? RULES_ID : undefined,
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
    record: await writer.addVersion(
      { type: "version", name, promptId, version },
      { file, json, source: source && next.file },
    ),
    version,
  };
}
