import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Version } from "../../../core/version/version.js";
import { Button } from "../../parts/button.js";
import { Difference } from "../../parts/difference.js";
import { subjectOf } from "../../parts/labels.js";
import { Notice } from "../../parts/states.js";
import { type Base, draftOf, merge, promptIn } from "../../state/draft.js";
import type { Drafting } from "./use-draft.js";

interface OvertakenProps {
  drafting: Drafting;
  /** What is saved by now. */
  base: Base;
  latest: Version | undefined;
}

/** Someone else saved first. The draft stays as it is until its author has seen their change and decided. */
export function Overtaken({ drafting: { draft, text, replace }, base, latest }: OvertakenProps): JSX.Element {
  const began = draft.base;
  const [before, after] = useMemo(() => [began.text, base.text].map(promptIn), [began.text, base.text]);
  const merged = text === undefined ? undefined : merge(began.text, text, base.text);
  const newer = latest?.id === began.version?.id ? undefined : latest;
  const actions = (
    <div class="row">
      <Button disabled={text === undefined} onClick={() => replace(draftOf(base, text, draft.view))}>
        Keep only mine
      </Button>
      {merged !== undefined && (
        <Button look="primary" onClick={() => replace(draftOf(base, merged, draft.view))}>
          Keep both changes
        </Button>
      )}
    </div>
  );
  const title = newer
    ? `${newer.author.name} saved ${newer.version} while you were editing: ${subjectOf(newer.message)}`
    : "The file was committed anew while you were editing";
  return (
    <section class="stack overtaken" role="alert" aria-label="Saved meanwhile">
      <Notice tone="warn" title={title} action={actions}>
        Your draft is kept.{" "}
        {merged === undefined
          ? "It cannot be merged with their change, shown below: copy in what should stay, then keep yours."
          : "Their change, shown below, can be added to it."}
      </Notice>
      {before && after && (
        <Difference
          from={{ label: "Where you began", prompt: before }}
          to={{ label: newer?.version ?? "Now", prompt: after }}
        />
      )}
    </section>
  );
}
