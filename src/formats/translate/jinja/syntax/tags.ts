import { shortened } from "../../../../base/json.js";
import { untranslatable } from "../../translated.js";

export interface Place {
  file?: string;
  line: number;
  /** The tag as written, on one line. */
  construct: string;
}

/** White space that a `-` trims. `side` is where that tag stands. */
export interface Gap {
  type: "gap";
  space: string;
  side: "before" | "after";
}

export interface Tag {
  type: "tag";
  name: string;
  rest: string;
  place: Place;
}

export type Part =
  | { type: "text"; text: string }
  | { type: "comment"; text: string }
  | { type: "output"; source: string; place: Place }
  | Gap
  | Tag;

const OPENING = /\{([{%#])([-+]?)/g;
const WITHIN_TAG = /(["'])(?:(?!\1)[^\\]|\\.)*\1|[-+]?%\}|-?\}\}|[{}]/gs;
const END_OF_RAW = /\{%([-+]?)\s*endraw\s*([-+]?)%\}/g;

/** Cuts a template into its texts and tags, as Jinja does with its default settings. */
export function partsOf(template: string, file?: string): Part[] {
  const source = template.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const parts: Part[] = [];
  let [at, line, trims] = [0, 1, false];
  const advance = (to: number): string => {
    const passed = source.slice(at, to);
    line += passed.split("\n").length - 1;
    at = to;
    return passed;
  };

  for (let opening = next(OPENING, source, 0); opening; opening = next(OPENING, source, at)) {
    const [{ length }, kind = "", mark] = opening;
    parts.push(...textParts(advance(opening.index), trims, mark === "-"));
    const closing = closingOf(kind, source, at + length);
    const written = source.slice(at, closing ? closing.index + closing[0].length : at + 80);
    const place = { ...(file && { file }), line, construct: shortened(written.replace(/\s+/g, " "), 80) };
    if (!closing) throw refusalAt(place, "it is never closed");
    const inner = source.slice(at + length, closing.index).trim();
    advance(at + written.length);
    trims = closing[0].startsWith("-");

    if (kind === "#") parts.push({ type: "comment", text: inner });
    else if (kind === "{") parts.push({ type: "output", source: inner, place });
    else if (inner !== "raw") {
      const name = /^\w*/.exec(inner)?.[0] ?? "";
      parts.push({ type: "tag", name, rest: inner.slice(name.length).trim(), place });
    } else {
      const end = next(END_OF_RAW, source, at);
      if (!end) throw refusalAt(place, "it has no {% endraw %}");
      parts.push(...textParts(advance(end.index), trims, end[1] === "-"));
      advance(at + end[0].length);
      trims = end[2] === "-";
    }
  }
  return [...parts, ...textParts(source.slice(at), trims, false)];
}

export function refusalAt({ construct, ...place }: Place, reason: string): ReturnType<typeof untranslatable> {
  return untranslatable(construct, reason, place);
}

function next(pattern: RegExp, source: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(source);
}

/** A tag does not end within quotes, or within the braces of a map. */
function closingOf(kind: string, source: string, from: number): RegExpExecArray | null {
  if (kind === "#") return next(/[-+]?#\}/g, source, from);
  let depth = 0;
  for (let at = from, found = next(WITHIN_TAG, source, at); found; found = next(WITHIN_TAG, source, at)) {
    const [mark, quote] = found;
    if (!quote && depth === 0 && mark.endsWith(kind === "%" ? "%}" : "}}")) return found;
    if (mark === "{") depth++;
    else if (!quote && depth > 0) depth--;
    at = found.index + (quote || mark === "{" ? mark.length : mark.indexOf("}") + 1);
  }
  return null;
}

function textParts(written: string, trimsStart: boolean, trimsEnd: boolean): Part[] {
  const rest = trimsStart ? written.trimStart() : written;
  const text = trimsEnd ? rest.trimEnd() : rest;
  const [lead, trail] = [written.slice(0, written.length - rest.length), rest.slice(text.length)];
  const parts: Part[] = [];
  if (lead) parts.push({ type: "gap", space: lead, side: "before" });
  if (text) parts.push({ type: "text", text });
  if (trail) parts.push({ type: "gap", space: trail, side: "after" });
  return parts;
}
