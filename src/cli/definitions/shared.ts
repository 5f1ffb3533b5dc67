import {
  EVAL_OPTIONS,
  GATE_OPTIONS,
  type Option,
  type OptionTable,
  SAVE_OPTIONS,
  WRITE_OPTIONS,
} from "../../operations/options/table.js";
import type { Flag } from "./definition.js";

function flagFor({ type, flag, summary }: Option): Flag {
  if (type === "bump") return { flags: flag, summary, choices: ["patch", "minor", "major"] };
  return type === "texts" ? { flags: flag, summary, repeats: true } : { flags: flag, summary };
}

export function flagsFor(table: OptionTable): Flag[] {
  return Object.values(table).map(flagFor);
}

const { bump, tags, ...furtherSaveOptions } = SAVE_OPTIONS;

export const MESSAGE = flagFor(WRITE_OPTIONS.message);
export const DRY_RUN = flagFor(WRITE_OPTIONS.dryRun);
export const ALLOW_BREAKING = flagFor(SAVE_OPTIONS.allowBreaking);
export const BUMP = flagFor(bump);
export const TAG = flagFor(tags);
/** The rest of a save's options, which `--help` lists last. */
export const SAVING = [...flagsFor(furtherSaveOptions), { ...flagFor(EVAL_OPTIONS.eval), needs: "tag" }];
export const GATING = flagsFor({ ...GATE_OPTIONS, ...EVAL_OPTIONS });

export const RELEASE: Flag = { flags: "--release", summary: "record it even off the release branch" };
export const NO_VERIFY: Flag = { flags: "--no-verify", summary: "skip the pre-commit and commit-msg hooks" };
export const STRICT: Flag = { flags: "--strict", summary: "take warnings as errors" };
export const YES: Flag = { flags: "-y, --yes", summary: "do not ask first" };

export const WORKING: Flag = { flags: "--working", summary: "read the files as if they had been saved" };

export const VALUES: readonly Flag[] = [
  { flags: "--var <name=value>", summary: "an input's value", repeats: true },
  { flags: "--vars <file>", summary: "values from a JSON or YAML file, or - for standard input" },
];

export const KEY: Flag = {
  flags: "--key <key>",
  summary: "who is asking, for a tag that is split by weight",
};

/** Which saved version a tag means. */
export const SELECTING: readonly Flag[] = [
  KEY,
  { flags: "--at <time>", summary: "what the tag pointed to then, such as 2026-03-01T14:00Z" },
];

export const RESOLVING: readonly Flag[] = [...SELECTING, WORKING];
