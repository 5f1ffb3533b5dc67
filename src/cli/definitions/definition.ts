import type { Session } from "../terminal/session.js";

/** What a command does. It gets its arguments in order, and its flags by their camel-case names. */
export type Handler = (session: Session, args: string[], flags: never) => Promise<void>;

export interface Flag {
  /** As commander writes it: `-m, --message <text>`. */
  flags: string;
  summary: string;
  choices?: readonly string[];
  /** May be given more than once, and arrives as a list. */
  repeats?: true;
  /** A flag without which this one would do nothing, by its name. */
  needs?: string;
}

/** What an argument or a flag's value names, for shell completion. */
export type Operand = "prompt" | "reference" | "tag";

/** A command as `--help` and the shell's completion know it. Its code is loaded only when it runs. */
export interface Definition {
  /** The name with its arguments: `save [names...]`. */
  usage: string;
  summary: string;
  /** Further lines for `--help`. */
  details?: string;
  flags?: readonly Flag[];
  /** What each argument completes to, or its choices. The last one stands for all that follow. */
  operands?: readonly (Operand | readonly string[] | undefined)[];
  examples: readonly string[];
  load?: () => Promise<Handler>;
  subcommands?: readonly Definition[];
}

export interface Group {
  title: string;
  commands: readonly Definition[];
}

export const GLOBAL_FLAGS: readonly Flag[] = [
  { flags: "-C <dir>", summary: "run as if started in this folder" },
  { flags: "--json", summary: "print the result, or the error, as JSON" },
  { flags: "--offline", summary: "never fetch unasked" },
];
