import type { Group } from "./definition.js";
import { SPENDING } from "./evals.js";
import { STRICT } from "./shared.js";

export const CHECKING: Group = {
  title: "Check:",
  commands: [
    {
      usage: "check",
      summary: "check a pull request: files, bumps, pins and the lock",
      details:
        "It exits 1 on an invalid file, a pin that does not resolve, a stale lock or a change that a save would pass over, and saves nothing.",
      flags: [
        {
          flags: "--max-bump <level>",
          summary: "also fail a change that earns more than this",
          choices: ["patch", "minor", "major"],
        },
        STRICT,
        { flags: "--staged", summary: "check what is staged, for a pre-commit hook" },
        { flags: "--markdown", summary: "print a summary with diffs, to post on the pull request" },
        { flags: "--eval", summary: "also evaluate each changed prompt against its newest version" },
        ...SPENDING,
      ],
      examples: [
        "prompts check",
        "prompts check --max-bump minor --markdown > summary.md",
        "prompts check --eval --markdown",
      ],
      load: async () => (await import("../commands/prompts/check.js")).run,
    },
    {
      usage: "doctor",
      summary: "check the stored versions, the tags and this clone, and say how to mend them",
      details: "It exits 1 when it finds a fault. It changes no branch: you run the commands that it prints.",
      examples: ["prompts doctor"],
      load: async () => (await import("../commands/doctor.js")).run,
    },
  ],
};
