import { UsageError } from "../base/errors.js";
import { isObject, sketch } from "../base/json.js";
import { listOf, nearest } from "../base/text.js";
import type { Majors } from "./typed.js";
import type { ClientOptions, Warning } from "./types.js";

export interface Settings {
  majors: Majors;
  refreshMs: number;
  /** How soon to try again in an outage. */
  retryMs: number;
  timeoutMs: number;
  cacheSize: number;
  /** A local repo is read as if its files had been saved. */
  working?: boolean;
  warn(warning: Warning): void;
}

const SHARED_OPTIONS = ["majors", "refreshSeconds", "timeoutSeconds", "cacheSize", "onWarning"];
const LONGEST_RETRY_MS = 5000;
/** A timer fires at once when it is set to more. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Refuses what belongs to no option of this place, since a slip would otherwise read from another. */
export function settingsOf(options: ClientOptions, placeOptions: readonly string[]): Settings {
  const known = [...placeOptions, ...SHARED_OPTIONS];
  const stray = Object.keys(options).find((name) => !known.includes(name));
  if (stray !== undefined) {
    const meant = nearest(stray, known);
    throw new UsageError(`${stray} is not an option beside ${placeOptions[0]}`, {
      hint: meant ? `did you mean ${meant}?` : `the options are ${listOf(known, known.length)}`,
    });
  }
  const { majors = {}, refreshSeconds = 60, timeoutSeconds = 10, cacheSize = 1000, onWarning } = options;
  if (!isObject(majors)) throw wrongOption("majors", "what `prompts types` exports", majors);
  const refreshMs = atLeast(0, "refreshSeconds", refreshSeconds) * 1000;
  return {
    majors,
    refreshMs,
    retryMs: Math.min(refreshMs, LONGEST_RETRY_MS),
    timeoutMs: Math.min(Math.ceil(atLeast(0.001, "timeoutSeconds", timeoutSeconds) * 1000), LONGEST_TIMER_MS),
    cacheSize: atLeast(1, "cacheSize", cacheSize),
    // A callback that fails must neither fail a read nor, from a refresh, end the process.
    warn: (warning) => void (async () => onWarning?.(warning))().catch(() => {}),
  };
}

export function wrongOption(name: string, wanted: string, value: unknown): UsageError {
  return new UsageError(`the option ${name} must be ${wanted}, not ${sketch(value)}`);
}

function atLeast(least: number, name: string, value: unknown): number {
  if (typeof value === "number" && value >= least) return value;
  throw new UsageError(`${name} must be a number of at least ${least}, not ${sketch(value)}`);
}

/** An unset environment variable must not quietly mean "the repo around the working folder". */
export function textOption(name: string, value: unknown): string {
  if (typeof value === "string" && value !== "") return value;
  throw new UsageError(`the option ${name} must be text, not ${sketch(value)}`, {
    hint: "if it comes from an environment variable, check that it is set",
  });
}
