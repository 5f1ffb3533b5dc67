import { z } from "zod";
import { type Problem, UsageError } from "../../base/errors.js";
import { shortened } from "../../base/json.js";
import { compile } from "../../core/template/compile.js";
import { chatRequest } from "../../core/template/request.js";
import { adapt } from "../../formats/providers/adapters.js";
import { ADAPTER_NAMES } from "../../formats/providers/names.js";
import { promptOf, type Resolved } from "../../operations/read/resolve.js";
import { jsonObject } from "../http/input.js";
import { Reply } from "../http/replies.js";

/** Proxies refuse an answer whose headers pass 4 KB. */
const MOST_WARNING_BYTES = 2000;

export const rendering = {
  values: jsonObject.default({}),
  for: z.enum(ADAPTER_NAMES).optional().describe("Gives the request that this SDK takes."),
  overrides: jsonObject
    .optional()
    .describe("With `for`: the model and parameters to use; null leaves one out."),
  keepPrefix: z.boolean().optional().describe("With `for`: leaves the provider in the model's name."),
};

export const RENDER_HEADERS = {
  "Prompt-Name": "The prompt's name, percent-encoded where it is not ASCII.",
  "Prompt-Version": "The version that was filled, such as 1.2.0.",
  "Prompt-Version-Number": "Its number.",
  "Prompt-Version-Id": "Its id.",
  "Prompt-Warnings": "If there are any, a JSON list of texts: surplus values, and what changed for the SDK.",
};

export async function rendered(
  resolved: Resolved,
  asked: z.infer<z.ZodObject<typeof rendering>>,
): Promise<Reply> {
  const { values, for: sdk, ...options } = asked;
  if (options.overrides && !sdk)
    throw new UsageError("overrides need `for`", { hint: 'for chat completions, add "for": "openai"' });
  const prompt = await promptOf(resolved);
  const compiled = compile(prompt, values);
  const { request, warnings } = sdk
    ? adapt(sdk, prompt, compiled, options)
    : { request: chatRequest(compiled), warnings: compiled.warnings };

  const { version, number, id } = resolved.version;
  const headers: Partial<typeof RENDER_HEADERS> = {
    "Prompt-Name": encodeURI(resolved.name),
    "Prompt-Version": version,
    "Prompt-Version-Number": String(number),
    "Prompt-Version-Id": id,
    ...(warnings.length > 0 && { "Prompt-Warnings": headerOf(warnings) }),
  };
  return new Reply(JSON.stringify(request), { headers });
}

/** As many as fit, and then a count of the rest. */
function headerOf(warnings: readonly Problem[]): string {
  const texts: string[] = [];
  let bytes = 0;
  for (const { message } of warnings) {
    const text = asciiJson(shortened(message, 200));
    bytes += text.length + 1;
    if (bytes > MOST_WARNING_BYTES) return `[${[...texts, `"and ${warnings.length - texts.length} more"`]}]`;
    texts.push(text);
  }
  return `[${texts}]`;
}

function asciiJson(text: string): string {
  return JSON.stringify(text).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
