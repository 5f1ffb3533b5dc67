import { type Definition, type Flag, GLOBAL_FLAGS } from "../src/cli/definitions/definition.js";
import { GROUPS } from "../src/cli/definitions/index.js";

export const COMMAND_REFERENCE = "docs/reference/commands.md";

/** The manual's page of commands, from the definitions that `--help` prints. */
export function commandReference(): string {
  const blocks = [
    "<!-- `npm run docs` writes this file from src/cli/definitions. -->",
    "# Commands",
    "`prompts COMMAND --help` prints the same text. For exit codes, JSON and the config, see [the command line](cli.md).",
    GROUPS.map(({ title, commands }) => `- ${title} ${commands.map(linkTo).join(", ")}`).join("\n"),
    "Every command works from any subfolder of the repo, and takes these flags:",
    tableOf(GLOBAL_FLAGS),
    ...GROUPS.flatMap(({ commands }) => commands.flatMap((command) => sectionOf(command, "prompts"))),
  ];
  return `${blocks.join("\n\n")}\n`;
}

const nameOf = ({ usage }: Definition) => usage.split(" ")[0];
const linkTo = (command: Definition) => `[${nameOf(command)}](#prompts-${nameOf(command)})`;

function sectionOf(command: Definition, parent: string): string[] {
  const { usage, summary, details, flags = [], examples, subcommands = [] } = command;
  const name = `${parent} ${nameOf(command)}`;
  return [
    `${parent === "prompts" ? "##" : "###"} ${name}`,
    `\`${parent} ${usage}\`: ${summary}.`,
    ...(details ? [details] : []),
    ...(flags.length > 0 ? [tableOf(flags)] : []),
    ["```sh", ...examples, "```"].join("\n"),
    ...subcommands.flatMap((subcommand) => sectionOf(subcommand, name)),
  ];
}

function tableOf(flags: readonly Flag[]): string {
  return ["| Flag | Does |", "| --- | --- |", ...flags.map(rowOf)].join("\n");
}

function rowOf({ flags, summary, choices, repeats, needs }: Flag): string {
  const notes = [
    summary,
    choices && `one of ${choices.map((choice) => `\`${choice}\``).join(", ")}`,
    repeats && "may be repeated",
    needs && `needs \`--${needs}\``,
  ];
  return `| \`${flags}\` | ${notes.filter(Boolean).join("; ")} |`;
}
