import { useRef } from "preact/hooks";

const MOST_STEPS = 500;
/** Typing that goes on within this time is undone as one. */
const PAUSE_MS = 700;

export interface Undoing<T> {
  /** Sets a new value. `typedIn` is the field, where it comes from typing. */
  step(next: T | undefined, typedIn?: Element | null): void;
  /** None while there is nothing to undo. */
  undo: (() => void) | undefined;
  redo: (() => void) | undefined;
}

/** One history for a whole value, however many fields edit it. */
export function useUndo<T>(value: T, set: (value: T | undefined) => void): Undoing<T> {
  const { past, future, last } = useRef({
    past: [] as T[],
    future: [] as T[],
    last: { field: undefined as Element | null | undefined, at: 0 },
  }).current;
  const travel = (from: T[], to: T[]): (() => void) | undefined => {
    if (from.length === 0) return undefined;
    return () => {
      last.field = undefined;
      to.push(value);
      set(from.pop());
    };
  };
  return {
    step(next, typedIn) {
      const isText = typedIn?.matches("input:not([type]), [contenteditable]");
      const goesOn = isText && typedIn === last.field && Date.now() - last.at < PAUSE_MS;
      if (!goesOn && past.push(value) > MOST_STEPS) past.shift();
      Object.assign(last, { field: typedIn, at: Date.now() });
      future.length = 0;
      set(next);
    },
    undo: travel(past, future),
    redo: travel(future, past),
  };
}
