import type { Problem } from "../../base/errors.js";
import type { Json } from "../../base/json.js";
import { isObject, shortened } from "../../base/json.js";
import type { Input, Prompt } from "../../core/prompt/types.js";
import { asLiquid } from "../../core/template/liquid.js";
import { type Syntax, scan, type Token } from "../../core/template/scan.js";
import { stringsIn } from "../../core/template/template.js";
import { isBuiltIn } from "../../core/template/uses.js";
import type { Notes } from "./translation.js";

/** Where a text stands. */
export interface Site {
  prompt: Prompt;
  field: string;
  notes: Notes;
}

/** The template language of one vendor's client. */
export interface Dialect {
  /** A text of ours, such that the client renders it as we do. */
  write(text: string, syntax: Syntax, site: Site): string;
  /** A text of theirs in our default syntax, such that we render it as the client does. */
  read(text: string, warn: (problem: Problem) => void, current?: Prompt): string;
}

export const RENDER_IT_HERE = "render it with `prompts render`, the library or /api/v1";

export function inputOf({ inputs }: Prompt, name: string): Input | undefined {
  return inputs.find((input) => input.identifier === name);
}

/** Whether its values are known to be maps or lists, which we write as JSON and no vendor's client does. */
export function holdsData(input: Input | undefined): boolean {
  if (!input) return false;
  if (input.type !== "str") return /^(?:dict|list|chat_messages)/.test(input.type);
  const hasFields = input.fields?.some((field) => !isBuiltIn(field)) ?? false;
  return hasFields || isObject(input.default) || Array.isArray(input.default);
}

/** Gives the token as Liquid, for whoever mends an export by hand. */
export function refuseToken(token: Token, { field, notes }: Site): string {
  const source = asLiquid(token);
  notes.refuse(field, shortened(source, 60), `use plain variables only, or ${RENDER_IT_HERE}`);
  return source;
}

/** For the clients that can only put a value's `String()` or `str()` in the text. */
export function refuseUnlessText(input: Input | undefined, { field, notes }: Site): void {
  if (input?.type === "bool" && notes.language === "python") {
    const what = `the bool input ${input.identifier}, which it would write as True or False`;
    notes.refuse(field, what, `make it a str and pass text, or ${RENDER_IT_HERE}`);
  }
  if (!input || !(holdsData(input) || input.type === "image")) return;
  const what = `the ${input.type} input ${input.identifier} as ${input.type === "image" ? "an image" : "JSON"}`;
  notes.refuse(field, what, `make it a str and pass text, or ${RENDER_IT_HERE}`);
}

/** For the clients that leave a variable in the text when its value is missing. */
export function refuseIfOptional(input: Input | undefined, { field, notes }: Site): void {
  if (!input?.optional) return;
  const hint = `make it required, with no default, or ${RENDER_IT_HERE}`;
  notes.refuse(field, `the optional input ${input.identifier}`, hint);
}

/** For data that a client hands over as it is. */
export function refuseVariablesIn(data: Json | undefined, syntax: Syntax, { field, notes }: Site): void {
  const texts = stringsIn(data ?? null, []);
  if (texts.some(({ text }) => scan(text, syntax).tokens.some((token) => token.kind !== "text"))) {
    notes.refuse(field, `the variables in ${field}`, `write the values in, or ${RENDER_IT_HERE}`);
  }
}

/** The syntax of tools and response formats. */
export function settingsSyntax(prompt: Prompt): Syntax {
  return prompt.templateFormat ? "none" : "helicone";
}
