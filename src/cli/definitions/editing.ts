import { PUBLISH_OPTIONS } from "../../operations/options/table.js";
import type { Group } from "./definition.js";
import { BUMP, DRY_RUN, flagsFor, MESSAGE, NO_VERIFY, RELEASE, SAVING, STRICT, TAG, YES } from "./shared.js";

const PUBLISHING = flagsFor(PUBLISH_OPTIONS);

export const EDITING: Group = {
  title: "Write prompts:",
  commands: [
    {
      usage: "init",
      summary: "set up this folder, and make it a git repo if it is none",
      flags: [
        { flags: "--dir <folder>", summary: "keep the prompts in this folder" },
        {
          flags: "--ci <host>",
          summary: "write a workflow, and turn review on",
          choices: ["github", "gitlab"],
        },
      ],
      examples: ["prompts init", "prompts init --ci github", "prompts init --dir services/bot/prompts"],
      load: async () => (await import("../commands/prompts/init.js")).run,
    },
    {
      usage: "new [name]",
      summary: "write a new prompt file",
      details: "In a terminal, it asks for what the flags leave out unless --prompt or --user is given.",
      flags: [
        { flags: "--model <model>", summary: "such as openai/gpt-4o-mini" },
        { flags: "--prompt <text>", summary: "the system message" },
        { flags: "--user <text>", summary: "a user message" },
        { flags: "--description <text>", summary: "what it is for" },
        { flags: "--temperature <number>", summary: "from 0 to 2" },
        { flags: "--max-tokens <number>", summary: "the longest answer" },
      ],
      examples: [
        "prompts new",
        'prompts new greeter --model openai/gpt-4o-mini --prompt "Greet {{ name }}."',
      ],
      load: async () => (await import("../commands/prompts/new.js")).run,
    },
    {
      usage: "status",
      summary: "show each prompt's state, and the version that saving would give",
      examples: ["prompts status", "prompts status --json"],
      load: async () => (await import("../commands/prompts/status.js")).run,
    },
    {
      usage: "validate [files...]",
      summary: "check prompt files without saving them",
      flags: [STRICT],
      operands: ["prompt"],
      examples: ["prompts validate", "prompts validate prompts/triage.prompt.yaml --strict"],
      load: async () => (await import("../commands/prompts/validate.js")).run,
    },
    {
      usage: "save [names...]",
      summary: "commit the changed prompts, and give each its next version",
      details: "Text is a patch, model settings are a minor, and inputs and outputs are a major.",
      flags: [
        MESSAGE,
        BUMP,
        TAG,
        { flags: "--base <line>", summary: "make a fix on an older line, such as 1 or 1.4" },
        RELEASE,
        DRY_RUN,
        { flags: "--force", summary: "save a file that lacks the newest version's change" },
        NO_VERIFY,
        STRICT,
        ...SAVING,
        ...PUBLISHING,
      ],
      operands: ["prompt"],
      examples: [
        'prompts save -m "Shorter answers"',
        'prompts save triage -m "Bigger model" --tag staging --push',
        'prompts save triage --base 1 -m "Fix a typo for 1.x"',
      ],
      load: async () => (await import("../commands/prompts/save.js")).run,
    },
    {
      usage: "restore <ref>",
      summary: "bring an old version's text back, as a new version",
      flags: [
        MESSAGE,
        TAG,
        RELEASE,
        DRY_RUN,
        { flags: "--force", summary: "overwrite unsaved edits" },
        NO_VERIFY,
        ...SAVING,
        ...PUBLISHING,
      ],
      operands: ["reference"],
      examples: ["prompts restore triage@1.2.0", "prompts restore triage:production"],
      load: async () => (await import("../commands/prompts/restore.js")).run,
    },
    {
      usage: "mv <old> <new>",
      summary: "rename a prompt, with its versions and tags",
      flags: [MESSAGE, RELEASE, NO_VERIFY, ...PUBLISHING],
      operands: ["prompt", undefined],
      examples: ["prompts mv triage support/triage"],
      load: async () => (await import("../commands/prompts/rename-delete.js")).move,
    },
    {
      usage: "delete <name>",
      summary: "delete a prompt and all its versions",
      details: "Every reference to it then fails. Its text stays in git history.",
      flags: [
        YES,
        MESSAGE,
        RELEASE,
        { flags: "--force", summary: "delete unsaved edits too" },
        NO_VERIFY,
        ...PUBLISHING,
      ],
      operands: ["prompt"],
      examples: ["prompts delete triage", "prompts delete triage --yes"],
      load: async () => (await import("../commands/prompts/rename-delete.js")).remove,
    },
  ],
};
