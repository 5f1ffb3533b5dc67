import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { api } from "../state/api.js";
import { Cell, useCell } from "../state/cell.js";

const SHOWN_MS = 5000;
const latest = new Cell<{ text: string } | null>(null);

/** Says that something is done. */
export function toast(text: string): void {
  latest.set({ text });
}

/** Says that a write is done, and where that is so, that applications do not have it. */
export function toastWrite(text: string): void {
  api.workspace().then(
    ({ sharing }) => toast(sharing?.ready.length ? `${text}. Not published yet` : text),
    () => toast(text),
  );
}

export function Toast(): JSX.Element {
  const shown = useCell(latest);
  useEffect(() => {
    const timer = setTimeout(() => latest.set(null), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [shown]);
  return (
    <div class="toast" role="status">
      {shown && <p>{shown.text}</p>}
    </div>
  );
}
