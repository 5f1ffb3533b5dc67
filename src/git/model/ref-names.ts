import { StorageError } from "../../base/errors.js";
import { LostRaceError } from "./types.js";

// The rules of git-check-ref-format(1).
const FORBIDDEN = /[^!-~\u0080-\uffff]|[~^:?*[\\]|\.\.|@\{|\/[./]|\.lock(?:\/|$)|[./]$/;

export function isRefName(ref: string): boolean {
  return /^(?:refs\/|(?:[A-Z_]+_)?HEAD$)/.test(ref) && !FORBIDDEN.test(ref);
}

export function checkRefName(ref: string): void {
  if (!isRefName(ref))
    throw new StorageError(`git does not allow ${JSON.stringify(ref)} as the name of a ref`);
}

export function shortName(ref: string): string {
  return ref.replace(/^refs\/heads\//, "");
}

export function lostRace(ref: string): LostRaceError {
  return new LostRaceError(`${shortName(ref)} was moved by someone else meanwhile`, { hint: "try again" });
}
