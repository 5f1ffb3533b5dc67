import type { Problem } from "../../../base/errors.js";
import { figure } from "../../../base/limits.js";
import { addOnce } from "../translation.js";
import { Names } from "./liquid/names.js";
import { Writer } from "./liquid/writer.js";
import type { Context } from "./python/context.js";
import type { Facts } from "./python/facts.js";
import { Refusal, refuse } from "./syntax/refusal.js";
import { type Place, refusalAt } from "./syntax/tags.js";

/** Macros that each call another twice would otherwise double the text at each level. */
const MOST_EXPANSIONS = 2_000;

/** It names no tag, so that a prompt gets it once. */
const KINDS_DIFFER: Problem = {
  message: `Python's True, None, 2.0 and ['x'] come out as true, nothing, 2 and ["x"], and a map is no list of its keys`,
  hint: "if you pass such values, pass str(value) or list(map)",
};

/** One pass over a template: what it has written, and what it has to say. */
export class Pass implements Context {
  readonly out: Writer;
  readonly problems: Problem[] = [];
  readonly warnings: Problem[] = [];
  readonly fragments = new Map<string, string>();
  private place: Place | undefined;
  private expansions = 0;

  constructor(
    readonly facts: Facts,
    prefix: string,
  ) {
    this.out = new Writer(new Names(facts.words, prefix));
  }

  /** Translates a tag. After a refusal the pass goes on, so that a user hears of them all at once. */
  at<Result>(place: Place, translate: () => Result): Result | undefined {
    const outer = this.place;
    this.place = place;
    try {
      return translate();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      for (const problem of refusalAt(place, error.message).problems) {
        if (!this.problems.some(({ line, message }) => line === problem.line && message === problem.message))
          this.problems.push(problem);
      }
      return undefined;
    } finally {
      this.place = outer;
    }
  }

  countExpansion(): void {
    if (++this.expansions > MOST_EXPANSIONS)
      refuse(`macros and templates are written out more than ${figure(MOST_EXPANSIONS)} times`);
  }

  readonly assumeKind = (): void => addOnce(this.warnings, KINDS_DIFFER);

  readonly warn = (difference: string): void => {
    const { construct, ...place } = this.place ?? { construct: "" };
    addOnce(this.warnings, {
      ...place,
      message: `${construct}: ${difference}`,
      hint: "compare the results with `prompts render`",
    });
  };
}
