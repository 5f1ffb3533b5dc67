/** `source` is the node as it was typed. Comments, partials and changes of delimiters leave none. */
export type Node =
  | { kind: "text"; text: string }
  | { kind: "variable"; name: string; source: string }
  | { kind: "section" | "inverted"; name: string; source: string; children: Node[] };

interface Tag {
  sigil: string;
  name: string;
  source: string;
}

type Lexeme = string | Tag;

const SILENT = new Set(["#", "^", "/", "!", ">", "="]);
const DEEPEST = 50;

/** Mustache has no escape, but its delimiters can be changed for a moment. */
export function escapeMustache(text: string): string {
  return text.replace(/\{{2,}|\{$/g, (braces) => `{{=<% %>=}}${braces}<%={{ }}=%>`);
}

/** Never throws: a tag or a section that is not closed is text. */
export function parseMustache(text: string): Node[] {
  const open: { tag: Tag; children: Node[] }[] = [];
  const root: Node[] = [];
  const add = (nodes: Node[]): void => {
    for (const node of nodes) (open.at(-1)?.children ?? root).push(node);
  };
  for (const lexeme of withoutStandaloneLines(lex(text))) {
    if (typeof lexeme === "string") {
      add([{ kind: "text", text: lexeme }]);
      continue;
    }
    const { sigil, name, source } = lexeme;
    const innermost = open.at(-1);
    if (/[#^]/.test(sigil) && open.length < DEEPEST) open.push({ tag: lexeme, children: [] });
    else if (sigil === "/" && innermost?.tag.name === name) {
      open.pop();
      const { tag, children } = innermost;
      const whole =
        tag.source + children.map((child) => ("text" in child ? child.text : child.source)).join("") + source;
      add([{ kind: tag.sigil === "#" ? "section" : "inverted", name, source: whole, children }]);
    } else if (/[#^/]/.test(sigil)) add([{ kind: "text", text: source }]);
    else if (!SILENT.has(sigil)) add([{ kind: "variable", name, source }]);
  }
  for (let last = open.pop(); last; last = open.pop())
    add([{ kind: "text", text: last.tag.source }, ...last.children]);
  return root;
}

/** Tags, and the text between them, which is cut after each line. */
function lex(text: string): Lexeme[] {
  const lexemes: Lexeme[] = [];
  const addText = (part: string): void => {
    for (const line of part.split(/(?<=\n)/)) if (line) lexemes.push(line);
  };
  let [opening, closing] = ["{{", "}}"];
  let at = 0;
  for (let start = text.indexOf(opening); start >= 0; start = text.indexOf(opening, at)) {
    const [lead = "", sigil = ""] =
      /^\s*([#^/>{&=!]?)/.exec(text.slice(start + opening.length, start + 100)) ?? [];
    const from = start + opening.length + lead.length;
    const ending = ({ "{": "}", "=": "=" }[sigil] ?? "") + closing;
    const end = text.indexOf(ending, from);
    if (end < 0) break;
    addText(text.slice(at, start));
    at = end + ending.length;
    const name = text.slice(from, end).trim();
    lexemes.push({ sigil, name, source: text.slice(start, at) });
    if (sigil === "=") [opening = "{{", closing = "}}"] = name.split(/\s+/).filter(Boolean);
  }
  addText(text.slice(at));
  return lexemes;
}

/** A line of nothing but white space and tags that write nothing leaves no trace, as Mustache specifies. */
function withoutStandaloneLines(lexemes: readonly Lexeme[]): Lexeme[] {
  const lines: Lexeme[][] = [[]];
  for (const lexeme of lexemes) {
    lines.at(-1)?.push(lexeme);
    if (typeof lexeme === "string" && lexeme.endsWith("\n")) lines.push([]);
  }
  return lines.flatMap((line) => {
    const tags = line.filter((lexeme) => typeof lexeme !== "string");
    const silent = line.every((one) => (typeof one === "string" ? one.trim() === "" : SILENT.has(one.sigil)));
    return silent && tags.length > 0 ? tags : line;
  });
}
