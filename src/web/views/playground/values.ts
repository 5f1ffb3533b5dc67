import { type JsonObject, mapValues, ownValue } from "../../../base/json.js";
import type { Input } from "../../../core/prompt/types.js";
import { valueText } from "../../../core/report/findings.js";
import { valuesInRow } from "../../../core/suite/fit.js";
import { valueFromText } from "../../../core/template/values.js";
import { sampleOf } from "../../state/samples.js";

/** Each input's value as it is typed. */
export type Typed = Record<string, string>;

export function typedFrom(row: JsonObject, inputs: readonly Input[]): Typed {
  const texts = mapValues(valuesInRow(row, inputs), (value) => (value === null ? "" : valueText(value)));
  return texts as Typed;
}

/** An emptied field gives no value, unless the prompt needs a text there. */
export function isGiven({ identifier, type, optional }: Input, typed: Typed): boolean {
  const text = ownValue(typed, identifier);
  return text !== undefined && (text !== "" || (type === "str" && !optional));
}

export function isMadeUp(input: Input, typed: Typed): boolean {
  return !input.optional && !isGiven(input, typed);
}

export function valuesFor(inputs: readonly Input[], typed: Typed): JsonObject {
  const entries = inputs.flatMap((input) => {
    const { identifier } = input;
    if (isGiven(input, typed)) return [[identifier, valueFromText(input, typed[identifier] ?? "")]];
    return input.optional ? [] : [[identifier, sampleOf(input)]];
  });
  return Object.fromEntries(entries);
}
