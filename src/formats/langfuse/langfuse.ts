import { InvalidError, type Problem } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isEmpty, isObject, ownValue, withoutAbsent } from "../../base/json.js";
import { isParameter, parameterName } from "../../core/parse/parameters.js";
import { promptFrom } from "../../core/parse/parse.js";
import { same } from "../../core/prompt/canonical-json.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { Version } from "../../core/version/version.js";
import { keepingTypes, onlyChanges, requireList } from "../translate/changes.js";
import { inputOf, RENDER_IT_HERE, refuseVariablesIn, settingsSyntax } from "../translate/dialect.js";
import { templateOf } from "../translate/liquid-text.js";
import { mergeMessages } from "../translate/merge-messages.js";
import type { DeclaredInput } from "../translate/translated.js";
import { addOnce, type Inward, type Language, Notes, type Outward } from "../translate/translation.js";
import {
  dropSentFields,
  given,
  type MessageWriter,
  mapStrings,
  turnsOf,
  verbatim,
} from "../translate/turns.js";
import { langfuseDialect } from "./dialect.js";
import { declaring, readLangfuseText } from "./inward.js";
import { guarded, unguarded } from "./langchain-guard.js";
import { writeForPython } from "./python.js";

const CARRIED = [
  ...["kind", "templateFormat", "model", "modelParameters", "messages", "inputs"],
  ...["responseFormat", "tools", "parameters"],
];
const FIELD_BY_CONFIG_KEY: Record<string, string> = {
  model: "model",
  tools: "tools",
  response_format: "responseFormat",
};

/** Our tags are its labels. Its own tags are keywords, which are kept as `metadata.tags`. */
export function toLangfuse(
  prompt: Prompt,
  version: Version,
  { isLatest = false, language }: { isLatest?: boolean; language?: Language } = {},
): Outward<JsonObject> {
  const notes = new Notes("Langfuse", language);
  const messages = given(turnsOf(prompt, writeMessage, notes));
  const keywords = keywordsOf(prompt);
  notes.loseUnrendered(
    prompt,
    same(prompt.metadata, { tags: keywords }) ? [...CARRIED, "metadata"] : CARRIED,
  );
  const isText = prompt.kind === "text";
  if (isText && messages.length > 1) {
    notes.refuse("demonstrations", "a text prompt with demonstrations", "remove `kind: text`");
  }
  const text = messages.map((message) => message.content).join("\n\n");
  return notes.around({
    id: version.id,
    name: version.name,
    version: version.number,
    semver: version.version,
    type: isText ? "text" : "chat",
    prompt: isText ? text : messages,
    config: langfuseConfig(prompt, notes),
    labels: [...version.tags, ...(isLatest ? ["latest"] : [])],
    tags: keywords,
    commitMessage: version.message,
    createdAt: version.createdAt,
    updatedAt: version.createdAt,
    createdBy: version.author.name,
    author: { ...version.author },
  });
}

export function keywordsOf({ metadata }: Prompt): string[] {
  const tags = isObject(metadata) ? metadata.tags : undefined;
  return Array.isArray(tags) ? tags.filter((tag) => typeof tag === "string") : [];
}

/** Langfuse has one free `config`, which by custom holds the request's fields beside the app's own. */
export function langfuseConfig(prompt: Prompt, notes = new Notes("Langfuse")): JsonObject {
  const { model, modelParameters, responseFormat, parameters } = prompt;
  const tools = prompt.tools?.map(asJson);
  refuseVariablesIn(tools, settingsSyntax(prompt), { prompt, notes, field: "tools" });
  refuseVariablesIn(responseFormat, settingsSyntax(prompt), { prompt, notes, field: "responseFormat" });
  const request = withoutAbsent({ model, ...modelParameters, response_format: responseFormat, tools });
  for (const key of Object.keys(parameters ?? {}))
    if (Object.hasOwn(request, key)) notes.lose(`parameters.${key}`);
  return { ...parameters, ...request };
}

