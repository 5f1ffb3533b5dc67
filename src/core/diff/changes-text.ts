import type { Json } from "../../base/json.js";
import { childOf, isObject, listIn, ownValue, shortened, valueAt } from "../../base/json.js";
import { listOf } from "../../base/text.js";
import { same } from "../prompt/canonical-json.js";
import type { Input } from "../prompt/types.js";
import type { Change } from "../version/bump.js";

const NOUNS: Record<string, string> = { inputs: "input", outputs: "output", tools: "tool" };
const LONGEST_VALUE = 48;

/** A change's path in parts: `inputs.user.type` is the `type` of the input `user`. */
interface Subject {
  field: string;
  /** `input user`, `message 2`, `response format`, `temperature` */
  title: string;
  name: string;
  /** The rest of the path, without the wrappers of a JSON Schema. */
  detail: string;
}

export function subjectOf(path: string): Subject {
  const [, field = path, index, rest = ""] = /^([^.[]+)(?:\[(\d+)\])?\.?(.*)$/s.exec(path) ?? [];
  const [name = "", ...steps] = rest.split(".");
  const noun = ownValue(NOUNS, field);
  if (noun && name) return { field, title: `${noun} ${name}`, name, detail: withinSchema(steps.join(".")) };
  if (field === "messages") return { field, title: `message ${Number(index) + 1}`, name, detail: rest };
  if (field === "responseFormat")
    return { field, title: "response format", name, detail: withinSchema(rest) };
  const row = field === "demonstrations" ? /^rows\[(\d+)\]$/.exec(rest)?.[1] : undefined;
  if (row) return { field, title: `demonstration ${Number(row) + 1}`, name, detail: "" };
  return { field, title: field === "modelParameters" ? rest : path, name, detail: "" };
}

/** `json_schema.schema.properties.queue.enum` reads better as `queue.enum`. */
function withinSchema(path: string): string {
  return path
    .replace(/^(?:json_schema\.schema|json_schema|parameters)\./, "")
    .replace(/(?<=^|\.)properties\.([^.]+)/g, "$1");
}

/** `language (str, optional)` */
export function describeInput(input: Input): string {
  return `${input.identifier} (${traitsOf({ ...input })})`;
}

function traitsOf(input: Json): string {
  const [type, fields, fallback] = ["type", "fields", "default"].map((key) => childOf(input, key));
  const shape = Array.isArray(fields) ? `${type} with ${listOf(fields.map(String))}` : String(type);
  if (fallback !== undefined)
    return `${shape}, default ${shortened(JSON.stringify(fallback), LONGEST_VALUE)}`;
  return childOf(input, "optional") ? `${shape}, optional` : shape;
}

/** One short line, such as `model: a → b` or `input language added (str)`. */
export function describeChange(change: Change): string {
  const { kind, before, after } = change;
  const { field, title, detail } = subjectOf(change.path);
  const subject = detail ? `${title} ${detail}` : title;
  if (field === "inputs" && detail === "optional" && change.bump === "major") {
    return `${title} is now ${after ? "optional" : "required"}`;
  }
  if (field === "messages" && detail === "content" && kind === "changed") return `${title}: text changed`;
  if (kind !== "changed") {
    const summary = summaryOf(change);
    return `${subject} ${kind}${summary === undefined ? "" : ` (${summary})`}`;
  }
  if (isReordering(change)) return `${subject} reordered`;
  const [old, now] = [valueText(before), valueText(after)];
  return Math.max(old.length, now.length) > LONGEST_VALUE || isObject(after)
    ? `${subject} changed`
    : `${subject}: ${old} → ${now}`;
}

/** A few words on what was added or removed, where a few can say it. */
export function summaryOf({ path, kind, before, after }: Change): string | undefined {
  const value = kind === "removed" ? before : after;
  const { field, detail } = subjectOf(path);
  if (!isObject(value)) return valueText(value).length > LONGEST_VALUE ? undefined : valueText(value);
  if ((field === "inputs" || field === "outputs") && !detail) return traitsOf(value);
  if (field === "messages" && !detail)
    return typeof value.role === "string" ? value.role : `placeholder ${value.placeholder}`;
  if (field === "tools" && !detail) {
    const parameters = valueAt(value, ["function", "parameters", "properties"]);
    return isObject(parameters) ? listOf(Object.keys(parameters)) || undefined : undefined;
  }
  return typeof value.type === "string" ? value.type : undefined;
}

function isReordering({ before, after }: Change): boolean {
  if (!Array.isArray(before) || !Array.isArray(after)) return false;
  const sorted = (list: Json[]): string[] => list.map((item) => JSON.stringify(item)).sort();
  return same(sorted(before), sorted(after));
}

/** Text goes without quotes, unless it could then be taken for something else. */
export function valueText(value: Json): string {
  if (Array.isArray(value) && !value.some(isObject)) return `[${value.map(valueText).join(", ")}]`;
  const isBare =
    typeof value === "string" && !/^$|^[\s[{"]|\s$|[\n\t]|^(?:true|false|null|-?[\d.]+)$/.test(value);
  return isBare ? value : JSON.stringify(value);
}

/** What callers must do about the major changes, a sentence for each. */
export function whatBreaks(changes: readonly Change[]): string[] {
  return [...new Set(changes.filter((change) => change.bump === "major").map(consequenceOf))];
}

function consequenceOf(change: Change): string {
  const { kind, after } = change;
  const { field, name, detail } = subjectOf(change.path);
  const arrival = detail ? "changed" : kind;
  if (field === "inputs") return inputConsequence(change, name, detail);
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
    return `callers must handle the new arguments of the tool ${name}`;
  }
  if (arrival === "removed") return "callers can no longer rely on the answer's format";
  if (arrival === "added")
    return `callers must read the answer as ${childOf(after, "type") === "text" ? "text" : "JSON"}`;
  return "callers must read the answer in its new format";
}

function inputConsequence({ kind, before, after }: Change, name: string, detail: string): string {
  if (detail === "type") return `callers must pass ${name} as ${after}, not ${before}`;
  if (detail === "optional")
    return after ? `callers may now leave out ${name}` : `callers must now always pass ${name}`;
  if (detail === "fields") {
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
