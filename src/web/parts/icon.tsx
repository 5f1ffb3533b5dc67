import type { JSX } from "preact";

const ring = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

/** Strokes on a grid of 16. */
const PATHS = {
  search: `${ring(7, 7, 4.5)}M10.5 10.5 14 14`,
  plus: "M8 3v10M3 8h10",
  close: "M4 4l8 8M12 4l-8 8",
  check: "M3 8.5l3.2 3.2L13 4.5",
  up: "M8 13V3M4 7l4-4 4 4",
  down: "M8 3v10M4 9l4 4 4-4",
  arrow: "M3 8h10M9 4l4 4-4 4",
  swap: "M2.5 5h10M10 2.5 12.5 5 10 7.5M13.5 11h-10M6 8.5 3.5 11 6 13.5",
  undo: "M5.5 3 2.5 6l3 3M2.5 6h7a3.75 3.75 0 0 1 0 7.5H6",
  redo: "M10.5 3l3 3-3 3M13.5 6h-7a3.75 3.75 0 0 0 0 7.5H10",
  history: `${ring(8, 8, 6)}M8 4.5V8l2.5 1.5`,
  compare: "M2 3h12v10H2zM8 3v10M4 8h2M10 8h2M11 7v2",
  edit: "M2.5 13.5l.7-3.2 7.6-7.6 2.5 2.5-7.6 7.6zM9.2 4.3l2.5 2.5",
  deploy: "M8 10.5v-8M4.8 5.5 8 2.3l3.2 3.2M2.5 10v3.5h11V10",
  evals: "M6 2h4M6.5 2v4.5L2.8 13.5h10.4L9.5 6.5V2M4.6 10h6.8",
  play: "M4.5 2.8v10.4L13 8z",
  stop: "M4 4h8v8H4z",
  tag: "M2.5 2.5h5.3l6 6-5.3 5.3-6-6zM5.5 5.5h.01",
  branch: `${ring(4.5, 3.5, 1.5)}${ring(4.5, 12.5, 1.5)}${ring(11.5, 4.5, 1.5)}M4.5 5v6M11.5 6c0 3-7 1.5-7 4.5`,
  file: "M3.5 2h6l3 3v9h-9zM6 8h4M6 11h2.5",
  folder: "M2 3.5h4l1.5 2H14v7H2z",
  copy: "M5.5 5.5h8v8h-8zM10.5 3v-.5h-8v8H3",
  trash: "M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9",
  lock: "M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5",
  warning: "M8 2.2 14.3 13.5H1.7zM8 6.5v3M8 11.5h.01",
  info: `${ring(8, 8, 6)}M8 7.5V11M8 5.2h.01`,
  sun: `${ring(8, 8, 2.7)}M8 1.5v1M8 13.5v1M1.5 8h1M13.5 8h1M3.4 3.4l.7.7M11.9 11.9l.7.7M3.4 12.6l.7-.7M11.9 4.1l.7-.7`,
  moon: "M13.5 9.5A5.8 5.8 0 1 1 6.5 2.5a5 5 0 0 0 7 7z",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
