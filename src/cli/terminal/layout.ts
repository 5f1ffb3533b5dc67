import type { Bump } from "../../core/version/bump.js";
import type { View } from "./session.js";
import { widthOf } from "./width.js";

/** Lines up cells in columns, and drops a column that is empty throughout. */
export function table(rows: readonly (readonly string[])[], indent = ""): string[] {
  const measured = rows.map((row) => row.map(widthOf));
  const widths: number[] = [];
  for (const row of measured)
    for (let column = 0; column < row.length; column++)
      widths[column] = Math.max(widths[column] ?? 0, row[column] ?? 0);
  return rows.map((row, index) => {
    const padded = row.map((cell, column) =>
      widths[column] ? cell + " ".repeat(widths[column] - (measured[index]?.[column] ?? 0) + 2) : "",
    );
    return (indent + padded.join("")).trimEnd();
  });
}

/** Local time, to the minute. */
export function formatTime(iso: string): string {
  const time = new Date(iso);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000)
    .toISOString()
    .slice(0, 16)
    .replace("T", " ");
}

export function paintBump(bump: Bump, { chalk }: Pick<View, "chalk">): string {
  return { none: chalk.dim, patch: chalk.green, minor: chalk.blue, major: chalk.yellow.bold }[bump](bump);
}

/** The first lines, and a count of the rest. */
export function shortened(lines: readonly string[], most = 20): string[] {
  return lines.length > most + 1 ? [...lines.slice(0, most), `and ${lines.length - most} more`] : [...lines];
}
