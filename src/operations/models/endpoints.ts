import { UsageError } from "../../base/errors.js";
import { ownValue } from "../../base/json.js";
import { listOf } from "../../base/text.js";
import { providerOf } from "../../core/provider/models.js";

export type Env = Readonly<Record<string, string | undefined>>;

/** Where a model is called, and with which key. All of it comes from the environment. */
export interface Endpoint {
  /** In lower case. Undefined for the gateway, which takes every provider's models. */
  provider: string | undefined;
  url: URL;
  urlVariable: string;
  key: string | undefined;
  keyVariable: string;
  needsKey: boolean;
}

const ADDRESSES: Record<string, string> = {
  openai: "https://api.openai.com/v1",
  anthropic: "https://api.anthropic.com",
  google: "https://generativelanguage.googleapis.com/v1beta/openai",
  openrouter: "https://openrouter.ai/api/v1",
  groq: "https://api.groq.com/openai/v1",
  mistral: "https://api.mistral.ai/v1",
  ollama: "http://127.0.0.1:11434/v1",
};

const OR_A_GATEWAY = "or set PROMPTS_MODEL_URL to a gateway or a local server";

export function endpointFor(model: string, env: Env): Endpoint {
  const read = (name: string): string | undefined => env[name]?.trim() || undefined;
  const provider = read("PROMPTS_MODEL_URL") ? undefined : (providerOf(model)?.toLowerCase() ?? "openai");
  const { urlVariable, keyVariables } = variablesOf(provider);
  const address = read(urlVariable) ?? ownValue(ADDRESSES, provider ?? "");
  const keyVariable = keyVariables.find(read) ?? keyVariables[0];
  if (address === undefined) {
    throw new UsageError(`${model} needs ${urlVariable}, which is not set`, {
      hint: `set it to the provider's address for chat completions, and ${keyVariable} to its key; ${OR_A_GATEWAY}`,
    });
  }
  const url = urlIn(address, urlVariable, keyVariable);
  const needsKey = provider !== undefined && provider !== "ollama";
  return { provider, url, urlVariable, key: read(keyVariable), keyVariable, needsKey };
}

function variablesOf(provider: string | undefined): {
  urlVariable: string;
  keyVariables: [string, ...string[]];
} {
  if (provider === undefined)
    return { urlVariable: "PROMPTS_MODEL_URL", keyVariables: ["PROMPTS_MODEL_KEY"] };
  const prefix = provider.replace(/[^a-z\d]/g, "_").toUpperCase();
  const others = provider === "google" ? ["GEMINI_API_KEY"] : [];
  return { urlVariable: `${prefix}_BASE_URL`, keyVariables: [`${prefix}_API_KEY`, ...others] };
}

/** No message quotes the address, since it may be a key in the wrong variable. */
function urlIn(address: string, variable: string, keyVariable: string): URL {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    throw new UsageError(`${variable} is not an address that starts with http:// or https://`, {
      hint: "such as http://127.0.0.1:8080/v1",
    });
  }
  if (url.username || url.password)
    throw new UsageError(`${variable} has a user or a password in it`, {
      hint: `put the key in ${keyVariable}`,
    });
  return url;
}

/** What the SDKs add their paths to. It leaves out the query, which may hold a secret. */
export function baseOf({ url }: Endpoint): string {
  return url.origin + url.pathname.replace(/(\/chat\/completions|\/v1\/messages)?\/*$/, "");
}

/** One error names each key that is missing, with the first model that needs it. */
export function requireKeys(endpoints: readonly (readonly [model: string, endpoint: Endpoint])[]): void {
  const missing = new Map<string, string>();
  for (const [model, { key, keyVariable, needsKey }] of endpoints) {
    if (key === undefined && needsKey && !missing.has(keyVariable))
      missing.set(keyVariable, `${model} needs ${keyVariable}, which is not set`);
    if (key !== undefined && /[^!-~]/.test(key)) {
      throw new UsageError(`${keyVariable} has a space, a line break or another character that no key has`, {
        hint: "copy the key again",
      });
    }
  }
  if (missing.size === 0) return;
  const hint = `keys come from the environment alone; set ${listOf([...missing.keys()])}, ${OR_A_GATEWAY}`;
  throw new UsageError([...missing.values()].join("\n"), { hint });
}
