import { useMemo, useState } from "preact/hooks";
import { type Base, type Draft, draftOf, isSameBase, type Reading, read } from "../../state/draft.js";

export interface Drafting extends Reading {
  draft: Draft;
  isChanged: boolean;
  /** Rises when the draft is replaced as a whole, so that the form starts anew. */
  generation: number;
  change(parts: Partial<Draft>): void;
  /** Without a draft, goes back to what is saved. */
  replace(draft?: Draft): void;
}

/** A draft outlives a change of view and a reload. Until there is one, the editor follows what is saved. */
export function useDraft(name: string, base: Base): Drafting {
  const key = `prompts:draft:${name}`;
  const [held, setHeld] = useState<Draft | null>(() => JSON.parse(sessionStorage.getItem(key) ?? "null"));
  const [generation, setGeneration] = useState(0);
  const draft = useMemo(
    () => (held && !givesWay(held, base) ? held : draftOf(base, base.text, held?.view)),
    [held, base.text, base.version?.id],
  );
  const reading = useMemo(() => read(draft), [draft]);

  const hold = (next: Draft | null): void => {
    setHeld(next);
    try {
      sessionStorage.setItem(key, JSON.stringify(next));
    } catch {
      // It is too large to store. An older draft must not come back in its place.
      sessionStorage.removeItem(key);
    }
  };
  return {
    ...reading,
    draft,
    isChanged: reading.text !== draft.base.text,
    generation,
    change: (parts) => hold({ ...draft, ...parts }),
    replace(next) {
      hold(next ?? null);
      setGeneration(generation + 1);
    },
  };
}

/** Whether a newer save can take the draft's place with nothing lost. */
function givesWay(draft: Draft, now: Base): boolean {
  if (isSameBase(draft.base, now)) return false;
  const { text } = read(draft);
  return text === draft.base.text || text === now.text;
}
