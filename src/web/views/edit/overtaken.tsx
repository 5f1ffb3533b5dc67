import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { count } from "../../../base/text.js";
import { mergePromptFiles } from "../../../core/merge/files.js";
import type { Choice, Conflict } from "../../../core/merge/values.js";
import type { Version } from "../../../core/version/version.js";
import { Button } from "../../parts/button.js";
import { Difference } from "../../parts/difference.js";
import { Faults } from "../../parts/fields.js";
import { subjectOf } from "../../parts/labels.js";
import { Notice } from "../../parts/states.js";
import { draftOf, promptIn } from "../../state/draft.js";
import type { Drafting } from "../../state/editing/use-draft.js";
import { attempt } from "../../state/faults.js";
import { ConflictChoice, conflictKey } from "./conflict.js";

/** Someone else saved first. The draft stays as it is until its author has seen their change and decided. */
export function Overtaken({
  drafting,
  versions,
}: {
  drafting: Drafting;
  versions: readonly Version[];
}): JSX.Element {
  const { draft, saved, text, prompt, replace } = drafting;
  const fragments = drafting.fragments.parsed;
  const began = draft.base;
  const [before, after] = useMemo(
    () => [began, saved].map((base) => promptIn(base.text, fragments)),
    [began.text, saved.text],
  );
  const [choices, setChoices] = useState<Record<string, Choice>>({});
  const { merged, faults, conflicts } = useMemo(() => {
    const conflicts: Conflict[] = [];
    if (text === undefined || !prompt) return { faults: [], conflicts };
    const choose = (conflict: Conflict): Choice => {
      conflicts.push(conflict);
      return choices[conflictKey(conflict)] ?? "mine";
    };
    const texts = { base: began.text, mine: text, theirs: saved.text };
    const { result, faults } = attempt(() => mergePromptFiles(texts, choose, fragments));
    return { merged: result, faults, conflicts };
  }, [began.text, text, saved.text, choices]);

  const keep = (kept: string | undefined): void => replace(draftOf(saved, fragments, kept, draft.view));
  const isDecided = conflicts.every((conflict) => conflictKey(conflict) in choices);
  const actions = (
    <div class="row">
      <Button disabled={text === undefined} onClick={() => keep(text)}>
        Keep only mine
      </Button>
      <Button look="primary" disabled={merged === undefined || !isDecided} onClick={() => keep(merged)}>
        Keep both changes
      </Button>
    </div>
  );
  const newer = versions.find(({ id }) => id === saved.version?.id && id !== began.version?.id);
  const title = newer
    ? `${newer.author.name} saved ${newer.version} while you were editing: ${subjectOf(newer.message)}`
    : "The file was committed anew while you were editing";
  return (
    <section class="stack overtaken" role="alert" aria-label="Saved meanwhile">
      <Notice tone="warn" title={title} action={actions}>
        Your draft is kept. {nextStep(prompt !== undefined, conflicts.length, faults.length)}
      </Notice>
      <Faults faults={faults.map((fault) => ({ ...fault, line: undefined }))} />
      {conflicts.map((conflict) => (
        <ConflictChoice
          key={conflictKey(conflict)}
          conflict={conflict}
          author={newer?.author.name}
          choice={choices[conflictKey(conflict)]}
          onChoose={(choice) => setChoices({ ...choices, [conflictKey(conflict)]: choice })}
        />
      ))}
      {before && after && (
        <Difference
          from={{ label: "Where you began", prompt: before }}
          to={{ label: newer?.version ?? "Now", prompt: after }}
        />
      )}
    </section>
  );
}

function nextStep(isValid: boolean, conflicts: number, faults: number): string {
  if (!isValid) return "Fix its errors, and it can be merged with their change, shown below.";
  if (conflicts > 0)
    return `You both changed ${count(conflicts, "place")}: choose what stays there, and the rest is merged.`;
  return faults > 0
    ? "It cannot be merged with their change, shown below, since together they have errors."
    : "Their change, shown below, can be added to it.";
}
