import { format, type OutputUnit, Validator } from "@cfworker/json-schema";
import { InvalidError, type Problem } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import { sketch } from "../../base/json.js";
import type { Answer } from "./answer.js";

const HINT = "ask the model again; if its answer was cut short, raise max_tokens";

/** Models that are not held to a schema like to put their JSON in a Markdown fence. */
const FENCED = /^```(?:json)?\r?\n([\s\S]*)```$/i;

const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|[01]?\d\d?)`;
const PRIVATE = String.raw`(?:10|127|169\.254|192\.168|172\.(?:1[6-9]|2\d|3[01]))\.`;
const PUBLIC = String.raw`(?!${PRIVATE})(?!0|22[4-9]|2[3-5]\d)${OCTET}(?:\.${OCTET}){2}\.(?!0|255)${OCTET}`;
const WORD = String.raw`[a-z0-9\xa1-\uffff]+`;
const DOMAIN = String.raw`(?:${WORD}(?:-${WORD})*\.)+[a-z\xa1-\uffff]{2,}`;
const WEB_ADDRESS = String.raw`^(?:https?|ftp)://(?:\S+@)?(?:${PUBLIC}|${DOMAIN})(?::\d{2,5})?(?:[/?#]\S*)?$`;

const validators = new WeakMap<JsonObject, Validator>();

export function parseAnswer({ schema, output }: Answer, text: string | null | undefined): unknown {
  if (typeof text !== "string") {
    const hint = "pass the text of the model's message; a refusal or a tool call has none";
    throw new InvalidError([{ message: `the answer is ${sketch(text)}, not text`, hint }]);
  }
  const value = schema ? parseJson(text.trim()) : text;
  const problems = schema ? faultsIn(value, schema) : [];
  if (problems.length > 0) throw new InvalidError(problems);
  return output === undefined ? value : { [output]: value };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(FENCED.exec(text)?.[1] ?? text);
  } catch {
    throw new InvalidError([{ message: `the answer is not JSON: ${sketch(text, 80)}`, hint: HINT }]);
  }
}

export function faultsIn(value: unknown, schema: JsonObject): Problem[] {
  const errors = errorsIn(value, schema);
  // A fault is reported again by each schema around it, and by `additionalProperties: false` beside it.
  const isEcho = (error: OutputUnit): boolean =>
    error.keyword === "false" ||
    errors.some((other) =>
      error.keyword === "additionalProperties"
        ? other.keyword === "properties" && other.error.split('"')[1] === error.error.split('"')[1]
        : other.keywordLocation.startsWith(`${error.keywordLocation}/`),
    );
  const causes = errors.filter((error) => !isEcho(error));
  return (causes.length > 0 ? causes : errors).map(({ instanceLocation, error }) => {
    const field = decodeURI(instanceLocation).slice(2).replaceAll("/", ".");
    const cause = error.charAt(0).toLowerCase() + error.slice(1).replace(/\.$/, "");
    return { field, message: `the answer does not fit${field && ` at ${field}`}: ${cause}`, hint: HINT };
  });
}

function errorsIn(value: unknown, schema: JsonObject): OutputUnit[] {
  // The validator's own pattern takes twice as long with each letter of a host that it refuses.
  format.url = (text) => new RegExp(WEB_ADDRESS, "iu").test(text);
  try {
    // The validator writes notes into its schema, and a prompt's is frozen.
    const validator = validators.get(schema) ?? new Validator(structuredClone(schema), "2020-12", false);
    validators.set(schema, validator);
    return validator.validate(value).errors;
  } catch (error) {
    const message = `the prompt's schema cannot be used: ${(error as Error).message.split("\n")[0]}`;
    throw new InvalidError([{ message, hint: "mend the schema in the prompt's file" }]);
  }
}
