// A message that names an option must spell it as its reader would type it, so only `cli/` writes flags by hand.

import { shellWord } from "./text.js";

/** The way by which a request came in. The page comes in by HTTP, and `vendor` is another company's client. */
export type Face = "cli" | "library" | "http" | "mcp" | "vendor";

export type OptionValue = true | number | string | readonly string[];

/** Where a face calls an option by another name. `null` says that the face lacks it. */
const EXCEPTIONS: Record<string, { cli?: string } & { [F in Exclude<Face, "cli">]?: string | null }> = {
  at: { library: null, mcp: null },
  base: { library: null, http: null, mcp: null },
  dryRun: { library: null },
  force: { library: null, http: null, mcp: null },
  message: { library: "commitMessage", mcp: "commitMessage" },
  offline: { http: null, mcp: null },
  push: { http: null, mcp: null },
  release: { http: null, mcp: null },
  tags: { cli: "tag" },
  working: { http: null },
};

/** A vendor's client sends only what its maker's API takes. */
const VENDORS_OPTIONS = ["message", "tags"];

export function hasOption(face: Face, name: string): boolean {
  return face === "vendor" ? VENDORS_OPTIONS.includes(name) : EXCEPTIONS[name]?.[face] !== null;
}

/**
 * An option, by its name in the operations, as a face takes it: `--weight 10`, `weight: 10` or `"weight": 10`.
 * With no value it is the name alone. For a face that lacks the option, it is "--force on the command line".
 */
export function spellOption(face: Face, name: string, value?: OptionValue): string {
  if (!hasOption(face, name)) return `${spellOption("cli", name, value)} on the command line`;
  const word = EXCEPTIONS[name]?.[face] ?? name;
  if (face === "cli") return flagsFor(word, value);
  const key = face === "http" || face === "vendor" ? JSON.stringify(word) : word;
  return value === undefined ? key : `${key}: ${JSON.stringify(value)}`;
}

function flagsFor(word: string, value: OptionValue | undefined): string {
  const flag = `--${word.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
  if (value === undefined || value === true) return flag;
  return [value]
    .flat()
    .map((one) => `${flag} ${shellWord(String(one))}`)
    .join(" ");
}
