import { InvalidError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { figure, LIMITS } from "../../base/limits.js";
import { mapStrings } from "../translate/turns.js";

/** `@@@langfusePrompt:name=tone|label=production@@@`, or with `|version=3`. Langfuse's server replaces it. */
const INCLUSION = /@@@langfusePrompt:name=([^|\n]+)\|(label|version)=([^|@\n]+)@@@/g;
/** Langfuse's own limit, which also ends a cycle. */
const DEEPEST = 5;

/** Puts in the text that each inclusion stands for among `versions`. */
export function withInclusions(prompt: Json, versions: readonly JsonObject[]): Json {
  let size = 0;
  const expanded = (text: string, depth: number): string =>
    text.replace(INCLUSION, (inclusion, name: string, by: string, value: string) => {
      const isMeant = ({ version, labels }: JsonObject): boolean =>
        by === "version" ? version === Number(value) : Array.isArray(labels) && labels.includes(value);
      const included = versions.find((version) => version.name === name && isMeant(version))?.prompt;
      if (typeof included !== "string")
        throw refusal(`${inclusion} names no text prompt that was read with it`);
      if (depth >= DEEPEST) throw refusal(`${inclusion} is in a cycle, or more than ${DEEPEST} prompts deep`);
      size += inclusion.length + included.length;
      if (size > LIMITS.output) throw refusal(`its inclusions are over ${figure(LIMITS.output)} characters`);
      return expanded(included, depth + 1);
    });
  return mapStrings(prompt, (text) => expanded(text, 1));
}

/** One that is left would be sent to the model as it is. */
export function refuseInclusions(text: string): void {
  const [inclusion] = text.match(INCLUSION) ?? [];
  if (inclusion) throw refusal(`${inclusion} cannot include another prompt here`);
}

function refusal(message: string): InvalidError {
  return new InvalidError([
    { message, hint: "paste in the text that it stands for, or make that a fragment" },
  ]);
}
