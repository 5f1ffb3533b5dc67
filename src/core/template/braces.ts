import { ownValue } from "../../base/json.js";
import type { InputType } from "../prompt/types.js";
import { FILTERS } from "./language.js";

// What may stand between double braces. The patterns match a text's `skeleton`.
const NAME = String.raw`[A-Za-z_][\w-]*`;
const STEPS = String.raw`(?:\.${NAME}|\[[^\[\]]+\])*`;
const VALUE = String.raw`(?:${NAME}: *)?(?:''|-?\d+(?:\.\d+)?|${NAME}${STEPS})`;
/** `name`, `user.name` */
const VARIABLE = new RegExp(String.raw`^${NAME}(?:\.${NAME})*$`);
/** `hc:count:number` */
const HELICONE = new RegExp(String.raw`^hc\s*:\s*${NAME}\s*:\s*${NAME}$`);
/** `names[0]`, `user.tags[key]` */
const ACCESS = new RegExp(`^(${NAME})${STEPS}$`);
/** `upcase`, `truncate: 20, 0` */
const FILTER = new RegExp(String.raw`^(\w+)(?: ?: ?${VALUE}(?: ?, ?${VALUE})*)?$`);
/** `#each items`, `$input`, `first name`; but not `"a": 1` or `...` */
const CODE = /^(?:[#/$>!~^&@]|\.\.\/|\.?[A-Za-z_])/;

const HELICONE_TYPES: Record<string, InputType> = { number: "float", boolean: "bool" };

/**
 * The text at the same length, with `x` for the letters of other scripts and `0` for their marks and digits.
 * Unicode classes in each pattern would take longer to compile than a prompt takes to read.
 */
function skeleton(text: string): string {
  return text.replace(/[\x80-\uffff]+/g, (run) =>
    run.replace(/(\p{L})|[\p{M}\p{N}]/gu, (found, letter) => (letter ? "x" : "0").repeat(found.length)),
  );
}

export function isVariable(inner: string): boolean {
  return VARIABLE.test(skeleton(inner));
}

export function looksLikeCode(inner: string): boolean {
  return CODE.test(skeleton(inner.slice(0, 4)));
}

export function heliconeVariable(inner: string): { name: string; type: InputType } | undefined {
  if (!inner.startsWith("hc") || !HELICONE.test(skeleton(inner))) return undefined;
  const [, name = "", type = ""] = inner.split(":").map((part) => part.trim());
  return { name, type: ownValue(HELICONE_TYPES, type) ?? "str" };
}

/** The variable that starts `names[0] | upcase`, if all that follows it is sound Liquid. */
export function expressionName(inner: string): string | undefined {
  const [access = "", ...chain] = pipeline(skeleton(inner));
  const name = ACCESS.exec(access)?.[1];
  const isSound = name !== undefined && chain.every((step) => isFilter(FILTER.exec(step)?.[1] ?? ""));
  return isSound ? inner.slice(0, name.length) : undefined;
}

export function unknownFilter(inner: string): string | undefined {
  const [access = "", ...chain] = pipeline(inner);
  if (!ACCESS.test(skeleton(access))) return undefined;
  return chain.map((step) => FILTER.exec(step)?.[1]).find((name) => name && !isFilter(name));
}

function isFilter(name: string): boolean {
  return FILTERS.has(name);
}

/** The steps between the pipes of an expression, with each quoted text emptied. */
export function pipeline(expression: string): string[] {
  const quoted = /(["'])(?:(?!\1)[^\\]|\\.)*(\1)?/gs;
  const unquoted = expression.replace(quoted, (_, opening, closing) => (closing ? "''" : opening));
  return unquoted
    .replace(/\s+/g, " ")
    .split("|")
    .map((step) => step.trim());
}
