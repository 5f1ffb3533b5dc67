import { byText } from "../../base/text.js";
import type { InputType } from "../prompt/types.js";

/** One place where a template reads an input. */
export interface Use {
  name: string;
  /** The way into the value: names of fields, `[]` for each item, `[0]` for one, and `[?…]` for a computed key. */
  steps: string[];
  /** The template works without the input here. */
  optional: boolean;
  /** It works without what the steps lead to. */
  mayLack?: boolean;
  /** The value may come from elsewhere, so the steps say nothing of the input's type. */
  isGuess?: boolean;
  /** What a Helicone variable or a placeholder says it is. */
  type?: InputType | undefined;
}

export const EACH = "[]";
export const FIRST = "[0]";
export const LAST = "[-1]";

export const isIndex = (step: string): boolean => step[0] === "[" && step !== EACH && !isComputed(step);
export const isComputed = (step: string): boolean => step.startsWith("[?");
const isItem = (step: string): boolean => step === EACH || isIndex(step);
const isField = (step: string | undefined): boolean => !!step && !step.startsWith("[") && !isBuiltIn(step);
const isKey = (step: string | undefined): boolean => isField(step) || isComputed(step ?? "");

/** Liquid can read these from any list or text, though a map may have fields of the same names. */
export function isBuiltIn(field: string): boolean {
  return /^(?:size|first|last)(?:$|[.?])/.test(field);
}

/** `first` and `last` as the indexes that they are in a list. */
export function asIndex(step: string): string {
  return step === "first" ? FIRST : step === "last" ? LAST : step;
}

export function pathOf(steps: readonly string[]): string {
  return steps.map((step, at) => (at === 0 || step.startsWith("[") ? step : `.${step}`)).join("");
}

export function stepsOf(path: string): string[] {
  return path.match(/\[(?:-?\d+)?\]|[^.[]+/g) ?? [];
}

/** What callers must know of an input. It is the same for every way of reading the same fields. */
export interface Contract {
  type: InputType;
  fields: string[];
  lookups: string[];
}

export function contractOf(
  uses: readonly Use[],
  declared: { type?: InputType | undefined; fields?: string[] | undefined },
): Contract {
  const shapes = new Shapes(uses, declared.type);
  const reads = uses.map((use) => ({ ...use, steps: shapes.withoutBuiltIns(use.steps) }));
  const type = declared.type ?? impliedType(reads);
  const fields = new Paths();
  for (const field of declared.fields ?? [])
    fields.add(stepsOf(field.replace(/\?$/, "")), !field.endsWith("?"));

  const indirect: { steps: string[]; isNeeded: boolean }[] = [];
  for (const read of reads) {
    const steps = trimmed(read.steps);
    const turn = steps.findIndex((step) => isIndex(step) || isComputed(step));
    fields.add(turn < 0 ? steps : trimmed(steps.slice(0, turn)), !read.mayLack);
    if (turn >= 0) indirect.push({ steps, isNeeded: !read.mayLack && !steps.some(isComputed) });
  }

  const lookups = new Paths();
  for (const { steps, isNeeded } of indirect) {
    const ofEach = trimmed(steps.map((step) => (isIndex(step) ? EACH : step)));
    // A loop over a map gives pairs, which an index takes apart: that shows no list.
    const isOfList =
      !steps.some((step, at) => isComputed(step) || (isIndex(step) && steps[at - 1] === EACH)) &&
      !(type === "dict" && ofEach[0] === EACH);
    const isAtEnds = steps.every((step) => !isIndex(step) || step === FIRST || step === LAST);
    if (!isOfList || !isAtEnds || (isNeeded && !fields.needs(ofEach))) lookups.add(steps, isNeeded);
    if (isOfList) fields.add(ofEach, false);
  }
  return { type, fields: fields.list(), lookups: lookups.list() };
}

/** Every list that has items has a first and a last, so to read them asks no more of a caller than the list. */
function trimmed(steps: string[]): string[] {
  return steps.slice(0, steps.findLastIndex((step) => step !== EACH && step !== FIRST && step !== LAST) + 1);
}

function impliedType(reads: readonly Use[]): InputType {
  const shown = new Set(
    reads.map((read) => read.type ?? (read.isGuess ? undefined : typeShownBy(read.steps))),
  );
  const strongestFirst = ["chat_messages", "int", "float", "bool", "list", "dict"] as const;
  return strongestFirst.find((type) => shown.has(type)) ?? "str";
}

/** `name | first` is also the initial of a text, so one item shows a list only by having fields. */
function typeShownBy([step = "", ...rest]: string[]): InputType | undefined {
  if (step === EACH || (isIndex(step) && rest.some(isKey))) return "list";
  return isField(step) ? "dict" : undefined;
}

/** Which places in a value are read as lists and which as maps, since that decides what `size` and `first` mean. */
class Shapes {
  private readonly lists = new Set<string>();
  private readonly maps = new Set<string>();

  constructor(uses: readonly Use[], declared: InputType | undefined) {
    if (declared === "dict") this.maps.add("");
    if (declared?.startsWith("list") || declared === "chat_messages") this.lists.add("");
    for (const { steps } of uses) {
      let place = "";
      for (const step of steps) {
        if (isField(step)) this.maps.add(place);
        else if (isItem(step) && !(place === "" && declared === "dict")) this.lists.add(place);
        place = Shapes.below(place, step);
      }
    }
  }

  private static below(place: string, step: string): string {
    return `${place}.${isItem(asIndex(step)) ? EACH : step}`;
  }

  withoutBuiltIns(steps: string[]): string[] {
    let place = "";
    return steps.flatMap((step, at) => {
      const [isList, isMap] = [this.lists.has(place), this.maps.has(place)];
      place = Shapes.below(place, step);
      if (isMap && !isList) return step;
      if (step === "size" && at === steps.length - 1) return [];
      return isList || isKey(steps[at + 1]) ? asIndex(step) : step;
    });
  }
}

/** A set of paths, less those that another one implies. */
class Paths {
  private readonly isNeeded = new Map<string, boolean>();
  /** The paths that lead to others, and whether to a needed one. */
  private readonly leadsOn = new Map<string, boolean>();

  add(steps: string[], isNeeded: boolean): void {
    for (let length = 1; length <= steps.length; length++) {
      const paths = length === steps.length ? this.isNeeded : this.leadsOn;
      const path = pathOf(steps.slice(0, length));
      paths.set(path, isNeeded || paths.get(path) === true);
    }
  }

  needs(steps: string[]): boolean {
    const path = pathOf(steps);
    return this.isNeeded.get(path) === true || this.leadsOn.get(path) === true;
  }

  list(): string[] {
    return [...this.isNeeded]
      .filter(([path, isNeeded]) => (isNeeded ? !this.leadsOn.get(path) : !this.leadsOn.has(path)))
      .map(([path, isNeeded]) => (isNeeded ? path : `${path}?`))
      .sort(byText);
  }
}
