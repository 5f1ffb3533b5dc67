import { InvalidError } from "../base/errors.js";
import type { Json, JsonObject } from "../base/json.js";
import { childOf, isEmpty, isObject, numberFrom, withoutAbsent } from "../base/json.js";
import { byText } from "../base/text.js";
import { PARTIAL } from "./helicone/dialect.js";
import { fromHelicone } from "./helicone/helicone.js";
import { withInclusions } from "./langfuse/inclusions.js";
import { fromLangfuse } from "./langfuse/langfuse.js";
import { fromLangWatch } from "./langwatch/inward.js";
import { UNRENDERABLE } from "./langwatch/outward.js";
import { requireMap } from "./translate/changes.js";
import type { Inward } from "./translate/translation.js";
import { mapStrings } from "./translate/turns.js";

export const VENDOR_NAMES = { langwatch: "LangWatch", helicone: "Helicone", langfuse: "Langfuse" };
export type Vendor = keyof typeof VENDOR_NAMES;

/** Versions in a vendor's own shape, from its API or a file, and those that could not be had. */
export interface Dump {
  items: JsonObject[];
  skipped: { name: string; label: string; reason: string }[];
}

/** One version, with what the vendor knows of it. */
export interface Stored {
  /** The prompt's name, and what tells it from another of that name. */
  name?: string;
  id?: string;
  label: string;
  number?: number;
  message?: string;
  author?: { name: string; email: string };
  createdAt?: string;
  tags: string[];
  /** Throws an `InvalidError` for data that is not a prompt. */
  read(): Inward;
}

const MARKS: Record<Vendor, (item: JsonObject) => boolean> = {
  helicone: (item) => "promptBody" in item,
  langwatch: (item) => ["handle", "configData", "versionId"].some((key) => key in item),
  langfuse: (item) =>
    "prompt" in item &&
    ("type" in item || "labels" in item || "config" in item || Array.isArray(item.prompt)),
};

export function vendorOf(item: JsonObject): Vendor | undefined {
  return (["helicone", "langwatch", "langfuse"] as const).find((vendor) => MARKS[vendor](item));
}

/** Oldest first within each prompt. */
export function storedVersions(vendor: Vendor, items: readonly JsonObject[]): Stored[] {
  const versions = { langwatch, helicone, langfuse }[vendor](items.flatMap(withVersionsSpread));
  const groups = new Map<string | undefined, Stored[]>();
  for (const version of versions) {
    const key = version.id ?? version.name;
    if (!groups.get(key)?.push(version)) groups.set(key, [version]);
  }
  const byAge = (a: Stored, b: Stored): number =>
    (a.number ?? 0) - (b.number ?? 0) ||
    byText(a.createdAt ?? "", b.createdAt ?? "") ||
    a.label.localeCompare(b.label, "en", { numeric: true });
  return [...groups.values()].flatMap((group) => group.sort(byAge));
}

/** A prompt may hold its versions, which then share what it says of itself. */
function withVersionsSpread({ versions, ...prompt }: JsonObject): JsonObject[] {
  if (!Array.isArray(versions) || versions.length === 0 || !versions.every(isObject)) return [prompt];
  const { handle, name, scope, tags, id } = prompt;
  return versions.map((version) => ({
    ...withoutAbsent({ handle, name, scope, tags, prompt_id: id }),
    ...version,
  }));
}

function langwatch(items: JsonObject[]): Stored[] {
  const hasContent = (item: JsonObject): boolean =>
    ["configData", "messages", "prompt"].some((key) => key in item);
  const configs = new Map(items.filter((item) => !hasContent(item)).map((item) => [item.id, item]));
  const versions = items.some(hasContent) ? items.filter(hasContent) : items;
  return versions.map((item) => {
    const { handle, name, scope } = { ...(item.configId ? configs.get(item.configId) : {}), ...item };
    const content = isObject(item.configData) ? item.configData : item;
    const isHere = (tag: Json): boolean =>
      !isObject(tag) || !tag.versionId || tag.versionId === (item.versionId ?? item.id);
    return {
      name: textIn(handle ?? name ?? item.configId),
      ...numbered(item.version),
      message: textIn(item.commitMessage),
      author: authorIn(item.author, item.authorId),
      createdAt: timeIn(item.versionCreatedAt ?? item.createdAt ?? item.updatedAt),
      tags: textsIn(
        listIn(item.tags)
          .filter(isHere)
          .map((tag) => childOf(tag, "name") ?? tag),
      ),
      read() {
        if (content.prompt !== UNRENDERABLE) return fromLangWatch(withoutAbsent({ scope, ...content }));
        throw new InvalidError([{ message: "the server could not put it in LangWatch's terms" }]);
      },
    };
  });
}

