import type { Json } from "../../base/json.js";
import { isObject, type Path } from "../../base/json.js";
import { parseLiquid, renderLiquid } from "./liquid.js";
import type { Output } from "./output.js";
import { type Scan, type Syntax, scan, type Token, type VariableToken } from "./scan.js";
import { type Use, useOf, usesInLiquid } from "./uses.js";
import { fieldOf, type Values } from "./values.js";

export interface Template extends Scan {
  uses: Use[];
  render(values: Values, output: Output): void;
}

/** Prepares one text. Liquid runs only where there are tags, filters or indexes. */
export function readTemplate(text: string, syntax: Syntax): Template {
  const scanned = scan(text, syntax);
  const { tokens, errors } = scanned;
  const variables = tokens.filter((token) => token.kind === "variable");
  const plain: Template = {
    ...scanned,
    uses: variables.map(useOfVariable),
    render: (values, output) => fill(tokens, values, output),
  };
  if (errors.length > 0 || tokens.every(({ kind }) => kind === "text" || kind === "variable")) return plain;

  const parsed = parseLiquid(tokens);
  if (!Array.isArray(parsed)) return { ...plain, errors: [parsed] };
  const types = new Map(variables.flatMap(({ name, type }) => (type ? [[name, type]] : [])));
  const captures = tokens.some(({ kind }) => kind === "tag") && text.includes("capture");
  return {
    ...scanned,
    uses: usesInLiquid(parsed).map((use) => ({ ...use, type: types.get(use.name) ?? use.type })),
    render: (values, output) => renderLiquid(parsed, values, output, captures),
  };
}

function useOfVariable({ name, fields, type }: VariableToken): Use {
  return type ? { name, type, optional: false } : useOf([name, ...fields]);
}

function fill(tokens: Token[], values: Values, output: Output): void {
  for (const token of tokens) {
    if (token.kind === "text") output.write(token.text);
    else if (token.kind === "variable") output.write(token.fields.reduce(fieldOf, values[token.name]));
  }
}

/** Every text within a value, with its place. */
export function stringsIn(value: Json, path: Path): { text: string; path: Path }[] {
  if (typeof value === "string") return [{ text: value, path }];
  if (Array.isArray(value)) return value.flatMap((item, index) => stringsIn(item, [...path, index]));
  return isObject(value)
    ? Object.entries(value).flatMap(([key, child]) => stringsIn(child, [...path, key]))
    : [];
}
