import { UsageError } from "../base/errors.js";

const MARK = "after:";

/** It holds the last name given, so a save between two pages repeats and skips nothing. */
export function cursorAfter(name: string): string {
  return Buffer.from(MARK + name).toString("base64url");
}

export function nameIn(cursor: string): string {
  const name = Buffer.from(cursor, "base64url").toString().slice(MARK.length);
  if (cursorAfter(name) === cursor) return name;
  throw new UsageError("the cursor is not one that this server gave", {
    hint: "give the nextCursor of the page before, or none",
  });
}
