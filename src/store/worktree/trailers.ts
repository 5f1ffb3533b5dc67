/** What a commit on the user's branch says of prompts, in git's trailer form. */
export const TRAILERS = {
  version: (name: string, version: string): string => `Prompt-Version: ${name}@${version}`,
  // No name has a colon, so the two cannot run together.
  moved: (from: string, to: string): string => `Prompt-Moved: ${from}:${to}`,
  deleted: (name: string): string => `Prompt-Deleted: ${name}`,
};

const TRAILER_LINE = /^[ \t]*Prompt-(?:Version|Moved|Deleted)[ \t]*:.*$/gim;

/** Lines of the user's message that would read as our trailers are quoted. Git cannot hold a NUL. */
export function withTrailers(message: string, trailers: readonly string[]): string {
  const text = message.replaceAll("\0", "").replace(TRAILER_LINE, "> $&").trim();
  return trailers.length > 0 ? `${text}\n\n${trailers.join("\n")}\n` : `${text}\n`;
}

export function withoutTrailers(message: string): string {
  return message.replace(TRAILER_LINE, "").trim();
}

/** The rename or deletion of `name` that a commit records. A squash merge keeps these lines, at most indented. */
export function nameChangeIn(message: string, name: string): { movedTo?: string } | undefined {
  const moved = TRAILERS.moved(name, "");
  for (const line of message.split("\n").map((text) => text.trim())) {
    if (line === TRAILERS.deleted(name)) return {};
    if (line.startsWith(moved)) return { movedTo: line.slice(moved.length) };
  }
  return undefined;
}

/** The prompt that a commit renames to `name`. */
export function formerNameIn(message: string, name: string): string | undefined {
  for (const [, from, to] of message.matchAll(/^[ \t]*Prompt-Moved: ([^:\n]+):(.*?)\s*$/gm))
    if (to === name) return from;
  return undefined;
}
