import { type Piece, templateOf } from "../liquid-text.js";

/** A piece of a template. `control` is a tag that writes nothing, and so may get a line of its own. */
export type Part = Piece | { control: string } | { code: string; included: readonly Part[] };

export function tag(content: string): Part {
  return { control: `{% ${content} %}` };
}

export function comment(note: string): Part {
  const text = note.replace(/\{(?=[{%])|%(?=\})/g, "$& ").trim();
  if (!text.includes("\n")) return tag(`# ${text}`.trim());
  return { control: `{% comment %}\n${text}\n{% endcomment %}` };
}

/** Tags that start a line keep a line each, as they had in the source, wherever `-%}` takes only that away. */
export function liquidOf(parts: readonly Part[]): string {
  const filled = parts.filter(isFilled);
  const pieces: Piece[] = [];
  const hasLines = filled.some((part) => "text" in part && part.text.includes("\n"));
  let startsLine = hasLines;
  for (const [index, part] of filled.entries()) {
    if (!("control" in part)) {
      pieces.push(part);
      startsLine = "text" in part && part.text.endsWith("\n");
      continue;
    }
    const next = filled[index + 1];
    const breaks = startsLine && next && !startsBlank(next);
    pieces.push({ code: breaks ? part.control.replace(/%\}$/, "-%}\n") : part.control });
  }
  return templateOf(pieces);
}

/** `-%}` also trims the text that an include stands for. */
function startsBlank(part: Part | undefined): boolean {
  if (part && "included" in part) return startsBlank(part.included.find(isFilled));
  return part !== undefined && "text" in part && /^\s/.test(part.text);
}

function isFilled(part: Part): boolean {
  return !("text" in part) || part.text !== "";
}

/** The parts without their final line end, if they have one. */
export function lessLineEnd(parts: readonly Part[]): Part[] | undefined {
  const at = parts.findLastIndex(isFilled);
  const last = parts[at];
  if (!last || !("text" in last) || !last.text.endsWith("\n")) return undefined;
  return [...parts.slice(0, at), { text: last.text.slice(0, -1) }];
}