/** Reads the body of a create, or a stored version. A key that `config` lacks stays; `null` removes it. */
export function fromLangfuse(body: JsonObject, current?: Prompt, language?: Language): Inward {
  const warnings: Problem[] = [];
  const { prompt = null, config, tags } = body;
  const turns = current ? turnsOf(current, writeMessage, new Notes("Langfuse", language)) : [];
  const isText = typeof prompt === "string";
  const role = (current?.kind && turns[0]?.theirs?.role) ?? "user";
  const received = isText ? [{ role, content: prompt }] : requireList(prompt, "prompt");
  const needed: DeclaredInput[] = [];
  const read = (message: JsonObject): JsonObject =>
    readMessage(message, (text) => {
      const translated = readLangfuseText(unguarded(text), current);
      for (const warning of translated.warnings) addOnce(warnings, warning);
      needed.push(...translated.inputs);
      return translated.text;
    });
  const metadata = current?.metadata ?? {};
  const retagged = !isEmpty(tags) && isObject(metadata) && tags !== undefined;
  const fields = {
    kind: isText ? "text" : null,
    ...mergeMessages(received.map(withoutChatType), read, turns, current),
    ...(isEmpty(config) ? {} : readConfig(isObject(config) ? config : { config: config ?? null }, current)),
    metadata: retagged ? { ...metadata, tags } : undefined,
  };
  const changes = keepingTypes(onlyChanges(fields, current), current);
  return { fields: declaring(changes, needed, current), warnings };
}

const writeMessage: MessageWriter = (message, syntax, site): JsonObject => {
  if (!("role" in message)) {
    if (inputOf(site.prompt, message.placeholder)?.default !== undefined) {
      site.notes.refuse(site.field, `the default of ${message.placeholder}`, RENDER_IT_HERE);
    }
    return { type: "placeholder", name: message.placeholder };
  }
  dropSentFields(message, site);
  const { role, content } = message;
  const { language } = site.notes;
  if (typeof content !== "string") {
    if (language === "python")
      site.notes.refuse(site.field, "content that is a list of parts", RENDER_IT_HERE);
    return { role, content: verbatim(content, syntax, site) };
  }
  if (language === "python") return { role, content: writeForPython(content, syntax, site) };
  const text = langfuseDialect.write(content, syntax, site);
  return { role, content: language === "javascript" ? guarded(text) : text };
};

function withoutChatType(message: Json): Json {
  if (!isObject(message) || message.type !== "chatmessage") return message;
  const { type: _, ...fields } = message;
  return fields;
}

function readMessage(message: JsonObject, read: (text: string) => string): JsonObject {
  const { type, name, content } = message;
  if (type === "placeholder" && name !== undefined) return { placeholder: name };
  if (typeof content !== "string") {
    return content ? { ...message, content: mapStrings(content, (text) => templateOf([{ text }])) } : message;
  }
  return { ...message, content: read(content) };
}

function readConfig(config: JsonObject, current: Prompt | undefined): JsonObject {
  const sent = current ? langfuseConfig(current) : {};
  const fields: JsonObject = {};
  const modelParameters: [string, Json][] = [];
  const parameters = new Map(Object.entries(current?.parameters ?? {}));
  for (const [key, value] of Object.entries(config)) {
    if (same(value, ownValue(sent, key), "schemaHolder")) continue;
    const field = ownValue(FIELD_BY_CONFIG_KEY, key);
    const isRequestField =
      ownValue(current?.modelParameters, key) !== undefined || readsBackAsGiven(key, value);
    if (isRequestField && field) fields[field] = value;
    else if (isRequestField) modelParameters.push([key, value]);
    else if (value === null) parameters.delete(key);
    else parameters.set(key, value);
  }
  return {
    ...fields,
    modelParameters: Object.fromEntries(modelParameters),
    parameters: Object.fromEntries(parameters),
  };
}

/** Apps read `config` by their own keys, so one that we would respell or refuse is left as app data. */
function readsBackAsGiven(key: string, value: Json): boolean {
  if (key !== "model" && !(isParameter(key) && parameterName(key) === key)) return false;
  try {
    const { prompt } = promptFrom({ prompt: "-", [key]: value }, "config");
    return value === null || same(langfuseConfig(prompt)[key], value);
  } catch (error) {
    if (error instanceof InvalidError) return false;
    throw error;
  }
}
