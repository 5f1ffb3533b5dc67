import type { JsonObject } from "../../base/json.js";
import { inOrder, same } from "../prompt/canonical-json.js";

/** With no `before` it adds a row, and with no `after` it removes one. */
export interface CaseEdit {
  before?: JsonObject;
  after?: JsonObject;
  /** Where `before` was, from 0. It only tells equal rows apart. */
  at?: number;
}

/** A row of a suite, an edit of it, or both. */
export interface EditedRow {
  stored?: { row: JsonObject; at: number };
  edit?: CaseEdit;
  /** The row that the edit was made on has changed or gone. */
  isOvertaken?: true;
}

/**
 * Sets each edit beside its row. An edit names its row by what it holds, so it still fits when others have added,
 * moved or changed other rows. Those that have no row come last.
 */
export function placeEdits(rows: readonly JsonObject[], edits: readonly CaseEdit[]): EditedRow[] {
  const placed: EditedRow[] = rows.map((row, at) => ({ stored: { row, at } }));
  const rest: EditedRow[] = [];
  let byContent: Map<string, EditedRow[]> | undefined;
  const find = (before: JsonObject, at = -1): EditedRow | undefined => {
    const there = placed[at];
    if (there && !there.edit && same(rows[at], before)) return there;
    byContent ??= indexed(placed);
    return byContent.get(contentOf(before))?.find(({ edit }) => !edit);
  };
  for (const edit of edits) {
    const found = edit.before && find(edit.before, edit.at);
    if (found) found.edit = edit;
    else rest.push({ edit, ...(edit.before && { isOvertaken: true }) });
  }
  return [...placed, ...rest];
}

function indexed(placed: readonly EditedRow[]): Map<string, EditedRow[]> {
  const byContent = new Map<string, EditedRow[]>();
  for (const one of placed) {
    const content = contentOf(one.stored?.row ?? {});
    if (!byContent.get(content)?.push(one)) byContent.set(content, [one]);
  }
  return byContent;
}

function contentOf(row: JsonObject): string {
  return JSON.stringify(inOrder(row, "data"));
}

/** Nothing for a row that is removed. */
export function rowOf({ stored, edit }: EditedRow): JsonObject | undefined {
  return edit ? edit.after : stored?.row;
}
