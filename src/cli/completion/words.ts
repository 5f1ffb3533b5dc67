export type Quote = "" | "'" | '"';

export interface Line {
  /** Without their quoting. The last is the one being typed, and may be empty. */
  words: string[];
  /** The quote that is still open at the end. */
  quote: Quote;
}

/** Splits an unfinished command line as its shell would, but expands and runs nothing. */
export function splitLine(line: string, shell: string): Line {
  const escapable = { "": /[^\n]/, '"': /["$`\\]/, "'": shell === "fish" ? /['\\]/ : undefined };
  const words: string[] = [];
  let word: string | undefined;
  let quote = "" as Quote;
  for (let at = 0; at < line.length; at++) {
    const [character, next] = [line.charAt(at), line.charAt(at + 1)];
    if (character === "\\" && quote !== "'" && (next === "\n" || next === "")) {
      at++;
    } else if (character === "\\" && escapable[quote]?.test(next)) {
      word = (word ?? "") + line.charAt(++at);
    } else if (quote === "" && /[ \t\n]/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (character === quote || (quote === "" && (character === "'" || character === '"'))) {
      quote = character === quote ? "" : character;
      word ??= "";
    } else {
      word = (word ?? "") + character;
    }
  }
  return { words: [...words, word ?? ""], quote };
}

const ESCAPES: Record<Quote, (text: string) => string> = {
  "": (text) => text.replace(/[^\w@:./=+,%\u0080-\uffff-]/g, "\\$&"),
  "'": (text) => text.replaceAll("'", "'\\''"),
  // Within double quotes a backslash stops history expansion, but stays in the word.
  '"': (text) => text.replace(/["$`\\]/g, "\\$&").replaceAll("!", '"\\!"'),
};

/** Bash inserts a completion as it is, so it has to be quoted for the place where it lands. */
export function quoteForBash(text: string, quote: Quote): string {
  const escaped = ESCAPES[quote](text);
  if (quote === "") return escaped;
  // Readline takes a quote at either end for the word's own: it drops the opening one, and adds no closing one.
  return (escaped.startsWith(quote) ? quote : "") + escaped + (escaped.endsWith(quote) ? quote : "");
}
