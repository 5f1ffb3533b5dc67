import { InvalidError, type Problem } from "../../base/errors.js";
import type { Json } from "../../base/json.js";
import { type Path, pathText } from "../../base/json.js";
import { type Expansion, type IncludeFault, problemAlong, type Trail, trailTo } from "../fragments/expand.js";
import type { Position, YamlFile } from "../yaml/read.js";
import type { Slot } from "../yaml/slot.js";

const MOST_PROBLEMS = 50;

/** Where the data was typed: a file, or at least something that knows places. */
interface Source extends Partial<Pick<YamlFile, "textAt" | "keysAt" | "slotAt">> {
  locate(path: Path, brace?: number): Position | undefined;
}

/** Collects every fault of one file, each with its place, so that one run shows them all. */
export class Report {
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];
  /** The texts that have includes. A `brace` in one of them counts in the whole text. */
  expansions: readonly (Expansion & { path: Path })[] = [];

  constructor(
    private readonly file: string,
    private readonly yaml?: Source,
  ) {}

  error(path: Path, message: string, hint: string, brace?: number): void {
    if (this.errors.length < MOST_PROBLEMS) this.errors.push(this.problem(path, message, hint, brace));
  }

  warn(path: Path, message: string, hint: string, brace?: number): void {
    if (this.warnings.length < MOST_PROBLEMS) this.warnings.push(this.problem(path, message, hint, brace));
  }

  includeFault(path: Path, { remark, trail }: IncludeFault): void {
    if (this.errors.length < MOST_PROBLEMS) this.errors.push(this.along(path, remark, trail));
  }

  refuse(path: Path, message: string, hint: string): never {
    throw new InvalidError([...this.errors, this.problem(path, message, hint)]);
  }

  throwIfInvalid(): void {
    if (this.errors.length === 0) return;
    throw new InvalidError(this.errors.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0)));
  }

  /** A number or boolean as it was typed. */
  textOf(value: number | boolean, path: Path): string {
    return this.yaml?.textAt?.(path) ?? String(value);
  }

  slotAt(path: Path): Slot | undefined {
    return this.yaml?.slotAt?.(path);
  }

  /** The keys of a map in the order typed, where that is known. */
  keysOf(path: Path): string[] | undefined {
    return this.yaml?.keysAt?.(path);
  }

  /** A value that will be written into text: a number stays one unless that would respell it, as with `007`. */
  asTyped(value: Json, path: Path): Json {
    if (typeof value !== "number") return value;
    const typed = this.textOf(value, path);
    return typed === String(value) ? value : typed;
  }

  private problem(path: Path, message: string, hint: string, brace?: number): Problem {
    if (brace === undefined) return this.along(path, { message, hint });
    const expansion = this.expansions.find((text) => pathText(text.path) === pathText(path));
    return this.along(
      path,
      { message, hint },
      expansion ? trailTo(brace, expansion) : { offset: brace, through: [] },
    );
  }

  private along(path: Path, remark: IncludeFault["remark"], trail?: Trail): Problem {
    const field = path.length > 0 ? { field: pathText(path) } : {};
    const own = { file: this.file, ...this.yaml?.locate(path, trail?.offset), ...field };
    return problemAlong([own, ...(trail?.through ?? [])], remark);
  }
}
