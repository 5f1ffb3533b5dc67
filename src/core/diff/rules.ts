import type { Json } from "../../base/json.js";
import { childOf, isObject, keysOf, listIn, ownValue } from "../../base/json.js";
import { align } from "../prompt/align.js";
import type { Bump, Change } from "../version/bump.js";

/** A value in canonical order, or nothing where a prompt lacks it. */
export type Side = Json | undefined;

/** Finds the changes at one place in a prompt, each with the bump that it earns. */
export type Rule = (path: string, before: Side, after: Side) => Change[];

export function differ(before: Side, after: Side): boolean {
  return before !== after && JSON.stringify(before) !== JSON.stringify(after);
}

export function whole(bump: Bump): Rule {
  return (path, before, after) => {
    if (!differ(before, after)) return [];
    const kind = before === undefined ? "added" : after === undefined ? "removed" : "changed";
    return [{ path, kind, bump, before: before ?? null, after: after ?? null }];
  };
}

/** Callers cannot have relied on what is new, but they have on what goes. */
export function majorIfRemoved(otherwise: Bump): Rule {
  return (path, before, after) => whole(after === undefined ? "major" : otherwise)(path, before, after);
}

/** Compares maps key by key, taking an absent map for an empty one. */
export function byKey(ruleFor: (key: string) => Rule): Rule {
  return (path, before, after) =>
    keysOf(...[before, after].filter(isObject)).flatMap((key) => {
      const [a, b] = [childOf(before, key), childOf(after, key)];
      return differ(a, b) ? ruleFor(key)(`${path}.${key}`, a, b) : [];
    });
}

/** Goes key by key where both sides are maps. `otherwise` takes the keys without a rule, and all else. */
export function byField(rules: Record<string, Rule>, otherwise: Rule): Rule {
  const fields = byKey((key) => ownValue(rules, key) ?? otherwise);
  return (path, before, after) =>
    (isObject(before) && isObject(after) ? fields : otherwise)(path, before, after);
}

/** An item's path has its new index, or its old one if it was removed. */
export function aligned(rule: Rule): Rule {
  return (path, before, after) => {
    const [old, now] = [listIn(before), listIn(after)];
    return align(old, now).flatMap(({ before: from = -1, after: to }) =>
      rule(`${path}[${to ?? from}]`, old[from], now[to ?? -1]),
    );
  };
}

/** Inputs, outputs and tools: one that comes or goes is a major, and their order at most a patch. */
export function byName(nameOf: (item: Json) => Side, rule: Rule): Rule {
  return (path, before, after) => {
    const [old, now] = [named(before, nameOf), named(after, nameOf)];
    const changes = [...new Set([...old.keys(), ...now.keys()])].flatMap((name) => {
      const [a, b] = [old.get(name), now.get(name)];
      return (a && b ? rule : whole("major"))(`${path}.${name}`, a, b);
    });
    return [...changes, ...reordering(path, [...old.keys()], [...now.keys()])];
  };
}

export function identifierOf(item: Json): Side {
  return childOf(item, "identifier");
}

function named(list: Side, nameOf: (item: Json) => Side): Map<string, Json> {
  const items = new Map<string, Json>();
  for (const item of listIn(list)) {
    const label = nameOf(item);
    // Only a provider's built-in tools can share a label.
    let name = String(label);
    for (let copy = 2; items.has(name); copy++) name = `${label} ${copy}`;
    items.set(name, item);
  }
  return items;
}

/** A change from one list of names to another, if those in both have moved. */
export function reordering(path: string, before: string[], after: string[]): Change[] {
  const [old, now] = [new Set(before), new Set(after)];
  return whole("patch")(
    path,
    before.filter((name) => now.has(name)),
    after.filter((name) => old.has(name)),
  );
}
