import { useMemo, useRef } from "preact/hooks";
import type { Json } from "../../../base/json.js";
import type { Fragments } from "../../../core/fragments/fragments.js";
import { newest, type Version } from "../../../core/version/version.js";
import { type Base, type Draft, draftOf, isSameBase, type Reading, read, settled } from "../draft.js";
import { useLoad } from "../live.js";
import { editing, type KnownFragments } from "./requests.js";
import { useStoredDraft } from "./stored-draft.js";
import { useUndo } from "./use-undo.js";

export interface Drafting extends Reading {
  draft: Draft;
  /** What is saved by now, on the draft's line. */
  saved: Base;
  fragments: KnownFragments;
  isChanged: boolean;
  /** Rises when the draft changes by anything but typing, so that each field shows it anew. */
  generation: number;
  /** Sets one of the form's fields. */
  set(field: string, value: Json): void;
  /** The same for a list whose items were moved or removed. */
  rearrange(field: string, value: Json): void;
  /** Sets the YAML view's text. */
  type(text: string): void;
  /** Without a draft, goes back to what is saved. */
  replace(draft?: Draft): void;
  undo: (() => void) | undefined;
  redo: (() => void) | undefined;
}

/** A draft lasts until it is saved or discarded. Until there is one, the editor follows what is saved. */
export function useDraft(
  name: string,
  latest: Base,
  versions: readonly Version[],
  known: KnownFragments,
): Drafting {
  const fragments = known.parsed;
  const [held, hold] = useStoredDraft(name);
  const saved = useNewestOfLine(name, held?.base, versions) ?? latest;
  const draft = useMemo(
    () => current(held, saved, fragments),
    [held, saved.text, saved.version?.id, saved.line],
  );
  const reading = useMemo(() => read(draft, fragments), [draft, fragments]);
  const { step, undo, redo } = useUndo(draft, hold);

  const shown = useRef({ draft, generation: 0 }).current;
  if (shown.draft !== draft) Object.assign(shown, { draft, generation: shown.generation + 1 });
  const type = (parts: Partial<Draft>): void => {
    shown.draft = { ...draft, ...parts };
    step(shown.draft, document.activeElement);
  };
  return {
    ...reading,
    draft,
    saved,
    fragments: known,
    isChanged: reading.text !== draft.base.text,
    generation: shown.generation,
    set: (field, value) => type({ fields: { ...draft.fields, [field]: value } }),
    rearrange(field, value) {
      // Each such step is written into the text on its own, so that it is plain where every comment goes.
      const before = settled(draft, fragments);
      step(settled({ ...before, fields: { ...before.fields, [field]: value } }, fragments));
    },
    type: (typed) => type({ typed }),
    replace: (next) => step(next),
    undo,
    redo,
  };
}

/** None for a draft that builds on the newest version of all. */
function useNewestOfLine(
  name: string,
  base: Base | undefined,
  versions: readonly Version[],
): Base | undefined {
  const head = base?.line === undefined ? undefined : newest(versions, base.line);
  const newer = head?.id === base?.version?.id ? undefined : head;
  const { data: text } = useLoad(newer?.id ?? "", async () => newer && editing.textOf(name, newer.id));
  if (!head || !base) return undefined;
  return newer && text !== undefined
    ? { ...base, text, version: { id: newer.id, version: newer.version } }
    : base;
}

/** A newer save takes the draft's place, or becomes its base, wherever nothing is lost by that. */
function current(held: Draft | undefined, saved: Base, fragments: Fragments): Draft {
  if (held && isSameBase(held.base, saved)) return held;
  // Only a fragment has changed.
  if (held?.base.text === saved.text) return { ...held, base: saved };
  const text = held && read(held, fragments).text;
  if (held && text !== held.base.text && text !== saved.text) return held;
  return draftOf(saved, fragments, saved.text, held?.view);
}
