import type { Draft } from "../draft.js";
import { useStore, useStored } from "../stored.js";

const keyOf = (name: string): string => `draft:${name}`;

/** A new prompt's draft has the empty name. */
export function useStoredDraft(name: string): [Draft | undefined, (draft: Draft | undefined) => void] {
  return useStored<Draft>(keyOf(name));
}

/**
 * Turns an edit that had to give way into a draft, which the editor then offers to merge with what is saved.
 * A draft that is there already has grown out of that edit, and stays.
 */
export function useKeepAsDraft(): (name: string, baseText: string, text: string) => void {
  const store = useStore<Draft>();
  return (name, baseText, text) => {
    const held = store.get(keyOf(name));
    const draft = held?.base.text === text ? held : ({ view: "Form", typed: text, fields: {} } as const);
    store.set(keyOf(name), { ...draft, base: { text: baseText } });
  };
}
