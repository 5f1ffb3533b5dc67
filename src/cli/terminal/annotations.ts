import { messageOf, type Problem } from "../../base/errors.js";
import { printable } from "../../base/text.js";
import { STDERR, write } from "./output.js";

export function isGitHubActions(): boolean {
  return process.env.GITHUB_ACTIONS === "true";
}

/** The runner obeys a line of a log that starts with `::` or holds `##[`, so an answer's are spelled out. */
export function withoutWorkflowCommands(text: string): string {
  if (!isGitHubActions()) return text;
  return text.replace(/^([^\S\n]*):(?=:)/gm, "$1\\u003a").replaceAll("##[", "#\\u0023[");
}

/** The runner reads workflow commands from stderr too, which leaves stdout to the JSON or Markdown. */
export function annotate(level: "error" | "warning", problem: Problem): void {
  const { file, line, column, hint } = problem;
  const message = messageOf(problem);
  const properties = Object.entries({ file, line, col: column, title: "prompts check" })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${encoded(String(value), /[%\n:,]/g)}`);
  write(
    STDERR,
    `::${level} ${properties.join(",")}::${encoded(hint ? `${message}\n${hint}` : message, /[%\n]/g)}\n`,
  );
}

function encoded(text: string, special: RegExp): string {
  return printable(text).replace(special, encodeURIComponent);
}
