import { z } from "zod";
import { compareVersions } from "../../core/version/version.js";
import { versionsOf } from "../../operations/read/list.js";
import type { Resolved } from "../../operations/read/resolve.js";
import type { Store } from "../../store/store.js";

export const paging = {
  limit: z.coerce.number().int().min(1).max(1000).default(100),
  cursor: z.string().optional().describe("The nextCursor of the page before."),
};

export interface Page<T> {
  items: T[];
  nextCursor: string | null;
}

export function pageOf<T>(rest: readonly T[], limit: number, keyOf: (item: T) => string): Page<T> {
  const last = rest.length > limit ? rest[limit - 1] : undefined;
  return { items: rest.slice(0, limit), nextCursor: last ? keyOf(last) : null };
}

/** Highest first. */
export async function pageOfVersions(
  store: Store,
  name: string,
  { cursor, limit }: { cursor?: string; limit: number },
): Promise<Page<Resolved>> {
  const all = await versionsOf(store, name);
  const rest = all.filter(({ version }) => !cursor || compareVersions(version.version, cursor) < 0);
  return pageOf(rest, limit, ({ version }) => version.version);
}
