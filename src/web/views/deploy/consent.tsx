import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { majorOf } from "../../../core/version/version.js";
import { Checkbox } from "../../parts/fields.js";
import { useIsProtected } from "../../state/workspace.js";

type Step = Record<"from" | "to", { version: string } | null | undefined> & { name?: string };

export interface Consent {
  allowBreaking: boolean;
  /** The move must wait for the box to be ticked. */
  missing: boolean;
  box: JSX.Element | false;
}

export function crossesMajor({ from, to }: Step): boolean {
  return !!from && !!to && majorOf(from.version) !== majorOf(to.version);
}

/** A protected tag crosses a major only when told so. The consent is for these very steps, and lapses with them. */
export function useConsent(tag: string, steps: readonly Step[]): Consent {
  const isProtected = useIsProtected(tag);
  const isNeeded = isProtected && steps.some(crossesMajor);
  const subject = JSON.stringify([
    tag,
    steps.map(({ name, from, to }) => [name, from?.version, to?.version]),
  ]);
  const [givenFor, setGivenFor] = useState<string>();
  const allowBreaking = isNeeded && givenFor === subject;
  const box = isNeeded && (
    <Checkbox checked={allowBreaking} onChange={(checked) => setGivenFor(checked ? subject : undefined)}>
      {tag} is protected. Its callers are ready for this breaking change.
    </Checkbox>
  );
  return { allowBreaking, missing: isNeeded && !allowBreaking, box };
}
