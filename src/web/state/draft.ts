import { applyPatch, structuredPatch } from "diff";
import type { JsonObject } from "../../base/json.js";
import { asJson } from "../../base/json.js";
import { editPrompt } from "../../core/parse/edit.js";
import { parsePrompt, promptFrom } from "../../core/parse/parse.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Version } from "../../core/version/version.js";
import { asFaults, attempt, type Fault } from "./faults.js";

/** What an edit started from. A new prompt has only the text. */
export interface Base {
  text: string;
  version?: Pick<Version, "id" | "version">;
}

/**
 * The form's `fields` are laid over `typed`, the text as the YAML view left it. So half-typed fields can be
 * invalid without harm, and taking a change back gives the very same text again.
 */
export interface Draft {
  base: Base;
  view: "Form" | "YAML";
  typed: string;
  fields: JsonObject;
}

export interface Reading {
  /** The whole file. The form has none while one of its fields is invalid. */
  text: string | undefined;
  prompt: Prompt | undefined;
  faults: Fault[];
}

const LABEL = "prompt";

export function promptIn(text: string): Prompt | undefined {
  return attempt(() => parsePrompt(text, LABEL)).result?.prompt;
}

export function isSameBase(a: Base, b: Base): boolean {
  return a.text === b.text && a.version?.id === b.version?.id;
}

export function draftOf(base: Base, typed = base.text, view: Draft["view"] = "Form"): Draft {
  return { base, typed, fields: {}, view: promptIn(typed) ? view : "YAML" };
}

export function read({ view, typed, fields }: Draft): Reading {
  const { result: text, faults } = attempt(() =>
    view === "Form" ? editPrompt(typed, fields, LABEL) : typed,
  );
  if (text === undefined) return { text, prompt: undefined, faults };
  const { result: parsed, faults: errors } = attempt(() => parsePrompt(text, LABEL));
  if (!parsed) return { text, prompt: undefined, faults: errors };
  // The form knows fields by their canonical paths, whatever the file calls them.
  const { warnings } = view === "Form" ? promptFrom(asJson(parsed.prompt), LABEL) : parsed;
  return { text, prompt: parsed.prompt, faults: asFaults(warnings, "warning") };
}

/** Both edits of one text, unless they touch the same lines. */
export function merge(base: string, mine: string, theirs: string): string | undefined {
  const merged = applyPatch(theirs, structuredPatch("", "", base, mine, "", "", { context: 1 }));
  return merged !== false && promptIn(merged) ? merged : undefined;
}
