import { UsageError } from "../errors.js";
import { requirePrompt } from "../operations/lookup.js";
import { type Resolved, type ResolveOptions, select } from "../operations/resolve.js";
import type { Store } from "../store/store.js";
import { parseReference, type Selector } from "../versioning/reference.js";

/** A program always names the prompt: guessing one is for people at a terminal. */
export function namedReference(text: string): { name: string; selector: Selector } {
  const { name, selector } = parseReference(text);
  if (name !== undefined) return { name, selector };
  throw new UsageError(`${JSON.stringify(text)} names no prompt`, { hint: `write NAME${text}` });
}

export async function lookUp(store: Store, reference: string, options?: ResolveOptions): Promise<Resolved> {
  const { name, selector } = namedReference(reference);
  return select(await requirePrompt(store, name), selector, options);
}
