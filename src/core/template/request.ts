import type { JsonObject } from "../../base/json.js";
import { asJson, withoutAbsent } from "../../base/json.js";
import type { Compiled } from "./compile.js";

/** A chat-completions request body, with nothing in it but the provider's fields. */
export function chatRequest({ model, messages, parameters, responseFormat, tools }: Compiled): JsonObject {
  return withoutAbsent({
    model,
    messages,
    ...parameters,
    response_format: responseFormat,
    tools: tools?.map(asJson),
  });
}
