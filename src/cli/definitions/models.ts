import type { Definition, Group } from "./definition.js";
import { EVAL } from "./evals.js";
import { KEY, VALUES } from "./shared.js";

const RUN: Definition = {
  usage: "run [ref]",
  summary: "send a prompt to its model, and print the answer",
  details: `A bare name means the file as it is now, and NAME:latest the newest version.
The key comes from the environment, such as OPENAI_API_KEY; PROMPTS_MODEL_URL names a gateway or a local server.`,
  flags: [
    ...VALUES,
    { flags: "--case <number>", summary: "take the values from this case of the suite, by number or name" },
    { flags: "--model <model>", summary: "ask this model, and not the prompt's own" },
    { flags: "--save-case", summary: "add the values to the suite, with the answer as `expected`" },
    KEY,
  ],
  operands: ["reference"],
  examples: [
    'prompts run triage --var ticket="I was billed twice"',
    "prompts run triage:production --case 2 --model anthropic/claude-haiku-4-5",
    "prompts run triage --vars ticket.json --save-case",
  ],
  load: async () => (await import("../commands/run.js")).run,
};

export const MODELS: Group = { title: "Run and evaluate:", commands: [RUN, EVAL] };
