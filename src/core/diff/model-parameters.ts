import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isObject, keysOf, objectIn, ownValue } from "../../base/json.js";
import { inOrder } from "../prompt/canonical-json.js";
import { needsTokenLimit } from "../provider/models.js";
import { snakeCase, standardParameters, TOKEN_LIMITS, tokenLimitIn } from "../provider/spellings.js";
import { type Bump, highestBump } from "../version/bump.js";
import { byKey, differ, type Rule, type Side, whole } from "./rules.js";
import { schema } from "./schemas.js";
import { tools } from "./tools.js";

type Judge = (before: Side, after: Side) => Bump;

/** The settings that decide what comes back, by their standard names. Any other is a minor. */
const REPLY_SHAPE: Record<string, Judge> = {
  stream: effect(Boolean),
  stream_options: effect((options) => Boolean(childOf(options, "include_usage"))),
  background: effect(Boolean),
  n: effect((count = 1) => Number(count)),
  echo: effect(Boolean),
  logprobs: effect(Boolean),
  top_logprobs: effect(Boolean),
  include: effect((parts = []) => members(parts)),
  modalities: effect((kinds = ["text"]) => members(kinds)),
  audio: effect((audio) => childOf(audio, "format")),
  // Reasoning comes back as blocks of its own, ahead of the text.
  thinking: effect((thinking) => Boolean(thinking) && childOf(thinking, "type") !== "disabled"),
  include_thoughts: effect(Boolean),
  tool_choice: effect((choice = "auto") => choice),
  function_call: effect((choice = "auto") => choice),

  tools: by(tools),
  functions: by(tools),
  mcp_servers: by(tools),
  response_format: by(schema),
  response_mime_type: effect((type = "text/plain") => type),
  // Ollama's, llama.cpp's and vLLM's ways to hold an answer to a form.
  format: by(schema),
  json_schema: by(schema),
  grammar: by(schema),
  structured_outputs: by(schema),
  guided_json: by(schema),
  guided_choice: by(schema),
  guided_regex: by(schema),
  guided_grammar: by(schema),

  extra_body: nested,
  additional_model_request_fields: nested,
  tool_config: nested,
  thinking_config: nested,
};

/** A change is shown under the key that the file has, and judged by the settings that the key stands for. */
export function modelParameters(model: string | undefined): Rule {
  return (path, before, after) => {
    const [old, now] = [objectIn(before), objectIn(after)];
    const bumps = bumpsBySetting(old, now);
    const losesLimit = tokenLimitIn(old) !== undefined && tokenLimitIn(now) === undefined;
    if (losesLimit && model !== undefined && needsTokenLimit(model))
      for (const name of TOKEN_LIMITS) bumps.set(name, "major");

    const ruleFor = (key: string): Rule => {
      const alone = [old, now].map((side) => (Object.hasOwn(side, key) ? { [key]: side[key] ?? null } : {}));
      const earned = keysOf(...alone.map(standardParameters)).flatMap((name) => bumps.get(name) ?? []);
      // Another spelling of the same settings is still another request.
      return whole(earned.length > 0 ? highestBump(earned) : "minor");
    };
    return byKey(ruleFor)(path, before, after);
  };
}

function bumpsBySetting(before: JsonObject, after: JsonObject): Map<string, Bump> {
  const [old, now] = [standardParameters(before), standardParameters(after)];
  const bumps = new Map<string, Bump>();
  for (const name of keysOf(old, now)) {
    const [a, b] = [old, now].map((side) => inOrder(ownValue(side, name) ?? null, "data") ?? undefined);
    if (differ(a, b)) bumps.set(name, ownValue(REPLY_SHAPE, snakeCase(name))?.(a, b) ?? "minor");
  }
  return bumps;
}

/** A major only where the effect differs: `stream: false` asks for what no `stream` does. */
function effect(of: (value: Side) => Side): Judge {
  return (before, after) => (differ(of(before), of(after)) ? "major" : "minor");
}

function by(rule: Rule): Judge {
  return (before, after) => highestBump(rule("", before, after).map(({ bump }) => bump));
}

function nested(before: Side, after: Side): Bump {
  if (!isObject(before) && !isObject(after)) return "minor";
  const bumps = [...bumpsBySetting(objectIn(before), objectIn(after)).values()];
  return bumps.length > 0 ? highestBump(bumps) : "minor";
}

function members(list: Json): Json {
  return [list].flat().map(String).sort();
}
