import { useEffect, useRef, useState } from "preact/hooks";
import { api } from "./api.js";
import { Cell, useCell } from "./cell.js";
import { Failure, needsToken } from "./http.js";

const POLL_MS = 1000;

/** Rises whenever the repo may have changed. */
const revision = new Cell(0);
export const connected = new Cell(true);

export function reload(): void {
  revision.set(revision.value + 1);
}

/** Asks for the repo's fingerprint while the tab is in view. A held connection would use up one of a browser's six. */
export async function followChanges(): Promise<never> {
  let known: string | undefined;
  for (let isFirst = true; ; isFirst = false) {
    if ((isFirst || !document.hidden) && !needsToken.value) {
      const now = await api
        .fingerprint()
        .catch((error) => (Failure.from(error).status ? "refused" : undefined));
      connected.set(now !== undefined);
      if (now !== undefined && now !== known && !isFirst) reload();
      known = now;
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

/** Neither field is set while the first answer is on its way. */
export interface Loaded<T> {
  data?: T;
  failure?: Failure;
}

export function isLoading(loaded: Loaded<unknown>): boolean {
  return !("data" in loaded || "failure" in loaded);
}

/** Loads what `key` stands for, and again when the repo changes. What is shown stays until the new answer is there. */
export function useLoad<T>(key: string, load: () => Promise<T>): Loaded<T> {
  const current = useCell(revision);
  const [held, setHeld] = useState<Loaded<T> & { key: string }>({ key });
  const turns = useRef({ asked: 0, shown: 0 }).current;
  useEffect(() => {
    const turn = ++turns.asked;
    const show = (next: Loaded<T>): void => {
      if (turn < turns.shown) return;
      turns.shown = turn;
      // A lost connection has a banner of its own, and takes nothing off the screen.
      setHeld((old) => (next.failure?.status === 0 && old.key === key && old.data ? old : { key, ...next }));
    };
    load().then(
      (data) => show({ data }),
      (error) => show({ failure: Failure.from(error) }),
    );
  }, [key, current]);
  return held.key === key ? held : {};
}

export interface Action {
  busy: boolean;
  failure: Failure | undefined;
  run(work: () => Promise<void>): Promise<void>;
}

/** A write: one at a time, with its refusal kept for showing. */
export function useAction(): Action {
  const [{ busy, failure }, setState] = useState<{ busy: boolean; failure?: Failure }>({ busy: false });
  const run = async (work: () => Promise<void>): Promise<void> => {
    if (busy) return;
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, failure: Failure.from(error) });
    }
    reload();
  };
  return { busy, failure, run };
}
