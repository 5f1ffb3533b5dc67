import { type Definition, type Flag, GLOBAL_FLAGS, type Operand } from "../definitions/definition.js";
import { GROUPS } from "../definitions/index.js";

export interface Candidate {
  value: string;
  summary?: string;
}

/** What may stand where the cursor is. */
export type Wanted =
  { kind: "words"; candidates: Candidate[] } | { kind: "files" | "folders" } | { kind: Operand; of?: string };

export interface Position {
  wanted: Wanted;
  /** The word so far, and the `--flag=` before it, if any. */
  typed: string;
  lead: string;
  /** The value of `-C`. */
  folder: string | undefined;
}

const HELP: Flag = { flags: "-h, --help", summary: "show help, with examples" };

const ROOT: Definition = {
  usage: "prompts",
  summary: "",
  examples: [],
  flags: [{ flags: "-V, --version", summary: "print the release's number" }],
  subcommands: [
    ...GROUPS.flatMap(({ commands }) => commands),
    { usage: "help [command]", summary: "show a command's help", examples: [] },
  ],
};

/** What the name in a usage's brackets says of a value that has no operand or choices. */
const WANTED_BY_PLACEHOLDER: readonly [RegExp, Wanted][] = [
  [/^(dir|folder)$/, { kind: "folders" }],
  [/^(file|path)s?$/, { kind: "files" }],
  [/^command$/, commandsOf(ROOT)],
];

const NOTHING: Wanted = { kind: "words", candidates: [] };

/** Follows the words after `prompts` through the definitions, up to the last, which is being typed. */
export function positionIn(words: readonly string[]): Position {
  let command = ROOT;
  let awaited: Flag | undefined;
  let folder: string | undefined;
  let takesFlags = true;
  const args: string[] = [];
  for (const word of words.slice(0, -1)) {
    const subcommand = args.length === 0 && command.subcommands?.find((one) => nameOf(one) === word);
    if (awaited) {
      if (namesOf(awaited).includes("-C")) folder = word;
      awaited = undefined;
    } else if (takesFlags && word.startsWith("-")) {
      const flag = flagCalled(command, word);
      awaited = flag?.flags.includes("<") ? flag : undefined;
      folder = /^-C(.+)/.exec(word)?.[1] ?? folder;
      takesFlags = word !== "--";
    } else if (subcommand) command = subcommand;
    else args.push(word);
  }

  const typed = words.at(-1) ?? "";
  const here = { typed, lead: "", folder };
  if (awaited) return { ...here, wanted: valuesOf(awaited) };
  if (!takesFlags || !typed.startsWith("-")) return { ...here, wanted: argumentAfter(command, args) };
  const [lead, name = ""] = /^(--[^=]+)=/.exec(typed) ?? [];
  if (lead === undefined) return { ...here, wanted: flagNames(command) };
  const flag = flagCalled(command, name);
  return { folder, lead, typed: typed.slice(lead.length), wanted: flag ? valuesOf(flag) : NOTHING };
}

function argumentAfter(command: Definition, args: readonly string[]): Wanted {
  if (command.subcommands) return args.length === 0 ? commandsOf(command) : NOTHING;
  const slots = command.usage.split(" ").slice(1);
  const slot = slots[args.length] ?? (slots.at(-1)?.includes("...") ? slots.at(-1) : undefined);
  if (slot === undefined) return NOTHING;
  const { operands = [] } = command;
  const operand = operands[Math.min(args.length, operands.length - 1)];
  if (operand === undefined) return wantedBy(slot);
  if (typeof operand !== "string") return choicesOf(operand);
  // The sides of a diff may be bare versions and tags of the prompt before them.
  return { kind: operand, of: /^\[(from|to)]$/.test(slot) ? args[0] : undefined };
}

function valuesOf({ flags, choices }: Flag): Wanted {
  if (choices) return choicesOf(choices);
  return /<(tag|baseline)>$/.test(flags) ? { kind: "tag" } : wantedBy(flags);
}

function wantedBy(usage: string): Wanted {
  const placeholder = /[<[](\w+)/.exec(usage)?.[1] ?? "";
  return WANTED_BY_PLACEHOLDER.find(([pattern]) => pattern.test(placeholder))?.[1] ?? NOTHING;
}

function choicesOf(choices: readonly string[]): Wanted {
  return { kind: "words", candidates: choices.map((value) => ({ value })) };
}

function commandsOf({ subcommands = [] }: Definition): Wanted {
  return {
    kind: "words",
    candidates: subcommands.map((one) => ({ value: nameOf(one), summary: one.summary })),
  };
}

function flagNames(command: Definition): Wanted {
  const candidates = flagsOf(command).flatMap((flag) =>
    namesOf(flag).map((value) => ({ value, summary: flag.summary })),
  );
  return { kind: "words", candidates };
}

function flagCalled(command: Definition, name: string): Flag | undefined {
  return flagsOf(command).find((flag) => namesOf(flag).includes(name));
}

function flagsOf({ flags = [] }: Definition): Flag[] {
  return [...flags, ...GLOBAL_FLAGS, HELP];
}

function namesOf({ flags }: Flag): string[] {
  return flags.split(/,? /).filter((part) => part.startsWith("-"));
}

function nameOf({ usage }: Definition): string {
  return usage.replace(/ .*/, "");
}
