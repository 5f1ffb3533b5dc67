import { InvalidError, type Problem } from "../../base/errors.js";
import { isObject, numberFrom, ownValue, sketch } from "../../base/json.js";
import { listOf, nearest } from "../../base/text.js";
import type { Input, InputType } from "../prompt/types.js";
import { howToPass, Image, opaqueKind, type Unwritable } from "./output.js";
import { EACH, isIndex, stepsOf } from "./uses.js";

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

/** A guess at a misspelt name goes through all the names given, so only the first few problems get one. */
const MOST_GUESSES = 50;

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
    needed: neededOf(input),
  }));
  const inputsHint = (): string =>
    names.size > 0 ? `its inputs are ${listOf([...names])}` : "it has no inputs";
  return (given, warnings) => {
    const values: Values = {};
    const problems: Problem[] = [];
    let strangers: string[] | undefined;
    for (const { input, fits, needed } of checks) {
      const { identifier } = input;
      const value = ownValue(given, identifier) ?? inOtherForm(given, identifier) ?? input.default ?? null;
      values[identifier] = input.type === "image" && typeof value === "string" ? new Image(value) : value;
      if (value === null) {
        if (input.optional) continue;
        strangers ??= Object.keys(given).filter((key) => !names.has(key));
        problems.push(missing(input, problems.length < MOST_GUESSES ? strangers : []));
      } else if (typeof value === "object" && value.constructor !== Object && isOpaque(value, input)) {
        problems.push(opaque(input, value));
      } else if (!fits(value)) {
        problems.push(mistyped(input, value));
      } else {
        for (const steps of needed) problems.push(...missingField(value, steps, identifier));
      }
    }
    if (problems.length > 0) throw new InvalidError(problems);
    let hint: string | undefined;
    for (const key in given) {
      if (names.has(key) || names.has(key.normalize()) || given[key] === undefined) continue;
      hint ??= inputsHint();
      warnings.push({
        field: key,
        message: `the prompt has no input ${key}, so that value is not used`,
        hint,
      });
    }
    return values;
  };
}

function neededOf({ fields = [], lookups = [] }: Input): string[][] {
  return [...fields, ...lookups].filter((path) => !path.endsWith("?")).map(stepsOf);
}

/** The paths that the text needs, and that this value of the input lacks. */
export function lackedBy(value: unknown, input: Input): string[] {
  const problems = neededOf(input).flatMap((steps) => missingField(value, steps, input.identifier));
  return [...new Set(problems.flatMap(({ field }) => field ?? []))];
}

/** The fields of an error can be read, though the error itself cannot be written. */
function isOpaque(value: unknown, { type, fields }: Input): boolean {
  if (type === "chat_messages") return Array.isArray(value) && value.some((one) => opaqueKind(one?.content));
  const kind = opaqueKind(value);
  return kind !== undefined && !(kind === "an Error" && fields);
}

function opaque({ identifier }: Input, value: unknown): Problem {
  const parts = Array.isArray(value) ? value.map((message) => message?.content) : [value];
  const kind = parts.map(opaqueKind).find(Boolean) ?? "";
  const message = `input ${identifier} ${Array.isArray(value) ? "holds" : "is"} ${kind}, which cannot be written as text`;
  return { field: identifier, message, hint: howToPass(kind) };
}

/** The same error, naming the place in the values. */
export function blamed(error: Unwritable, values: Values): InvalidError {
  const places = new Map<unknown, string>(Object.entries(values).map(([name, value]) => [value, name]));
  for (const [part, place] of places) {
    if (part === error.value) {
      const message = `input ${place} is ${error.kind}, which cannot be written as text`;
      return new InvalidError([{ field: place, message, hint: howToPass(error.kind) }]);
    }
    for (const [key, child] of typeof part === "object" && part !== null ? Object.entries(part) : []) {
      if (!places.has(child)) places.set(child, Array.isArray(part) ? `${place}[${key}]` : `${place}.${key}`);
    }
  }
  return new InvalidError(error.problems);
}

/** Inputs are named in composed Unicode, but macOS hands over accents decomposed. */
function inOtherForm(given: Values, identifier: string): unknown {
  return ownValue(given, identifier.normalize("NFD"));
}

export const PASS_EACH = "pass a value for each input";

function missing({ identifier, type }: Input, strangers: string[]): Problem {
  const slip = nearest(identifier, strangers);
  const hint = slip
    ? `${slip} was given; did you mean ${identifier}?`
    : `${PASS_EACH}; if the braces are sample code, wrap them in {% raw %} and {% endraw %}`;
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
  if (isIndex(step)) {
    // Like a loop, an index asks nothing of an item that the list does not have.
    const item = Array.isArray(value) ? value.at(Number(step.slice(1, -1))) : undefined;
    return item === undefined ? [] : missingField(item, rest, place + step);
  }
  if (step === EACH) {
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
