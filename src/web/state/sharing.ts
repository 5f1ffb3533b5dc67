import type { Published } from "../../operations/publish/publish.js";
import type { Updated } from "../../operations/publish/update.js";
import type { Sharing } from "../../server/page/shapes.js";
import { Cell } from "./cell.js";
import { request } from "./http.js";

/** Many notices lead to these two dialogs, and each dialog outlives the notice that opened it. */
export const isPublishing = new Cell(false);
export const isUpdating = new Cell(false);

export const remote = {
  fetch: (): Promise<{ isReachable: boolean }> => request("/ui/api/fetch", { method: "POST" }),
  update: (giveWay: boolean): Promise<Updated> =>
    request("/ui/api/update", { method: "POST", body: { giveWay } }),
  publish: (ifBacklog: string, withEdits: boolean): Promise<Published> =>
    request("/ui/api/publish", { method: "POST", body: { ifBacklog, withEdits } }),
};

/** How many versions, moves and the like applications do not have. */
export function unpublishedIn(sharing: Sharing | null): number {
  return sharing ? sharing.ready.length + sharing.held.length : 0;
}

/** The edits of files that teammates do not have, and that the page can send. */
export function unsentIn(sharing: Sharing | null): string[] {
  return sharing?.branch?.edits ?? [];
}
