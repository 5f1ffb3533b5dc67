// LangWatch stores more of a version than its API gives.

import type { Problem } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";

/** A stored version has `configData`, and our own server adds `versionCreatedAt`. */
function hasOwnTime(version: JsonObject): boolean {
  return "configData" in version || "versionCreatedAt" in version;
}

/** Where all versions carry the times of their prompt, its last change is the nearest to the newest one's. */
export function withKnownTimes(versions: readonly JsonObject[]): readonly JsonObject[] {
  const [newest, ...older] = versions.toSorted((a, b) => Number(b.version) - Number(a.version));
  const isShared = older.length > 0 && older.every(({ createdAt }) => createdAt === newest?.createdAt);
  if (!newest?.updatedAt || hasOwnTime(newest) || !isShared) return versions;
  return [{ ...newest, versionCreatedAt: newest.updatedAt }, ...older];
}

export function untoldByLangWatch(versions: readonly JsonObject[]): Problem[] {
  const told = versions.filter((version) => !("configData" in version));
  const untold: Problem[] = [];
  if (told.length > 0) {
    untold.push({
      message: "LangWatch's API gives no model parameter but temperature and max_tokens",
      hint: "if a prompt sets top_p, seed, a penalty or reasoning there, add it to modelParameters in its file",
    });
  }
  const times = new Set(told.map(({ handle, createdAt }) => `${handle} ${createdAt}`));
  if (times.size < told.length && !told.every(hasOwnTime)) {
    untold.push({
      message: "LangWatch's API gives no time for each version",
      hint: "a prompt's newest version has the time of its last change, and the others that of its creation",
    });
  }
  if (told.some(({ author, authorId }) => authorId && !author))
    untold.push({ message: "LangWatch's API gives only the id of an author, so that is their name here" });
  return untold;
}
