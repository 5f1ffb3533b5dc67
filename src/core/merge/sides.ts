import type { Json } from "../../base/json.js";

/** A value as both edits found it, and as each left it. It is undefined where it is absent. */
export type Sides<T = Json | undefined> = Record<"base" | "mine" | "theirs", T>;

export function isSame(a: Json | undefined, b: Json | undefined): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

export function mapSides<T, U>(sides: Sides<T>, change: (side: T) => U): Sides<U> {
  return { base: change(sides.base), mine: change(sides.mine), theirs: change(sides.theirs) };
}
