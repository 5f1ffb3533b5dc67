import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Button } from "./button.js";

const STEP = 50;

type Paged<T> = [shown: readonly T[], more: JSX.Element | null];

/** The start of a long list, and the button that shows more of it. */
export function usePaged<T>(items: readonly T[], first = STEP): Paged<T> {
  const [added, setAdded] = useState(0);
  const left = items.length - first - added;
  const more = left > 0 ? <More left={left} onMore={() => setAdded(added + STEP)} /> : null;
  return [items.slice(0, first + added), more];
}

/**
 * How many rows to ask for, in a list that ends the page and grows as it is scrolled. That is kept in the history's
 * entry, so the back button finds the place again, and a new address starts short.
 */
export function useEndless(): [rows: number, more: (shown: number, all: number) => JSX.Element | null] {
  const [, redraw] = useState({});
  const rows: number = history.state?.rows ?? STEP;
  const growFrom = (shown: number): void => {
    if (rows > shown) return;
    history.replaceState({ rows: rows + STEP }, "");
    redraw({});
  };
  return [
    rows,
    (shown, all) =>
      all > shown ? <More whenNear left={all - shown} onMore={() => growFrom(shown)} /> : null,
  ];
}

interface MoreProps {
  left: number;
  /** Does not wait to be pressed. */
  whenNear?: boolean;
  onMore: () => void;
}

function More({ left, whenNear, onMore }: MoreProps): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    // A busy browser reports several changes at once.
    const observer = new IntersectionObserver((entries) => entries.at(-1)?.isIntersecting && onMore(), {
      rootMargin: "800px",
    });
    if (whenNear && element.current) observer.observe(element.current);
    return () => observer.disconnect();
  });
  return (
    <div ref={element} class="more">
      <Button look="quiet" onClick={onMore}>
        Show more ({left.toLocaleString("en")} left)
      </Button>
    </div>
  );
}
