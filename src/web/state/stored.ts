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
  const { set } = useStore<T>();
  return [useCell(cellAt(useKeys()(what))) as T | undefined, (value) => set(what, value)];
}

/** The same values, for those who do not show them. */
export function useStore<T>(): {
  get(what: string): T | undefined;
  set(what: string, value: T | undefined): void;
} {
  const keyOf = useKeys();
  return {
    get: (what) => cellAt(keyOf(what)).value as T | undefined,
    set(what, value) {
      cellAt(keyOf(what)).set(value);
      store(keyOf(what), value);
    },
  };
}

function useKeys(): (what: string) => string {
  const { name, token } = useWorkspace();
  return (what) => `prompts:${JSON.stringify([name, token, what])}`;
}

function cellAt(key: string): Cell<unknown> {
  const cell = cells.get(key) ?? new Cell(storedAt(key));
  cells.set(key, cell);
  return cell;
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
