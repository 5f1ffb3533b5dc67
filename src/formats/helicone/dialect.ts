import type { InputType } from "../../core/prompt/types.js";
import { scan, type VariableToken } from "../../core/template/scan.js";
import {
  type Dialect,
  inputOf,
  RENDER_IT_HERE,
  refuseIfOptional,
  refuseToken,
  refuseUnlessText,
  type Site,
} from "../translate/dialect.js";
import { type Piece, templateOf } from "../translate/liquid-text.js";

const WORD = "[a-zA-Z_][a-zA-Z0-9_-]*";
/** `{{hc:name:type}}` */
const VARIABLE = new RegExp(String.raw`(\{\{\s*hc\s*:\s*${WORD}\s*:\s*${WORD}\s*\}\})`);
/** `{{hcp:aB3xY9:0}}`, `{{hcp:aB3xY9:0:staging}}`: a prompt's id, a message's index, an environment */
export const PARTIAL = new RegExp(
  String.raw`\{\{\s*hcp\s*:\s*([a-zA-Z0-9]{6})\s*:\s*(\d+)\s*(?::\s*(${WORD}))?\s*\}\}`,
  "g",
);

const TYPES: Partial<Record<InputType, string>> = { int: "number", float: "number", bool: "boolean" };

export function heliconeType(type: InputType | undefined): string {
  return (type && TYPES[type]) ?? "string";
}

/** Typed variables and nothing else: no logic, no defaults, and no way to escape one. */
export const heliconeDialect: Dialect = {
  write(text, syntax, site) {
    const pieces = scan(text, syntax).tokens.map((token) => {
      if (token.kind === "text") {
        refuseLiteralVariable(token.text, site);
        return token.text;
      }
      if (token.kind === "variable" && token.fields.length === 0) return variable(token, text, site);
      return refuseToken(token, site);
    });
    return pieces.join("");
  },

  read(text, warn) {
    for (const [partial] of text.matchAll(PARTIAL)) {
      warn({
        message: `the partial ${partial} is kept as text`,
        hint: "paste in the text that it stands for",
      });
    }
    return templateOf(
      text.split(VARIABLE).map((part, index): Piece => (index % 2 ? { code: part } : { text: part })),
    );
  },
};

export function refuseLiteralVariable(text: string, { field, notes }: Site): void {
  const [literal] = VARIABLE.exec(text) ?? text.match(PARTIAL) ?? [];
  if (literal) notes.refuse(field, `${literal} as text`, RENDER_IT_HERE);
}

function variable(token: VariableToken, text: string, site: Site): string {
  const { name, offset } = token;
  const { prompt, field, notes } = site;
  const input = inputOf(prompt, name);
  const written = `{{hc:${name}:${heliconeType(input?.type)}}}`;
  if (!VARIABLE.test(written))
    notes.refuse(field, `the variable ${name}`, "name it with ASCII letters, digits, _ and -");
  refuseUnlessText(input, site);
  refuseIfOptional(input, site);
  const typed = text.slice(offset, text.indexOf("}}", offset) + 2);
  return VARIABLE.test(typed) ? typed : written;
}
