import { useMemo } from "preact/hooks";
import { Cell, useCell } from "./cell.js";
import { useWorkspace } from "./workspace.js";

const cells = new Map<string, Cell<unknown>>();
/** The keys whose values the browser would not store. */
const unstored = new Set<string>();

addEventListener("storage", ({ key }) => key && cells.get(key)?.set(storedAt(key)));
addEventListener("beforeunload", (event) => unstored.size > 0 && event.preventDefault());

/**
 * Something typed that must outlive the tab: it is kept in the browser, and all tabs share it. Setting
 * `undefined` forgets it. One address may serve several repos and people in turn, so each has its own.
 */
export function useStored<T>(what: string): [T | undefined, (value: T | undefined) => void] {
  const { name, token } = useWorkspace();
  const key = `prompts:${JSON.stringify([name, token, what])}`;
  const cell = useMemo(() => cells.get(key) ?? new Cell(storedAt(key)), [key]);
  cells.set(key, cell);
  const set = (value: T | undefined): void => {
    cell.set(value);
    store(key, value);
  };
  return [useCell(cell) as T | undefined, set];
}

function storedAt(key: string): unknown {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "");
  } catch {
    return undefined;
  }
}

function store(key: string, value: unknown): void {
  unstored.delete(key);
  try {
    if (value === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify(value));
  } catch {
    // The browser is out of room, so closing the tab asks first.
    unstored.add(key);
  }
}
