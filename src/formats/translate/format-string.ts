import { InvalidError, type Problem } from "../../base/errors.js";
import { shortened } from "../../base/json.js";
import { type Piece, templateOf } from "./liquid-text.js";
import { type Translator, untranslatable } from "./translated.js";

/** A doubled brace, a field (whose format may hold other fields), or a stray brace. */
const BRACES = /\{\{|\}\}|\{((?:[^{}]|\{[^{}]*\})*)\}|[{}]/g;
const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
/** `name.attribute[key]!conversion:format` */
const FIELD = new RegExp(String.raw`^([^.[!:]*)((?:\.${NAME}|\[[^\]]+\])*)(![^:]*)?(?::(.*))?$`, "su");
const STEP = /\.([^.[]+)|\[([^\]]+)\]/g;

const DOUBLE_IT = "write {{ and }} for braces that are text, or give --from text to keep the file as typed";

/** A text for Python's `str.format`. Python fails on a missing value, so every input is required. */
export const fromFormatString: Translator = (source, { inputs = [] } = {}) => {
  const pieces: Piece[] = [];
  const problems: Problem[] = [];
  const booleans = new Set(inputs.filter(({ type }) => type === "bool").map(({ identifier }) => identifier));
  let [taken, line] = [0, 1];
  for (const { 0: written, 1: field, index } of source.matchAll(BRACES)) {
    const text = source.slice(taken, index);
    pieces.push({ text });
    line += text.split("\n").length - 1;
    const path = field === undefined ? undefined : pathOf(field);
    if (written === "{{" || written === "}}") pieces.push({ text: written.slice(1) });
    else if (typeof path === "string")
      pieces.push({ code: `{{ ${path}${booleans.has(path) ? " | capitalize" : ""} }}` });
    else {
      const { reason, hint } = path ?? {
        reason: "Python refuses a brace that stands alone",
        hint: DOUBLE_IT,
      };
      problems.push(
        ...untranslatable(shortened(written.replace(/\s+/g, " "), 80), reason, { line }, hint).problems,
      );
    }
    line += written.split("\n").length - 1;
    taken = index + written.length;
  }
  if (problems.length > 0) throw new InvalidError(problems);
  return {
    text: templateOf([...pieces, { text: source.slice(taken) }]),
    inputs: [],
    fragments: new Map(),
    warnings: [],
  };
};

/** The field in Liquid, or why there is none. */
function pathOf(field: string): string | { reason: string; hint?: string } {
  const [isField, name = "", steps = "", conversion = "!s", format = ""] = FIELD.exec(field) ?? [];
  if (isField !== undefined && /^\d*$/.test(name))
    return { reason: "an input needs a name, and this field has a position" };
  if (!new RegExp(String.raw`^${NAME}(?:-[\p{L}\p{N}_]+)*$`, "u").test(name))
    return { reason: "that is no name of an input", hint: DOUBLE_IT };
  if (conversion !== "!s") return { reason: `Liquid has nothing like ${conversion}` };
  if (format !== "" && format !== "s") return { reason: `Liquid has nothing like the format :${format}` };
  return (
    name +
    steps.replace(STEP, (step, attribute, key: string) =>
      attribute || /^\d+$/.test(key) ? step : keyOf(key),
    )
  );
}

function keyOf(key: string): string {
  return new RegExp(`^${NAME}$`, "u").test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}
