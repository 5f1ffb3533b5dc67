import { ADAPTER_NAMES } from "../../formats/providers/names.js";
import type { Group } from "./definition.js";
import { RESOLVING, STRICT, VALUES } from "./shared.js";

const REFERENCES = `A reference is NAME, NAME@1.2.3, NAME@1.X.X (any semver range), NAME:TAG or NAME:NUMBER.
The name may be left out where only one prompt fits.`;

export const READING: Group = {
  title: "Read versions:",
  commands: [
    {
      usage: "list",
      summary: "list the prompts with their latest versions and tags",
      flags: [
        {
          flags: "--scope <scope>",
          summary: "only prompts of this scope",
          choices: ["project", "organization"],
        },
      ],
      examples: ["prompts list", "prompts list --scope organization"],
      load: async () => (await import("../commands/read/list.js")).list,
    },
    {
      usage: "log [name]",
      summary: "show a prompt's versions",
      operands: ["prompt"],
      examples: ["prompts log triage", "prompts log triage --json"],
      load: async () => (await import("../commands/read/list.js")).log,
    },
    {
      usage: "get [ref]",
      summary: "print a version's file as it was saved",
      details: REFERENCES,
      flags: RESOLVING,
      operands: ["reference"],
      examples: ["prompts get triage@1.X.X", "prompts get triage:production --json"],
      load: async () => (await import("../commands/read/get.js")).get,
    },
    {
      usage: "resolve [ref]",
      summary: "print the version that a reference means",
      details: REFERENCES,
      flags: RESOLVING,
      operands: ["reference"],
      examples: ["prompts resolve triage@1.X.X", "prompts resolve triage:production --key user-42"],
      load: async () => (await import("../commands/read/get.js")).printVersion,
    },
    {
      usage: "render [ref]",
      summary: "fill in a version or a file, and print the request for the model",
      details: REFERENCES,
      flags: [
        ...VALUES,
        { flags: "--text", summary: "print only the messages' text" },
        {
          flags: "--for <sdk>",
          summary: "print the request that this SDK takes",
          choices: ADAPTER_NAMES,
        },
        {
          flags: "--keep-prefix",
          summary: "with --for, leave the provider in the model's name, for a gateway",
        },
        { ...STRICT, summary: "fail on a warning about the values or the request" },
        ...RESOLVING,
      ],
      operands: ["reference"],
      examples: [
        "prompts render greeter:canary --var name=Ada",
        "prompts render prompts/triage.prompt.yaml --vars ticket.json --text",
        "prompts render triage --vars ticket.json --for anthropic --strict",
      ],
      load: async () => (await import("../commands/read/render.js")).run,
    },
    {
      usage: "diff [name] [from] [to]",
      summary: "compare two versions, and tell what would break",
      details:
        "Each side is a version, range, tag or file. FROM defaults to the newest version, and TO to the working file. With no argument, it shows every edited prompt.",
      flags: [
        { flags: "--side-by-side", summary: "show the two in columns" },
        { flags: "--markdown", summary: "write Markdown, for a pull request" },
        { flags: "--exit-code", summary: "exit with 1 if they differ" },
      ],
      operands: ["reference"],
      examples: [
        "prompts diff",
        "prompts diff 1.2.0 2.0.0",
        "prompts diff triage production latest --side-by-side",
      ],
      load: async () => (await import("../commands/read/diff.js")).run,
    },
  ],
};
