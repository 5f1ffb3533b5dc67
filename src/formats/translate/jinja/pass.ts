import type { Problem } from "../../../base/errors.js";
import { addOnce } from "../translation.js";
import type { Facts } from "./facts.js";
import { Names } from "./liquid/names.js";
import { Writer } from "./liquid/writer.js";
import type { Context } from "./python/context.js";
import { Refusal } from "./refusal.js";
import { type Place, refusalAt } from "./syntax/tags.js";

/** One pass over a template: what it has written, and what it has to say. */
export class Pass implements Context {
  readonly out: Writer;
  readonly problems: Problem[] = [];
  readonly warnings: Problem[] = [];
  readonly fragments = new Map<string, string>();
  private place: Place | undefined;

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

  readonly warn = (difference: string): void => {
    const { construct, ...place } = this.place ?? { construct: "" };
    addOnce(this.warnings, {
      ...place,
      message: `${construct}: ${difference}`,
      hint: "compare the results with `prompts render`",
    });
  };
}
