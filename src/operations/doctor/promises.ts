import { listOf, shellWord } from "../../base/text.js";
import { changesBetween } from "../../core/diff/changes.js";
import { comparableFrom } from "../../core/parse/comparable.js";
import type { Prompt } from "../../core/prompt/types.js";
import { highestBump } from "../../core/version/bump.js";
import { bumped, majorOf, newest } from "../../core/version/version.js";
import type { Draft } from "../../git/model/draft.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import { type PromptRecord, SHAPES, type VersionRecord } from "../../store/ledger/records.js";
import { decode } from "../../store/ledger/shape.js";
import { type Finding, fault, note, warning } from "./finding.js";
import type { LedgerAudit } from "./ledger.js";

// A version cannot be edited, so a broken promise is a fault until a later version makes up for it.

/** Each version builds on the highest one of its line, and so drops no edit unseen. */
export function checkSuccession({ name, versions }: PromptRecord): Finding[] {
  const findings: Finding[] = [];
  let highest: VersionRecord | undefined;
  for (const [index, saved] of versions.entries()) {
    const head = saved.line === undefined ? highest : newest(versions.slice(0, index), saved.line);
    highest = newest(highest ? [highest, saved] : [saved]);
    if (!head || head.id === saved.parent) continue;
    const message = `${name} ${saved.version} does not build on ${head.version}, and may have dropped its edit`;
    const compare = `\`prompts diff ${shellWord(name)} ${head.version} ${saved.version}\` shows what differs`;
    findings.push(
      saved === newest(versions)
        ? fault(
            message,
            `${compare}; save a text with both edits, or go back to ${head.version}`,
            restore(name, head),
          )
        : warning(message, compare),
    );
  }
  return findings;
}

/** All versions of one major take the same inputs and give the same outputs. A major gets one finding of a level. */
export async function checkContracts(
  draft: Draft,
  audit: LedgerAudit,
  record: PromptRecord,
): Promise<Finding[]> {
  const { name, versions } = record;
  const findings = new Map<string, Finding>();
  const majors = new Map<number, Map<string, Reading>>();
  for (const saved of versions) {
    const { json, yaml } = audit.blobs.get(saved.id) ?? {};
    // The audit has reported a file that has no sound copy.
    if (!json || !yaml) continue;
    const bytes = await draft.blob(json);
    const stored = await unlessDamaged(async () => decode<Prompt>(bytes, SHAPES.canonical, name));
    if (!stored) {
      const hint = "it can only be deleted with its prompt, which `prompts new` then starts again";
      findings.set(saved.id, fault(`${name} ${saved.version} holds no prompt`, hint));
      continue;
    }
    const major = majorOf(saved.version);
    const earlier = majors.get(major) ?? new Map<string, Reading>();
    const before = earlier.get(saved.parent ?? "") ?? earlier.values().next().value;
    const after = { saved, prompt: await comparableFrom(await draft.blob(yaml), () => stored) };
    majors.set(major, earlier.set(saved.id, after));

    const finding = before && checkStep(audit, record, before, after);
    const key = `${major} ${finding?.level}`;
    if (finding && !findings.has(key)) findings.set(key, finding);
  }
  return [...findings.values()];
}

interface Reading {
  saved: VersionRecord;
  prompt: Prompt;
}

/** Compares two versions of one major, as `save` and `diff` do. */
function checkStep(
  audit: LedgerAudit,
  { name, versions }: PromptRecord,
  before: Reading,
  { saved, prompt }: Reading,
): Finding | undefined {
  const broken = changesBetween(before.prompt, prompt).filter(({ bump }) => bump === "major");
  if (broken.length === 0) return undefined;
  const major = majorOf(saved.version);
  const message = `${name} ${before.saved.version} and ${saved.version} share a major, but differ in ${listOf(broken.map(({ path }) => path))}`;
  if (audit.wasSaved(saved) && isNumberedAsRecorded(saved, before.saved)) {
    return note(
      message,
      `the release that saved ${saved.version} took that for a ${saved.bump}; both versions stay as they are`,
    );
  }
  const pinExactly = `pin callers of major ${major} to an exact version`;
  return major === majorOf(newest(versions)?.version ?? "")
    ? fault(message, `${pinExactly}, and start a new major`, restore(name, before.saved))
    : warning(message, pinExactly);
}

/** Rules change between releases, but each gives a version the number that its own recorded reasons earn. */
function isNumberedAsRecorded(saved: VersionRecord, parent: VersionRecord): boolean {
  const earned = highestBump([saved.bump, ...saved.reasons.map(({ bump }) => bump)]);
  return saved.parent === parent.id && saved.version === bumped(parent.version, earned);
}

function restore(name: string, { version }: VersionRecord): string {
  return `prompts restore ${shellWord(`${name}@${version}`)}`;
}
