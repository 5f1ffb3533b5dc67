import type { ErrorCode } from "../../base/errors.js";

/** What a shell reports for a command that Ctrl-C ended. */
export const EXIT_INTERRUPTED = 130;

export const EXIT_BY_CODE: Record<ErrorCode, number> = {
  usage: 2,
  ambiguous: 2,
  not_found: 3,
  invalid: 4,
  conflict: 5,
  storage: 6,
  network: 6,
  internal: 6,
};
