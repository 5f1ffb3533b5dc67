import type { Group } from "./definition.js";

export const TYPES: Group = {
  title: "Pin:",
  commands: [
    {
      usage: "types [names...]",
      summary: "write the types of each prompt's inputs and outputs, by major",
      details: "With no name, it takes this repo's prompts and those pinned from its sources.",
      flags: [
        { flags: "--lang <language>", summary: "typescript by default", choices: ["typescript", "python"] },
        {
          flags: "--out <file>",
          summary: "by default prompts.types.ts or prompt_types.py, in src/ if there is one",
        },
        { flags: "--installed", summary: "describe only what `prompts install` wrote" },
        { flags: "--check", summary: "write nothing; exit 1 if the file is out of date" },
      ],
      operands: ["prompt"],
      examples: ["prompts types", "prompts types --check", "prompts types --installed --lang python"],
      load: async () => (await import("../commands/types.js")).run,
    },
  ],
};