function langfuse(items: JsonObject[]): Stored[] {
  return items.map((item) => ({
    name: textIn(item.name),
    ...numbered(item.version),
    message: textIn(item.commitMessage),
    author: authorIn(item.author, item.createdBy),
    createdAt: timeIn(item.createdAt),
    tags: textsIn(item.labels),
    read: () => fromLangfuse({ ...item, prompt: withInclusions(item.prompt ?? null, items) }),
  }));
}

function helicone(items: JsonObject[]): Stored[] {
  return items.map((item) => ({
    name: textIn(item.name ?? item.prompt_id),
    id: textIn(item.prompt_id),
    label: "major_version" in item ? `version ${item.major_version}.${item.minor_version}` : "",
    message: textIn(item.commit_message ?? item.commitMessage),
    author: authorIn(item.author, item.created_by),
    createdAt: timeIn(item.created_at),
    tags: environmentsOf(item),
    read() {
      const body = requireMap(item.promptBody ?? item, "promptBody");
      const messages = mapStrings(body.messages ?? null, (text) => withPartials(text, items));
      const { fields, warnings } = fromHelicone({ ...body, messages });
      const keywords = "promptBody" in item ? textsIn(item.tags) : [];
      return { fields: isEmpty(keywords) ? fields : { ...fields, metadata: { tags: keywords } }, warnings };
    },
  }));
}

function environmentsOf({ environments, environment }: JsonObject): string[] {
  return textsIn(environments ?? [environment ?? null]);
}

/** A prompt cannot include another here, so it gets the text that the partial stands for today. */
function withPartials(text: string, items: readonly JsonObject[]): string {
  return text.replace(PARTIAL, (partial, id, index, environment = "production") => {
    const version = items.find((item) => item.prompt_id === id && environmentsOf(item).includes(environment));
    const content = childOf(childOf(childOf(version?.promptBody, "messages"), Number(index)), "content");
    return typeof content === "string" ? content : partial;
  });
}

function numbered(version: Json | undefined): Pick<Stored, "label" | "number"> {
  const number = numberFrom(String(version));
  if (number === undefined || !Number.isSafeInteger(number) || number < 0) return { label: "" };
  return { label: `version ${number}`, number };
}

function authorIn(author: Json | undefined, id: Json | undefined): Stored["author"] {
  const email = textIn(childOf(author, "email"));
  const name = textIn(childOf(author, "name")) ?? email ?? textIn(author) ?? textIn(id);
  return name === undefined ? undefined : { name, email: email ?? (/^\S+@\S+$/.test(name) ? name : "") };
}

/** A time with no zone is UTC, as the vendors' databases keep it. */
function timeIn(value: Json | undefined): string | undefined {
  const text = textIn(value)?.replace(/^(\d{4}-\d\d-\d\d)[T ]([\d:.]+)$/, "$1T$2Z");
  const time = text && /^\d{4}-\d\d-\d\d/.test(text) ? new Date(text).toJSON() : undefined;
  return time && /^\d{4}-/.test(time) ? time : undefined;
}

function textIn(value: Json | undefined): string | undefined {
  return typeof value === "string" && value.trim() !== "" ? value : undefined;
}

function listIn(value: Json | undefined): Json[] {
  return Array.isArray(value) ? value : [];
}

function textsIn(list: Json | undefined): string[] {
  return [...new Set(listIn(list).flatMap((item) => textIn(item) ?? []))];
}
