// The options that the faces share, each declared once. The CLI's flags, the server's and MCP's schemas and
// the TypeScript types are made from these tables. This file imports nothing: the CLI loads it at every start.

/** The kinds of value that an option can take. `schemas.ts` has the check for each. */
export interface ValueByType {
  boolean: boolean;
  text: string;
  texts: readonly string[];
  bump: "patch" | "minor" | "major";
}

export interface Option {
  type: keyof ValueByType;
  /** As commander writes it: `-m, --message <text>`. */
  flag: string;
  /** Its line in `--help`. */
  summary: string;
  /** For OpenAPI and MCP, where the summary would not do as a sentence. */
  description?: string;
}

export type OptionTable = Record<string, Option>;

/** What a caller may give for a table's options. An entry's doc comment is what their editor shows. */
export type Values<Table extends OptionTable> = {
  -readonly [Name in keyof Table]?: ValueByType[Table[Name]["type"]];
};

/** What any write that can put a version under a gated tag takes, on every face. */
export const GATE_OPTIONS = {
  /** Moves a gated tag without the evidence of evals. The tag's log keeps this reason. */
  skipEvals: {
    type: "text",
    flag: "--skip-evals <reason>",
    summary: "move a gated tag without evals, and log why",
    description: "Moves a gated tag without the evidence of evals. The tag's log keeps this reason",
  },
} as const satisfies OptionTable;

/** What such a write takes on a face that can call models, which then runs it through `withEvals`. */
export const EVAL_OPTIONS = {
  eval: {
    type: "boolean",
    flag: "--eval",
    summary: "move the tag only if its evals pass; runs those that are missing",
    description: "Moves the tag only if the evals pass, gated or not. Those that are missing are run first",
  },
} as const satisfies OptionTable;

/** A rollback is never gated. */
export const ROLLBACK_OPTIONS = {
  /** The reason, for the tag's log. */
  message: {
    type: "text",
    flag: "-m, --message <reason>",
    summary: "why, for the tag's log",
    description: "The reason, for the tag's log",
  },
  /** Lets a protected tag cross a major. */
  allowBreaking: {
    type: "boolean",
    flag: "--allow-breaking",
    summary: "let a protected tag cross a major",
    description:
      "Lets a protected tag cross a major version, which changes inputs or outputs for its callers",
  },
} as const satisfies OptionTable;

/** What `assign` and `promote` take, on every face. */
export const MOVE_OPTIONS = { ...ROLLBACK_OPTIONS, ...GATE_OPTIONS } as const satisfies OptionTable;

const { allowBreaking: _, ...anyMove } = ROLLBACK_OPTIONS;

/** Taking a prompt off a tag crosses no major. */
export const UNASSIGN_OPTIONS = anyMove;

/** What a write that makes a version takes, on every face. */
export const SAVE_OPTIONS = {
  /** Tags to move to the version. */
  tags: {
    type: "texts",
    flag: "--tag <tag>",
    summary: "also put the version under this tag",
    description: "Tags to point to the version, such as staging",
  },
  /** Raises the bump that the change earns. */
  bump: {
    type: "bump",
    flag: "--bump <level>",
    summary: "raise the bump to at least this",
    description: "Raises the bump to at least this",
  },
  /** Lets a protected tag cross a major. */
  allowBreaking: MOVE_OPTIONS.allowBreaking,
  ...GATE_OPTIONS,
} as const satisfies OptionTable;

/** What the CLI and the server's writes take besides. The library and MCP spell these their own way, or lack them. */
export const WRITE_OPTIONS = {
  message: { type: "text", flag: "-m, --message <text>", summary: "what changed, and why" },
  dryRun: { type: "boolean", flag: "--dry-run", summary: "show what would happen, and change nothing" },
} as const satisfies OptionTable;

/** What a save or a tag move takes on the command line and in the library. A server's operator decides for it. */
export const PUBLISH_OPTIONS = {
  /** Publishes at once, with whatever else the clone has not published. */
  push: { type: "boolean", flag: "--push", summary: "publish it at once" },
} as const satisfies OptionTable;

/** Parts the values of a table's options from whatever else stands beside them, such as a prompt's fields. */
export function takeOptions<Table extends OptionTable>(
  table: Table,
  given: Values<Table>,
): [options: Values<Table>, rest: Record<string, unknown>] {
  const entries = Object.entries(given);
  return [
    Object.fromEntries(entries.filter(([name]) => Object.hasOwn(table, name))) as Values<Table>,
    Object.fromEntries(entries.filter(([name]) => !Object.hasOwn(table, name))),
  ];
}
