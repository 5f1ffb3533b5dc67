import type { Json, JsonObject } from "../../base/json.js";
import { isObject, listIn, mapValues, objectIn, withoutAbsent } from "../../base/json.js";
import type { Tool } from "../prompt/types.js";

/** A tool in the shape of chat completions, or one that a provider runs itself, as it was written. */
export type StandardTool = Pick<Tool, "function"> & { type?: string; custom?: JsonObject };

/** Every function and custom tool in the shape of chat completions, whichever API it was written for. */
export function standardTools(tools: readonly object[]): StandardTool[] {
  return (tools as JsonObject[]).flatMap(standardTool) as StandardTool[];
}

function standardTool(tool: JsonObject): JsonObject[] {
  if (isObject(tool.function) || isObject(tool.custom)) return [tool];
  const { type, functionDeclarations, function_declarations, toolSpec, ...rest } = tool;
  const declared = functionDeclarations ?? function_declarations;
  if (declared)
    return [...listIn(declared).map(functionTool), ...(Object.keys(rest).length > 0 ? [rest] : [])];
  if (toolSpec) return [functionTool(toolSpec)];
  // Anthropic calls a function `custom`, and OpenAI a tool that takes free text.
  if (type === "custom" && !rest.input_schema) return [{ type, custom: customTool(rest) }];
  const isFunction =
    rest.name !== undefined && (type === undefined || type === "function" || type === "custom");
  return [isFunction ? functionTool(rest) : tool];
}

function functionTool(declaration: Json): JsonObject {
  const { parameters, parametersJsonSchema, input_schema, inputSchema, ...rest } = objectIn(declaration);
  const schema = parametersJsonSchema ?? input_schema ?? objectIn(inputSchema).json ?? inputSchema;
  return {
    type: "function",
    function: withoutAbsent({ ...rest, parameters: schema ?? (parameters && jsonSchemaOf(parameters)) }),
  };
}

function customTool({ format, ...rest }: JsonObject): JsonObject {
  const { type, ...grammar } = objectIn(format);
  return withoutAbsent({ ...rest, format: type === "grammar" ? { type, grammar } : format });
}

/** Gemini's own schemas write a type in capitals, and `nullable` beside it. */
export function jsonSchemaOf(schema: Json): Json {
  if (!isObject(schema)) return schema;
  const { nullable, ...rest } = schema;
  return mapValues(rest, (value, key) => {
    if (key === "type" && typeof value === "string")
      return nullable ? [value.toLowerCase(), "null"] : value.toLowerCase();
    if (key === "properties") return mapValues(objectIn(value), jsonSchemaOf);
    if (key === "anyOf") return listIn(value).map(jsonSchemaOf);
    return key === "items" ? jsonSchemaOf(value) : value;
  });
}

/** A provider that runs tools of its own, such as a search of the web. */
export type ToolHost = "openai" | "anthropic" | "google";

/** Gemini's tools have no type: each is a map whose key tells its kind. */
const GEMINI_TOOL =
  /^(function_?declarations|google_?(search(_?retrieval)?|maps)|code_?execution|url_?context|computer_?use|retrieval|mcp_?servers|(file|enterprise_?web|exa_?ai|parallel_?ai)_?search)$/i;

/** Anthropic's have a date in their type, as `web_search_20250305` has. */
const ANTHROPIC_TYPE = /_\d{8}$|^mcp_toolset$|^tool_search_tool_/;

/** A tool of Gemini's or Bedrock's, which has neither a type nor a name of its own. */
export function isKeyedTool(tool: JsonObject): boolean {
  const keys = Object.keys(tool);
  return keys.length > 0 && keys.every((key) => key === "toolSpec" || GEMINI_TOOL.test(key));
}

/** Who runs the tool. The caller runs a function or a custom tool, so they have no host. */
export function hostOf({ type, function: declared, custom }: StandardTool): ToolHost | undefined {
  if (declared || custom) return undefined;
  return type === undefined ? "google" : ANTHROPIC_TYPE.test(type) ? "anthropic" : "openai";
}

/** What a tool is called in a message or on the page. */
export function toolLabel(tool: StandardTool): string {
  return String(tool.function?.name ?? tool.custom?.name ?? tool.type ?? Object.keys(tool).join(", "));
}
