import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Choice, type Conflict, mergeValues } from "../../../core/merge/values.js";
import { Button } from "../../parts/button.js";
import { Notice } from "../../parts/states.js";
import { ConflictChoice, conflictKey } from "../edit/conflict.js";
import { type FragmentDrafting, textIn } from "./use-fragment-draft.js";

/** Someone else saved the fragment first. */
export function Overtaken({
  drafting: { base, text, saved, hold },
}: {
  drafting: FragmentDrafting;
}): JSX.Element {
  const [choices, setChoices] = useState<Record<string, Choice>>({});
  const conflicts: Conflict[] = [];
  const choose = (conflict: Conflict): Choice => {
    conflicts.push(conflict);
    return choices[conflictKey(conflict)] ?? "mine";
  };
  const merged = mergeValues({ base: textIn(base), mine: text, theirs: textIn(saved) }, choose, ["text"]);
  const isDecided = conflicts.every((conflict) => conflictKey(conflict) in choices);
  const actions = (
    <div class="row">
      <Button onClick={() => hold({ base: saved, text })}>Keep only mine</Button>
      <Button
        look="primary"
        disabled={!isDecided}
        onClick={() => hold({ base: saved, text: String(merged) })}
      >
        Keep both changes
      </Button>
    </div>
  );
  return (
    <section class="stack overtaken" role="alert" aria-label="Saved meanwhile">
      <Notice tone="warn" title="The fragment changed while you were editing" action={actions}>
        Your draft is kept. {conflicts.length > 0 && "Choose what stays where you both changed it."}
      </Notice>
      {conflicts.map((conflict) => (
        <ConflictChoice
          key={conflictKey(conflict)}
          conflict={conflict}
          choice={choices[conflictKey(conflict)]}
          onChoose={(choice) => setChoices({ ...choices, [conflictKey(conflict)]: choice })}
        />
      ))}
      <details class="card">
        <summary>Their text</summary>
        <pre class="text" dir="auto">
          {saved ?? "The fragment was deleted."}
        </pre>
      </details>
    </section>
  );
}
