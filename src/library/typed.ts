import type { Prompt } from "./types.js";

/** `prompts types` adds a member for each major: `"triage@1": { inputs, output }`. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be added to from outside
export interface PromptTypes {}

/** For each prompt, the major that `latest` and each of its tags had when the types were made. */
export type Majors = Readonly<Record<string, Readonly<Record<string, number>>>>;

/** A reference that shows its major gets that major's types. Any other takes any values. */
export type PromptFor<Reference extends string, M> =
  PromptTypes extends Record<LineOf<Reference, M>, { inputs: infer Inputs; output: infer Output }>
    ? Prompt<AsData<Inputs>, Output>
    : Prompt;

/** The generated types say `object` for any data. This narrows that, so that a forgotten `await` does not compile. */
type AsData<Inputs> = { [Name in keyof Inputs]: Narrowed<Inputs[Name]> };

type Narrowed<Value> = Value extends object ? ([keyof Value] extends [never] ? Data : Value) : Value;

/** What JSON can hold: a promise, map or set has a `toStringTag`, and a function has `hasInstance`. */
type Data =
  | { readonly [key: string]: unknown }
  | { toJSON(): unknown }
  | (object & { [Symbol.toStringTag]?: never; [Symbol.hasInstance]?: never });

type LineOf<Reference extends string, M> = string extends Reference
  ? Unknown
  : Reference extends `${infer Name}@${infer Selector}`
    ? `${Name}@${Tagged<M, Name, Selector, MajorIn<Selector>>}`
    : Reference extends `${infer Name}:${infer Tag}`
      ? `${Name}@${Tagged<M, Name, Tag, Unknown>}`
      : `${Reference}@${Tagged<M, Reference, "latest", Unknown>}`;

type Unknown = "?";

type Tagged<M, Name extends string, Tag extends string, Otherwise> =
  M extends Record<Name, Record<Tag, infer Major extends number>> ? Major : Otherwise;

/** `1`, `1.X.X`, `^1.2` and `~1.2.3` stay within major 1. A range of several parts may not. */
type MajorIn<Range extends string> = Range extends `${string}${" " | "|"}${string}`
  ? Unknown
  : Range extends `${"^" | "~"}${infer Rest}`
    ? MajorIn<Rest>
    : Range extends `${infer Major}.${string}`
      ? Major
      : Range;
