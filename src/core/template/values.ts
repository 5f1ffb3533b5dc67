import { InvalidError, type Problem } from "../../base/errors.js";
import { isObject, numberFrom, ownValue, sketch } from "../../base/json.js";
import { listOf, nearest } from "../../base/text.js";
import type { Input, InputType } from "../prompt/types.js";
import { Image } from "./output.js";

export type Values = Record<string, unknown>;

interface TypeRule {
  wanted: string;
  fits(value: unknown): boolean;
}

const isText = (value: unknown): boolean => typeof value === "string";
const isBoolean = (value: unknown): boolean => typeof value === "boolean";
const isMessage = (value: unknown): boolean => isObject(value) && typeof value.role === "string";
const listWhere = (fits: TypeRule["fits"]) => (value: unknown) => Array.isArray(value) && value.every(fits);

export const TYPE_RULES: Record<InputType, TypeRule> = {
  str: { wanted: "text or data", fits: (value) => typeof value !== "function" && typeof value !== "symbol" },
  int: { wanted: "a whole number", fits: Number.isInteger },
  float: { wanted: "a number", fits: Number.isFinite },
  bool: { wanted: "true or false", fits: isBoolean },
  image: {
    wanted: "an image's http(s) or data: URL",
    fits: (value) => typeof value === "string" && /^(?:https?:\/\/|data:)/i.test(value),
  },
  dict: { wanted: "a map", fits: isObject },
  list: { wanted: "a list", fits: Array.isArray },
  "list[str]": { wanted: "a list of texts", fits: listWhere(isText) },
  "list[float]": { wanted: "a list of numbers", fits: listWhere(Number.isFinite) },
  "list[int]": { wanted: "a list of whole numbers", fits: listWhere(Number.isInteger) },
  "list[bool]": { wanted: "a list of true or false", fits: listWhere(isBoolean) },
  chat_messages: { wanted: "a list of messages, each with a role", fits: listWhere(isMessage) },
};

const BOOLEANS: Record<string, boolean> = { true: true, yes: true, false: false, no: false };

export function fitsType(value: unknown, type: InputType): boolean {
  return TYPE_RULES[type].fits(value);
}

/** Reads `--var name=text` as the input's type. Text that does not fit stays text, for `compile` to refuse. */
export function valueFromText(input: Input | undefined, text: string): unknown {
  const type = input?.type ?? "str";
  if (type === "image" || (type === "str" && !input?.fields)) return text;
  if (type === "int" || type === "float") return numberFrom(text) ?? text;
  if (type === "bool") return ownValue(BOOLEANS, text.trim().toLowerCase()) ?? text;
  try {
    return /^\s*[[{]/.test(text) ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

/** One step into a value, as Liquid takes it: own fields only, and the size and ends of a list. */
export function fieldOf(value: unknown, key: string): unknown {
  if (isObject(value))
    return ownValue(value, key) ?? (Object.hasOwn(value, key) ? null : sizeOf(Object.keys(value), key));
  if (Array.isArray(value) && (key === "first" || key === "last"))
    return value.at(key === "first" ? 0 : -1) ?? null;
  return typeof value === "string" || Array.isArray(value) ? sizeOf(value, key) : undefined;
}

function sizeOf({ length }: { length: number }, key: string): number | undefined {
  return key === "size" ? length : undefined;
}

/** A function that checks a caller's values against the inputs, and fills in the defaults. */
export function valueChecker(inputs: readonly Input[]): (given: Values, warnings: Problem[]) => Values {
  const names = new Set(inputs.map((input) => input.identifier));
  const checks = inputs.map((input) => ({
    input,
    fits: TYPE_RULES[input.type].fits,
    needed: (input.fields ?? [])
      .filter((field) => !field.endsWith("?"))
      .map((field) => field.match(/\[\]|[^.[]+/g) ?? []),
  }));
  return (given, warnings) => {
    const values: Values = {};
    const problems: Problem[] = [];
    for (const { input, fits, needed } of checks) {
      const { identifier } = input;
      const value = ownValue(given, identifier) ?? inOtherForm(given, identifier) ?? input.default ?? null;
      values[identifier] = input.type === "image" && typeof value === "string" ? new Image(value) : value;
      if (value === null) {
        if (!input.optional) problems.push(missing(input, given, names));
      } else if (!fits(value)) {
        problems.push(mistyped(input, value));
      } else {
        for (const steps of needed) problems.push(...missingField(value, steps, identifier));
      }
    }
    if (problems.length > 0) throw new InvalidError(problems);
    for (const key in given) {
      if (!names.has(key) && !names.has(key.normalize()) && given[key] !== undefined)
        warnings.push(surplus(key, names));
    }
    return values;
  };
}

/** Inputs are named in composed Unicode, but macOS hands over accents decomposed. */
function inOtherForm(given: Values, identifier: string): unknown {
  return ownValue(given, identifier.normalize("NFD"));
}

function missing({ identifier, type }: Input, given: Values, names: Set<string>): Problem {
  const slip = nearest(
    identifier,
    Object.keys(given).filter((key) => !names.has(key)),
  );
  const hint = slip
    ? `${slip} was given; did you mean ${identifier}?`
    : "pass a value for each input; if the braces are sample code, wrap them in {% raw %} and {% endraw %}";
  return { field: identifier, message: `missing input ${identifier} (${type})`, hint };
}

function mistyped({ identifier, type }: Input, value: unknown): Problem {
  const { wanted } = TYPE_RULES[type];
  const item =
    Array.isArray(value) && wanted.startsWith("a list of")
      ? value.find((one) => !fitsType([one], type))
      : undefined;
  const found = item === undefined ? sketch(value) : `a list that holds ${sketch(item)}`;
  const message = `input ${identifier} must be ${wanted}, not ${found}`;
  return { field: identifier, message, hint: `pass a value of type ${type}` };
}

/** At most one problem, for the first place where the field is absent. */
function missingField(value: unknown, [step, ...rest]: string[], place: string): Problem[] {
  if (step === undefined) return [];
  if (step === "[]") {
    for (const [index, item] of Array.isArray(value) ? value.entries() : []) {
      const problems = missingField(item, rest, `${place}[${index}]`);
      if (problems.length > 0) return problems;
    }
    return [];
  }
  const field = `${place}.${step}`;
  const child = fieldOf(value, step);
  if (child !== undefined) return missingField(child, rest, field);
  return [
    { field, message: `missing input ${field}`, hint: "pass it, or give the variable a `| default:` filter" },
  ];
}

function surplus(key: string, names: Set<string>): Problem {
  const hint = names.size > 0 ? `its inputs are ${listOf([...names])}` : "it has no inputs";
  return { field: key, message: `the prompt has no input ${key}, so that value is not used`, hint };
}
