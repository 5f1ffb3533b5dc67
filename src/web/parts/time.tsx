import type { JSX } from "preact";
import { Cell, useCell } from "../state/cell.js";

const RELATIVE = new Intl.RelativeTimeFormat("en", { numeric: "auto" });
const DAY = new Intl.DateTimeFormat("en", { dateStyle: "medium" });
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "full", timeStyle: "long" });

const MS = { day: 86_400_000, hour: 3_600_000, minute: 60_000 };
const UNITS = ["day", "hour", "minute"] as const;

/** Keeps "just now" from standing for hours in a tab that is left open. */
const minutes = new Cell(0);
setInterval(() => minutes.set(minutes.value + 1), MS.minute);

export function Time({ at }: { at: string }): JSX.Element {
  useCell(minutes);
  const date = new Date(at);
  return (
    <time dateTime={at} title={MOMENT.format(date)}>
      {inWords(date)}
    </time>
  );
}

function inWords(date: Date): string {
  const age = Date.now() - date.getTime();
  if (Math.abs(age) > 14 * MS.day) return DAY.format(date);
  const unit = UNITS.find((one) => age >= MS[one]);
  return unit ? RELATIVE.format(-Math.floor(age / MS[unit]), unit) : "just now";
}
