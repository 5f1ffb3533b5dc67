import type { Problem } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";

export const METRICS = ["similarity", "groundedness", "coherence", "relevance", "fluency"] as const;

export interface StringCheck {
  equals?: string;
  contains?: string;
  startsWith?: string;
  endsWith?: string;
  matches?: string;
}

export type Check =
  | { kind: "string"; string: StringCheck }
  | { kind: "rubric"; rubric: string }
  | {
      kind: "llm";
      modelId?: string;
      prompt: string;
      systemPrompt?: string;
      choices: { choice: string; score: number }[];
    }
  | { kind: "uses"; metric: (typeof METRICS)[number] }
  | { kind: "tool"; tool: string; arguments?: JsonObject }
  | { kind: "limit"; tokens?: number; cost?: number }
  /** It runs in the folder of the suite's file. */
  | { kind: "command"; command: [string, ...string[]] };

export type Evaluator = Check & {
  /** As written, or else a few words that describe the check. */
  name: string;
  not: boolean;
  /** The one field of the parsed output to look at. */
  output?: string;
};

/** A case as it is written. It belongs to no version yet, so a table's cells are still text. */
export interface Case {
  /** Its `_name`, or `case N` from 1. No two of a suite have the same. */
  name: string;
  /** The prompt's inputs, `expected`, and the columns that are there for the evaluators. */
  row: JsonObject;
  /** How numbers were typed, by their path in the row, where reading respelled them: `007`, `1.10`. */
  spellings?: Record<string, string>;
  /** Beside those of the suite. */
  evaluators: Evaluator[];
  file: string;
  line: number;
}

/** A case that was checked against one version. Its row is spelled and typed as that version takes it. */
export interface FittedCase extends Omit<Case, "spellings"> {
  /** The version's inputs, and no other column. */
  values: JsonObject;
  /** Present only where it is a check, as no evaluator reads it. It is text, a map or a list. */
  expected?: Json;
}

export interface SuiteSettings {
  evaluators: Evaluator[];
  minPassRate?: number;
  maxBroken: number;
  repeat: number;
  judge?: string;
  keepAnswers: boolean;
}

/** All of a suite but its cases: enough to judge a recorded run. */
export interface SuiteOutline extends SuiteSettings {
  /** From the repo's root: the suite's own file, or the prompt's where that holds the cases. */
  file: string;
  /** From the repo's root, where the cases are in a file of their own. */
  dataFile?: string;
  /** Of all that can change a result: settings, cases, evaluators, and tracked files that a command names. */
  digest: string;
}

export interface Suite extends SuiteOutline {
  cases: Case[];
  warnings: Problem[];
}

/** A suite or data file in YAML or JSON is also held to the limits of a prompt's file. */
export const SUITE_LIMITS = { cases: 100_000, dataBytes: 50_000_000, repeat: 100 } as const;
