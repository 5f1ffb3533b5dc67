import type { Problem } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import type { Prompt } from "../../core/prompt/types.js";

/** A prompt in a vendor's shape. */
export interface Outward<Shape> {
  shape: Shape;
  /** What the shape has no place for. The vendor's client still renders the messages as we do. */
  lost: Problem[];
  /** What the vendor's client would render wrongly. The shape is valid even so, which a listing needs. */
  untranslatable: Problem[];
}

/** A vendor's data as fields of a prompt file. */
export interface Inward {
  /** Given the current prompt, only those that change. `null` removes one; `modelParameters` merge by key. */
  fields: JsonObject;
  /** What does not mean here quite what it meant there. */
  warnings: Problem[];
}

/** A vendor's clients fill in a text differently. With none named, a text is for the one on npm. */
export type Language = "python" | "javascript";

/** Collects what a translation has to say, each thing once. */
export class Notes {
  readonly lost: Problem[] = [];
  readonly untranslatable: Problem[] = [];

  constructor(
    readonly vendor: string,
    readonly language?: Language,
  ) {}

  lose(field: string, message = `${this.vendor} has no place for ${field}`): void {
    addOnce(this.lost, { field, message });
  }

  /** Of the fields that `object` has, those that are not `carried`. */
  loseOthers(object: object, carried: readonly string[], parent = ""): void {
    for (const key of Object.keys(object)) if (!carried.includes(key)) this.lose(parent + key);
  }

  /** For the vendors that know a prompt only by what it renders. */
  loseUnrendered(prompt: Prompt, carried: readonly string[]): void {
    this.loseOthers(prompt, [...carried, "demonstrations"]);
    if (prompt.demonstrations) this.lose("demonstrations", "the demonstrations become ordinary messages");
    for (const { identifier, description } of prompt.inputs) {
      if (description) this.lose(`inputs.${identifier}.description`);
    }
  }

  refuse(field: string, what: string, hint: string): void {
    const client = this.language === "python" ? `${this.vendor} Python` : this.vendor;
    addOnce(this.untranslatable, { field, message: `the ${client} client cannot render ${what}`, hint });
  }

  around<Shape>(shape: Shape): Outward<Shape> {
    return { shape, lost: this.lost, untranslatable: this.untranslatable };
  }
}

export function addOnce(problems: Problem[], problem: Problem): void {
  if (!problems.some(({ message }) => message === problem.message)) problems.push(problem);
}
