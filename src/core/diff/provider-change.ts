import type { Problem } from "../../base/errors.js";
import { ownValue } from "../../base/json.js";
import { listOf } from "../../base/text.js";
import type { Prompt } from "../prompt/types.js";
import { needsTokenLimit, providerOf } from "../provider/models.js";
import { tokenLimitIn } from "../provider/spellings.js";

// A version's number says nothing of the providers that an app can call. These checks do.

const FAMILIES: Record<string, RegExp> = {
  openai: /^(?:ft:)?(?:gpt-|chatgpt-|o\d)/,
  anthropic: /^claude-/,
  google: /^gemini-/,
};

const ADAPTERS: Record<string, string> = {
  openai: "toOpenAI or toResponses",
  anthropic: "toAnthropic",
  google: "toGemini",
};

/** A model's prefix, or with none the maker of a well-known family. */
function providerNamedBy(model: string): string | undefined {
  const name = model.toLowerCase();
  return providerOf(name) ?? Object.entries(FAMILIES).find(([, family]) => family.test(name))?.[0];
}

/** Which callers a change of provider breaks. Nothing if the provider stays. */
export function providerChange(before: Prompt, after: Prompt): string | undefined {
  if (before.model === undefined || after.model === undefined) return undefined;
  // A name that tells nothing goes to an OpenAI-compatible server.
  const [from = "openai", to = "openai"] = [providerNamedBy(before.model), providerNamedBy(after.model)];
  if (from === to) return undefined;
  const adapter = ownValue(ADAPTERS, from);
  const callers = `callers that send it to ${from}${adapter ? ` (${adapter})` : ""}`;
  const lacksLimit = needsTokenLimit(after.model) && tokenLimitIn(after.modelParameters) === undefined;
  const limit = lacksLimit ? `, and ${to} needs a max_tokens that the prompt lacks` : "";
  return `the provider changes from ${from} to ${to}, which breaks ${callers}${limit}`;
}

/** Whether the config's `providers` has the prompt's. Undefined where either says nothing. */
export function isListed({ model }: Prompt, providers: readonly string[] | undefined): boolean | undefined {
  const provider = model && providerNamedBy(model);
  return provider ? providers?.some((listed) => listed.toLowerCase() === provider) : undefined;
}

export function unlistedProvider(
  prompt: Prompt,
  providers: readonly string[] | undefined,
): Problem | undefined {
  if (!prompt.model || !providers || isListed(prompt, providers) !== false) return undefined;
  const provider = providerNamedBy(prompt.model);
  return {
    field: "model",
    message: `the model ${prompt.model} is ${provider}'s, but the app can call only ${listOf([...providers])}`,
    hint: `choose another model, or add ${provider} to \`providers\` in prompts.config.yaml once the app can call it`,
  };
}
