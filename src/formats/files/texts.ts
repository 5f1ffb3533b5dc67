import { InvalidError, type Problem } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { withoutAbsent } from "../../base/json.js";
import { stringsIn } from "../../core/template/template.js";
import { readYaml } from "../../core/yaml/read.js";
import type { DeclaredInput, Translated, TranslateOptions, Translator } from "../translate/translated.js";
import { addOnce, type Inward } from "../translate/translation.js";

/** A file to import. */
export interface Source extends Pick<TranslateOptions, "include"> {
  text: string;
  path: string;
}

/** A prompt that was read from another tool's file. */
export interface FromFile extends Inward {
  fragments?: ReadonlyMap<string, string>;
  /** Its texts are in no known language, and were not translated. */
  asTyped?: boolean;
}

export type StatedInput = DeclaredInput & { description?: string };

/** The line of the file on which a text starts, or a way to find each of its lines. */
type Start = number | ((line: number) => number | undefined);

/** Translates the texts of one prompt, and gathers what they need: inputs, fragments and warnings. */
export class Texts {
  private readonly found = new Map<string, DeclaredInput>();
  private readonly fragments = new Map<string, string>();
  private readonly warnings: Problem[] = [];

  constructor(
    private readonly source: Source,
    /** What the file says of its inputs. */
    private stated: readonly StatedInput[] = [],
  ) {}

  /** `line` is where the text starts in the file. */
  translate(translator: Translator, text: string, line: number): string {
    return this.gather(line, () => translator(text, this.options())).text;
  }

  /** For a text that is a value in a file of JSON or YAML. */
  translateValue(translator: Translator, text: string): string {
    return this.gather(
      (line) => lineOfText(this.source, text, line),
      () => translator(text, this.options()),
    ).text;
  }

  gather(start: Start, translate: () => Translated): Translated {
    const translated = this.placingErrors(start, translate);
    for (const input of translated.inputs) this.declare(input);
    for (const warning of translated.warnings) addOnce(this.warnings, inFile(warning, start));
    for (const [name, text] of translated.fragments) {
      if ((this.fragments.get(name) ?? text) !== text)
        refuse(`${name} would be translated in two ways`, "paste its text in");
      this.fragments.set(name, text);
    }
    return translated;
  }

  placingErrors<T>(start: Start, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InvalidError)) throw error;
      throw new InvalidError(error.problems.map((problem) => inFile(problem, start)));
    }
  }

  declare(input: DeclaredInput): void {
    const known = this.found.get(input.identifier);
    // Where one text takes any value and another only a list, it is a list.
    const type = input.type && input.type !== "str" ? input.type : (known?.type ?? input.type);
    this.found.set(input.identifier, { ...known, ...input, type });
  }

  /** Replaces what the file says of an input. */
  overrule(input: StatedInput): void {
    this.stated = [...this.stated.filter(({ identifier }) => identifier !== input.identifier), input];
  }

  warn(message: string, hint: string): void {
    addOnce(this.warnings, { message, hint });
  }

  prompt(fields: Record<string, Json | undefined>): FromFile {
    const inputs = new Map<string, JsonObject>(
      [...this.found].map(([name, input]) => [name, withoutAbsent({ ...input })]),
    );
    for (const { type, ...input } of this.stated) {
      // `str` is also what a file says when it says nothing, so the text may know better.
      const stated = withoutAbsent({ ...input, type: type === "str" ? undefined : type });
      inputs.set(input.identifier, { ...inputs.get(input.identifier), ...stated });
    }
    const { warnings, fragments } = this;
    return { fields: withoutAbsent({ ...fields, inputs: [...inputs.values()] }), warnings, fragments };
  }

  private options(): TranslateOptions {
    return { inputs: this.stated, include: this.source.include };
  }
}

function inFile(problem: Problem, start: Start): Problem {
  const { file, line } = problem;
  if (file || line === undefined) return problem;
  return { ...problem, line: typeof start === "number" ? start + line - 1 : start(line) };
}

/** The line of the file that holds a line of one of its values. */
export function lineOfText(source: Source, text: string, line = 1): number | undefined {
  const yaml = readYaml(source.text, source.path);
  const found = stringsIn(yaml.value, []).find((one) => one.text === text);
  const brace = text.indexOf("{", text.split("\n", line - 1).join("\n").length);
  return found && yaml.locate(found.path, brace < 0 ? undefined : brace).line;
}

export function refuse(message: string, hint: string, line?: number): never {
  throw new InvalidError([{ message, hint, ...(line !== undefined && { line }) }]);
}

export function linesIn(text: string): number {
  return text.split("\n").length - 1;
}

export function textIn(value: Json | undefined): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}
