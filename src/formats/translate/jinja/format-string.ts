import { InvalidError, type Problem } from "../../../base/errors.js";
import { shortened } from "../../../base/json.js";
import { type DeclaredInput, type Translator, untranslatable } from "../translated.js";
import { layOut } from "./liquid/layout.js";
import { chain, UNKNOWN } from "./liquid/values.js";
import { Pass } from "./pass.js";
import { Facts } from "./python/facts.js";
import { formattedNumber } from "./python/number-formats.js";

/** A doubled brace, a field (whose format may hold other fields), or a stray brace. */
const BRACES = /\{\{|\}\}|\{((?:[^{}]|\{[^{}]*\})*)\}|[{}]/g;
const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
/** `name.attribute[key]!conversion:format` */
const FIELD = new RegExp(String.raw`^([^.[!:]*)((?:\.${NAME}|\[[^\]]+\])*)(![^:]*)?(?::(.*))?$`, "su");
const STEP = /\.([^.[]+)|\[([^\]]+)\]/g;

const DOUBLE_IT = "write {{ and }} for braces that are text, or give --from text to keep the file as typed";

/** A text for Python's `str.format`. Python fails on a missing value, so every input is required. */
export const fromFormatString: Translator = (source, { inputs = [] } = {}) => {
  const pass = new Pass(new Facts(inputs), "");
  const pieces = pass.out.written;
  const numbers = new Map<string, DeclaredInput>();
  for (const [, field = ""] of source.matchAll(BRACES)) pass.facts.words.add(FIELD.exec(field)?.[1] ?? "");
  const problems: Problem[] = [];
  let [taken, line] = [0, 1];
  for (const { 0: written, 1: field, index } of source.matchAll(BRACES)) {
    const text = source.slice(taken, index);
    pieces.push({ text });
    line += text.split("\n").length - 1;
    const construct = shortened(written.replace(/\s+/g, " "), 80);
    const refuse = (reason: string, hint?: string): void =>
      void problems.push(...untranslatable(construct, reason, { line }, hint).problems);
    const read = field === undefined ? undefined : readField(field);
    if (written === "{{" || written === "}}") pieces.push({ text: written.slice(1) });
    else if (!read) refuse("Python refuses a brace that stands alone", DOUBLE_IT);
    else if ("reason" in read) refuse(read.reason, read.hint);
    else if (/^s?$/.test(read.format)) pieces.push({ code: `{{ ${asText(pass, read)} }}` });
    else if (!pass.at({ construct, line }, () => printNumber(pass, read)))
      refuse(`Liquid has nothing like the format :${read.format}`);
    else if (read.path === read.name) numbers.set(read.name, { identifier: read.name, type: "float" });
    line += written.split("\n").length - 1;
    taken = index + written.length;
  }
  if (problems.length > 0) throw new InvalidError(problems);
  return {
    text: layOut([...pieces, { text: source.slice(taken) }]),
    inputs: [...numbers.values()],
    fragments: new Map(),
    warnings: pass.warnings,
  };
};

interface Field {
  name: string;
  /** In Liquid. */
  path: string;
  format: string;
}

function asText({ facts, assumeKind }: Pass, { path }: Field): string {
  const traits = facts.at(path);
  if (traits.kind === "bool") return `${path} | capitalize`;
  if (!facts.isWhole(traits)) assumeKind();
  return path;
}

/** Tells whether the format is one that Liquid can follow. */
function printNumber(pass: Pass, { path, format }: Field): boolean {
  const number = formattedNumber(pass, chain(path, UNKNOWN), format);
  if (number) pass.out.print(number);
  return number !== undefined;
}

/** The field, or why Liquid has none like it. */
function readField(field: string): Field | { reason: string; hint?: string } {
  const [isField, name = "", steps = "", conversion = "!s", format = ""] = FIELD.exec(field) ?? [];
  if (isField !== undefined && /^\d*$/.test(name))
    return { reason: "an input needs a name, and this field has a position" };
  if (!new RegExp(String.raw`^${NAME}(?:-[\p{L}\p{N}_]+)*$`, "u").test(name))
    return { reason: "that is no name of an input", hint: DOUBLE_IT };
  if (conversion !== "!s") return { reason: `Liquid has nothing like ${conversion}` };
  const rest = steps.replace(STEP, (step, attribute, key: string) =>
    attribute || /^\d+$/.test(key) ? step : keyOf(key),
  );
  return { name, path: name + rest, format };
}

function keyOf(key: string): string {
  return new RegExp(`^${NAME}$`, "u").test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}
