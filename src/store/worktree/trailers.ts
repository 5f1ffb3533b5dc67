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
  if (trailers.length === 0) return `${text}\n`;
  return `${text}${endsInTrailers(text) ? "\n" : "\n\n"}${trailers.join("\n")}\n`;
}

/** Git reads trailers only in the last paragraph, so ours must join the user's. A subject is none. */
function endsInTrailers(text: string): boolean {
  const [, ...body] = text.split(/\n\s*\n/);
  const lines = body.at(-1)?.split(/\n(?![ \t])/) ?? [];
  const trailers = lines.filter((line) => /^(?:[a-z\d-]+[ \t]*:\s|\(cherry picked from commit )/i.test(line));
  // Beside a sign-off, git lets up to three quarters of the lines be something else.
  const least = lines.some((line) => line.startsWith("Signed-off-by: ")) ? lines.length / 4 : lines.length;
  return trailers.length > 0 && trailers.length >= least;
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
