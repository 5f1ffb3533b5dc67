import type { Problem } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isObject, keysOf, mapValues, withoutAbsent } from "../../base/json.js";
import type { InputType, Prompt } from "../../core/prompt/types.js";
import { chatRequest } from "../../core/template/request.js";
import { stringsIn } from "../../core/template/template.js";
import type { Version } from "../../core/version/version.js";
import { impliedInputs, keepingTypes, onlyChanges, requireList } from "../translate/changes.js";
import { inputOf, refuseVariablesIn } from "../translate/dialect.js";
import { templateOf } from "../translate/liquid-text.js";
import { mergeMessages } from "../translate/merge-messages.js";
import { addOnce, type Inward, type Language, Notes, type Outward } from "../translate/translation.js";
import {
  dropPlaceholder,
  given,
  type MessageWriter,
  mapStrings,
  sentFields,
  turnsOf,
  writeContent,
} from "../translate/turns.js";
import { heliconeDialect, heliconeType, refuseLiteralVariable } from "./dialect.js";

const CARRIED = [
  "templateFormat",
  "model",
  "modelParameters",
  "messages",
  "inputs",
  "responseFormat",
  "tools",
];
const PATCHES_IN_A_MINOR = 1000;

/** The prompt's body: a chat-completions request, not yet filled in. */
export function toHelicone(prompt: Prompt, language?: Language): Outward<JsonObject> {
  const notes = new Notes("Helicone", language);
  const messages = given(turnsOf(prompt, writeMessage, notes));
  notes.loseUnrendered(prompt, CARRIED);
  if (prompt.templateFormat) {
    const settings = asJson({ tools: prompt.tools ?? null, responseFormat: prompt.responseFormat ?? null });
    for (const { text, path } of stringsIn(settings, []))
      refuseLiteralVariable(text, { prompt, notes, field: String(path[0]) });
  }
  const request = chatRequest({
    ...prompt,
    messages: [],
    parameters: prompt.modelParameters ?? {},
    warnings: [],
  });
  return notes.around({ ...request, messages });
}

/** Helicone's versions have two parts, so ours share the second: 2.3.4 is major 2, minor 3004. */
export function heliconeVersion(prompt: Prompt, version: Version): JsonObject {
  const [major = 0, minor = 0, patch = 0] = version.version.split(".").map(Number);
  return {
    id: version.id,
    prompt_id: version.name,
    major_version: major,
    minor_version: minor * PATCHES_IN_A_MINOR + patch,
    semver: version.version,
    model: prompt.model ?? "",
    commit_message: version.message,
    author: { ...version.author },
    created_at: version.createdAt,
    environments: version.tags,
  };
}

/** Reads a `promptBody`. It is a whole request, so a parameter or tool that it lacks is removed. */
export function fromHelicone(body: JsonObject, current?: Prompt): Inward {
  const warnings: Problem[] = [];
  const { model, messages, tools = null, response_format = null, ...parameters } = body;
  const fill = (text: string): string => heliconeDialect.read(text, (problem) => addOnce(warnings, problem));
  const read = (message: JsonObject): JsonObject => readMessage(message, fill);
  const received = requireList(messages ?? null, "messages");
  const turns = current ? turnsOf(current, writeMessage, new Notes("Helicone")) : [];
  const removed = keysOf(current?.modelParameters ?? {}).map((name) => [name, null]);
  const fields = onlyChanges(
    {
      model,
      modelParameters: { ...Object.fromEntries(removed), ...parameters },
      tools,
      responseFormat: response_format,
      ...mergeMessages(received, read, turns, current),
    },
    current,
  );
  const text =
    Array.isArray(fields.messages) && fields.messages.length > 1 && current?.kind ? { kind: null } : {};
  const retyped = current && retypedIn(received.filter(isObject).map(read), current);
  return { fields: keepingTypes(withoutAbsent({ ...fields, ...text }), current, retyped), warnings };
}

/** The inputs whose type in the client's messages is not the one that it was given. */
function retypedIn(messages: JsonObject[], current: Prompt): Map<string, InputType> {
  const changed = (impliedInputs({ messages }) ?? []).filter(({ identifier, type }) => {
    const old = inputOf(current, identifier)?.type;
    return old && old !== "chat_messages" && heliconeType(old) !== heliconeType(type);
  });
  return new Map(changed.map(({ identifier, type }) => [identifier, type]));
}

const writeMessage: MessageWriter = (message, syntax, site) => {
  if (!("role" in message)) return dropPlaceholder(message, site);
  // The Python client fills in no list of parts.
  if (site.notes.language === "python" && Array.isArray(message.content)) {
    refuseVariablesIn(message.content, syntax, site);
  }
  const content = writeContent(message.content, heliconeDialect, syntax, site);
  return { role: message.role, content, ...sentFields(message) };
};

/** The client fills in a text, and the text of a part, but not an image's URL. */
function readMessage(message: JsonObject, fill: (text: string) => string): JsonObject {
  const { content } = message;
  const readPart = (part: Json): Json =>
    isObject(part)
      ? mapValues(part, (value, key) =>
          mapStrings(value, key === "text" ? fill : (text) => templateOf([{ text }])),
        )
      : part;
  if (Array.isArray(content)) return { ...message, content: content.map(readPart) };
  return typeof content === "string" ? { ...message, content: fill(content) } : message;
}
