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
