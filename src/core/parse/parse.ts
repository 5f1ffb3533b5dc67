import type { Problem } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { isEmpty, isObject, objectIn, ownValue, sketch, valueAt, withoutAbsent } from "../../base/json.js";
import { nearest } from "../../base/text.js";
import type { Fragments } from "../fragments/fragments.js";
import { withTexts } from "../fragments/whole-file.js";
import { inOrder } from "../prompt/canonical-json.js";
import type { Prompt } from "../prompt/types.js";
import { readYaml, type YamlFile } from "../yaml/read.js";
import { expandIncludes, type IncludingText, warnOfIncludes } from "./includes.js";
import { findUses, readInputs } from "./inputs.js";
import { readDemonstrations, readOutputs, readTools } from "./lists.js";
import { readMessages } from "./messages.js";
import { isParameter, readSettings } from "./parameters.js";
import { checkPlainData } from "./plain-data.js";
import { shape, validate } from "./prompt-schema.generated.js";
import { Report } from "./report.js";
import { readResponseFormat } from "./response-format.js";
import { checkSchema, tidy } from "./schema.js";
import { withSchemasAsTyped } from "./schemas-as-typed.js";
import { warnOfUnfilled } from "./unfilled.js";

export interface Parsed {
  prompt: Prompt;
  warnings: Problem[];
}

const DEFAULTS: JsonObject = { kind: "chat", scope: "project", templateFormat: "liquid" };

/** Fields that leave no trace of their own in the canonical form. */
const SPELLINGS = new Set(["prompt", "jsonSchema", "$schema"]);

const HOW_TO_START = "write `prompt: Your text`, or `messages:` with a `role` and `content` for each";

/**
 * Reads a prompt file into the canonical form, with its includes expanded. Throws one `InvalidError` with every
 * fault found. Without `fragments`, an include is such a fault.
 */
export function parsePrompt(source: Uint8Array | string, file: string, fragments?: Fragments): Parsed {
  const yaml = readYaml(source, file);
  return readValid(yaml.value, new Report(file, yaml), fragments);
}

/**
 * The same reading for a saved file, which stricter rules may refuse: its faults are returned. It still throws
 * where there is nothing to read, as with broken YAML.
 */
export function parseDespiteErrors(
  source: Uint8Array | string,
  file: string,
  fragments?: Fragments,
): Parsed & { errors: Problem[]; includes: readonly IncludingText[] } {
  const yaml = readYaml(source, file);
  const report = new Report(file, yaml);
  return { ...read(yaml.value, report, fragments), errors: report.errors, includes: report.expansions };
}

/** The same for data that is not a file. Problems name `label` in place of one. */
export function promptFrom(value: Json, label: string, fragments?: Fragments): Parsed {
  const report = new Report(label);
  checkPlainData(value, report);
  return readValid(value, report, fragments);
}

/** The same for a form's fields. A problem within a text has the line and column that it has in that text. */
export function promptFromFields(fields: JsonObject, label: string, fragments?: Fragments): Parsed {
  const report = new Report(label, {
    locate(path, offset) {
      const text = valueAt(fields, path);
      if (typeof text !== "string" || offset === undefined) return undefined;
      const above = text.slice(0, offset).split("\n");
      return { line: above.length, column: (above.at(-1)?.length ?? 0) + 1 };
    },
  });
  checkPlainData(fields, report);
  return readValid(fields, report, fragments);
}

function readValid(value: Json, report: Report, fragments?: Fragments): Parsed {
  const parsed = read(value, report, fragments);
  report.throwIfInvalid();
  return parsed;
}

/** A valid file's messages in the canonical form, but with their includes as written. */
export function messagesAsWritten(value: Json, yaml?: YamlFile): Json {
  const report = new Report("", yaml);
  const messages = readMessages(objectIn(tidy(value, shape, report)), report).map(({ message }) => message);
  return inOrder({ messages }, "prompt").messages ?? [];
}

function read(value: Json, report: Report, fragments?: Fragments): Parsed {
  if (fragments) report.expansions = expandIncludes(value, fragments, report);
  const file = tidy(withTexts(value, report.expansions), shape, report);
  if (file === null) report.refuse([], "the file is empty: it has no messages", HOW_TO_START);
  if (!isObject(file))
    report.refuse([], `a prompt is a map with messages, not ${sketch(file)}`, HOW_TO_START);
  if (file.messages === undefined && file.prompt === undefined) {
    const slip = Object.keys(file).find((key) => nearest(key, ["messages", "prompt"]));
    const hint = slip ? `check the spelling of \`${slip}\`` : HOW_TO_START;
    report.refuse([slip ?? "messages"], "no messages: a prompt needs `messages` or `prompt`", hint);
  }
  checkSchema(file, validate, shape, report);
  warnOfUnfilled(file, report);
  const canonical = canonicalForm(withSchemasAsTyped(file, report), report);
  // The schema and the readers have checked every field that the type names.
  return { prompt: inOrder(canonical, "prompt") as unknown as Prompt, warnings: report.warnings };
}

function canonicalForm(file: JsonObject, report: Report): JsonObject {
  const settings = readSettings(file, report);
  const format = settings.get("response_format");
  const toolList = settings.get("tools");
  const parameters = [...settings.values()].filter((setting) => setting !== format && setting !== toolList);
  const responseFormat = readResponseFormat(format, file.jsonSchema, report);
  const messages = readMessages(file, report);

  const templated = [
    { path: format?.path ?? ["jsonSchema"], value: responseFormat ?? null },
    toolList ?? [],
  ].flat();
  const syntax = (["plain", "none"] as const).find((name) => name === file.templateFormat);
  if (!syntax) warnOfIncludes(templated, report);
  const inputs = readInputs(file.inputs, findUses(messages, templated, syntax, report), report);

  const fields = withoutAbsent({
    ...Object.fromEntries(Object.entries(file).filter(([key]) => !SPELLINGS.has(key) && !isParameter(key))),
    modelParameters: Object.fromEntries(parameters.map(({ name, value }) => [name, value])),
    messages: messages.map(({ message }) => message),
    outputs: readOutputs(file.outputs, report),
    responseFormat,
    tools: readTools(toolList, report),
    demonstrations: readDemonstrations(file.demonstrations, report),
  });
  const stated = Object.entries(fields).filter(
    ([key, value]) => !isEmpty(value) && value !== ownValue(DEFAULTS, key),
  );
  return { ...Object.fromEntries(stated), inputs };
}
