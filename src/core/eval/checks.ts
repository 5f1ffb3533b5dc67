import type { Json, JsonObject, Path } from "../../base/json.js";
import { childOf, isObject, mapValues, pathText, shortened } from "../../base/json.js";
import { count, listOf } from "../../base/text.js";
import { fillColumns } from "../suite/columns.js";
import type { Check, StringCheck } from "../suite/suite.js";
import type { ModelAnswer } from "./answer.js";

/** The reason states a fact, so it reads right under `not` too. */
export interface Finding {
  holds: boolean;
  reason: string;
}

/** A check that could not be made. That is an error, and says nothing about the answer. */
export class Undecided extends Error {}

export type Matcher = (pattern: string, text: string) => boolean;

type Of<Kind extends Check["kind"]> = Extract<Check, { kind: Kind }>;

const fold = (text: string): string => text.toLowerCase();

const STRING_TESTS = {
  equals: { yes: "is", no: "is not", test: (text, wanted) => text === wanted.trim() },
  contains: {
    yes: "contains",
    no: "does not contain",
    test: (text, wanted) => fold(text).includes(fold(wanted)),
  },
  startsWith: {
    yes: "starts with",
    no: "does not start with",
    test: (text, wanted) => fold(text).startsWith(fold(wanted)),
  },
  endsWith: {
    yes: "ends with",
    no: "does not end with",
    test: (text, wanted) => fold(text).endsWith(fold(wanted.trimEnd())),
  },
} satisfies Record<string, { yes: string; no: string; test(text: string, wanted: string): boolean }>;

/** Two texts that look alike are alike, however their accents and line ends are encoded. */
function plain(text: string): string {
  return text.normalize().replaceAll("\r\n", "\n");
}

function quoted(value: Json | undefined): string {
  if (value === undefined) return "missing";
  return typeof value === "string"
    ? JSON.stringify(shortened(value, 200))
    : shortened(JSON.stringify(value), 200);
}

/** `what` is the text's name in a reason: "the answer", or a field. */
export function checkString(
  check: StringCheck,
  { what, text }: { what: string; text: string },
  row: JsonObject,
  matches: Matcher,
): Finding {
  const seen = plain(text);
  const findings = (Object.entries(check) as [keyof StringCheck, string][]).map(([kind, written]) => {
    const wanted = plain(fillColumns(written, row));
    if (wanted === "" && kind !== "equals")
      throw new Undecided(`${written} is empty in this case, so ${kind} checks nothing`);
    if (kind === "matches") {
      const pattern = plain(fillColumns(written, row, (cell) => cell.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")));
      const holds = matches(pattern, seen);
      return { holds, reason: `${holds ? "matches" : "does not match"} /${shortened(pattern, 200)}/` };
    }
    const { yes, no, test } = STRING_TESTS[kind];
    const holds = test(seen, wanted);
    return { holds, reason: `${holds ? yes : no} ${quoted(wanted)}` };
  });
  const holds = findings.every((finding) => finding.holds);
  const reasons = findings.filter((finding) => finding.holds === holds).map(({ reason }) => reason);
  return { holds, reason: `${what} ${listOf(reasons)}` };
}

/** `output` is the parsed output, or nothing where the answer is no JSON. */
export function checkExpected(expected: Json, text: string, output: Json | undefined): Finding {
  if (typeof expected === "string") {
    const holds = plain(text) === plain(expected);
    return { holds, reason: `the answer is ${holds ? "" : `${quoted(text)}, not `}${quoted(expected)}` };
  }
  if (output === undefined) return { holds: false, reason: `the answer is not JSON: ${quoted(text)}` };
  const misses = mismatches(expected, output, [], "the answer");
  if (misses.length > 0) return { holds: false, reason: misses.slice(0, 5).join("; ") };
  return { holds: true, reason: `the answer has ${quoted(expected)}` };
}

/** A map may have more fields than are wanted. A list must have the same items in the same order. */
function mismatches(wanted: Json, found: Json | undefined, path: Path, whole: string): string[] {
  const children = isObject(wanted)
    ? isObject(found) && Object.entries(wanted)
    : Array.isArray(wanted) &&
      Array.isArray(found) &&
      wanted.length === found.length && [...wanted.entries()];
  if (children)
    return children.flatMap(([key, child]) => mismatches(child, childOf(found, key), [...path, key], whole));
  const areTexts = typeof wanted === "string" && typeof found === "string";
  if (areTexts ? plain(wanted) === plain(found) : wanted === found) return [];
  return [`${pathText(path) || whole} is ${quoted(found)}, not ${quoted(wanted)}`];
}

export function checkTool(check: Of<"tool">, { toolCalls }: ModelAnswer, row: JsonObject): Finding {
  const calls = toolCalls.filter(({ name }) => name === check.tool);
  if (calls.length === 0) {
    const others = listOf([...new Set(toolCalls.map(({ name }) => name))]);
    return {
      holds: false,
      reason: `the model called ${others ? `${others}, not ${check.tool}` : "no tool"}`,
    };
  }
  const misses = calls.map((call) =>
    check.arguments
      ? mismatches(filled(check.arguments, call.arguments, row), call.arguments, [], "the argument")
      : [],
  );
  const [closest = []] = misses.toSorted((a, b) => a.length - b.length);
  const but = closest.length > 0 ? `, but ${closest.slice(0, 5).join("; ")}` : "";
  return { holds: closest.length === 0, reason: `the model called ${check.tool}${but}` };
}

/** `{{ count }}` can only be written as text, so it also stands for the number, list or map that it spells. */
function filled(wanted: Json, found: Json | undefined, row: JsonObject): Json {
  if (isObject(wanted)) return mapValues(wanted, (child, key) => filled(child, childOf(found, key), row));
  if (Array.isArray(wanted)) return wanted.map((item, index) => filled(item, childOf(found, index), row));
  if (typeof wanted !== "string") return wanted;
  const text = fillColumns(wanted, row);
  return text === wanted || typeof found === "string" ? text : (jsonIn(text) ?? text);
}

export function jsonIn(text: string): Json | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Tokens are those of the request and the answer together. */
export function checkLimit(limit: Of<"limit">, { usage, cost }: ModelAnswer): Finding {
  const amounts: { used: number; most: number; words: string }[] = [];
  if (limit.tokens !== undefined) {
    if (!usage) throw new Undecided("the server did not tell how many tokens the call took");
    const used = usage.inputTokens + usage.outputTokens;
    amounts.push({ used, most: limit.tokens, words: count(used, "token") });
  }
  if (limit.cost !== undefined) {
    if (cost === null) throw new Undecided("what the call cost is unknown");
    amounts.push({ used: cost, most: limit.cost, words: `$${Number(cost.toPrecision(3))}` });
  }
  return {
    holds: amounts.every(({ used, most }) => used < most),
    reason: `the call took ${listOf(amounts.map(({ words }) => words))}`,
  };
}
