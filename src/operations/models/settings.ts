import { UsageError } from "../../base/errors.js";
import { numberFrom } from "../../base/json.js";
import type { Env } from "./endpoints.js";

export interface CallSettings {
  /** How long a server may send nothing. */
  silenceMs: number;
  /** How long one answer may take, however steadily it comes. */
  answerMs: number;
  retries: number;
}

const DAY = 86_400;

export function settingsIn(env: Env): CallSettings {
  const seconds =
    numberIn(env, "PROMPTS_MODEL_TIMEOUT", `seconds, up to ${DAY}`, (n) => n > 0 && n <= DAY) ?? 300;
  const retries = numberIn(
    env,
    "PROMPTS_MODEL_RETRIES",
    "a whole number",
    (n) => Number.isInteger(n) && n >= 0,
  );
  const silenceMs = Math.ceil(seconds * 1000);
  return { silenceMs, answerMs: silenceMs * 6, retries: retries ?? 4 };
}

function numberIn(
  env: Env,
  name: string,
  wanted: string,
  fits: (value: number) => boolean,
): number | undefined {
  const text = env[name]?.trim();
  if (!text) return undefined;
  const value = numberFrom(text);
  if (value !== undefined && fits(value)) return value;
  throw new UsageError(`${name} takes ${wanted}, not ${JSON.stringify(text)}`, {
    hint: "unset it for the default",
  });
}
