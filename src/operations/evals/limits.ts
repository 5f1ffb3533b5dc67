export const EVAL_LIMITS = {
  /** For one regular expression on one answer. */
  regexSeconds: 1,
  /** For one command on one answer. PROMPTS_COMMAND_TIMEOUT sets another. */
  commandSeconds: 60,
  /** Of a command's output, as a reason. */
  reasonCharacters: 2000,
  cacheBytes: 1_000_000_000,
} as const;
