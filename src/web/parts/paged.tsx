import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Button } from "./button.js";

/**
 * The start of a long list, and the control that shows more of it. A list that ends the page grows as it is
 * scrolled; any other waits to be asked, so that what lies below it stays in reach.
 */
export function usePaged<T>(
  items: readonly T[],
  { step, key = "", endless = false }: { step: number; key?: string; endless?: boolean },
): [shown: readonly T[], more: JSX.Element | null] {
  const [held, setHeld] = useState({ key, limit: step });
  const limit = held.key === key ? held.limit : step;
  const grow = (): void => setHeld({ key, limit: limit + Math.max(step, 50) });
  const left = items.length - limit;
  return [items.slice(0, limit), left > 0 ? <More left={left} endless={endless} onMore={grow} /> : null];
}

function More({
  left,
  endless,
  onMore,
}: {
  left: number;
  endless: boolean;
  onMore: () => void;
}): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const observer = new IntersectionObserver(([entry]) => entry?.isIntersecting && onMore(), {
      rootMargin: "800px",
    });
    if (endless && element.current) observer.observe(element.current);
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
