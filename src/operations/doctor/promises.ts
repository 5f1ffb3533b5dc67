import { listOf, shellWord } from "../../base/text.js";
import { changesBetween } from "../../core/diff/changes.js";
import type { Prompt } from "../../core/prompt/types.js";
import { majorOf, newest } from "../../core/version/version.js";
import type { Draft } from "../../git/model/draft.js";
import { unlessDamaged } from "../../store/ledger/recorded-event.js";
import { type PromptRecord, SHAPES, type VersionRecord } from "../../store/ledger/records.js";
import { decode } from "../../store/ledger/shape.js";
import { type Finding, fault, warning } from "./finding.js";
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

/** All versions of one major take the same inputs and give the same outputs. */
export async function checkContracts(
  draft: Draft,
  { blobs }: LedgerAudit,
  { name, versions }: PromptRecord,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  const firsts = new Map<number, { saved: VersionRecord; prompt: Prompt } | undefined>();
  for (const saved of versions) {
    const oid = blobs.get(saved.id)?.json;
    const bytes = oid === undefined ? undefined : await draft.blob(oid);
    const prompt = await unlessDamaged(async () => decode<Prompt>(bytes, SHAPES.canonical, name));
    if (bytes && !prompt)
      findings.push(
        fault(
          `${name} ${saved.version} holds no prompt`,
          "it can only be deleted with its prompt, which `prompts new` then starts again",
        ),
      );
    const major = majorOf(saved.version);
    if (prompt && !firsts.has(major)) firsts.set(major, { saved, prompt });
    const first = firsts.get(major);
    if (!prompt || !first || first.saved === saved) continue;

    const broken = changesBetween(first.prompt, prompt).filter(({ bump }) => bump === "major");
    if (broken.length === 0) continue;
    firsts.set(major, undefined);
    const message = `${name} ${first.saved.version} and ${saved.version} share a major, but differ in ${listOf(broken.map(({ path }) => path))}`;
    const pinExactly = `pin callers of major ${major} to an exact version`;
    findings.push(
      major === majorOf(newest(versions)?.version ?? "")
        ? fault(message, `${pinExactly}, and start a new major`, restore(name, first.saved))
        : warning(message, pinExactly),
    );
  }
  return findings;
}

function restore(name: string, { version }: VersionRecord): string {
  return `prompts restore ${shellWord(`${name}@${version}`)}`;
}
