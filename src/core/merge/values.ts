import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isObject, keysOf, ownValue, type Path, withoutAbsent } from "../../base/json.js";
import { trace } from "../prompt/trace.js";
import { mergeLines } from "./lines.js";
import { isSame, mapSides, type Sides } from "./sides.js";

/** `both` is for lines of text: mine, and then theirs. */
export type Choice = "mine" | "theirs" | "both";

/** One place that both edits changed, in different ways. A list's items are counted as in `base`, or named. */
export interface Conflict extends Sides {
  path: Path;
  /** For some lines of a longer text: the first one's number in `base`. */
  line?: number;
}

export type Chooser = (conflict: Conflict) => Choice;

/** Both edits of one value: maps key by key, lists item by item, and texts line by line. */
export function mergeValues(sides: Sides, choose: Chooser, path: Path = []): Json | undefined {
  const { base, mine, theirs } = sides;
  if (isSame(base, mine)) return theirs;
  if (isSame(base, theirs) || isSame(mine, theirs)) return mine;
  const whole = (): Json | undefined => (choose({ path, ...sides }) === "theirs" ? theirs : mine);

  if (typeof base === "string" && typeof mine === "string" && typeof theirs === "string")
    return [base, mine, theirs].some((text) => text.includes("\n"))
      ? mergeTexts({ base, mine, theirs }, choose, path)
      : whole();
  if (isObject(mine) && isObject(theirs) && (base === undefined || isObject(base)))
    return mergeMaps({ base: base ?? {}, mine, theirs }, choose, path);
  if (isList(mine) && isList(theirs) && (base === undefined || isList(base)))
    return mergeLists({ base: base ?? [], mine, theirs }, choose, path) ?? whole();
  return whole();
}

function mergeTexts(texts: Sides<string>, choose: Chooser, path: Path): string {
  return mergeLines(texts, (lines, at) => {
    const choice = choose({ path, line: at + 1, ...mapSides(lines, (side) => side.join("\n")) });
    return choice === "both" ? [...lines.mine, ...lines.theirs] : lines[choice];
  });
}

function mergeMaps(sides: Sides<JsonObject>, choose: Chooser, path: Path): JsonObject {
  // The order of a schema's properties counts, so an edit that changed it has its way.
  const keptBy = (side: JsonObject, other: JsonObject): string[] =>
    Object.keys(side).filter((key) => Object.hasOwn(other, key));
  const isMineReordered = !isSame(keptBy(sides.base, sides.mine), keptBy(sides.mine, sides.base));
  const keys = isMineReordered ? keysOf(sides.mine, sides.theirs) : keysOf(sides.theirs, sides.mine);
  const merged = keys.map((key) => {
    const values = mapSides(sides, (side) => ownValue(side, key));
    return [key, mergeValues(values, choose, [...path, key])];
  });
  return withoutAbsent(Object.fromEntries(merged));
}

/** None where the two orders cannot both hold. */
function mergeLists(sides: Sides<JsonObject[]>, choose: Chooser, path: Path): Json[] | undefined {
  const isNamed = Object.values(sides).every(hasNames);
  const items = mapSides(sides, (side) => {
    const origins = isNamed ? [] : trace(sides.base, side);
    const seen = new Map<string, number>();
    const idOfNew = (item: JsonObject): string => {
      const json = JSON.stringify(item);
      seen.set(json, (seen.get(json) ?? 0) + 1);
      return `${seen.get(json)} ${json}`;
    };
    return new Map(side.map((item, at) => [isNamed ? nameOf(item) : (origins[at] ?? idOfNew(item)), item]));
  });
  const order = mergeOrder(mapSides(items, (side) => [...side.keys()]));
  return order?.flatMap((id) => {
    const values = mapSides(items, (side) => side.get(id));
    return mergeValues(values, choose, [...path, id]) ?? [];
  });
}

type Id = string | number;

/** Every item that either side has. Those of one side alone follow the item that they follow there. */
function mergeOrder(ids: Sides<Id[]>): Id[] | undefined {
  const [inMine, inTheirs] = [new Set(ids.mine), new Set(ids.theirs)];
  const shared = mapSides(ids, (side) => side.filter((id) => inMine.has(id) && inTheirs.has(id)));
  const hasMoved = (side: Id[]): boolean =>
    !isSame(
      shared.base,
      side.filter((id) => shared.base.includes(id)),
    );
  const [isMineMoved, isTheirsMoved] = [hasMoved(shared.mine), hasMoved(shared.theirs)];
  if (isMineMoved === isTheirsMoved && !isSame(shared.mine, shared.theirs)) return undefined;

  const [leading, other] = isMineMoved ? [ids.mine, ids.theirs] : [ids.theirs, ids.mine];
  const order = [...leading];
  for (const [at, id] of other.entries()) {
    if (order.includes(id)) continue;
    let place = at === 0 ? 0 : order.indexOf(other[at - 1] ?? "") + 1;
    while (place < order.length && !other.includes(order[place] ?? "")) place++;
    order.splice(place, 0, id);
  }
  return order;
}

/** An input's, an output's or a tool's. */
function nameOf(item: JsonObject): string {
  const name = item.identifier ?? childOf(item.function, "name");
  return typeof name === "string" ? name : "";
}

function hasNames(list: JsonObject[]): boolean {
  const names = new Set(list.map(nameOf));
  return names.size === list.length && !names.has("");
}

function isList(value: Json | undefined): value is JsonObject[] {
  return Array.isArray(value) && value.every(isObject);
}
