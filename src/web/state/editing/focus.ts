import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

const CONTROLS = "a[href], button, input, select, [contenteditable]";

function isUsable(element: Element | null): element is HTMLElement {
  return element instanceof HTMLElement && element.isConnected && !element.matches(":disabled");
}

/** After the next render, focuses the first control with one of these labels that can take it. */
export function useFocusSoon(): (labels: string[]) => void {
  const wanted = useRef<string[]>([]);
  useLayoutEffect(() => {
    const labels = wanted.current.splice(0);
    const controls = labels.map((label) => document.querySelector(`[aria-label="${CSS.escape(label)}"]`));
    controls.find(isUsable)?.focus();
  });
  return (labels) => {
    wanted.current = labels;
  };
}

/** When the focused control within `scope` is removed or disabled, the nearest one before it takes the focus. */
export function useFocusNearby(scope: RefObject<HTMLElement | null>): void {
  // Read while rendering, since afterwards the control is gone.
  const focused = document.activeElement;
  const controls = scope.current?.contains(focused) ? [...scope.current.querySelectorAll(CONTROLS)] : [];
  useLayoutEffect(() => {
    const at = focused ? controls.indexOf(focused) : -1;
    const hasMovedOn = document.activeElement !== focused && document.activeElement !== document.body;
    if (at < 0 || isUsable(focused) || hasMovedOn) return;
    (controls.slice(0, at).findLast(isUsable) ?? controls.find(isUsable))?.focus();
  });
}
