import type { Json, JsonObject } from "../../base/json.js";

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
  | { kind: "uses"; metric: "similarity" | "groundedness" | "coherence" | "relevance" | "fluency" }
  | { kind: "tool"; tool: string; arguments?: JsonObject }
  | { kind: "limit"; tokens?: number; cost?: number }
  | { kind: "command"; command: [string, ...string[]] };

export type Evaluator = Check & {
  /** As written, or else a few words that describe the check. */
  name: string;
  not: boolean;
  /** The one field of the parsed output to look at. */
  output?: string;
};

export interface Case {
  /** Its `_name`, or `case N` from 1. No two of a suite have the same. */
  name: string;
  /** The prompt's inputs, and the columns that are there for the evaluators. */
  row: JsonObject;
  expected?: Json;
  /** Beside those of the suite. */
  evaluators: Evaluator[];
  file: string;
  line?: number;
}

export interface Suite {
  /** From the repo's root: the suite's own file, or the prompt's where that holds the cases. */
  file: string;
  /** Of all that can change a result: settings, cases, evaluators, and tracked files that a command names. */
  digest: string;
  cases: Case[];
  evaluators: Evaluator[];
  minPassRate?: number;
  maxBroken: number;
  repeat: number;
  judge?: string;
  keepAnswers: boolean;
}
