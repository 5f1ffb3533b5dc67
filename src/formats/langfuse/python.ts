// Langfuse's Python client has no Mustache. From each `{{` to the next `}}` it reads a name, and puts in the
// value if it has one. All else stays as it is, and nothing can be escaped.

import { shortened } from "../../base/json.js";
import { isVariable } from "../../core/template/braces.js";
import { scan } from "../../core/template/scan.js";
import {
  type Dialect,
  inputOf,
  RENDER_IT_HERE,
  refuseIfOptional,
  refuseToken,
  refuseUnlessText,
  type Site,
} from "../translate/dialect.js";

export const writeForPython: Dialect["write"] = (text, syntax, site) => {
  let written = "";
  const variables = new Map<number, string>();
  for (const token of scan(text, syntax).tokens) {
    if (token.kind === "text") written += token.text;
    else if (token.kind !== "variable" || token.fields.length > 0) return refuseToken(token, site);
    else {
      const input = inputOf(site.prompt, token.name);
      refuseUnlessText(input, site);
      refuseIfOptional(input, site);
      variables.set(written.length, token.name);
      written += `{{${token.name}}}`;
    }
  }
  refuseMisreading(written, variables, site);
  return written;
};

/** It must find each of the `variables` at its offset, and no other. */
function refuseMisreading(
  text: string,
  variables: ReadonlyMap<number, string>,
  { field, notes }: Site,
): void {
  const unfound = new Map(variables);
  for (let start = text.indexOf("{{"), end = 0; start >= 0; start = text.indexOf("{{", end + 2)) {
    end = text.indexOf("}}", start);
    if (end < 0) break;
    if (!unfound.delete(start) && isVariable(text.slice(start + 2, end).trim()))
      notes.refuse(field, `${shortened(text.slice(start, end + 2), 60)} as text`, RENDER_IT_HERE);
  }
  for (const name of unfound.values()) {
    const hint = `put a space after the { before it, or ${RENDER_IT_HERE}`;
    notes.refuse(field, `the variable ${name} within other braces`, hint);
  }
}
