import { InvalidError, type Problem } from "../../base/errors.js";
import type { Input } from "../../core/prompt/types.js";

/** A template of another language in our Liquid. The lines of its warnings count within the source. */
export interface Translated {
  text: string;
  /** What the prompt must declare for `text` to render as the source did. Others are found in the text. */
  inputs: DeclaredInput[];
  /** The Liquid of each template that `text` includes, directly or not, by the name of its fragment. */
  fragments: Map<string, string>;
  warnings: Problem[];
}

export type DeclaredInput = Pick<Input, "identifier"> & Partial<Pick<Input, "type" | "optional" | "default">>;

/** A template that an include or a partial names. */
export interface Included {
  source: string;
  /** For the messages about it. */
  file: string;
  /** The name that its translation goes by: `shared/tone`. */
  fragment: string;
}

export interface TranslateOptions {
  /** What the file around the template says of its inputs. A known type can spare a refusal. */
  inputs?: readonly DeclaredInput[];
  /** Finds a template by its name as written. Where it finds none, the include is refused. */
  include?: (name: string) => Included | undefined;
}

/** Throws an `InvalidError` for what it cannot translate exactly. */
export type Translator = (source: string, options?: TranslateOptions) => Translated;

export const IMPORT_AS_TYPED = "rewrite it, or give --from text to keep the file as typed";

/** `construct` is the source as written, and `file` is given only for an included template. */
export function untranslatable(
  construct: string,
  reason: string,
  place: Pick<Problem, "file" | "line">,
  hint = IMPORT_AS_TYPED,
): InvalidError {
  return new InvalidError([{ ...place, message: `cannot translate ${construct}: ${reason}`, hint }]);
}
