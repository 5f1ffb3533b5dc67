import type { Json } from "../../base/json.js";
import { isObject, type Path } from "../../base/json.js";
import { ignoredParts } from "./grammar.js";
import { habitsIn, withSpelling } from "./habits.js";
import { rendererOf } from "./renderer.js";
import type { Scan, Syntax } from "./scan.js";
import type { Use } from "./uses.js";
import { usesInLiquid } from "./walk.js";

export interface Template extends Scan {
  uses: Use[];
}

/** What one text reads, and all that its author should hear about it. */
export function readTemplate(text: string, syntax: Syntax): Template {
  const { tokens, errors, warnings, liquid } = rendererOf(text, syntax);
  const variables = tokens.filter((token) => token.kind === "variable");
  const types = new Map(variables.flatMap(({ name, type }) => (type ? [[name, type]] : [])));
  const found = liquid
    ? usesInLiquid(liquid, tokens)
    : variables.map(({ name, fields }): Use => ({ name, steps: fields, optional: false }));
  const uses = types.size > 0 ? found.map((use) => ({ ...use, type: types.get(use.name) })) : found;
  if (syntax !== "liquid") return { tokens, errors, warnings, uses };

  const faults = errors.length > 0 ? errors : ignoredParts(tokens);
  return {
    tokens,
    errors: faults.map((remark) => withSpelling(remark, text)),
    warnings: [...warnings.map((remark) => withSpelling(remark, text)), ...habitsIn(text, tokens, uses)],
    uses,
  };
}

/** Every text within a value, with its place. */
export function stringsIn(value: Json, path: Path): { text: string; path: Path }[] {
  if (typeof value === "string") return [{ text: value, path }];
  if (Array.isArray(value)) return value.flatMap((item, index) => stringsIn(item, [...path, index]));
  return isObject(value)
    ? Object.entries(value).flatMap(([key, child]) => stringsIn(child, [...path, key]))
    : [];
}
