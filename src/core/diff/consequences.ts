import { childOf, listIn } from "../../base/json.js";
import { listOf } from "../../base/text.js";
import { tokenLimitIn } from "../provider/spellings.js";
import type { Change } from "../version/bump.js";
import { lostKeys } from "./app-parameters.js";
import { subjectOf } from "./changes-text.js";

/** What callers must do about the major changes, a sentence for each. */
export function whatBreaks(changes: readonly Change[]): string[] {
  return [...new Set(changes.filter((change) => change.bump === "major").map(consequenceOf))];
}

function consequenceOf(change: Change): string {
  const { kind, after } = change;
  const { field, name, detail } = subjectOf(change.path);
  const arrival = detail ? "changed" : kind;
  if (field === "inputs") return inputConsequence(change, name, detail);
  if (field === "model") return "callers must now pass a model";
  if (field === "templateFormat")
    return `variables in the tools and the response format are ${after ? "no longer" : "now"} filled in`;
  if (field === "modelParameters") return settingConsequence(change, name);
  if (field === "parameters") return parameterConsequence(change);
  if (field === "kind")
    return `callers now get ${after === "text" ? "one string, not messages" : "messages, not one string"}`;
  if (field === "outputs") {
    if (arrival === "added") return `answers now also hold ${name} (${childOf(after, "type")})`;
    if (arrival === "removed") return `callers can no longer read ${name} from the answer`;
    return detail === "type"
      ? `callers must read ${name} as ${after}`
      : `callers must read ${name} by its new schema`;
  }
  if (field === "tools") {
    if (arrival === "added") return `callers must handle calls to the tool ${name}`;
    if (arrival === "removed") return `the model can no longer call the tool ${name}`;
    if (detail === "strict" && !after)
      return `the arguments of the tool ${name} may no longer fit its schema`;
    return `callers must handle the new arguments of the tool ${name}`;
  }
  if (arrival === "removed") return "callers can no longer rely on the answer's format";
  if (arrival === "added")
    return `callers must read the answer as ${childOf(after, "type") === "text" ? "text" : "JSON"}`;
  return "callers must read the answer in its new format";
}

function settingConsequence({ kind, before, after }: Change, key: string): string {
  const hasLimit = (value: Change["before"]): boolean => tokenLimitIn({ [key]: value }) !== undefined;
  if (hasLimit(before) && !hasLimit(after)) return "callers must now pass max_tokens";
  return `callers get a reply of another shape, as ${key} is ${kind}`;
}

function parameterConsequence({ path, kind, before, after }: Change): string {
  return lostKeys(path, before, kind === "removed" ? undefined : after)
    .map((key) =>
      key.is
        ? `callers must read ${key.path} as ${key.is}, not ${key.was}`
        : `callers can no longer read ${key.path}`,
    )
    .join("; ");
}

function inputConsequence({ kind, before, after }: Change, name: string, detail: string): string {
  if (detail === "type") return `callers must pass ${name} as ${after}, not ${before}`;
  if (detail === "default") return `callers that leave out ${name} no longer get its default`;
  if (detail === "optional")
    return after ? `callers may now leave out ${name}` : `callers must now always pass ${name}`;
  if (detail === "demands") {
    const [old, now] = [listIn(before).map(String), listIn(after).map(String)];
    const added = now.filter((demand) => !old.includes(demand));
    if (added.length > 0) return `callers must now pass ${listOf(added)}`;
    return `the text no longer expects ${listOf(old.filter((demand) => !now.includes(demand)))}`;
  }
  if (detail === "fields" || detail === "lookups") {
    const known = new Set(listIn(before));
    const needed = listIn(after)
      .map(String)
      .filter((field) => !known.has(field) && !field.endsWith("?"));
    const paths = needed.map((field) => (field.startsWith("[") ? name + field : `${name}.${field}`));
    return paths.length > 0
      ? `callers must now pass ${listOf(paths)}`
      : `other fields of ${name} are now read`;
  }
  if (kind === "removed") return `callers should stop passing ${name}, which is no longer used`;
  return `callers ${childOf(after, "optional") ? "may" : "must"} now pass ${name} (${childOf(after, "type")})`;
}
