import {
  EVAL_OPTIONS,
  MOVE_OPTIONS,
  PUBLISH_OPTIONS,
  ROLLBACK_OPTIONS,
  UNASSIGN_OPTIONS,
} from "../../operations/options/table.js";
import type { Group } from "./definition.js";
import { DRY_RUN, flagsFor, GATING, YES } from "./shared.js";

const PUSH = flagsFor(PUBLISH_OPTIONS);
const MOVING = [...flagsFor({ ...MOVE_OPTIONS, ...EVAL_OPTIONS }), ...PUSH, DRY_RUN];

export const TAGS: Group = {
  title: "Deploy:",
  commands: [
    {
      usage: "tag",
      summary: "move tags such as production and canary",
      examples: [
        "prompts tag assign canary",
        "prompts tag promote canary production",
        "prompts tag rollback production",
      ],
      subcommands: [
        {
          usage: "list",
          summary: "show each tag, and the versions under it",
          examples: ["prompts tag list"],
          load: async () => (await import("../commands/tags/tags.js")).list,
        },
        {
          usage: "assign <tag> [refs...]",
          summary: "point a tag to versions, creating it if it is new",
          details: "With no reference it takes the only prompt, or else the prompts of your last save.",
          flags: [
            { flags: "--weight <percent>", summary: "make it the candidate for this share of keys" },
            ...MOVING,
          ],
          operands: ["tag", "reference"],
          examples: [
            "prompts tag assign canary",
            "prompts tag assign production triage@1.4.0",
            "prompts tag assign production triage@1.5.0 --weight 10",
          ],
          load: async () => (await import("../commands/tags/moves.js")).assign,
        },
        {
          usage: "unassign <tag> [name]",
          summary: "take a prompt off a tag",
          flags: [...flagsFor(UNASSIGN_OPTIONS), ...PUSH, DRY_RUN],
          operands: ["tag", "prompt"],
          examples: ["prompts tag unassign canary triage"],
          load: async () => (await import("../commands/tags/moves.js")).unassign,
        },
        {
          usage: "promote <from> <to> [names...]",
          summary: "point one tag to the stable versions under another",
          flags: MOVING,
          operands: ["tag", "tag", "prompt"],
          examples: [
            "prompts tag promote staging production",
            "prompts tag promote canary production triage",
            "prompts tag promote staging production --eval --push",
          ],
          load: async () => (await import("../commands/tags/moves.js")).promote,
        },
        {
          usage: "rollback <tag> [name]",
          summary: "drop the candidate, or go back to the version before",
          details:
            "With no name it takes the prompts of the tag's last move. Run it again to go further back.",
          flags: [...flagsFor(ROLLBACK_OPTIONS), ...PUSH, DRY_RUN],
          operands: ["tag", "prompt"],
          examples: [
            "prompts tag rollback production",
            'prompts tag rollback production triage -m "Too many refunds" --push',
          ],
          load: async () => (await import("../commands/tags/moves.js")).rollBack,
        },
        {
          usage: "log <tag> [name]",
          summary: "show who moved what, from where to where, and why",
          operands: ["tag", "prompt"],
          examples: ["prompts tag log production", "prompts tag log production triage"],
          load: async () => (await import("../commands/tags/tags.js")).log,
        },
        {
          usage: "create <tag>",
          summary: "add a tag",
          flags: PUSH,
          examples: ["prompts tag create blue"],
          load: async () => (await import("../commands/tags/tags.js")).create,
        },
        {
          usage: "rename <old> <new>",
          summary: "rename a tag, with its versions and history",
          flags: [...GATING, ...PUSH],
          operands: ["tag", undefined],
          examples: ["prompts tag rename canary beta"],
          load: async () => (await import("../commands/tags/tags.js")).rename,
        },
        {
          usage: "delete <tag>",
          summary: "delete a tag; its versions stay",
          flags: [YES, ...PUSH],
          operands: ["tag"],
          examples: ["prompts tag delete canary --yes"],
          load: async () => (await import("../commands/tags/tags.js")).remove,
        },
      ],
    },
  ],
};
