import { type Piece, templateOf } from "../../liquid-text.js";
import type { Gap } from "../syntax/tags.js";

export type Written = Piece | Gap;

/** One text. White space that Jinja trimmed stays, with a `-` beside it, wherever Liquid trims just the same. */
export function layOut(written: readonly Written[]): string {
  const pieces: Piece[] = [];
  let gap: Gap | undefined;
  for (const next of written) {
    if ("space" in next) gap = gap?.space.includes("\n") && !next.space.includes("\n") ? gap : next;
    else if (!("text" in next) || next.text !== "") {
      const piece = { ...next };
      if (gap) keep(gap, pieces.at(-1), piece);
      pieces.push(piece);
      gap = undefined;
    }
  }
  return templateOf(pieces);
}

function keep({ space, side }: Gap, before: Piece | undefined, after: Piece): void {
  if (!before) return;
  // A mark on another tag would reach into the text of a fragment.
  const canMarkAfter = "code" in after && ("code" in before ? !isInclude(before) : !/\s$/.test(before.text));
  const canMarkBefore = "code" in before && ("code" in after ? !isInclude(after) : !/^\s/.test(after.text));
  if (canMarkAfter && (side === "after" || !canMarkBefore)) {
    after.code = `${space}${after.code.slice(0, 2)}-${after.code.slice(2)}`;
  } else if (canMarkBefore) {
    before.code = `${before.code.slice(0, -2)}-${before.code.slice(-2)}${space}`;
  }
}

function isInclude({ code }: { code: string }): boolean {
  return /^\s*\{%-? include /.test(code);
}
