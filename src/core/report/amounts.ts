import { figure } from "../../base/limits.js";
import type { Interval } from "../eval/statistics.js";

/** In whole points, with a decimal where rounding would make it all or nothing. */
function points(share: number): string {
  const exact = share * 100;
  if (exact > 99 && exact < 100) return String(Math.floor(exact * 10) / 10);
  if (exact > 0 && exact < 1) return String(Math.ceil(exact * 10) / 10);
  return String(Math.round(exact));
}

export function percent(share: number): string {
  return `${points(share)}%`;
}

export function rateText({ mean, low, high }: Interval): string {
  return `${percent(mean)} (${points(low)}–${percent(high)})`;
}

export function differenceText({ mean, low, high }: Interval): string {
  const signed = (share: number): string =>
    (share < 0 ? "-" : share > 0 ? "+" : "") + points(Math.abs(share));
  const unit = points(Math.abs(mean)) === "1" ? "point" : "points";
  return `${signed(mean)} ${unit} (${signed(low)} to ${signed(high)})`;
}

/** Small amounts keep two digits, since one call often costs far less than a cent. */
export function dollars(amount: number): string {
  const decimals = amount > 0 ? Math.min(Math.max(1 - Math.floor(Math.log10(amount)), 2), 8) : 2;
  return `$${amount.toFixed(decimals)}`;
}

export function duration(ms: number): string {
  return ms < 999.5 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

/** ` (+12%)`, or nothing where the two are about the same. */
export function growth(now: number, before: number | null | undefined): string {
  const change = before ? Math.round((now / before - 1) * 100) : 0;
  return change === 0 ? "" : ` (${change > 0 ? "+" : "-"}${figure(Math.abs(change))}%)`;
}

export function counted(amount: number, noun: string): string {
  return `${figure(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}
