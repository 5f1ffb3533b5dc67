import { ConflictError } from "../../base/errors.js";
import type { Prompt } from "../../core/prompt/types.js";
import type { GateRefusal } from "../../core/results/gate.js";
import type { GateSuite } from "../results/gate-suite.js";

/** A version's text. That of a save or an import is stored nowhere once the move is refused. */
export interface Text {
  name: string;
  version: string;
  digest: string;
  prompt: Prompt;
}

/** A run that the gate lacks. */
export interface WantedRun {
  subject: Text;
  baseline: Text | undefined;
  place: GateSuite;
}

/** Nothing has changed, as the recorded runs do not let these versions under a gated tag. */
export class GateError extends ConflictError {
  readonly #wanted: readonly WantedRun[];

  constructor(
    message: string,
    hint: string,
    readonly gate: GateRefusal[],
    wanted: readonly WantedRun[],
  ) {
    super(message, { hint });
    this.#wanted = wanted;
  }

  /** Behind a getter, so that an application which logs the error does not log the prompts with it. */
  get wanted(): readonly WantedRun[] {
    return this.#wanted;
  }

  override toJSON(): ReturnType<ConflictError["toJSON"]> & { gate: GateRefusal[] } {
    return { ...super.toJSON(), gate: this.gate };
  }
}
