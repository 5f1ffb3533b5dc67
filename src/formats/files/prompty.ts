import type { Json, JsonObject, Path } from "../../base/json.js";
import { childOf, isEmpty, isObject, listIn, objectIn, pathText, withoutAbsent } from "../../base/json.js";
import { listOf } from "../../base/text.js";
import { standardParameters } from "../../core/provider/spellings.js";
import { IMPORT_AS_TYPED } from "../translate/translated.js";
import { requireFrontMatterClosed, settingsIn, splitFrontMatter } from "./front-matter.js";
import { languageCalled } from "./languages.js";
import { promptyMessages } from "./prompty-messages.js";
import { kindOf, propertiesIn, schemaWith, statedInputs } from "./properties.js";
import { type FromFile, refuse, type Source, type StatedInput, Texts, textIn } from "./texts.js";

/** `${env:OPENAI_API_KEY}`, `${file:sample.json}` */
const REFERENCE = /^\s*\$\{.*\}\s*$/;

/** A `.prompty` file, of the format's first version or its second. */
export function fromPrompty(source: Source): FromFile {
  const parts = splitFrontMatter(source.text, { afterComments: true });
  requireFrontMatterClosed(parts);
  const written = settingsIn(parts);
  const lineOf = (word: string): number =>
    source.text.split("\n").findIndex((line) => new RegExp(`^[\\s-]*${word}\\b`).test(line)) + 1 || 1;
  const references: string[] = [];
  const settings = objectIn(withoutReferences(withoutConnection(written), [], references));
  const { name, displayName, description, model, inputs, inputSchema, outputs, outputSchema, ...rest } =
    settings;
  const { tools, template, sample, base, metadata, $schema: _, ...others } = rest;
  const { id, api, apiType = api ?? "chat", configuration, parameters, options } = objectIn(model);

  if (written.base)
    refuse("a file that builds on a `base` cannot be translated", "paste that in", lineOf("base"));
  if (!/^(?:chat|completion|responses|agent)$/.test(String(apiType)))
    refuse(
      `this file is for the ${apiType} API, and a prompt is a chat`,
      "leave it out",
      lineOf("api(?:Type)?"),
    );
  const medium = propertiesIn(inputs ?? inputSchema).find((one) =>
    /^(?:audio|file)$/.test(kindOf(one) ?? ""),
  );
  if (medium) {
    const message = `cannot translate the input ${medium.name}: an input can be an image, but no other medium`;
    refuse(message, IMPORT_AS_TYPED, lineOf(`(?:kind|type): *${kindOf(medium)}`));
  }
  const word = engineIn(template);
  const language =
    languageCalled(word) ?? refuse(`templates in ${word} cannot be translated`, IMPORT_AS_TYPED);

  const isFirstVersion = [api, configuration, parameters, written.sample].some(Boolean);
  // The first version checked no type, and its files say `object` of lists too.
  const stated = statedInputs(inputs ?? inputSchema, "default").map(
    ({ type, optional = true, ...input }): StatedInput => ({
      ...input,
      type: isFirstVersion && type === "dict" ? "str" : type,
      optional,
    }),
  );
  const texts = new Texts(source, stated);
  const threads = stated.filter(({ type }) => type === "chat_messages").map(({ identifier }) => identifier);
  const hasImages = stated.some(({ type }) => type === "image");
  const messages = promptyMessages(parts, { language, texts, threads, hasImages, isFirstVersion });
  if (references.length > 0)
    texts.warn(
      `left out, as a prompt reads no variable or file: ${listOf(references)}`,
      "write the values in",
    );
  const { additionalProperties, ...chosen } = objectIn(options ?? parameters);
  const fields = propertiesIn(isFirstVersion ? undefined : (outputs ?? outputSchema));
  const json_schema = { name: "structured_output", strict: true, schema: schemaWith(fields, true) };
  return texts.prompt({
    name: displayName ?? name,
    description,
    model: textIn(model) ?? id ?? modelIn(objectIn(configuration)),
    modelParameters: standardParameters({ ...chosen, ...objectIn(additionalProperties) }),
    messages,
    responseFormat: fields.length > 0 ? { type: "json_schema", json_schema } : undefined,
    tools: listIn(tools).flatMap((tool) => toolIn(objectIn(tool), texts)),
    metadata: withoutAbsent({ ...others, ...(isFirstVersion && { outputs }), ...objectIn(metadata) }),
    testData: isObject(sample) && !isEmpty(sample) ? [sample] : undefined,
  });
}

/** Where the model runs, and with which key, is no part of a prompt. */
function withoutConnection({ model, ...settings }: JsonObject): JsonObject {
  if (!isObject(model)) return withoutAbsent({ ...settings, model });
  const { name, model: id, azure_deployment } = objectIn(model.configuration);
  const configuration = model.configuration && withoutAbsent({ name, model: id, azure_deployment });
  return { ...settings, model: withoutAbsent({ ...model, connection: undefined, configuration }) };
}

function withoutReferences(value: Json, path: Path, found: string[]): Json | undefined {
  if (Array.isArray(value))
    return value
      .map((item, at) => withoutReferences(item, [...path, at], found))
      .filter((item) => item !== undefined);
  if (isObject(value)) {
    const entries = Object.entries(value).map(([key, child]) => [
      key,
      withoutReferences(child, [...path, key], found),
    ]);
    return Object.fromEntries(entries.filter(([, child]) => child !== undefined));
  }
  if (typeof value !== "string" || !REFERENCE.test(value)) return value;
  found.push(pathText(path));
  return undefined;
}

function modelIn({ name, model, azure_deployment }: JsonObject): Json | undefined {
  return name ?? model ?? azure_deployment;
}

/** `template: mustache`, `template: { type: … }` or `template: { format: { kind: … } }` */
function engineIn(template: Json | undefined): string {
  const format = childOf(template, "format") ?? childOf(template, "type") ?? template;
  return textIn(childOf(format, "kind") ?? format) ?? "jinja2";
}

function toolIn(tool: JsonObject, texts: Texts): JsonObject[] {
  const { name, id, description, parameters, strict, bindings } = tool;
  if (isObject(tool.function)) return [tool];
  if ((kindOf(tool) ?? "function") !== "function") {
    texts.warn(
      `the ${kindOf(tool)} tool ${name ?? id} is left out, as Prompty runs it`,
      "describe it under `tools`",
    );
    return [];
  }
  const bound = propertiesIn(bindings).map((binding) => binding.name);
  if (bound.length > 0)
    texts.warn(`Prompty filled in ${listOf(bound)} for the tool ${name ?? id}`, "have your app do that");
  const asked = propertiesIn(parameters).filter((one) => !bound.includes(one.name));
  const schema = childOf(parameters, "type") === "object" ? parameters : schemaWith(asked, strict === true);
  return [
    {
      type: "function",
      function: withoutAbsent({ name: name ?? id, description, parameters: schema, strict }),
    },
  ];
}
