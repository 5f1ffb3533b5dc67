import type { Json, JsonObject } from "../../base/json.js";
import { asJson, ownValue, type Path, sketch } from "../../base/json.js";
import { byText, listOf } from "../../base/text.js";
import type { Input, Prompt } from "../prompt/types.js";
import { readTemplate, stringsIn } from "../template/template.js";
import { contractOf, type Use } from "../template/uses.js";
import { fitsType, lackedBy, TYPE_RULES } from "../template/values.js";
import { RESERVED_KEY } from "../yaml/value.js";
import { duplicateCheck, itemsOf } from "./lists.js";
import type { ReadMessage } from "./messages.js";
import type { Setting } from "./parameters.js";
import { checkPlainData } from "./plain-data.js";
import type { Report } from "./report.js";
import { typedValue } from "./values-file.js";

/** Every use of a variable: in the messages, and Helicone's in the tools and the response format. */
export function findUses(
  messages: ReadMessage[],
  settings: Pick<Setting, "path" | "value">[],
  format: Prompt["templateFormat"],
  report: Report,
): Use[] {
  const usesIn = (value: Json, root: Path, syntax: Parameters<typeof readTemplate>[1]): Use[] =>
    stringsIn(value, root).flatMap(({ text, path }) => {
      const { uses, errors, warnings } = readTemplate(text, syntax);
      for (const { message, hint, offset } of errors) report.error(path, message, hint, offset);
      for (const { message, hint, offset } of warnings) report.warn(path, message, hint, offset);
      return uses;
    });
  const uses = [
    ...messages.flatMap(({ message: { placeholder, content = "" }, path }): Use[] =>
      typeof placeholder === "string"
        ? [{ name: placeholder, steps: [], type: "chat_messages", optional: true }]
        : usesIn(content, path, format ?? "liquid"),
    ),
    ...settings.flatMap(({ value, path }) => usesIn(value, path, format ? "none" : "helicone")),
  ];
  if (uses.some(({ name }) => name === "__proto__")) {
    report.error(["messages"], RESERVED_KEY.message, RESERVED_KEY.hint);
  }
  return uses;
}

/** The declared inputs and those that the text implies, sorted. */
export function readInputs(declared: Json | undefined, uses: Use[], report: Report): JsonObject[] {
  const usesByName = new Map<string, Use[]>();
  for (const use of uses) {
    if (!usesByName.get(use.name)?.push(use)) usesByName.set(use.name, [use]);
  }
  const inputs = new Map<string, Input>();
  const checkName = duplicateCheck("input", report);
  for (const { item, path } of itemsOf(declared, ["inputs"])) {
    if (!isWellFormed(item)) continue;
    const identifier = item.identifier.normalize();
    checkName(identifier, path);
    const itsUses = usesByName.get(identifier) ?? [];
    const input = completed({ ...item, identifier }, itsUses);
    inputs.set(identifier, checked(input, itsUses, path, report));
  }
  for (const [identifier, itsUses] of usesByName) {
    if (!inputs.has(identifier)) inputs.set(identifier, completed({ identifier }, itsUses));
  }
  return [...inputs.values()].sort((a, b) => byText(a.identifier, b.identifier)).map(asJson);
}

/** The schema has reported a declaration that is not. */
function isWellFormed(item: JsonObject): item is JsonObject & { identifier: string } {
  const { identifier, type = "str", fields = [] } = item;
  return Array.isArray(fields) && [identifier, type, ...fields].every((word) => typeof word === "string");
}

function completed(declared: Partial<Input> & { identifier: string }, uses: Use[]): Input {
  const { type, fields, lookups } = contractOf(uses, declared);
  const onlyTested = uses.length > 0 && uses.every((use) => use.optional);
  const optional = declared.default !== undefined || (declared.optional ?? onlyTested);
  const { optional: _optional, fields: _fields, lookups: _lookups, ...rest } = declared;
  return {
    ...rest,
    type,
    // `false` is kept only where it overrules the text, so that stating the obvious changes nothing.
    ...((optional || onlyTested) && { optional }),
    ...(fields.length > 0 && { fields }),
    ...(lookups.length > 0 && { lookups }),
  };
}

function checked(input: Input, uses: Use[], path: Path, report: Report): Input {
  const { identifier, type } = input;
  const rule = ownValue(TYPE_RULES, type);
  if (identifier === "__proto__") report.error(path, RESERVED_KEY.message, RESERVED_KEY.hint);
  if (type !== "chat_messages" && uses.some((use) => use.type === "chat_messages")) {
    const message = `input ${identifier} fills a placeholder, so its type must be chat_messages`;
    report.error([...path, "type"], message, "correct the type, or remove it");
  }
  if (uses.length === 0 && report.errors.length === 0) {
    const message = `input ${identifier} is declared, but the text does not use it`;
    report.warn(
      path,
      message,
      `write {{ ${identifier} }}, with two braces on each side, or remove the declaration`,
    );
  }
  if (input.default === undefined || rule === undefined) return input;

  const value = typedValue(input.default, input, [...path, "default"], report);
  checkPlainData(value, report, [...path, "default"]);
  if (!fitsType(value, type)) {
    const message = `the default of ${identifier} must be ${rule.wanted}, not ${sketch(value)}`;
    report.error([...path, "default"], message, "correct the default or the type");
    return { ...input, default: value };
  }
  const lacked = value === null ? [] : lackedBy(value, input);
  if (lacked.length > 0) {
    const message = `the default of ${identifier} lacks ${listOf(lacked)}, which the text needs`;
    report.error(
      [...path, "default"],
      message,
      "add it to the default, or give the variable a `| default:` filter",
    );
  }
  return { ...input, default: value };
}
