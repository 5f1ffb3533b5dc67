import type { Json, JsonObject } from "../../base/json.js";
import { isObject, type Path, pathText } from "../../base/json.js";
import { SENT_FIELDS } from "../template/compile.js";
import { scan } from "../template/scan.js";
import { stringsIn } from "../template/template.js";
import { itemsOf } from "./lists.js";
import { isParameter } from "./parameters.js";
import type { Report } from "./report.js";

/** Where `{{hc:name:type}}` is filled in, in each spelling. */
const TYPED_ONLY = /^(?:tools|response_?format|jsonSchema)$/i;

/** Warns of a variable outside a message's content, where it reaches the provider with its braces. */
export function warnOfUnfilled(file: JsonObject, report: Report): void {
  if (file.templateFormat === "none") return;
  const fillsTyped = file.templateFormat !== "plain";
  for (const { value, path } of sentAsTheyAre(file)) {
    const takesTyped = fillsTyped && TYPED_ONLY.test(String(path.at(-1)));
    for (const { text, path: place } of stringsIn(value, path)) {
      for (const token of text.includes("{") ? scan(text).tokens : []) {
        if (token.kind === "text" || (token.kind === "variable" && token.type && takesTyped)) continue;
        const [source, typed] =
          token.kind === "tag"
            ? [`{% ${token.name} %}`, "{{hc:name:string}}"]
            : [`{{ ${token.name} }}`, `{{hc:${token.name}:string}}`];
        const isTyped = token.kind === "variable" && token.type;
        const written = isTyped ? text.slice(token.offset, text.indexOf("}}", token.offset) + 2) : source;
        const hint = takesTyped
          ? `write ${typed}, the only kind of variable that works here`
          : `variables work in a message's content, and as ${typed} in tools and responseFormat of a Liquid prompt`;
        report.warn(place, `${written} is not filled in within ${pathText(path)}`, hint, token.offset);
      }
    }
  }
}

function sentAsTheyAre(file: JsonObject): { value: Json; path: Path }[] {
  const partsOf = (map: Json | undefined, path: Path, isSent: (key: string) => boolean) =>
    Object.entries(isObject(map) ? map : {})
      .filter(([key]) => isSent(key))
      .map(([key, value]) => ({ value, path: [...path, key] }));
  return [
    ...partsOf(
      file,
      [],
      (key) => isParameter(key) || TYPED_ONLY.test(key) || key === "model" || key === "outputs",
    ),
    ...partsOf(file.modelParameters, ["modelParameters"], () => true),
    ...itemsOf(file.messages, ["messages"]).flatMap(({ item, path }) =>
      partsOf(item, path, (key) => SENT_FIELDS.has(key)),
    ),
  ];
}
