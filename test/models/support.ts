import { inject } from "vitest";

/** Sends `openai/…` and `anthropic/…` to the real model, each by its own protocol. It writes slowly: ask for little. */
export function realModel() {
  const { origin, key } = inject("llama");
  return {
    OPENAI_BASE_URL: `${origin}/v1`,
    OPENAI_API_KEY: key,
    ANTHROPIC_BASE_URL: origin,
    ANTHROPIC_API_KEY: key,
  };
}
