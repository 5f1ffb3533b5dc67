import type { Group } from "./definition.js";
import { WORKING } from "./shared.js";

export const PINS: Group = {
  title: "Pin:",
  commands: [
    {
      usage: "add <refs...>",
      summary: "pin a prompt to a range or tag, and install it",
      details: "A name alone is pinned to its newest major. A prompt may have several pins.",
      flags: [
        { flags: "--source <url>", summary: "the git repo that the reference's first folder stands for" },
        { flags: "--replace", summary: "drop the prompt's other pins" },
      ],
      operands: ["reference"],
      examples: [
        "prompts add triage@1.X.X",
        "prompts add triage:production",
        "prompts add acme/triage@1.X.X --source https://example.com/acme/prompts.git",
      ],
      load: async () => (await import("../commands/pins.js")).add,
    },
    {
      usage: "install",
      summary: "write the pinned prompts as JSON files, and lock their versions",
      details: "What prompts.lock has stays as long as it satisfies its pin.",
      flags: [{ flags: "--frozen", summary: "never write the lock; exit 1 if it disagrees with the config" }],
      examples: ["prompts install", "prompts install --frozen"],
      load: async () => (await import("../commands/pins.js")).install,
    },
    {
      usage: "update [names...]",
      summary: "move pins to the newest version that their range or tag allows",
      operands: ["prompt"],
      examples: ["prompts update", "prompts update triage"],
      load: async () => (await import("../commands/pins.js")).update,
    },
    {
      usage: "outdated",
      summary: "list the pins that have newer versions",
      examples: ["prompts outdated"],
      load: async () => (await import("../commands/pins.js")).outdated,
    },
    {
      usage: "types [names...]",
      summary: "write the types of each prompt's inputs and outputs, by major",
      details: "With no name, it takes this repo's prompts and those pinned from its sources.",
      flags: [
        { flags: "--lang <language>", summary: "typescript by default", choices: ["typescript", "python"] },
        {
          flags: "--out <file>",
          summary: "where to write, which the config then remembers; by default in src/ if there is one",
        },
        { flags: "--installed", summary: "describe only what `prompts install` wrote" },
        WORKING,
        { flags: "--check", summary: "write nothing; exit 1 if the file is out of date" },
      ],
      operands: ["prompt"],
      examples: [
        "prompts types",
        "prompts types --working --check",
        "prompts types --installed --lang python",
      ],
      load: async () => (await import("../commands/types.js")).run,
    },
  ],
};
