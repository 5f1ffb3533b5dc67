import { InvalidError, type Problem } from "../../base/errors.js";
import { Fragments } from "../../core/fragments/fragments.js";
import { editPrompt } from "../../core/parse/edit.js";
import { parsePrompt } from "../../core/parse/parse.js";
import { type Dump, type Stored, storedVersions, VENDOR_NAMES, type Vendor } from "../../formats/dumps.js";
import { withBlocks } from "../../formats/files/blocks.js";
import type { FromFile } from "../../formats/files/texts.js";
import { templatesIn } from "../../formats/plain-text.js";
import type { IncomingPrompt, Revision } from "./incoming.js";

export type Content = Pick<Revision, "file" | "prompt" | "warnings" | "fragments">;

/** The prompt file for some fields. A text that was not translated, and is not Liquid, has less filled in. */
export function contentFrom({ fields, warnings, fragments, asTyped }: FromFile, label: string): Content {
  const mayBePlain = (asTyped ?? !fragments) && !fields.templateFormat;
  const [fault] = mayBePlain ? templatesIn(fields.messages).flatMap(({ errors }) => errors) : [];
  const included = fragments && Fragments.ofTexts(fragments);
  const text = editPrompt(
    undefined,
    fault ? { ...fields, templateFormat: "plain" } : fields,
    label,
    included,
  );
  const file = Buffer.from(fragments ? withBlocks(text) : text);
  const { prompt } = parsePrompt(file, label, included);
  const all = fault ? [...warnings, notLiquid(fault.message)] : warnings;
  return { file, prompt, warnings: all, ...(fragments?.size ? { fragments } : {}) };
}

function notLiquid(cause: string): Problem {
  return {
    message: `only {{ name }} is filled in, and all else is sent as typed, since the text is not Liquid: ${cause}`,
    hint: "to use conditions and loops, write them in Liquid and remove `templateFormat: plain`",
  };
}

export function reasonFor(error: unknown): string {
  if (error instanceof InvalidError) return error.problems.map(({ message }) => message).join("; ");
  throw error;
}

export interface DumpOptions {
  /** For a version that does not name its prompt. */
  unnamed?: string;
  /** Name a prompt by its id, where that is what the vendor's client asks for. */
  keepIds?: boolean;
}

export function promptsInDump(
  vendor: Vendor,
  dump: Dump,
  { unnamed = "unnamed", keepIds }: DumpOptions,
): IncomingPrompt[] {
  const incoming = new Map<string, IncomingPrompt>();
  const arrivalFor = (key: string, name: string, from = name): IncomingPrompt => {
    const arrival = incoming.get(key) ?? { name, from, revisions: [], skipped: [] };
    incoming.set(key, arrival);
    return arrival;
  };
  const keyByName = new Map<string, string>();
  const versions = storedVersions(vendor, dump.items);
  for (const [index, stored] of versions.entries()) {
    const { name = unnamed, id = name, label } = stored;
    keyByName.set(name, id);
    const { revisions, skipped } = arrivalFor(id, keepIds ? id : name, keepIds ? name : id);
    const next = versions[index + 1];
    if (stored.number === 0 && next?.number === 1 && next.name === stored.name) {
      skipped.push({
        label,
        reason: `numbers start at 1 here, and the others keep theirs${tagsLost(stored)}`,
      });
      continue;
    }
    try {
      addRevision(revisions, revisionOf(stored, vendor, name));
    } catch (error) {
      skipped.push({ label, reason: reasonFor(error) + tagsLost(stored) });
    }
  }
  for (const { name, ...skipped } of dump.skipped)
    arrivalFor(keyByName.get(name) ?? name, name).skipped.push(skipped);
  return [...incoming.values()];
}

/** Overlapping files may hold a version twice. */
function addRevision(revisions: Revision[], revision: Revision): void {
  const last = revisions.at(-1);
  if (last?.label !== revision.label || !last.file.equals(revision.file)) revisions.push(revision);
  else last.tags = [...new Set([...last.tags, ...revision.tags])];
}

function tagsLost({ tags }: Stored): string {
  const assigned = tags.filter((tag) => tag !== "latest");
  return assigned.length > 0 ? `; so ${assigned.join(", ")} cannot point to it` : "";
}

function revisionOf(stored: Stored, vendor: Vendor, name: string): Revision {
  const { label, number, createdAt, tags } = stored;
  const message =
    stored.message?.trim() ?? `Import ${[label, "from", VENDOR_NAMES[vendor]].join(" ").trim()}`;
  // Whoever runs the import did not write what the vendor has had since some earlier day.
  const author = stored.author ?? (createdAt ? { name: VENDOR_NAMES[vendor], email: "" } : undefined);
  return { label, number, createdAt, tags, message, author, ...contentFrom(stored.read(), name) };
}
