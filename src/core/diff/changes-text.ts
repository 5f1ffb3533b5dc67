import type { Json } from "../../base/json.js";
import { childOf, isObject, ownValue, shortened, valueAt } from "../../base/json.js";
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
