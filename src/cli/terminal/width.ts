import { stripVTControlCharacters } from "node:util";

// Shortcuts for the common cases: string-width is exact, but slow to start and slow over a long prompt.
export const NARROW = /^[ -~\u00a1-\u00ac\u00ae-\u02ff\u0370-\u0482\u2010-\u2027\u2192\u2500-\u257f]*$/;
const WIDE = /^[\u3001-\u3003\u3041-\u3096\u30a1-\u30fc\u4e00-\u9fff\uac00-\ud7a3\uff01-\uff5e]+$/;

const measured = new Map<string, number>();

/** The columns that a text takes in a terminal, colour aside. */
export function widthOf(coloured: string): number {
  const text = coloured.includes("\x1b") ? stripVTControlCharacters(coloured) : coloured;
  if (NARROW.test(text)) return text.length;
  if (WIDE.test(text)) return 2 * text.length;
  // The bundler runs a required module on first use, and an imported one at start-up.
  const width =
    measured.get(text) ?? (require("string-width") as typeof import("string-width")).default(text);
  if (text.length < 30) measured.set(text, width);
  return width;
}
