import { figure } from "../../base/limits.js";
import type { Progress } from "../../core/eval/run.js";
import { dollars } from "../../core/report/amounts.js";
import { isTerminal, STDERR } from "../terminal/output.js";
import type { Session, View } from "../terminal/session.js";
import { widthOf } from "../terminal/width.js";

const FRAME_MS = 80;
/** A log gets a line this often, so that a long job does not look dead. */
const LOG_MS = 30_000;
const BAR = { narrowest: 8, widest: 30 };

export interface Watching {
  onProgress(progress: Progress): void;
  signal: AbortSignal;
}

/** Shows a progress bar while `work` runs. The first Ctrl+C tells it to stop, and a second ends the process. */
export async function withProgress<T>(
  session: Session,
  work: (watching: Watching) => Promise<T>,
): Promise<T> {
  const view = await session.view(STDERR);
  const isLive = isTerminal(STDERR) && process.env.TERM !== "dumb";
  const stopping = new AbortController();
  const stop = (): void => {
    process.off("SIGINT", stop).off("SIGTERM", stop);
    stopping.abort();
  };
  let latest: Progress | undefined;
  const draw = (): void => {
    if (latest && isLive)
      session.status(progressLine(latest, { ...view, width: process.stderr.columns || 80 }));
    else if (latest) session.say("note", figuresOf(latest, view).join(", "));
  };
  const onProgress = (progress: Progress): void => {
    const isFirst = !latest;
    latest = progress;
    if (isFirst && isLive) draw();
  };
  const frames = setInterval(draw, isLive ? FRAME_MS : LOG_MS);
  process.on("SIGINT", stop).on("SIGTERM", stop);
  try {
    return await work({ onProgress, signal: stopping.signal });
  } finally {
    process.off("SIGINT", stop).off("SIGTERM", stop);
    clearInterval(frames);
    session.progress("");
  }
}

/** It never fills the last column, since a line that wraps cannot be drawn over. */
export function progressLine(progress: Progress, view: View): string {
  const { chalk, width } = view;
  const figures = figuresOf(progress, view);
  const room = (): number => width - 3 - widthOf(figures.join("  "));
  while (figures.length > 1 && room() < BAR.narrowest) figures.pop();
  // A width that follows the figures would make the bar jump.
  const size = Math.max(Math.min(BAR.widest, Math.max(width - 62, BAR.narrowest), room()), 0);
  const filled = Math.floor((size * progress.done) / Math.max(progress.total, 1));
  return `${chalk.cyan("█".repeat(filled))}${chalk.dim("░".repeat(size - filled))}  ${figures.join("  ")}`;
}

function figuresOf(
  { phase, done, total, passed, failed, errors, cost }: Progress,
  { chalk }: View,
): string[] {
  return [
    `${phase === "differences" ? "asking again " : ""}${figure(done)}/${figure(total)}`,
    chalk.green(`${figure(passed)} passed`),
    (failed > 0 ? chalk.red : chalk.dim)(`${figure(failed)} failed`),
    ...(errors > 0 ? [chalk.yellow(`${figure(errors)} in error`)] : []),
    ...(cost === null ? [] : [dollars(cost)]),
  ];
}
