import type { PromptsError } from "../base/errors.js";
import type { Prompt as Definition, Input, Output } from "../core/prompt/types.js";
import type { Compiled as CompiledChat } from "../core/template/compile.js";
import type { Version } from "../core/version/version.js";
import type { AttributesOf } from "./attributes.js";
import type { RequestMethods } from "./requests.js";
import type { Majors, PromptFor } from "./typed.js";

/** An earlier turn of a conversation. Every field of it is kept. */
export interface ChatMessage {
  role: string;
  content?: unknown;
  name?: string;
  tool_calls?: unknown;
  tool_call_id?: string;
}

export interface Compiled extends CompiledChat {
  /** The one message of a prompt with `kind: text`. */
  text?: string;
}

/** The values may be left out where no input is required. */
export type With<Inputs, Rest extends unknown[] = []> =
  Record<never, never> extends Inputs ? [values?: Inputs, ...Rest] : [values: Inputs, ...Rest];

/** One version of a prompt: its record and its canonical form, frozen. */
export interface Prompt<Inputs = object, Result = unknown>
  extends Readonly<Version>,
    Readonly<Omit<Definition, "name">>,
    RequestMethods<Inputs, Result> {
  /** The file's own `name` field. */
  readonly title?: string;
  /** It is the `fallback` that was given to `get`, and no saved version. */
  readonly isFallback: boolean;
  /** It is a file as saving would version it, read with the option `working`. */
  readonly isWorking: boolean;

  /** Checks the values against the inputs, and fills them in. */
  compile(...args: With<Inputs>): Compiled;
  /** Checks a model's answer against the outputs. The values are needed only if the schema has variables. */
  parseOutput(text: string | null | undefined, values?: Inputs): Result;
  attributes: AttributesOf;
}

/** The fields that a file can write in more ways than the canonical form has, and its shorthands. */
interface Spellings {
  kind?: "chat" | "text" | null;
  scope?: "project" | "organization" | null;
  templateFormat?: "liquid" | "plain" | "none" | null;
  temperature?: number | null;
  maxTokens?: number | null;
  /** The leading system message. */
  prompt?: string | null;
  messages?: readonly (ChatMessage | { placeholder: string })[];
  inputs?: readonly Input[] | null;
  outputs?: readonly Output[] | null;
  responseFormat?: Definition["responseFormat"] | "text" | "json_object" | null;
}

type Removable<Fields> = { [Name in keyof Fields]?: Fields[Name] | null };

/** A prompt file's top-level fields. In an update, `null` removes one. */
export interface PromptFields extends Spellings, Removable<Omit<Definition, keyof Spellings>> {}

export interface GetOptions {
  /** Who is asking. The same key always gets the same side of a tag that is split. */
  key?: string;
  /** For an outage that leaves nothing to serve. Text alone is a system message. */
  fallback?: string | PromptFields;
}

/** A problem that the caller should know of, though the call succeeded. */
export interface Warning {
  /** `stale`: an outage, so the last good value is served. `fallback`: there is none. `remark`: all else. */
  kind: "stale" | "fallback" | "remark";
  message: string;
  hint?: string;
  reference?: string;
  error?: PromptsError;
}

export interface ClientOptions<M extends Majors = Majors> {
  /** From the file that `prompts types` writes. It types tags, and refuses one that has left its major. */
  majors?: M;
  /** How long a tag or a range is taken on trust. 60 by default. */
  refreshSeconds?: number;
  /** How long a caller waits for a remote. 10 by default. */
  timeoutSeconds?: number;
  /** How many references stay in memory. 1000 by default. */
  cacheSize?: number;
  onWarning?: (warning: Warning) => void;
}

/** Reads prompts, the same way from every place. */
export interface Prompts<M extends Majors = Record<never, never>> {
  /** Takes `triage`, `triage@1.2.3`, `triage@1.X.X`, `triage:production` or `triage:2`. */
  get<Reference extends string>(reference: Reference, options?: GetOptions): Promise<PromptFor<Reference, M>>;
  /** Each prompt's highest version. */
  list(): Promise<Version[]>;
  /** Highest first. */
  versions(name: string): Promise<Version[]>;
  /** Ends any refresh and releases files. A process exits without it. */
  close(): void;
}

/** Keeps the last good values across a restart. A Cloudflare KV namespace fits as it is. */
export interface Storage {
  get(key: string): Promise<string | null | undefined>;
  put(key: string, value: string): Promise<unknown>;
  delete(key: string): Promise<unknown>;
}

export interface ServerPlace {
  /** Where `prompts serve` listens. */
  url: string;
  token?: string;
  storage?: Storage;
}

/** The installed folder's files by path, as text or parsed, or a function that loads one. */
export type InstalledFiles = Readonly<Record<string, unknown>> | ((path: string) => unknown);
