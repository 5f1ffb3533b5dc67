import type { Json, JsonObject } from "../../base/json.js";
import { isObject, mapValues } from "../../base/json.js";
import type { Output, Prompt, ResponseFormat } from "../../core/prompt/types.js";

/** What a prompt asks the model to answer with. */
export interface Answer {
  /** The answer is JSON of this schema. With none it is plain text. */
  schema?: JsonObject;
  /** The one output that the whole answer stands for. */
  output?: string;
}

const JSON_TYPES = { str: "string", float: "number", bool: "boolean" };

export function answerOf({
  responseFormat,
  outputs = [],
}: Pick<Prompt, "responseFormat" | "outputs">): Answer {
  if (responseFormat?.type === "json_schema") return { schema: responseFormat.json_schema.schema };
  const [first, second] = outputs;
  const only = second ? undefined : first;
  if (!first || only?.type === "str") {
    return responseFormat?.type === "json_object"
      ? { schema: { type: "object" } }
      : { output: only?.identifier };
  }
  if (only?.json_schema?.type === "object") return { schema: only.json_schema, output: only.identifier };
  const properties = Object.fromEntries(outputs.map((output) => [output.identifier, schemaOf(output)]));
  const required = outputs.map(({ identifier }) => identifier);
  return { schema: { type: "object", properties, required, additionalProperties: false } };
}

export function formatOfOutputs({ outputs }: Prompt): ResponseFormat | undefined {
  const { schema } = answerOf({ outputs });
  // Strict mode takes only part of JSON Schema, so it is asked for only where the schema is all ours.
  const strict = outputs?.every(({ type }) => type !== "json_schema");
  return (
    schema && { type: "json_schema", json_schema: { name: "outputs", ...(strict && { strict }), schema } }
  );
}

function schemaOf({ identifier, type, description, json_schema = {} }: Output): JsonObject {
  const step = encodeURIComponent(identifier.replaceAll("~", "~0").replaceAll("/", "~1"));
  const schema =
    type === "json_schema" ? rebased(json_schema, `#/properties/${step}`) : { type: JSON_TYPES[type] };
  return description ? { description, ...schema } : schema;
}

/** A schema's `$ref`s start at its own root, which moves when it becomes a property of another. */
function rebased(schema: JsonObject, root: string): JsonObject {
  const inner = (value: Json): Json =>
    Array.isArray(value) ? value.map(inner) : isObject(value) ? rebased(value, root) : value;
  return mapValues(schema, (value, key) =>
    key === "$ref" && typeof value === "string" ? value.replace(/^#(?=\/|$)/, () => root) : inner(value),
  );
}
