import { Command, CommanderError, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { UsageError } from "../base/errors.js";
import { type Definition, type Flag, GLOBAL_FLAGS, type Handler } from "./definitions/definition.js";
import { GROUPS } from "./definitions/index.js";
import { commandMeant } from "./definitions/other-words.js";
import { STDERR, STDOUT, write } from "./terminal/output.js";
import type { GlobalFlags } from "./terminal/session.js";

/** A command line, understood. */
export interface Invocation {
  load: () => Promise<Handler>;
  args: string[];
  flags: GlobalFlags;
}

const EPILOGUE = `
Examples:
  prompts save -m "Shorter answers"
  prompts tag assign canary
  prompts diff 1.2.0 2.0.0
  prompts get triage@1.X.X

Exit codes: 0 done, 1 a check found something, 2 wrong usage, 3 not found,
4 invalid file or values, 5 conflict, 6 git, disk or network failed.`;

/** Throws commander's own error for wrong usage, and after printing help or the version. */
export function parseCommandLine(argv: readonly string[]): Invocation | undefined {
  let invocation: Invocation | undefined;
  const program = new Command("prompts")
    .description("Version, tag, diff and pin LLM prompts in your own git repo.")
    .version(manifest.version, "-V, --version", "print the release's number")
    .helpOption("-h, --help", "show help, with examples")
    .enablePositionalOptions()
    .exitOverride()
    .configureHelp({
      subcommandTerm: (command) => `${command.name()} ${command.usage().replace("[options]", "").trim()}`,
    })
    .configureOutput({
      writeOut: (text) => write(STDOUT, text),
      writeErr: (text) => write(STDERR, text),
      outputError: () => undefined,
    })
    .addHelpText("after", EPILOGUE);
  for (const flag of GLOBAL_FLAGS) program.addOption(optionFor(flag));

  const add = (parent: Command, definition: Definition): Command => {
    const { usage, summary, details, flags = [], examples, load, subcommands = [] } = definition;
    const command = parent.command(usage).summary(summary).helpCommand(false);
    command.description(`${summary[0]?.toUpperCase()}${summary.slice(1)}.${details ? `\n\n${details}` : ""}`);
    command.addHelpText("after", `\nExamples:\n${examples.map((example) => `  ${example}`).join("\n")}`);
    for (const flag of [...flags, ...GLOBAL_FLAGS]) command.addOption(optionFor(flag));
    for (const subcommand of subcommands) add(command, subcommand);
    if (!load) return command;
    command.action(() => {
      for (const flag of flags) refuseIfAlone(flag, command.opts());
      invocation = { load, args: command.args, flags: command.optsWithGlobals() };
    });
    return command;
  };
  // Setting up every command takes milliseconds, so one that is named first is set up alone.
  const named = GROUPS.flatMap(({ commands }) => commands).find(
    ({ usage }) => usage.split(" ")[0] === argv[0],
  );
  for (const { title, commands } of named ? [{ title: "", commands: [named] }] : GROUPS)
    for (const definition of commands) add(program, definition).helpGroup(title);

  program.commandsGroup("More:").helpCommand("help [command]", "show a command's help");
  try {
    program.parse(argv.length > 0 ? argv : ["--help"], { from: "user" });
  } catch (error) {
    throw (error instanceof CommanderError && otherWordError(program)) || error;
  }
  return invocation;
}

/** Commander suggests by spelling alone, so it takes `rename` for `render`. */
function otherWordError({ args: [first = ""], commands }: Command): UsageError | undefined {
  const group = commands.find((command) => command.name() === first);
  const words = group ? `${first} ${group.args[0]}` : first;
  const meant = commandMeant(words);
  if (meant === undefined) return undefined;
  return new UsageError(`unknown command '${words}'`, { hint: `did you mean \`prompts ${meant}\`?` });
}

function optionFor({ flags, summary, choices, repeats }: Flag): Option {
  const option = new Option(flags, summary);
  if (choices) option.choices(choices);
  if (flags.endsWith("<reason>")) option.argParser((value) => reasonFor(option, value));
  return repeats ? option.argParser((value, earlier: string[] = []) => [...earlier, value]) : option;
}

/** Commander takes any next word as the value, so a forgotten reason would pass a guard and swallow a flag. */
function reasonFor({ long }: Option, value: string): string {
  if (!/^--?[a-z][a-z-]*$/i.test(value)) return value;
  throw new UsageError(`${long} needs a reason, and ${value} looks like a flag`, {
    hint: `such as ${long} "Fix for the outage" ${value}`,
  });
}

function refuseIfAlone({ flags, needs }: Flag, given: Record<string, unknown>): void {
  if (needs === undefined || needs in given || !(new Option(flags).attributeName() in given)) return;
  throw new UsageError(`${flags} does nothing without --${needs}`, {
    hint: `add --${needs}, or leave it out`,
  });
}
