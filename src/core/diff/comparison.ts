import type { Json } from "../../base/json.js";
import { asJson, childOf, isEmpty, isObject, ownValue } from "../../base/json.js";
import { align } from "../prompt/align.js";
import { same } from "../prompt/canonical-json.js";
import type { FieldName } from "../prompt/fields.js";
import type { Prompt } from "../prompt/types.js";
import { type Bump, type Change, highestBump } from "../version/bump.js";
import { changesBetween, whatBreaks } from "./changes.js";
import { subjectOf, summaryOf, valueText } from "./changes-text.js";
import { providerChange } from "./provider-change.js";
import { Budget } from "./subsequence.js";
import { diffLines, type Row } from "./text-diff.js";

export type { Row } from "./text-diff.js";
export type { Segment } from "./word-diff.js";

/** Plain data that every view of a diff draws from. Its texts are the user's, and not yet escaped. */
export interface Comparison {
  bump: Bump;
  changes: Change[];
  sections: Section[];
  /** What callers must do, a sentence each. Below a major, only a change of provider is here. */
  breaks: string[];
}

/** One message, or a group of fields. Unchanged messages have the bump `none`, and only a title. */
export interface Section {
  title: string;
  /** Such as `system`, or `user, added`. */
  note: string;
  bump: Bump;
  fields: Field[];
  /** A message's text. */
  rows: Row[];
}

/** A short value has `before` and `after`, null for an absent side. A long one has `rows`. */
export interface Field {
  label: string;
  kind: Change["kind"];
  bump: Bump;
  before: string | null;
  after: string | null;
  rows: Row[];
}

const OTHER = "Other fields";
const MESSAGES = "Messages";

/** In the order of showing. */
const GROUPS: Record<string, string> = {
  model: "Model",
  modelParameters: "Model",
  promptingTechnique: "Model",
  messages: MESSAGES,
  demonstrations: "Demonstrations",
  inputs: "Inputs",
  outputs: "Outputs",
  responseFormat: "Response format",
  tools: "Tools",
  parameters: "App parameters",
} satisfies Partial<Record<FieldName, string>>;

const LONGEST_INLINE = 60;

export function compare(before: Prompt, after: Prompt): Comparison {
  const changes = changesBetween(before, after);
  const budget = new Budget();
  const sections = [...new Set(Object.values(GROUPS)), OTHER].flatMap((title): Section[] => {
    const group = changes.filter(({ path }) => (ownValue(GROUPS, subjectOf(path).field) ?? OTHER) === title);
    if (group.length === 0) return [];
    if (title === MESSAGES) return messageSections(before, after, budget);
    const fields = group.map((change) => fieldFor(change, budget));
    return [{ title, note: "", bump: bumpOf(group), fields, rows: [] }];
  });
  const breaks = whatBreaks(changes).concat(providerChange(before, after) ?? []);
  return { bump: bumpOf(changes), changes, sections, breaks };
}

function bumpOf(changes: Change[]): Bump {
  return highestBump(changes.map((change) => change.bump));
}

function fieldFor(change: Change, budget: Budget): Field {
  const { kind, bump } = change;
  const field = { label: labelOf(change.path), kind, bump, before: null, after: null, rows: [] };
  const old = kind === "added" ? undefined : change.before;
  const now = kind === "removed" ? undefined : change.after;
  const inline = (text: (value: Json) => string | undefined): Field | undefined => {
    const [before, after] = [old, now].map((value) => (value === undefined ? null : text(value)));
    return before === undefined || after === undefined ? undefined : { ...field, before, after };
  };
  const short = inline((value) => shortText(value, change));
  if (short) return short;
  const lines = (value: Json | undefined): string[] => (value === undefined ? [] : outline(unwrapped(value)));
  const rows = diffLines(lines(old), lines(now), budget);
  // Two values can differ and yet read alike, as the list ["1"] and the list [1] do.
  return rows.length > 0 ? { ...field, rows } : (inline(JSON.stringify) ?? field);
}

