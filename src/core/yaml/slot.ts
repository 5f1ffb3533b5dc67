// The quick way to change a text in a file that has just been read. `rewriteYaml` takes any case, and parses thrice.

import { isScalar } from "yaml";
import type { Origin } from "./value.js";

/** Where a key's text stands in a file with line feeds, through the end of its last line. */
export interface Slot {
  start: number;
  end: number;
  /** Of the key. */
  column: number;
}

/** What a block cannot hold as it is: white space at its start, blank lines at its end, or a control character. */
const NO_BLOCK = /^\s|^$|\n\s*\n$|\n[ \t]+$|[^\P{Cc}\n\t]|[\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]/u;

/** None where a comment, an anchor, a tag or brackets are near enough to be affected by another text. */
export function slotOf(file: string, { offset, node, isInBlockMap }: Origin): Slot | undefined {
  if (!isInBlockMap || !isScalar(node)) return undefined;
  const [start, last] = node.range;
  const end = file.indexOf("\n", last - 1) + 1;
  const column = offset - (offset > 0 ? file.lastIndexOf("\n", offset - 1) + 1 : 0);
  const isBlock = node.type?.startsWith("BLOCK");
  const rest = isBlock ? file.slice(start, file.indexOf("\n", start)) : file.slice(last, end);
  const below = new RegExp(`\\n*(?: {0,${column}}\\S|$)`, "y");
  below.lastIndex = end;
  const isBare = /^\w+: +$/.test(file.slice(offset, start)) && !rest.includes("#") && below.test(file);
  return isBare ? { start, end, column } : undefined;
}

/** The file with these texts in their slots. Nothing, unless each has a slot and fits a block. */
export function filled(file: string, texts: readonly { text: string; slot?: Slot }[]): string | undefined {
  let [result, taken] = ["", 0];
  for (const { text, slot } of texts.toSorted((a, b) => (a.slot?.start ?? 0) - (b.slot?.start ?? 0))) {
    if (!slot || NO_BLOCK.test(text)) return undefined;
    const lines = text.replace(/\n$/, "").replace(/^(?=.)/gm, " ".repeat(slot.column + 2));
    result += `${file.slice(taken, slot.start)}${text.endsWith("\n") ? "|" : "|-"}\n${lines}\n`;
    taken = slot.end;
  }
  return result + file.slice(taken);
}
