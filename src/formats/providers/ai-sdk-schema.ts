import type { JsonObject } from "../../base/json.js";
import { withoutAbsent } from "../../base/json.js";
import type { ResponseFormat } from "../../core/prompt/types.js";
import { faultsIn } from "./parse-output.js";

// The SDK takes schemas and outputs as objects with methods. Making them here spares a dependency on it.

type Convert = () => Record<string, unknown>;

/** A JSON Schema behind the Standard Schema interface. */
export interface AISDKSchema {
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    validate(value: unknown): { value: unknown } | { issues: { message: string }[] };
    readonly jsonSchema: { input: Convert; output: Convert };
  };
}

type Format = { type: "text" } | { type: "json"; name?: string; description?: string };

export interface AISDKOutput<Output> {
  name: string;
  /** For the SDK's own `Output.object`, which can also stream parts of an object. */
  schema?: AISDKSchema;
  responseFormat: PromiseLike<Format>;
  parseCompleteOutput(answer: { text: string }): Promise<Output>;
  parsePartialOutput(answer: { text: string }): Promise<{ partial: string }>;
  createElementStreamTransform(): undefined;
}

export function schemaOf(schema: JsonObject): AISDKSchema {
  const copy = (): JsonObject => structuredClone(schema);
  const validate: AISDKSchema["~standard"]["validate"] = (value) => {
    const issues = faultsIn(value, schema);
    return issues.length > 0 ? { issues } : { value };
  };
  // The SDK closes every object in a Standard Schema, but leaves one with its own mark as it was written.
  const marked = {
    [Symbol.for("vercel.ai.schema")]: true,
    jsonSchema: copy(),
    validate: (value: unknown) => {
      const [fault] = faultsIn(value, schema);
      return fault ? { success: false, error: new Error(fault.message) } : { success: true, value };
    },
    toJSON: copy,
  };
  const jsonSchema = { input: copy, output: copy };
  return { ...marked, "~standard": { version: 1, vendor: "git-prompts", validate, jsonSchema } };
}

export function outputOf<Output>(
  format: ResponseFormat | undefined,
  parse: (text: string) => Output,
): AISDKOutput<Output> {
  const { name, description, schema } = format?.type === "json_schema" ? format.json_schema : NO_SCHEMA;
  const type = format && format.type !== "text" ? "json" : "text";
  const asked = withoutAbsent({ type, name, description, schema: structuredClone(schema) }) as Format;
  return {
    name: type,
    ...(schema && { schema: schemaOf(schema) }),
    responseFormat: Promise.resolve(asked),
    parseCompleteOutput: async ({ text }) => parse(text),
    parsePartialOutput: async ({ text }) => ({ partial: text }),
    createElementStreamTransform: () => undefined,
    ...{ toJSON: () => asked },
  };
}

const NO_SCHEMA = { name: undefined, description: undefined, schema: undefined };