/** A value in a few words, if they can say all of it. */
function shortText(value: Json, change: Change): string | undefined {
  const { field, detail } = subjectOf(change.path);
  if (field === "inputs" && detail === "optional") return value ? "yes" : "no";
  if (isObject(value)) {
    const isDeclaration = (field === "inputs" || field === "outputs") && !detail && !value.json_schema;
    return isDeclaration || (Object.keys(value).join() === "type" && change.kind !== "changed")
      ? summaryOf(change)
      : undefined;
  }
  const text = valueText(value);
  const isFlat = Array.isArray(value) ? !value.some(isObject) : !String(value).includes("\n");
  return isFlat && text.length <= LONGEST_INLINE ? text : undefined;
}

function labelOf(path: string): string {
  const { field, title, name, detail } = subjectOf(path);
  if (field === "responseFormat") return detail || "format";
  if (field === "parameters") return path.slice(field.length + 1);
  if (!["inputs", "outputs", "tools"].includes(field)) return title;
  return name ? `${name} ${detail}`.trim() : "order";
}

/** A tool without the wrapper and the name, which its label gives. */
function unwrapped(value: Json): Json {
  if (!isObject(value) || value.type !== "function" || !isObject(value.function)) return value;
  const { name: _, ...rest } = value.function;
  return rest;
}

/** A value in indented lines: as easy to read as YAML, without loading that library. */
function outline(value: Json): string[] {
  if (typeof value === "string") return value.split("\n");
  const under = (head: string, lines: string[]): string[] =>
    lines.map((line, index) => (index ? "  " : head) + line);
  if (isEmpty(value) || typeof value !== "object" || value === null) return [valueText(value)];
  if (Array.isArray(value)) return value.flatMap((item) => under("- ", outline(item)));
  return Object.entries(value).flatMap(([key, child]) => {
    const isNested = !isEmpty(child) && (isObject(child) || (Array.isArray(child) && child.some(isObject)));
    const isBlock = isNested || (typeof child === "string" && child.includes("\n"));
    return isBlock ? [`${key}:`, ...under("  ", outline(child))] : [`${key}: ${valueText(child)}`];
  });
}

function messageSections(before: Prompt, after: Prompt, budget: Budget): Section[] {
  const [old, now] = [before.messages.map(asJson), after.messages.map(asJson)];
  const sections: Section[] = [];
  let unchanged = 0;
  for (const { before: i = -1, after: j } of align(old, now)) {
    const [a, b] = [old[i], now[j ?? -1]];
    const number = (j ?? i) + 1;
    unchanged = same(a, b) ? unchanged + 1 : 0;
    if (unchanged === 0) {
      sections.push({ title: `Message ${number}`, ...messageChanges(a, b, budget), bump: "patch" });
      continue;
    }
    if (unchanged > 1) sections.pop();
    const title = unchanged > 1 ? `Messages ${number - unchanged + 1} to ${number}` : `Message ${number}`;
    const note = unchanged > 1 ? "unchanged" : `${roleOf(b)}, unchanged`;
    sections.push({ title, note, bump: "none", fields: [], rows: [] });
  }
  return sections;
}

function messageChanges(
  old: Json | undefined,
  now: Json | undefined,
  budget: Budget,
): Omit<Section, "title" | "bump"> {
  const [from, to] = [roleOf(old), roleOf(now)];
  const [a, b] = [linesOf(old), linesOf(now)];
  const rows = diffLines(a, b, budget);
  const notes = [
    old === undefined
      ? `${to}, added`
      : now === undefined
        ? `${from}, removed`
        : from === to
          ? to
          : `${from} → ${to}`,
  ];
  if (old !== undefined && now !== undefined && endsInBreak(old) !== endsInBreak(now)) {
    notes.push(`final line break ${endsInBreak(now) ? "added" : "removed"}`);
  }
  return { note: notes.join(", "), fields: [], rows };
}

function roleOf(message: Json | undefined): string {
  return String(childOf(message, "role") ?? "placeholder");
}

function endsInBreak(message: Json): boolean {
  const content = childOf(message, "content");
  return typeof content === "string" && content.endsWith("\n");
}

/** A message's text, below any fields that it has beside its role. */
function linesOf(message: Json | undefined): string[] {
  if (!isObject(message)) return [];
  const { role: _, content = "", ...others } = message;
  const text =
    content === "" ? [] : outline(typeof content === "string" ? content.replace(/\n$/, "") : content);
  return isEmpty(others) ? text : [...outline(others), ...text];
}
