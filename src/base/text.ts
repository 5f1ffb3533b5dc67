import { distance } from "fastest-levenshtein";

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

/** `a, b, c and 4 more` */
export function listOf(items: readonly string[], most = 8): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

/** The known word that `typed` is most likely a slip for, if any is that close. */
export function nearest(typed: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = typed.length < 5 ? 1 : 2;
  for (const word of known) {
    const edits = distance(typed.toLowerCase(), word.toLowerCase());
    if (edits <= limit) [best, limit] = [word, edits - 1];
  }
  return best;
}

/** Quotes a word for a command that a hint invites the user to paste. */
export function shellWord(word: string): string {
  return /^[\p{L}\p{N}_@:./=+-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Spells out control characters, so that users' text cannot drive a terminal. Keeps tabs and line feeds. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** Another program's words, set off below a message of ours. */
export function indented(text: string): string {
  return text.replace(/^(?=.)/gm, "  ");
}

export function firstLine(text: string): string {
  return text.split("\n", 1)[0] ?? "";
}

/** A Markdown code block, whose fence is longer than any run of backticks inside it. */
export function fenced(language: string, text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text.replace(/\n$/, "")}\n${fence}`;
}

/** Sorts by code unit, so that the order is the same in every locale. */
export function byText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

export function byName(a: { name: string }, b: { name: string }): number {
  return byText(a.name, b.name);
}
