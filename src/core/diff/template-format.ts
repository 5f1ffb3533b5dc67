import type { Prompt } from "../prompt/types.js";
import { type Rule, whole } from "./rules.js";

/** Whether a caller's values go into a tool or the response format. */
function fillsSchemas({ templateFormat, tools, responseFormat }: Prompt): boolean {
  return !templateFormat && /\{\{\s*hc\s*:/.test(JSON.stringify([tools, responseFormat]));
}

/** A change of format rewrites the text, and also each schema whose variables start or stop being filled. */
export function templateFormat(before: Prompt, after: Prompt): Rule {
  return (...change) => whole(fillsSchemas(before) === fillsSchemas(after) ? "patch" : "major")(...change);
}
