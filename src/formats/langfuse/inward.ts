import { InvalidError, type Problem } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import { asJson, listIn, objectIn, shortened } from "../../base/json.js";
import type { Prompt } from "../../core/prompt/types.js";
import { scan } from "../../core/template/scan.js";
import { declaration, impliedInputs } from "../translate/changes.js";
import { inputOf } from "../translate/dialect.js";
import type { Part } from "../translate/handlebars/layout.js";
import { fromMustache, isPath, parseMustache, type Tag } from "../translate/handlebars/mustache.js";
import type { Writer } from "../translate/handlebars/writer.js";
import { asDefaultSyntax } from "../translate/liquid-text.js";
import type { DeclaredInput, Translated } from "../translate/translated.js";
import { refuseInclusions } from "./inclusions.js";

/** A text of Langfuse's in our Liquid. Its TypeScript client runs it as Mustache, with no HTML escaping. */
export function readLangfuseText(text: string, current?: Prompt): Translated {
  refuseInclusions(text);
  const fault = faultIn(text);
  const translated = fault
    ? asPythonReadsIt(text, fault)
    : fromMustache(text, {
        noEscape: true,
        requiresValues: true,
        override: (tags, index, isInSection, writer) =>
          keptAsText(tags[index], isInSection, writer) ??
          (isInSection ? undefined : variable(tags, index, current, writer)),
      });
  const warnings = translated.warnings.map(({ message, hint }) => ({ message, hint }));
  return { ...translated, warnings };
}

function faultIn(text: string): Problem | undefined {
  try {
    parseMustache(text);
    return undefined;
  } catch (error) {
    if (error instanceof InvalidError) return error.problems[0];
    throw error;
  }
}

/** Its Python client knows only variables, and so renders what the TypeScript client cannot. */
function asPythonReadsIt(text: string, { message }: Problem): Translated {
  const hint = "only {{name}} is filled in, as by Langfuse's Python client";
  return {
    text: asDefaultSyntax(text, "plain"),
    inputs: [],
    fragments: new Map(),
    warnings: [{ message, hint }],
  };
}

function keptAsText(tag: Tag | undefined, isInSection: boolean, writer: Writer): Part[] | undefined {
  if (!tag || !/^(?:name|&|>)$/.test(tag.type)) return undefined;
  if (tag.type !== ">" && (isPath(tag.value) || (isInSection && tag.value === "."))) return undefined;
  const message = `${shortened(tag.source, 60)} is not a variable, so it is kept as text`;
  writer.warn(tag, message, "Langfuse's TypeScript client rendered it as nothing; delete it if it should go");
  return [{ text: tag.source }];
}

/** A variable stays as it was typed, and one with a fallback gets a default. */
function variable(
  tags: readonly Tag[],
  index: number,
  current: Prompt | undefined,
  writer: Writer,
): Part[] | undefined {
  const tag = tags[index];
  if (fallbackAt(tags, index) !== undefined) return [];
  if (!tag || !/^(?:name|&)$/.test(tag.type) || !isPlainVariable(tag.value)) return undefined;
  const input = writer.input(tag.value.split(".")[0] ?? "", tag);
  const fallback = fallbackAt(tags, index + 1);
  const isDeclared = current && inputOf(current, tag.value)?.default !== undefined;
  if (fallback !== undefined && !isDeclared)
    return [{ code: `{{ ${tag.value} | default: ${JSON.stringify(fallback)} }}` }];
  writer.values.require(input);
  return [{ code: /^\{\{\s*[^\s{&]/.test(tag.source) ? tag.source : `{{ ${tag.value} }}` }];
}

/** The text of `{{^name}}text{{/name}}`, where that comes right after `{{name}}`. */
function fallbackAt(tags: readonly Tag[], index: number): string | undefined {
  const [before, tag] = [tags[index - 1], tags[index]];
  if (!before || tag?.type !== "^" || !/^(?:name|&)$/.test(before.type) || tag.value !== before.value)
    return undefined;
  const pieces = tag.children.filter(({ type }) => type !== "=");
  const text = pieces.map(({ value }) => value).join("");
  const fits =
    pieces.every(({ type }) => type === "text") && isPlainVariable(tag.value) && !/\{\{|\}\}/.test(text);
  return fits ? text : undefined;
}

function isPlainVariable(name: string): boolean {
  return scan(`{{ ${name} }}`).tokens[0]?.kind === "variable" && !/\.length$/.test(name);
}

/** Adds what the sections need said of their inputs, where the text alone would imply something else. */
export function declaring(
  fields: JsonObject,
  needed: readonly DeclaredInput[],
  current?: Prompt,
): JsonObject {
  const implied = fields.messages ? impliedInputs(fields, current) : undefined;
  const lacking = (implied ?? []).flatMap(({ identifier, type, optional }) => {
    const all = needed.filter((input) => input.identifier === identifier);
    const wanted = all.find((input) => input.type)?.type ?? type;
    const isOptional = all.length > 0 && all.every((input) => input.optional);
    const differs = wanted !== type || (isOptional && !optional);
    return differs ? [{ identifier, type: wanted, ...(isOptional && { optional: true }) }] : [];
  });
  if (lacking.length === 0) return fields;
  const isUsed = (name: string, prompt = implied): boolean =>
    prompt?.some((one) => one.identifier === name) ?? false;
  const before = impliedInputs({}, current);
  const kept = (current?.inputs ?? []).filter(
    ({ identifier }) => isUsed(identifier) || !isUsed(identifier, before),
  );
  const declared = fields.inputs
    ? listIn(fields.inputs).map(objectIn)
    : kept.map((input) => declaration(input));
  const inputs = new Map(declared.map((input) => [input.identifier, input]));
  for (const input of lacking)
    inputs.set(input.identifier, { ...inputs.get(input.identifier), ...asJson(input) });
  return { ...fields, inputs: [...inputs.values()] };
}
