import type { Json, JsonObject } from "../../base/json.js";
import { asJson, childOf, isObject, keysOf, listIn, ownValue } from "../../base/json.js";
import { byText } from "../../base/text.js";
import { align } from "../prompt/align.js";
import { inOrder, type Place, placeOf, same } from "../prompt/canonical-json.js";
import { FIELDS, type Field, type FieldComparedByPart } from "../prompt/fields.js";
import type { Prompt } from "../prompt/types.js";
import type { Bump, Change } from "../version/bump.js";

export type { Change } from "../version/bump.js";
export { describeChange, describeInput, whatBreaks } from "./changes-text.js";

type Side = Json | undefined;
type Rule = (path: string, before: Side, after: Side) => Change[];

/** What a change earns in each part of the fields that the table does not give one bump. */
const RULES_BY_PART: Record<FieldComparedByPart, Rule> = {
  modelParameters: byKey(() => whole("minor")),
  parameters: byKey(() => whole("minor")),
  messages: aligned(byField({}, whole("patch"))),
  inputs: byName(
    byField({ type: whole("major"), optional: optionality, fields: whole("major") }, whole("patch")),
  ),
  outputs: byName(byField({ type: whole("major"), json_schema: schema("schema") }, whole("patch"))),
  responseFormat: schema("schemaHolder"),
  tools: byName(tool),
  demonstrations: byField({ rows: aligned(whole("patch")) }, whole("patch")),
  metadata: byField({}, whole("patch")),
};

/** Empty exactly when the two prompts have the same canonical JSON. */
export function changesBetween(before: Prompt, after: Prompt): Change[] {
  const [old, now] = [inOrder(asJson(before), "prompt"), inOrder(asJson(after), "prompt")];
  return [...new Set([...Object.keys(FIELDS), ...keysOf(old, now)])].flatMap((key) => {
    const [a, b] = [ownValue(old, key), ownValue(now, key)];
    return differ(a, b) ? ruleOfField(key)(key, a, b) : [];
  });
}

function ruleOfField(name: string): Rule {
  // A key that the table lacks is kept, but has no effect.
  const bump = ownValue<Field>(FIELDS, name)?.bump ?? "patch";
  if (bump === "by part") return RULES_BY_PART[name as FieldComparedByPart];
  // The canonical form leaves out `kind: chat`, yet a reader expects "chat → text".
  const absent = name === "kind" ? "chat" : undefined;
  return (path, before = absent, after = absent) => whole(bump)(path, before, after);
}

/** Both sides are in canonical order by now. */
function differ(before: Side, after: Side): boolean {
  return before !== after && JSON.stringify(before) !== JSON.stringify(after);
}

function whole(bump: Bump): Rule {
  return (path, before, after) => {
    if (!differ(before, after)) return [];
    const kind = before === undefined ? "added" : after === undefined ? "removed" : "changed";
    return [{ path, kind, bump, before: before ?? null, after: after ?? null }];
  };
}

/** Compares maps key by key, taking an absent map for an empty one. */
function byKey(ruleFor: (key: string) => Rule): Rule {
  return (path, before, after) =>
    keysOf(...[before, after].filter(isObject)).flatMap((key) => {
      const [a, b] = [childOf(before, key), childOf(after, key)];
      return differ(a, b) ? ruleFor(key)(`${path}.${key}`, a, b) : [];
    });
}

/** Goes key by key where both sides are maps. `otherwise` takes the keys without a rule, and all else. */
function byField(rules: Record<string, Rule>, otherwise: Rule): Rule {
  const fields = byKey((key) => ownValue(rules, key) ?? otherwise);
  return (path, before, after) =>
    (isObject(before) && isObject(after) ? fields : otherwise)(path, before, after);
}

/** An item's path has its new index, or its old one if it was removed. */
function aligned(rule: Rule): Rule {
  return (path, before, after) => {
    const [old, now] = [listIn(before), listIn(after)];
    return align(old, now).flatMap(({ before: from = -1, after: to }) =>
      rule(`${path}[${to ?? from}]`, old[from], now[to ?? -1]),
    );
  };
}

/** Inputs, outputs and tools: one that comes or goes is a major, and their order at most a patch. */
function byName(rule: Rule): Rule {
  return (path, before, after) => {
    const [old, now] = [named(before), named(after)];
    const changes = [...new Set([...old.keys(), ...now.keys()])].flatMap((name) => {
      const [a, b] = [old.get(name), now.get(name)];
      return (a && b ? rule : whole("major"))(`${path}.${name}`, a, b);
    });
    return [...changes, ...reordering(path, [...old.keys()], [...now.keys()])];
  };
}

function named(list: Side): Map<string, Json> {
  const items = new Map<string, Json>();
  for (const item of listIn(list)) {
    const label =
      childOf(childOf(item, "function"), "name") ?? childOf(item, "identifier") ?? childOf(item, "type");
    // Only a provider's built-in tools can share a label.
    let name = String(label);
    for (let copy = 2; items.has(name); copy++) name = `${label} ${copy}`;
    items.set(name, item);
  }
  return items;
}

/** A change from one list of names to another, if those in both have moved. */
function reordering(path: string, before: string[], after: string[]): Change[] {
  const [old, now] = [new Set(before), new Set(after)];
  return whole("patch")(
    path,
    before.filter((name) => now.has(name)),
    after.filter((name) => old.has(name)),
  );
}

function optionality(path: string, before: Side, after: Side): Change[] {
  if (Boolean(before) === Boolean(after)) return whole("patch")(path, before, after);
  return whole("major")(path, Boolean(before), Boolean(after));
}

function tool(path: string, before: Side, after: Side): Change[] {
  const definition = byField({ parameters: schema("schema") }, whole("patch"));
  // The path leaves out the `function` wrapper, which says nothing to a reader.
  const unwrapped: Rule = (_, a, b) => definition(path, a, b);
  return byField({ function: unwrapped }, whole("patch"))(path, before, after);
}

/** Within a JSON Schema all is major but descriptions and order: no caller breaks, though answers may change. */
function schema(place: Place): Rule {
  return (path, before, after) => {
    if (isObject(before) && isObject(after)) return schemaFields(place, path, before, after);
    if (!Array.isArray(before) || !Array.isArray(after)) return whole("major")(path, before, after);
    if (same(sorted(before), sorted(after), place)) return whole("patch")(path, before, after);
    if (before.length !== after.length || !before.every(isObject)) return whole("major")(path, before, after);
    return before.flatMap((item, index) => schema(place)(`${path}[${index}]`, item, after[index]));
  };
}

function schemaFields(place: Place, path: string, before: JsonObject, after: JsonObject): Change[] {
  const isProse = (key: string): boolean =>
    key === "description" && place !== "properties" && !isObject(before[key]) && !isObject(after[key]);
  const ruleFor = (key: string): Rule => {
    if (isProse(key)) return whole("patch");
    return place === "schema" && key === "const" ? whole("major") : schema(placeOf(place, key));
  };
  const moved = place === "properties" ? reordering(path, Object.keys(before), Object.keys(after)) : [];
  return [...byKey(ruleFor)(path, before, after), ...moved];
}

/** `required`, `enum` and `type` list scalars in an order that means nothing. Lists of schemas stay as they are. */
function sorted(list: Json[]): Json[] {
  return list.some(isObject) ? list : list.map((item) => JSON.stringify(item)).sort(byText);
}
