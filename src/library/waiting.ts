import { asPromptsError } from "../base/errors.js";
import { LONGEST_TIMER_MS } from "./settings.js";

/** Runs work that a caller waits for: the process stays alive that long, and failures are our errors. */
export async function awaited<T>(work: () => Promise<T>): Promise<T> {
  const hold = setTimeout(() => {}, LONGEST_TIMER_MS);
  try {
    return await work();
  } catch (error) {
    throw asPromptsError(error);
  } finally {
    clearTimeout(hold);
  }
}
