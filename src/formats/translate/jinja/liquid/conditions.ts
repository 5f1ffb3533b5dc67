/** A condition, with every `not` already moved onto its comparisons. */
export type Condition = boolean | Comparison | Group;

export interface Comparison {
  holds: string;
  fails: string;
}

export interface Group {
  joint: "and" | "or";
  members: (Comparison | Group)[];
  /** What to call it, where it must be computed beforehand. */
  name?: string;
}

/** Liquid's own test, which only `nil` and `false` fail. */
export function flag(atom: string): Comparison {
  return { holds: atom, fails: `not ${atom}` };
}

export function compared(left: string, operator: string, right: string): Comparison {
  const holds = `${left} ${operator} ${right}`;
  const opposite = { "==": "!=", "!=": "==" }[operator];
  return { holds, fails: opposite ? `${left} ${opposite} ${right}` : `not ${holds}` };
}

export function not(condition: Condition): Condition {
  if (typeof condition === "boolean") return !condition;
  if ("holds" in condition) return { holds: condition.fails, fails: condition.holds };
  const opposite = (condition.joint === "and" ? anyOf : allOf)(...condition.members.map(not));
  return condition.name
    ? named(
        opposite,
        condition.name.replace(/^(has|no)_/, (_, word) => (word === "no" ? "has_" : "no_")),
      )
    : opposite;
}

export const allOf = (...conditions: Condition[]): Condition => joined("and", conditions);
export const anyOf = (...conditions: Condition[]): Condition => joined("or", conditions);

export function named(condition: Condition, name: string): Condition {
  return isGroup(condition) ? { ...condition, name } : condition;
}

function isGroup(condition: Condition): condition is Group {
  return typeof condition !== "boolean" && "joint" in condition;
}

function joined(joint: Group["joint"], conditions: Condition[]): Condition {
  const decisive = joint === "or";
  if (conditions.includes(decisive)) return decisive;
  const open = conditions.filter((one) => typeof one !== "boolean");
  if (open.length === 1) return open[0] ?? !decisive;
  const all = open.flatMap((one) => (isGroup(one) && one.joint === joint ? one.members : one));
  const said = new Set(all.map((one) => JSON.stringify(one)));
  const isImplied = (one: Comparison | Group): boolean => {
    // `x` says more than `x != nil`, which is what `x is defined and x` comes to.
    const [, subject] = "holds" in one ? (/^(.+) != nil$/.exec(decisive ? one.fails : one.holds) ?? []) : [];
    return subject !== undefined && said.has(JSON.stringify(decisive ? not(flag(subject)) : flag(subject)));
  };
  const members = [...new Map(all.map((one) => [JSON.stringify(one), one])).values()].filter(
    (one) => !isImplied(one),
  );
  return members.length > 1 ? { joint, members } : (members[0] ?? !decisive);
}

/**
 * Liquid has no brackets, and reads `a or b and c` from the right. So one `and` may end an `or`, and
 * `setAside` must give a name to any other group.
 */
export function spelled(condition: Condition, setAside: (group: Group) => string): string {
  if (typeof condition === "boolean") return String(condition);
  if ("holds" in condition) return condition.holds;
  const { joint, members } = condition;
  const groups = members.filter(isGroup);
  const last = joint === "or" && groups.length === 1 ? groups[0] : undefined;
  const words = members
    .filter((one) => one !== last)
    .map((one) => (isGroup(one) ? setAside(one) : one.holds));
  return [...words, ...(last ? [spelled(last, setAside)] : [])].join(` ${joint} `);
}
