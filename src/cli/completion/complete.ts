import { homedir } from "node:os";
import { resolve } from "node:path";
import { printable } from "../../base/text.js";
import { STDOUT, write } from "../terminal/output.js";
import { type Candidate, type Position, positionIn } from "./position.js";
import { quoteForBash, splitLine } from "./words.js";

type Completion = { kind: "words" | "files" | "folders"; candidates: Candidate[] };

/**
 * The scripts' callback. It prints `words`, `files` or `folders`, then a candidate a line in the shell's own
 * form. Bash also passes the end of the line that it will replace, since it breaks words at `:`, `@` and `=`.
 */
export async function complete([shell = "", line = "", replaced = ""]: readonly string[]): Promise<void> {
  const { words } = splitLine(line, shell);
  // An error would land in the middle of the user's line, so whatever fails offers nothing.
  const completion = await completionAt(positionIn(words.slice(1))).catch(() => undefined);
  if (!completion) return;

  const kept = splitLine(line.slice(0, line.length - replaced.length), shell);
  const keptLength = kept.words.at(-1)?.normalize().length;
  const lines = completion.candidates.map(({ value, summary = "" }) => {
    if (shell === "bash") return quoteForBash(value.slice(keptLength), kept.quote);
    const note = printable(summary.replace(/\n.*/s, "")).replaceAll("\t", " ");
    if (shell === "fish") return `${value}\t${note}`;
    return [value, note].filter(Boolean).map(escapeForZsh).join(":");
  });
  write(STDOUT, `${[completion.kind, ...lines].join("\n")}\n`);
}

async function completionAt({ wanted, typed, lead, folder = "." }: Position): Promise<Completion> {
  const start = typed.normalize();
  const matching = (all: readonly Candidate[]): Candidate[] =>
    all
      .filter(({ value }) => value.startsWith(start) && printable(value) === value && !/[\t\n]/.test(value))
      .map(({ value, summary }) => ({ value: lead + value, summary }));

  switch (wanted.kind) {
    case "files":
    case "folders":
      return { kind: wanted.kind, candidates: [] };
    case "words":
      return { kind: "words", candidates: matching(wanted.candidates) };
    default: {
      const { savedWords } = await import("./saved.js");
      const candidates = matching(await savedWords(resolve(expanded(folder)), wanted, start));
      // Where a prompt is wanted, its file's path often does as well.
      const mayBePath = candidates.length === 0 && wanted.kind !== "tag" && /^[^@:]+$/.test(typed);
      return { kind: mayBePath ? "files" : "words", candidates };
    }
  }
}

/** The shell has not yet expanded the `~` or `$VARIABLE` that a folder begins with. */
function expanded(folder: string): string {
  return folder
    .replace(/^~(?=\/|$)/, () => homedir())
    .replace(/^\$\{?(\w+)\}?/, (text, name: string) => process.env[name] ?? text);
}

function escapeForZsh(text: string): string {
  return text.replace(/[\\:]/g, "\\$&");
}
