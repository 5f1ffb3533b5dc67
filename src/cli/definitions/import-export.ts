import { FILE_FORMATS } from "../../formats/files/names.js";
import type { Group } from "./definition.js";
import { ALLOW_BREAKING, DRY_RUN, GATING, NO_VERIFY, RELEASE, SELECTING } from "./shared.js";

export const IMPORT_EXPORT: Group = {
  title: "Move in and out:",
  commands: [
    {
      usage: "import [paths...]",
      summary: "bring in prompts and their history: from a service, files or the git log",
      details: `It replaces nothing that was written here, and adds nothing when it is run again.
Keys come from LANGWATCH_API_KEY, HELICONE_API_KEY, or LANGFUSE_PUBLIC_KEY and LANGFUSE_SECRET_KEY.`,
      flags: [
        {
          flags: "--from <source>",
          summary: "whose API it is, or what the files hold",
          choices: ["langwatch", "helicone", "langfuse", ...FILE_FORMATS],
        },
        { flags: "--url <url>", summary: "the base URL of a running service" },
        { flags: "--history", summary: "make versions of the git log of the prompt files here" },
        { flags: "--only <name>", summary: "import just this prompt", repeats: true },
        { flags: "--name <name>", summary: "what to call the one prompt" },
        { flags: "--into <folder>", summary: "put the prompts in this folder of the prompts folder" },
        { flags: "--keep-ids", summary: "name Helicone's prompts by the ids that its client asks for" },
        { flags: "-m, --message <text>", summary: "the message of the commit that adds the files" },
        DRY_RUN,
        RELEASE,
        ALLOW_BREAKING,
        ...GATING,
        NO_VERIFY,
      ],
      examples: [
        "prompts import --from langfuse --url https://langfuse.example.com --dry-run",
        "prompts import system.md request.json reply.j2 triage.prompt",
        "prompts import --history",
      ],
      load: async () => (await import("../commands/import.js")).run,
    },
    {
      usage: "export [ref]",
      summary: "print a version in another tool's shape",
      details: "What that shape has no place for, or its client would render differently, is told on stderr.",
      flags: [
        {
          flags: "--to <tool>",
          summary: "whose shape",
          choices: ["langwatch", "helicone", "langfuse", "github"],
        },
        { flags: "--all", summary: "every version of the prompt, oldest first" },
        { flags: "--strict", summary: "fail if anything cannot be carried over" },
        ...SELECTING,
      ],
      operands: ["reference"],
      examples: [
        "prompts export triage:production --to langfuse",
        "prompts export triage --all --to langwatch > triage.json",
        "prompts export triage --to github > triage.prompt.yml",
      ],
      load: async () => (await import("../commands/export.js")).run,
    },
  ],
};
