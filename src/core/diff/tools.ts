import type { Json } from "../../base/json.js";
import { childOf, isObject, ownValue } from "../../base/json.js";
import { snakeCase } from "../provider/spellings.js";
import type { Change } from "../version/bump.js";
import { byKey, byName, type Rule, type Side, whole } from "./rules.js";
import { schema, setOfValues } from "./schemas.js";

/** Where a vendor puts a tool's definition. A path leaves these out, as they say nothing to a reader. */
const WRAPPERS = ["function", "custom", "toolSpec", "tool_spec"];

/** The keys of a tool that say what calls come back, in any vendor's shape and at any depth. */
const CONTRACT: Record<string, Rule> = {
  name: whole("major"),
  type: whole("major"),
  strict: whole("major"),
  format: schema,
  server_label: whole("major"),
  allowed_tools: setOfValues,
  require_approval: whole("major"),
  function_declarations: tools,
  functions: tools,
  tools,
};
const SCHEMA_KEY = /(?:^|_)(?:schema|parameters|parameter_definitions|arguments|args|response|returns)$/;

/** Settings and examples. A `name` or `type` within them is not the tool's. */
const SETTINGS = new Set([
  "cache_control",
  "cache_point",
  "user_location",
  "filters",
  "container",
  "headers",
  "input_examples",
]);

export function tools(path: string, before: Side, after: Side): Change[] {
  const isList = (side: Side): boolean => side === undefined || Array.isArray(side);
  if (!isList(before) || !isList(after)) return whole("major")(path, before, after);
  const changes = byName(nameOf, tool)(path, before, after);
  // An empty list that comes or goes names no tool.
  return changes.length > 0 ? changes : whole("patch")(path, before, after);
}

/** A built-in tool goes by its type, or in Gemini's shape by its only key. */
function nameOf(item: Json): Side {
  const names = [...WRAPPERS.map((key) => childOf(item, key)), item].map((part) => childOf(part, "name"));
  const others = [childOf(item, "server_label"), childOf(item, "type")];
  const name = [...names, ...others].find((label) => typeof label === "string");
  return name ?? (isObject(item) ? Object.keys(item).join(" ") : item);
}

function tool(path: string, before: Side, after: Side): Change[] {
  const ruleFor = (key: string): Rule => {
    const isWrapper =
      WRAPPERS.includes(key) && isObject(childOf(before, key)) && isObject(childOf(after, key));
    return isWrapper ? (_, a, b) => tool(path, a, b) : ruleOfKey(snakeCase(key));
  };
  return byKey(ruleFor)(path, before, after);
}

function ruleOfKey(key: string): Rule {
  if (SETTINGS.has(key)) return whole("patch");
  return ownValue(CONTRACT, key) ?? (SCHEMA_KEY.test(key) ? schema : otherField);
}

/** Text and numbers are prose and settings. A map that comes or goes may be a tool of its own. */
function otherField(path: string, before: Side, after: Side): Change[] {
  if (isObject(before) && isObject(after)) return tool(path, before, after);
  return whole(holdsContract(before) || holdsContract(after) ? "major" : "patch")(path, before, after);
}

function holdsContract(value: Side): boolean {
  if (Array.isArray(value)) return value.some(holdsContract);
  if (!isObject(value)) return false;
  return Object.entries(value).some(([written, child]) => {
    const key = snakeCase(written);
    return (
      !SETTINGS.has(key) && (Object.hasOwn(CONTRACT, key) || SCHEMA_KEY.test(key) || holdsContract(child))
    );
  });
}
