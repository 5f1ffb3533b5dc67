import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isObject, ownValue, withoutAbsent } from "../../base/json.js";
import type { Demonstrations, Input, InputType, Prompt } from "../../core/prompt/types.js";
import type { Version } from "../../core/version/version.js";
import { RENDER_IT_HERE, refuseVariablesIn, settingsSyntax } from "../translate/dialect.js";
import { type Language, Notes, type Outward } from "../translate/translation.js";
import { given, type Turn, textMessageWriter, turnsOf } from "../translate/turns.js";
import { langWatchDialect } from "./dialect.js";
import { writeForPython } from "./python.js";

/** Both SDKs refuse a prompt with no model, and with it the whole list. Sent back, this is no change. */
export const NO_MODEL = "unspecified";

/**
 * A list, or the answer to a write, must not fail over a prompt that the client cannot render. It gets this
 * text instead, whose unknown tag makes the client's `compile` throw, and us refuse it if it is sent back.
 */
export const UNRENDERABLE = "{% get_this_prompt_by_its_handle_to_see_why_it_cannot_be_rendered %}";

const TYPES: Partial<Record<InputType, InputType>> = { int: "float" };
const TECHNIQUES = ["few_shot", "in_context", "chain_of_thought"];
const CARRIED = [
  ...["scope", "templateFormat", "model", "modelParameters", "messages", "inputs", "outputs"],
  ...["responseFormat", "demonstrations", "promptingTechnique", "parameters"],
];

interface Setting {
  isLatest?: boolean;
  project?: string;
  createdAt?: string;
  language?: Language;
}

/** The prompt object, with every field that the Python SDK requires and no null that either SDK refuses. */
export function toLangWatch(
  prompt: Prompt,
  version: Version,
  { isLatest = false, project = "default", createdAt = version.createdAt, language }: Setting = {},
): Outward<JsonObject> {
  const notes = new Notes("LangWatch", language);
  const tags = [...(isLatest ? ["latest"] : []), ...version.tags];
  return notes.around({
    id: version.promptId,
    handle: version.name,
    name: version.name,
    projectId: project,
    organizationId: project,
    version: version.number,
    versionId: version.id,
    semver: version.version,
    createdAt,
    updatedAt: version.createdAt,
    versionCreatedAt: version.createdAt,
    commitMessage: version.message,
    authorId: version.author.email || version.author.name,
    author: { ...version.author },
    tags: tags.map((name) => ({ name, versionId: version.id })),
    ...langWatchContent(prompt, notes),
  });
}

/** The `configData` of a sync, as `conflictInfo.remoteConfigData` has it. */
export function langWatchConfigData(prompt: Prompt): JsonObject {
  const {
    model,
    prompt: system,
    messages,
    temperature,
    maxTokens,
    inputs,
    outputs,
  } = langWatchContent(prompt);
  const [first, ...rest] = Array.isArray(messages) ? messages : [];
  const others = isObject(first) && first.role === "system" ? rest : messages;
  return withoutAbsent({
    model,
    prompt: system,
    messages: others,
    temperature,
    max_tokens: maxTokens,
    inputs,
    outputs,
  });
}

/** The part of the prompt object that the file decides. */
export function langWatchContent(prompt: Prompt, notes = new Notes("LangWatch")): JsonObject {
  const messages = given(langWatchTurns(prompt, notes));
  if (messages.length === 0) {
    notes.refuse("messages", "a prompt of placeholders alone", RENDER_IT_HERE);
    messages.push({ role: "user", content: "" });
  }
  if (!prompt.model) notes.lose("model", `LangWatch needs a model, so it is given as "${NO_MODEL}"`);
  notes.loseOthers(prompt, CARRIED);
  notes.loseOthers(prompt.modelParameters ?? {}, ["temperature", "max_tokens"], "modelParameters.");
  return withoutAbsent({
    scope: prompt.scope ? "ORGANIZATION" : "PROJECT",
    model: prompt.model ?? NO_MODEL,
    prompt: messages.find(({ role }) => role === "system")?.content ?? "",
    messages,
    temperature: prompt.modelParameters?.temperature,
    maxTokens: prompt.modelParameters?.max_tokens,
    inputs: prompt.inputs.filter((input) => !fillsPlaceholder(input, prompt)).map((one) => input(one, notes)),
    outputs: (prompt.outputs ?? []).map(({ identifier, type, json_schema, description }) => {
      if (description) notes.lose(`outputs.${identifier}.description`);
      return withoutAbsent({
        identifier,
        type,
        json_schema: json_schema && { type: "object", ...json_schema },
      });
    }),
    responseFormat: responseFormat(prompt, notes),
    demonstrations: prompt.demonstrations && demonstrations(prompt.demonstrations),
    promptingTechnique: technique(prompt.promptingTechnique, notes),
    parameters: prompt.parameters ?? {},
  });
}

export function langWatchTurns(prompt: Prompt, notes = new Notes("LangWatch")): Turn[] {
  const write = notes.language === "python" ? writeForPython : langWatchDialect.write;
  return turnsOf(prompt, textMessageWriter(write), notes);
}

export function fillsPlaceholder({ identifier }: Input, { messages }: Prompt): boolean {
  return messages.some((message) => message.placeholder === identifier);
}

export function langWatchType(type: InputType): InputType {
  return TYPES[type] ?? type;
}

function input({ identifier, type, description }: Input, notes: Notes): JsonObject {
  if (description) notes.lose(`inputs.${identifier}.description`);
  if (TYPES[type])
    notes.lose(`inputs.${identifier}.type`, `LangWatch has no ${type}, so ${identifier} is a ${TYPES[type]}`);
  return { identifier, type: langWatchType(type) };
}

/** LangWatch itself derives it from the first output that has a schema. */
function responseFormat(prompt: Prompt, notes: Notes): JsonObject | undefined {
  const { responseFormat: format, outputs } = prompt;
  if (format?.type === "json_schema") {
    refuseVariablesIn(format, settingsSyntax(prompt), { prompt, notes, field: "responseFormat" });
    notes.loseOthers(format.json_schema, ["name", "schema"], "responseFormat.json_schema.");
    const { name, schema } = format.json_schema;
    return { type: "json_schema", json_schema: { name, schema } };
  }
  if (format) {
    notes.lose("responseFormat", `LangWatch has no place for the response format ${format.type}`);
    return undefined;
  }
  const output = outputs?.find(({ json_schema }) => json_schema);
  return (
    output &&
    asJson({ type: "json_schema", json_schema: { name: output.identifier, schema: output.json_schema } })
  );
}

function demonstrations({ columns, rows }: Demonstrations): JsonObject {
  const cells = (id: string, name = id): Json[] =>
    rows.map((row) => ownValue(row, id) ?? ownValue(row, name) ?? "");
  return {
    inline: {
      columnTypes: columns.map(({ id, name = id, type = "string" }) => ({ id, name, type })),
      records: Object.fromEntries(columns.map(({ id, name }) => [id, cells(id, name)])),
    },
  };
}

function technique(written: Json | undefined, notes: Notes): JsonObject | undefined {
  const type = isObject(written) ? written.type : written;
  if (typeof type === "string" && TECHNIQUES.includes(type)) return { type };
  if (written !== undefined) notes.lose("promptingTechnique");
  return undefined;
}
