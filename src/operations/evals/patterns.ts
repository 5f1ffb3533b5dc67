import { createContext, Script } from "node:vm";
import { shortened } from "../../base/json.js";
import { type Matcher, Undecided } from "../../core/eval/checks.js";
import { regexOf } from "../../core/suite/regex.js";
import { EVAL_LIMITS } from "./limits.js";

/** After that many, a pattern is not tried again, or a large suite would wait a second for each case. */
const MOST_TIMEOUTS = 3;

/** Only `vm` can stop a regular expression that backtracks without end. */
export function timedMatcher(): Matcher {
  const timeouts = new Map<string, number>();
  let sandbox: { script: Script; context: object } | undefined;
  return (pattern, text) => {
    const earlier = timeouts.get(pattern) ?? 0;
    if (earlier >= MOST_TIMEOUTS) throw tooSlow(pattern, "on earlier answers");
    sandbox ??= { script: new Script("regex.test(text)"), context: createContext() };
    try {
      const context = Object.assign(sandbox.context, { regex: regexOf(pattern), text });
      return sandbox.script.runInContext(context, { timeout: EVAL_LIMITS.regexSeconds * 1000 }) === true;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw new Undecided(shortened(message, 200));
      timeouts.set(pattern, earlier + 1);
      throw tooSlow(pattern, "on this answer");
    }
  };
}

function tooSlow(pattern: string, where: string): Undecided {
  return new Undecided(
    `/${shortened(pattern, 200)}/ took more than ${EVAL_LIMITS.regexSeconds} s ${where}; avoid a repeat within a repeat, as in (a+)+`,
  );
}
