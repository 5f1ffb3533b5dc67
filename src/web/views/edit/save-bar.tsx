import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { Button } from "../../parts/button.js";
import { useSaving } from "../../parts/saving.js";
import { FailureNotice } from "../../parts/states.js";
import type { Saving } from "../../state/api.js";
import type { Action } from "../../state/live.js";
import { useStored } from "../../state/stored.js";

export interface KeptSaving {
  saving: Saving;
  field: JSX.Element;
  /** Call once the save is made. */
  forget(): void;
}

/** A save's message, which lasts as its draft does. */
export function useKeptSaving(what: string): KeptSaving {
  const [kept, keep] = useStored<string>(`message:${what}`);
  const { saving, field } = useSaving(kept);
  // At once: a plain effect waits for the next frame, which a closing tab never gets.
  useLayoutEffect(() => keep(saving.message || undefined), [saving.message]);
  return { saving, field, forget: () => keep(undefined) };
}

interface SaveBarProps {
  /** What saving will do, in a line. */
  status: ComponentChildren;
  field: JSX.Element;
  label: string;
  action: Action;
  /** Left out while saving is not possible. */
  onSave: (() => void) | undefined;
  children?: ComponentChildren;
}

/** Stays at the bottom of the window, however long the text above it is. */
export function SaveBar({ status, field, label, action, onSave, children }: SaveBarProps): JSX.Element {
  const submit = (event: Event): void => {
    event.preventDefault();
    onSave?.();
  };
  return (
    <section class="card save-bar" aria-label="Saving">
      <div class="row" role="status">
        {status}
      </div>
      <form onSubmit={submit}>
        {field}
        <Button look="primary" disabled={!onSave}>
          {action.busy ? "Saving…" : label}
        </Button>
      </form>
      <div class="save-notes">
        <FailureNotice failure={action.failure} />
        {children}
      </div>
    </section>
  );
}
