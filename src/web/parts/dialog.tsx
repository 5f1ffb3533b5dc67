import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { useAction } from "../state/live.js";
import { Button } from "./button.js";
import { FailureNotice } from "./states.js";
import { toast, toastWrite } from "./toast.js";

export interface Closable {
  onClose: () => void;
}

interface DialogProps extends Closable {
  title: string;
  wide?: boolean;
  medium?: boolean;
  /** Closes it, for work that needed no confirming. */
  isDone?: boolean;
  /** What it confirms is nothing to publish, such as a change to a draft. */
  isLocal?: boolean;
  /** `run` gives the words that say it is done. If it fails, the dialog stays open with the reason. */
  confirm?: { label: string; danger?: boolean; disabled?: boolean; run: () => Promise<string> };
  children: ComponentChildren;
}

/** A modal that is open for as long as it is rendered. */
export function Dialog(props: DialogProps): JSX.Element {
  const { title, wide, medium, isDone, isLocal, confirm, onClose, children } = props;
  const element = useRef<HTMLDialogElement>(null);
  const heading = useId();
  const action = useAction();
  useLayoutEffect(() => element.current?.showModal(), []);

  // Closing the element before it is removed hands the focus back. Its `close` event comes a frame later,
  // when a quick key may have opened the next dialog, so the owner is told at once.
  const close = (): void => {
    if (!element.current) return;
    element.current.close();
    onClose();
  };
  useLayoutEffect(() => {
    if (isDone) close();
  }, [isDone]);
  const submit = (event: Event): void => {
    event.preventDefault();
    if (!confirm || confirm.disabled) return;
    action.run(async () => {
      (isLocal ? toast : toastWrite)(await confirm.run());
      close();
    });
  };
  return (
    <dialog
      ref={element}
      class={wide ? "wide" : medium ? "medium" : undefined}
      aria-labelledby={heading}
      onCancel={close}
      onClose={close}
    >
      <form onSubmit={submit}>
        <h2 id={heading}>{title}</h2>
        <div class="dialog-body stack">{children}</div>
        <div class="dialog-foot">
          <FailureNotice failure={action.failure} />
          <Button onClick={close}>{confirm ? "Cancel" : "Close"}</Button>
          {confirm && (
            <Button look={confirm.danger ? "danger" : "primary"} disabled={confirm.disabled}>
              {action.busy ? "Working…" : confirm.label}
            </Button>
          )}
        </div>
      </form>
    </dialog>
  );
}
