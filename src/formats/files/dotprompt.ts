import type { Json, JsonObject } from "../../base/json.js";
import {
  childOf,
  isEmpty,
  keysOf,
  listIn,
  objectIn,
  ownValue,
  shortened,
  withoutAbsent,
} from "../../base/json.js";
import { listOf } from "../../base/text.js";
import { standardParameters } from "../../core/provider/spellings.js";
import { standardTools } from "../../core/provider/tools.js";
import { dotpromptMessages } from "./dotprompt-template.js";
import { requireFrontMatterClosed, settingsIn, splitFrontMatter } from "./front-matter.js";
import { fromPicoschema, inputTypeOf } from "./picoschema.js";
import { type FromFile, linesIn, type Source, type StatedInput, Texts, textIn } from "./texts.js";

const JINJA_TAG = /\{%[-+]?\s*(?:if|for|set|include|extends|macro)\s[^\n]{0,200}?%\}/;
const HANDLEBARS_TAG = /\{\{~?\s*(?:[#>!]|role |media |history\s*\}\})/;

/** Applications also give this ending to their Jinja templates. */
export function formatOfPromptFile(text: string): "dotprompt" | "jinja" {
  const hasSettings = splitFrontMatter(text, { afterComments: true }).header !== undefined;
  return JINJA_TAG.test(text) && !hasSettings && !HANDLEBARS_TAG.test(text) ? "jinja" : "dotprompt";
}

/** A `.prompt` file of Genkit or Firebase. */
export function fromDotprompt(source: Source): FromFile {
  const parts = splitFrontMatter(source.text, { afterComments: true });
  requireFrontMatterClosed(parts);
  const { name, description, model, config, input, output, tools, toolDefs, metadata, ...others } =
    settingsIn(parts);
  const inCode: string[] = [];
  const schemaIn = (holder: Json | undefined): JsonObject | undefined => {
    const pico = childOf(holder, "schema");
    return pico ? fromPicoschema(pico, (named) => inCode.push(named)) : undefined;
  };
  const [schema = {}, outputSchema] = [schemaIn(input), schemaIn(output)];
  const texts = new Texts(source, inputsIn(schema, objectIn(childOf(input, "default"))));

  const template = parts.header ? parts.body.trim() : parts.body;
  const line = parts.line + linesIn(parts.body.slice(0, parts.body.indexOf(template)));
  const messages = dotpromptMessages(template, line, { include: source.include, schema }, texts);
  const [tag] = JINJA_TAG.exec(template) ?? [];
  if (tag)
    texts.warn(
      `${shortened(tag, 60)} is text to Dotprompt, and is sent as typed`,
      "if the file is Jinja, give --from jinja",
    );
  if (inCode.length > 0)
    texts.warn(
      `your app's code defines the schema ${listOf(inCode)}, so it is left open`,
      "write it in the file",
    );
  const toolNames = listIn(tools);
  if (toolNames.length > 0) {
    const message = `your app's code defines the tools ${listOf(toolNames.map(String))}, so they are not sent`;
    texts.warn(message, "their names are kept in `parameters`; describe each under `tools`");
  }
  return texts.prompt({
    name,
    description,
    model,
    modelParameters: standardParameters(objectIn(config)),
    messages,
    responseFormat: responseFormat(childOf(output, "format"), outputSchema, texts),
    tools: standardTools(listIn(toolDefs).map(withoutOutputSchema)) as JsonObject[],
    parameters: toolNames.length > 0 ? { tools: toolNames } : undefined,
    metadata: { ...others, ...objectIn(metadata) },
  });
}

function inputsIn({ properties, required }: JsonObject, defaults: JsonObject): StatedInput[] {
  return keysOf(objectIn(properties), defaults).map((identifier) => {
    const property = childOf(properties, identifier) ?? null;
    return {
      identifier,
      type: inputTypeOf(property),
      description: textIn(childOf(property, "description")),
      default: ownValue(defaults, identifier) ?? undefined,
      optional: !listIn(required).includes(identifier),
    };
  });
}

function responseFormat(
  format: Json | undefined,
  schema: JsonObject | undefined,
  texts: Texts,
): Json | undefined {
  if (format === "text" || (!format && !schema)) return undefined;
  if (format && format !== "json") {
    texts.warn(`the output format ${format} is Genkit's own, so it is left out`, "ask for it in the text");
    return undefined;
  }
  if (!schema || isEmpty(withoutAbsent({ ...schema, description: undefined })))
    return { type: "json_object" };
  return { type: "json_schema", json_schema: { name: "response", schema } };
}

function withoutOutputSchema(tool: Json): JsonObject {
  return withoutAbsent({ ...objectIn(tool), outputSchema: undefined });
}
