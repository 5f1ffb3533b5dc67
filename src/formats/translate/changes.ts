import { InvalidError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { asJson, isEmpty, isObject, ownValue, sketch, withoutAbsent } from "../../base/json.js";
import { promptFrom } from "../../core/parse/parse.js";
import { placeOf, same } from "../../core/prompt/canonical-json.js";
import type { Input, InputType, Prompt } from "../../core/prompt/types.js";

/** Leaves out each field, and each model parameter, that the prompt has already. */
export function onlyChanges(
  fields: Record<string, Json | undefined>,
  current: Prompt | undefined,
): JsonObject {
  const differing = (wanted: JsonObject, old: JsonObject | undefined): JsonObject =>
    Object.fromEntries(
      Object.entries(wanted).filter(([key, value]) =>
        isEmpty(value)
          ? !isEmpty(ownValue(old, key))
          : !same(value, ownValue(old, key), placeOf("prompt", key)),
      ),
    );
  const { modelParameters, ...others } = withoutAbsent(fields);
  const parameters = isObject(modelParameters) ? differing(modelParameters, current?.modelParameters) : {};
  return {
    ...differing(others, current && asJson(current)),
    ...(!isEmpty(parameters) && { modelParameters: parameters }),
  };
}

/** The inputs that the messages alone imply, or nothing if they are invalid: saving them will say why. */
export function impliedInputs(fields: JsonObject, current?: Prompt): Input[] | undefined {
  const { messages, templateFormat, tools, responseFormat } = { ...current, ...fields };
  try {
    const data = asJson({ messages, templateFormat, tools, responseFormat });
    return promptFrom(withoutAbsent(data), "prompt").prompt.inputs;
  } catch (error) {
    if (error instanceof InvalidError) return undefined;
    throw error;
  }
}

/**
 * A client's text cannot always show a type that ours did, as `{{hc:age:number}}` does. Such a type is
 * declared, so that an edit of the wording makes no major version. `retyped` has those that the client changed.
 */
export function keepingTypes(
  fields: JsonObject,
  current: Prompt | undefined,
  retyped: ReadonlyMap<string, InputType> = new Map(),
): JsonObject {
  if (!current || !fields.messages || fields.inputs) return fields;
  const [before, after] = [impliedInputs({}, current), impliedInputs(fields, current)];
  if (!before || !after) return fields;
  const implied = (inputs: Input[], name: string): InputType | undefined =>
    inputs.find((input) => input.identifier === name)?.type;
  const isShifted = ({ identifier, type }: Input): boolean => type !== (implied(before, identifier) ?? type);
  if (retyped.size === 0 && !after.some(isShifted)) return fields;
  const inputs = current.inputs.flatMap((input) => {
    const isGone = implied(before, input.identifier) && !implied(after, input.identifier);
    return isGone ? [] : declaration(input, retyped.get(input.identifier));
  });
  return { ...fields, inputs };
}

/** An input as a file declares it, without what follows from the text. */
export function declaration(input: Input, type: Json = input.type): JsonObject {
  const { identifier, description } = input;
  const kept = type === input.type ? input.default : undefined;
  return withoutAbsent({ identifier, type, description, default: kept });
}

export function requireList(value: Json, field: string): Json[] {
  if (Array.isArray(value)) return value;
  throw new InvalidError([{ field, message: `${field} must be a list, not ${sketch(value)}` }]);
}

export function requireMap(value: Json | undefined, field: string): JsonObject {
  if (isObject(value)) return value;
  throw new InvalidError([{ field, message: `${field} must be a map, not ${sketch(value)}` }]);
}
