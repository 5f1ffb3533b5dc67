import { asLiquid } from "../../core/template/liquid.js";
import { type Syntax, scan, type Token } from "../../core/template/scan.js";

/** Text as it reaches the model, or a variable or tag as it is written in a prompt file. */
export type Piece = { text: string } | { code: string };

/** `{{ a }}`, `{% b %}`, a stray `{{`, or a last `{` that would run into the code after it */
const DELIMITED = /\{\{[^{}\n]*\}\}|\{%[^{}\n]*%\}|\{[{%]+|\{$/g;

/** Wraps in `{% raw %}` only the braces that need it, so that the text stays easy to read. */
export function escaped(text: string): string {
  return text.replace(DELIMITED, (found) => asLiquid({ kind: "text", text: found }));
}

/** A template in our default syntax. Braces that we take for text anyway stay bare. */
export function templateOf(pieces: readonly Piece[]): string {
  const join = (write: (text: string) => string): string =>
    joinTexts(pieces)
      .map((piece) => ("code" in piece ? piece.code : write(piece.text)))
      .join("");
  const [bare, safe] = [join((text) => text), join(escaped)];
  const { tokens, errors, warnings } = scan(bare);
  return errors.length + warnings.length === 0 && meanTheSame(tokens, scan(safe).tokens) ? bare : safe;
}

function joinTexts(pieces: readonly Piece[]): Piece[] {
  const joined: Piece[] = [];
  for (const piece of pieces) {
    const last = joined.at(-1);
    if (last && "text" in last && "text" in piece) last.text += piece.text;
    else joined.push({ ...piece });
  }
  return joined;
}

export function meanTheSame(a: readonly Token[], b: readonly Token[]): boolean {
  return a.length === b.length && a.map(asLiquid).join("") === b.map(asLiquid).join("");
}

/** A text of any `templateFormat` in the default syntax. */
export function asDefaultSyntax(text: string, syntax: Syntax): string {
  const { tokens } = scan(text, syntax);
  return templateOf(tokens.map((token) => (token.kind === "text" ? token : { code: asLiquid(token) })));
}

/** The reverse, where `syntax` is able to say the same. */
export function inSyntax(template: string, syntax: Syntax): string | undefined {
  const { tokens, errors } = scan(template);
  const text = tokens.map((token) => (token.kind === "text" ? token.text : asLiquid(token))).join("");
  return errors.length === 0 && meanTheSame(scan(text, syntax).tokens, tokens) ? text : undefined;
}
