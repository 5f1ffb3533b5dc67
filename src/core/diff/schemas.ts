import type { Json } from "../../base/json.js";
import { isObject, ownValue } from "../../base/json.js";
import { byText } from "../../base/text.js";
import type { Change } from "../version/bump.js";
import { byKey, differ, type Rule, reordering, type Side, whole } from "./rules.js";

/** What the keywords of a JSON Schema hold. Any other is read as a schema. */
const KEYWORDS: Record<string, Rule> = {
  description: annotation,
  title: annotation,
  $comment: annotation,
  examples: annotation,
  example: annotation,

  properties: schemasByName,
  patternProperties: schemasByName,
  dependentSchemas: schemasByName,
  dependentRequired: schemasByName,
  dependencies: schemasByName,
  $defs: schemasByName,
  definitions: schemasByName,

  enum: setOfValues,
  const: whole("major"),
  default: whole("major"),
};

/** Within a JSON Schema all is major but annotations and order: no caller breaks, though answers may change. */
export function schema(path: string, before: Side, after: Side): Change[] {
  if (isObject(before) && isObject(after))
    return byKey((key) => ownValue(KEYWORDS, key) ?? schema)(path, before, after);
  if (!Array.isArray(before) || !Array.isArray(after) || !before.some(isObject))
    return setOfValues(path, before, after);
  if (before.length !== after.length) return whole("major")(path, before, after);
  return before.flatMap((item, index) => schema(`${path}[${index}]`, item, after[index]));
}

/** In a bare map of arguments, as some vendors take, `title: { type: string }` is an argument. */
function annotation(path: string, before: Side, after: Side): Change[] {
  const isSchema = (value: Side): boolean =>
    isObject(value) && (!/\.examples?$/.test(path) || "type" in value);
  return (isSchema(before) || isSchema(after) ? schema : whole("patch"))(path, before, after);
}

/** Here a key is a name, also where it is `title` or `description`. */
function schemasByName(path: string, before: Side, after: Side): Change[] {
  if (!isObject(before) || !isObject(after)) return whole("major")(path, before, after);
  return [
    ...byKey(() => schema)(path, before, after),
    ...reordering(path, Object.keys(before), Object.keys(after)),
  ];
}

/** `required`, `enum` and `type` list values in an order that means nothing. */
export function setOfValues(path: string, before: Side, after: Side): Change[] {
  const sorted = (list: Json[]): Json[] => list.map((item) => JSON.stringify(item)).sort(byText);
  const isReordered = Array.isArray(before) && Array.isArray(after) && !differ(sorted(before), sorted(after));
  return whole(isReordered ? "patch" : "major")(path, before, after);
}
