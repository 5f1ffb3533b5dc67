import type { Definition, Flag } from "./definition.js";

/** For every command that runs suites. */
export const SPENDING: readonly Flag[] = [
  { flags: "--concurrency <calls>", summary: "the most calls at once; 8 by default" },
  { flags: "--max-cost <usd>", summary: "stop when the calls have cost this much" },
];

export const EVAL: Definition = {
  usage: "eval [references...]",
  summary: "run prompts' suites against a model, and compare versions",
  details:
    "A bare name is the file as it is now. With no name, every suite runs. Several references of one prompt, or several models, are shown side by side.\n\nIt exits 1 if a version is worse than its baseline or under its pass rate, 4 on an invalid suite, and 6 if a case has no result.",
  operands: ["reference"],
  flags: [
    { flags: "--against <baseline>", summary: "compare case by case with this tag, version or reference" },
    { flags: "--model <model>", summary: "try this model; several are shown side by side", repeats: true },
    { flags: "--dry-run", summary: "count the calls, and make none" },
    ...SPENDING,
    { flags: "--no-cache", summary: "ask everything anew" },
    { flags: "--no-record", summary: "keep the run off the branch prompt-evals" },
    { flags: "--gate-suite", summary: "use the gate's suite: the remote release branch's, else HEAD's" },
    { flags: "--all", summary: "show every case that went wrong, with whole answers" },
    { flags: "--markdown", summary: "print the report for a pull request" },
    { flags: "--junit <file>", summary: "also write a JUnit report, for CI" },
  ],
  examples: [
    "prompts eval triage",
    "prompts eval triage --against production",
    "prompts eval triage@1.0.0 triage@1.1.0",
    "prompts eval triage --model openai/gpt-4o-mini --model ollama/llama3.2",
  ],
  load: async () => (await import("../commands/eval.js")).run,
};
