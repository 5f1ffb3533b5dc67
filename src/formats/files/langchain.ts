import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isObject, listIn, objectIn, ownValue, withoutAbsent } from "../../base/json.js";
import { isParameter } from "../../core/parse/parameters.js";
import { promptFrom } from "../../core/parse/parse.js";
import { compile } from "../../core/template/compile.js";
import { templateOf } from "../translate/liquid-text.js";
import { IMPORT_AS_TYPED, untranslatable } from "../translate/translated.js";
import { mapStrings } from "../translate/turns.js";
import { languageCalled, TRANSLATORS } from "./languages.js";
import { standardRole } from "./messages.js";
import { type FromFile, lineOfText, refuse, type Source, Texts, textIn } from "./texts.js";

const KIND_BY_TYPE: Record<string, string> = {
  prompt: "PromptTemplate",
  few_shot: "FewShotPromptTemplate",
  chat: "ChatPromptTemplate",
};

/** One of LangChain's objects, as `save` or `dumps` writes it. */
interface Item {
  kind: string;
  fields: JsonObject;
}

export function isLangChain(data: JsonObject): boolean {
  const hasNames = Array.isArray(data.input_variables) && !data.input_variables.some(isObject);
  return (
    "_type" in data || "lc" in data || "lc" in objectIn(data.manifest) || (hasNames && "template" in data)
  );
}

export function fromLangChain(data: JsonObject, source: Source): FromFile {
  const top = itemOf(data.manifest ?? data);
  const isChain = top.kind === "RunnableSequence";
  const prompt = isChain ? itemOf(top.fields.first) : top;
  const reader = new Reader(source);
  const messages = reader.messages(prompt);
  const { schema_, schema = schema_, metadata, output_parser } = prompt.fields;
  if (output_parser) reader.texts.warn("the output parser is left out", "declare `outputs` in its place");
  return reader.texts.prompt({
    ...(isChain && settingsOf(itemOf(top.fields.last))),
    messages,
    responseFormat: isObject(schema)
      ? { type: "json_schema", json_schema: { name: "response", schema } }
      : undefined,
    metadata,
  });
}

function itemOf(data: Json | undefined): Item {
  const { lc, id, kwargs, _type = "prompt" } = objectIn(data);
  if (lc) return { kind: String(listIn(id).at(-1)), fields: objectIn(kwargs) };
  return { kind: ownValue(KIND_BY_TYPE, String(_type)) ?? String(_type), fields: objectIn(data) };
}

/** Of the model that a chain ends in. Its key and its address are left behind. */
function settingsOf(last: Item): JsonObject {
  const isBound = last.kind === "RunnableBinding";
  const all = isBound
    ? { ...itemOf(last.fields.bound).fields, ...objectIn(last.fields.kwargs) }
    : last.fields;
  const parameters = Object.entries(all).filter(([key]) => isParameter(key));
  return withoutAbsent({
    model: all.model ?? all.model_name,
    modelParameters: Object.fromEntries(parameters),
  });
}

class Reader {
  readonly texts: Texts;

  constructor(private readonly source: Source) {
    this.texts = new Texts(source);
  }

  messages(item: Item): JsonObject[] {
    const { kind, fields } = item;
    if (/^(?:FewShot)?PromptTemplate$/.test(kind)) return [{ role: "user", content: this.text(item) }];
    if (kind === "MessagesPlaceholder") return [this.placeholder(fields)];
    if (/^(?:ChatPromptTemplate|StructuredPrompt)$/.test(kind)) {
      const messages = listIn(fields.messages)
        .map(itemOf)
        .flatMap((message) => this.messages(message));
      this.keepDefaults(item);
      return messages;
    }
    const [, speaker, isTemplate] = /^(System|Human|AI|Chat)Message(PromptTemplate)?$/.exec(kind) ?? [];
    if (!speaker) throw this.refusal(item);
    const role = standardRole(textIn(fields.role) ?? speaker.toLowerCase());
    if (!isTemplate)
      return [{ role, content: mapStrings(fields.content ?? "", (text) => templateOf([{ text }])) }];
    const parts = listIn(fields.prompt)
      .map(itemOf)
      .map((part) => this.part(part));
    return [{ role, content: parts.length > 0 ? parts : this.text(itemOf(item.fields.prompt)) }];
  }

  private placeholder({ variable_name, variableName, n_messages }: JsonObject): JsonObject {
    const placeholder = variable_name ?? variableName ?? null;
    if (n_messages) {
      const message = `every message of ${placeholder} is sent, where LangChain keeps the last ${n_messages}`;
      this.texts.warn(message, "pass only those");
    }
    return { placeholder };
  }

  private part(item: Item): JsonObject {
    if (item.kind !== "ImagePromptTemplate") return { type: "text", text: this.text(item) };
    const image_url = mapStrings(item.fields.template ?? null, (text) => this.translate(text, item));
    return { type: "image_url", image_url };
  }

  private text(item: Item): string {
    const isFewShot = item.kind === "FewShotPromptTemplate";
    if (!isFewShot && item.kind !== "PromptTemplate") throw this.refusal(item);
    const template = isFewShot ? this.fewShot(item) : this.templateAt(item, "template");
    if (template === undefined) throw this.refusal(item, "it has no template");
    const text = this.translate(template, item);
    this.keepDefaults(item);
    return text;
  }

  /** LangChain fills in the examples, joins all the pieces, and reads the whole as a template. */
  private fewShot(item: Item): string {
    const { examples, example_separator = "\n\n", example_prompt } = item.fields;
    if (!Array.isArray(examples) || !example_prompt)
      throw this.refusal(item, "its examples are not in the file");
    const reader = new Reader(this.source);
    const messages = [{ role: "user", content: reader.text(itemOf(item.fields.example_prompt)) }];
    const { prompt } = promptFrom(reader.texts.prompt({ messages }).fields, "example_prompt");
    const filled = examples.map((example) => compile(prompt, objectIn(example)).messages[0]?.content);
    const pieces = [this.templateAt(item, "prefix"), ...filled, this.templateAt(item, "suffix")];
    return pieces.filter(Boolean).join(String(example_separator));
  }

  private templateAt({ fields }: Item, key: string): string | undefined {
    const name = textIn(fields[`${key}_path`]);
    if (name === undefined) return typeof fields[key] === "string" ? fields[key] : undefined;
    const line = lineOfText(this.source, name);
    return (
      this.source.include?.(name)?.source ?? refuse(`${name} is not found`, "put it beside this file", line)
    );
  }

  private translate(template: string, { fields }: Item): string {
    const word = String(fields.template_format ?? fields.templateFormat ?? "f-string");
    const language =
      languageCalled(word) ?? refuse(`templates in ${word} cannot be translated`, IMPORT_AS_TYPED);
    return this.texts.translateValue(TRANSLATORS[language], template);
  }

  private keepDefaults({ fields }: Item): void {
    const defaults = objectIn(fields.partial_variables ?? fields.partialVariables);
    for (const [identifier, value] of Object.entries(defaults))
      if (!childOf(value, "lc") && !(Array.isArray(value) && value.length === 0))
        this.texts.declare({ identifier, default: value });
  }

  private refusal({ kind }: Item, reason = "a prompt has nothing like it"): Error {
    return untranslatable(`LangChain's ${kind}`, reason, { line: lineOfText(this.source, kind) });
  }
}
