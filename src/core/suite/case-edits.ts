import type { JsonObject } from "../../base/json.js";
import { same } from "../prompt/canonical-json.js";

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
  for (const edit of edits) {
    const { before, at = -1 } = edit;
    const fits = (one: EditedRow | undefined): boolean => !!one && !one.edit && same(one.stored?.row, before);
    const found = before && (fits(placed[at]) ? placed[at] : placed.find(fits));
    if (found) found.edit = edit;
    else rest.push({ edit, ...(before && { isOvertaken: true }) });
  }
  return [...placed, ...rest];
}

/** Nothing for a row that is removed. */
export function rowOf({ stored, edit }: EditedRow): JsonObject | undefined {
  return edit ? edit.after : stored?.row;
}
