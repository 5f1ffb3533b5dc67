import { useLayoutEffect, useState } from "preact/hooks";

/** A value that the whole page shares. */
export class Cell<T> {
  readonly listeners = new Set<(value: T) => void>();

  constructor(private held: T) {}

  get value(): T {
    return this.held;
  }

  set(value: T): void {
    this.held = value;
    for (const listener of this.listeners) listener(value);
  }
}

/** The cell's value, and a new render when it changes. */
export function useCell<T>(cell: Cell<T>): T {
  const [, show] = useState(cell.value);
  useLayoutEffect(() => {
    cell.listeners.add(show);
    show(cell.value);
    return () => {
      cell.listeners.delete(show);
    };
  }, [cell]);
  return cell.value;
}
