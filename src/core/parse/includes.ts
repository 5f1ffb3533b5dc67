import { childOf, isObject, type Json, listIn, type Path, valueAt } from "../../base/json.js";
import { LIMITS } from "../../base/limits.js";
import { type Expansion, expand, IncludeFault, TOO_MUCH_INCLUDED } from "../fragments/expand.js";
import type { Fragments } from "../fragments/fragments.js";
import type { TextAt } from "../fragments/whole-file.js";
import { includesIn } from "../template/scan.js";
import { stringsIn } from "../template/template.js";
import type { Report } from "./report.js";

/** A text of a prompt's file that has includes. */
export type IncludingText = Expansion & TextAt;

/** The texts of a file's data in which an include counts. */
export function templatesIn(file: Json): TextAt[] {
  const format = String(childOf(file, "templateFormat")).trim().toLowerCase();
  if (!isObject(file) || format === "plain" || format === "none") return [];
  const contents = listIn(file.messages).map((_, index) => ["messages", index, "content"]);
  return [["prompt"], ...contents].flatMap((path) => stringsIn(valueAt(file, path) ?? null, path));
}

/** A tool's or a schema's description goes to the model too, so an include there would be sent as typed. */
export function warnOfIncludes(settings: readonly { value: Json; path: Path }[], report: Report): void {
  for (const { text, path } of settings.flatMap(({ value, path }) => stringsIn(value, path))) {
    const [include] = text.includes("include") ? includesIn(text).includes : [];
    const message = "{% include %} works only in messages, and stays as typed here";
    if (include) report.warn(path, message, "write the text in its place", include.offset);
  }
}

/** Expands a file's includes, or refuses it: with a text missing, nothing else about it could be trusted. */
export function expandIncludes(file: Json, fragments: Fragments, report: Report): IncludingText[] {
  const texts: IncludingText[] = [];
  let added = 0;
  for (const { text, path } of templatesIn(file)) {
    if (!text.includes("include")) continue;
    try {
      const expansion = expand(text, fragments);
      for (const { inner, offset } of expansion.inserts) {
        added += inner.text.length;
        if (added > LIMITS.includedCharacters)
          throw new IncludeFault(TOO_MUCH_INCLUDED, { offset, through: [] });
      }
      if (expansion.inserts.length > 0) texts.push({ ...expansion, path, slot: report.slotAt(path) });
    } catch (error) {
      if (!(error instanceof IncludeFault)) throw error;
      report.includeFault(path, error);
      if (added > LIMITS.includedCharacters) break;
    }
  }
  report.throwIfInvalid();
  return texts;
}
