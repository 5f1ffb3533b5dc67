import { isExpected } from "./columns.js";
import { contentOf } from "./digest.js";
import type { Case, Suite } from "./suite.js";

/** Removed and altered cases go by the names that they had, added ones by their new names. */
export interface SuiteChanges {
  removed: string[];
  altered: string[];
  added: string[];
  /** The keys beside `testData` that differ, such as `evaluators` or `minPassRate`. */
  settings: string[];
}

const SETTINGS = ["evaluators", "minPassRate", "maxBroken", "repeat", "judge"] as const;

/** What makes an altered case the same case, surest first. `case N` comes last, as a removal renumbers. */
const LIKENESSES: ((one: Case) => string | undefined)[] = [
  ({ name }) => (/^case \d+$/.test(name) ? undefined : name),
  (one) => {
    const asked = Object.entries(one.row).filter(([column]) => !isExpected(column));
    return contentOf({ ...one, row: Object.fromEntries(asked), spellings: {}, evaluators: [] });
  },
  ({ name }) => name,
];

export function suiteChanges(before: Suite | undefined, after: Suite | undefined): SuiteChanges {
  const [old, now] = [new Set(before?.cases), new Set(after?.cases)];
  takePairs(old, now, (one) => one.name + contentOf(one));
  takePairs(old, now, contentOf);
  const altered = new Set(LIKENESSES.flatMap((likeness) => takePairs(old, now, likeness)));
  const names = (cases: Iterable<Case>): string[] => Array.from(cases, ({ name }) => name);
  const differs = (key: (typeof SETTINGS)[number]): boolean =>
    JSON.stringify(before?.[key]) !== JSON.stringify(after?.[key]);
  return {
    removed: names(old),
    altered: names(before?.cases.filter((one) => altered.has(one)) ?? []),
    added: names(now),
    settings: before && after ? SETTINGS.filter(differs) : [],
  };
}

/** Takes the cases with equal keys out of both sets, and gives the old ones. */
function takePairs(old: Set<Case>, now: Set<Case>, keyOf: (one: Case) => string | undefined): Case[] {
  const waiting = new Map<string | undefined, Case[]>();
  for (const one of [...now].reverse()) {
    const key = keyOf(one);
    if (key !== undefined && !waiting.get(key)?.push(one)) waiting.set(key, [one]);
  }
  return [...old].filter((one) => {
    const twin = waiting.get(keyOf(one))?.pop();
    return twin !== undefined && now.delete(twin) && old.delete(one);
  });
}
