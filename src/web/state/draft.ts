import type { JsonObject } from "../../base/json.js";
import type { Fragments } from "../../core/fragments/fragments.js";
import { editableFields, editPrompt, withEdit } from "../../core/parse/edit.js";
import { parsePrompt, promptFromFields } from "../../core/parse/parse.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Version } from "../../core/version/version.js";
import { asFaults, attempt, type Fault } from "./faults.js";

/** What an edit builds on. A new prompt has only the text. */
export interface Base {
  text: string;
  version?: Pick<Version, "id" | "version">;
  /** For a fix to an older line, such as `1`. The version is that line's newest. */
  line?: string;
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
  /** The version whose text it began with, if that is not its base. */
  from?: string;
}

export interface Reading {
  /** The whole file. The form has none while one of its fields is invalid. */
  text: string | undefined;
  prompt: Prompt | undefined;
  faults: Fault[];
}

const LABEL = "prompt";

export function promptIn(text: string, fragments: Fragments): Prompt | undefined {
  return attempt(() => parsePrompt(text, LABEL, fragments)).result?.prompt;
}

export function isSameBase(a: Base, b: Base): boolean {
  return a.text === b.text && a.version?.id === b.version?.id;
}

export function draftOf(
  base: Base,
  fragments: Fragments,
  typed = base.text,
  view: Draft["view"] = "Form",
): Draft {
  return { base, typed, fields: {}, view: promptIn(typed, fragments) ? view : "YAML" };
}

/** What the form shows. None where the text under it cannot be read, as when a fragment has gone. */
export function formFields({ typed, fields }: Draft, fragments: Fragments): JsonObject | undefined {
  return attempt(() => withEdit(editableFields(typed, fragments), fields)).result;
}

export function read(draft: Draft, fragments: Fragments): Reading {
  const { view, typed, fields } = draft;
  const form = view === "Form" ? formFields(draft, fragments) : undefined;
  // The form knows fields by their canonical paths, whatever the file calls them.
  const { result, faults } = attempt(() => ({
    ...(form ? promptFromFields(form, LABEL, fragments) : parsePrompt(typed, LABEL, fragments)),
    text: form ? editPrompt(typed, fields, LABEL, fragments) : typed,
  }));
  if (!result) return { text: form ? undefined : typed, prompt: undefined, faults: faults.map(placed) };
  const { text, warnings } = result;
  const prompt = form ? promptIn(text, fragments) : result.prompt;
  return { text, prompt, faults: asFaults(warnings, "warning").map(placed) };
}

/** The line of a fault in a fragment is no line of the draft. */
function placed(fault: Fault): Fault {
  if (!fault.includedFrom) return fault;
  return { ...fault, line: undefined, message: `${fault.message}, in line ${fault.line} of ${fault.file}` };
}

/** The same draft with its fields written into its text, if they are valid. */
export function settled(draft: Draft, fragments: Fragments): Draft {
  const { text } = read(draft, fragments);
  return text === undefined ? draft : { ...draft, typed: text, fields: {} };
}
