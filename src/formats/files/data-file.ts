import type { Json, JsonObject } from "../../base/json.js";
import { isObject, listIn } from "../../base/json.js";
import { same } from "../../core/prompt/canonical-json.js";
import { fromRequest } from "../plain-text.js";
import { fromAnthropicRequest, isAnthropicRequest } from "./anthropic.js";
import { fromLangChain, isLangChain } from "./langchain.js";
import { TRANSLATORS } from "./languages.js";
import { isMessage, standardMessage, withTexts } from "./messages.js";
import { type FileFormat, LANGUAGES } from "./names.js";
import { statedInputs } from "./properties.js";
import { fromSemanticKernel, isSemanticKernel } from "./semantic-kernel.js";
import { type FromFile, type Source, Texts } from "./texts.js";

/** JSON or YAML in a format that shows what it is. Nothing for any other, such as a prompt file. */
export function fromData(data: Json, source: Source, from?: FileFormat): FromFile | undefined {
  const isList = Array.isArray(data) && data.length > 0 && data.every(isMessage);
  if (isList) return fromChatRequest({ messages: data }, source, from);
  if (!isObject(data)) return undefined;
  if (from === "langchain" || isLangChain(data)) return fromLangChain(data, source);
  if (isSemanticKernel(data)) return fromSemanticKernel(data, source);
  if (
    from === "anthropic" ||
    (from !== "openai" && "messages" in data && isAnthropicRequest(data) && isRequest(data))
  )
    return fromChatRequest(fromAnthropicRequest(data), source, from);
  return undefined;
}

/** A prompt file may have blocks of Anthropic's too. */
function isRequest(data: JsonObject): boolean {
  return !["name", "description", "modelParameters", "inputs", "outputs", "testData", "prompt"].some(
    (key) => key in data,
  );
}

export function fromChatRequest(body: JsonObject, source: Source, from?: FileFormat): FromFile {
  const request = fromRequest(withStandardMessages(body));
  return inLanguage(request.fields, source, from) ?? { ...request, asTyped: true };
}

/** A prompt file that needs a change: for its roles, for a `system` beside them, or for its language. */
export function mendedPromptFile(data: Json, source: Source, from?: FileFormat): FromFile | undefined {
  if (!isObject(data)) return undefined;
  const { system, ...rest } = withStandardMessages(data);
  const opening = typeof system === "string" &&
    Array.isArray(rest.messages) && { role: "system", content: system };
  const fields = opening
    ? { ...rest, messages: [opening, ...listIn(rest.messages)] }
    : withStandardMessages(data);
  return (
    inLanguage(fields, source, from) ??
    (same(fields, data) ? undefined : { fields, warnings: [], asTyped: false })
  );
}

function withStandardMessages(data: JsonObject): JsonObject {
  return Array.isArray(data.messages) ? { ...data, messages: data.messages.map(standardMessage) } : data;
}

/** The messages translated, if `--from` names a language. */
function inLanguage(fields: JsonObject, source: Source, from?: FileFormat): FromFile | undefined {
  const language = LANGUAGES.find((name) => name === from);
  if (!language) return undefined;
  const texts = new Texts(source, statedInputs(fields.inputs));
  const { prompt, ...rest } = fields;
  const opening = typeof prompt === "string" ? [{ role: "system", content: prompt }] : [];
  const messages = withTexts([...opening, ...listIn(fields.messages)], (text) =>
    texts.translateValue(TRANSLATORS[language], text),
  );
  return texts.prompt({ ...rest, messages });
}
