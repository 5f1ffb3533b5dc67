import { providerOf } from "../../core/provider/models.js";
import type { Tokens } from "./reply.js";
import { withoutProvider } from "./request.js";

const ONE_EACH: Tokens = { inputTokens: 1, outputTokens: 1, cacheRead: 0, cacheWrite: 0, cacheWriteHour: 0 };

/** In US dollars, by the list prices that this release was built with. Null for a model that they lack. */
export async function costOf(model: string, tokens: Tokens): Promise<number | null> {
  const { calcPrice } = await import("@pydantic/genai-prices");
  // The list refuses parts that are larger than their whole, and a server's figures may be anything.
  const cacheRead = Math.min(tokens.cacheRead, tokens.inputTokens);
  const cacheWrite = Math.min(tokens.cacheWrite, tokens.inputTokens - cacheRead);
  const usage = {
    input_tokens: tokens.inputTokens,
    output_tokens: tokens.outputTokens,
    cache_read_tokens: cacheRead,
    cache_write_tokens: cacheWrite,
    cache_write_1h_tokens: Math.min(tokens.cacheWriteHour, cacheWrite),
  };
  return calcPrice(usage, withoutProvider(model), { providerId: providerOf(model) })?.total_price ?? null;
}

export async function hasPrice(model: string): Promise<boolean> {
  return (await costOf(model, ONE_EACH)) !== null;
}
