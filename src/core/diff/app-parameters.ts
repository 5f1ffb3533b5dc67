import type { Json } from "../../base/json.js";
import { isObject, ownValue } from "../../base/json.js";
import { byKey, type Rule, type Side, whole } from "./rules.js";

/** An app reads `parameters` by key. A new key or value is a minor, and a key that goes or is retyped a major. */
export const appParameters: Rule = byKey(
  () => (path, before, after) =>
    whole(lostKeys(path, before, after).length > 0 ? "major" : "minor")(path, before, after),
);

export interface LostKey {
  path: string;
  /** What it held, and what it holds if it is still there: `a number`, `text`. */
  was: string;
  is: string | undefined;
}

/** The keys, at any depth, that code written for `before` would miss in `after`, or find of another type. */
export function lostKeys(path: string, before: Side, after: Side): LostKey[] {
  if (before === undefined || (before === null && after !== undefined)) return [];
  const [was, is] = [typeOf(before), after === undefined ? undefined : typeOf(after)];
  if (was !== is) return [{ path, was, is }];
  if (isObject(before) && isObject(after))
    return Object.entries(before).flatMap(([key, old]) =>
      lostKeys(`${path}.${key}`, old, ownValue(after, key)),
    );
  if (!Array.isArray(before) || !Array.isArray(after)) return [];
  // Items come and go, but each must be like one that the code has met.
  const kinds = [...new Map(before.map((item) => [outlineOf(item), item])).values()];
  for (const item of after) {
    const losses = kinds.map((kind) => lostKeys(`${path}[]`, kind, item));
    if (losses[0] && losses.every((lost) => lost.length > 0)) return losses[0];
  }
  return [];
}

function typeOf(value: Json): string {
  if (value === null) return "null";
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "a map";
  return typeof value === "string" ? "text" : typeof value === "number" ? "a number" : "true or false";
}

/** Equal for items that differ only in their values, so that a long list is compared as a few. */
function outlineOf(item: Json): string {
  return JSON.stringify(item, (_, value: Json) => (typeof value === "object" ? value : typeof value));
}
