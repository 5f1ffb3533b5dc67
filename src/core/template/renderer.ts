import type { Template as LiquidTemplate } from "liquidjs";
import { parseLiquid, renderLiquid } from "./liquid.js";
import type { Output } from "./output.js";
import { type Scan, type Syntax, scan, type Token } from "./scan.js";
import { fieldOf, type Values } from "./values.js";

export interface Renderer extends Scan {
  /** Present where there are tags, filters or indexes. */
  liquid?: LiquidTemplate[];
  render(values: Values, output: Output): void;
}

/**
 * Prepares one text. Its errors are only those that leave nothing to render: saved versions come this way, so a
 * stricter rule for new text belongs in `readTemplate`.
 */
export function rendererOf(text: string, syntax: Syntax): Renderer {
  const scanned = scan(text, syntax);
  const { tokens, errors } = scanned;
  const plain: Renderer = { ...scanned, render: (values, output) => fill(tokens, values, output) };
  if (errors.length > 0 || tokens.every(({ kind }) => kind === "text" || kind === "variable")) return plain;

  const liquid = parseLiquid(tokens);
  if (!Array.isArray(liquid)) return { ...plain, errors: [liquid] };
  const hasTags = tokens.some(({ kind }) => kind === "tag");
  const does = { captures: hasTags && text.includes("capture"), counts: hasTags && text.includes("crement") };
  return { ...scanned, liquid, render: (values, output) => renderLiquid(liquid, values, output, does) };
}

function fill(tokens: Token[], values: Values, output: Output): void {
  for (const token of tokens) {
    if (token.kind === "text") output.write(token.text);
    else if (token.kind === "variable") output.write(token.fields.reduce(fieldOf, values[token.name]));
  }
}
