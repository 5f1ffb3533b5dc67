const CLASSES: Record<string, string> = {
  alnum: "a-zA-Z0-9",
  alpha: "a-zA-Z",
  blank: " \\t",
  cntrl: "\\x00-\\x1f\\x7f",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-/:-@\\[-`{-~",
  space: " \\t\\n\\r",
  upper: "A-Z",
  xdigit: "0-9a-fA-F",
};

// In order: `**/` as a whole folder, `**` as all the rest, `*`, a set such as `[!a-z]`, one character.
const TOKEN = /(?<=^|\/)\*{2,}(?:\/|$)|\*+|\[[!^]?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|\\?./gs;
const NOTHING = "(?!)";

function literal(token: string): string {
  return token.slice(-1).replace(/[^\w\u0080-\uffff]/, "\\$&");
}

function characterSet(token: string): string {
  const negated = /^\[[!^]/.test(token);
  const members = token
    .slice(negated ? 2 : 1, -1)
    .replace(/\[:(\w+):\]|(\\?.)-(\\?.)|\\?./gs, (member, name?: string, low?: string, high?: string) => {
      if (name) return CLASSES[name] ?? "";
      if (!low || !high) return literal(member);
      return low.slice(-1) <= high.slice(-1) ? `${literal(low)}-${literal(high)}` : literal(low);
    });
  return `(?!/)[${negated ? "^" : ""}${members}]`;
}

function translate(token: string, at: number, glob: string): string {
  const wholeName = at === 0 || glob[at - 1] === "/";
  if (/^\*{2,}\/$/.test(token)) return "(?:.*/)?";
  if (token.startsWith("**") && wholeName && at + token.length === glob.length) return ".*";
  if (token.startsWith("*")) return "[^/]*";
  if (token === "?") return "[^/]";
  if (token === "[" || token === "\\") return NOTHING;
  return token.startsWith("[") ? characterSet(token) : literal(token);
}

/** Git's own kind of glob, as gitignore(5) describes it: only `**` crosses a slash. */
export function globToRegExp(glob: string, ignoreCase = false): RegExp {
  return new RegExp(`^${glob.replace(TOKEN, translate)}$`, ignoreCase ? "is" : "s");
}

export type PathTest = (path: string, isFolder: boolean) => boolean;

/** A pattern from a `.gitignore` or `.gitattributes` in `folder`, which is empty or ends in a slash. */
export function pathPattern(pattern: string, folder: string, ignoreCase: boolean): PathTest {
  const foldersOnly = pattern.endsWith("/");
  const glob = foldersOnly ? pattern.slice(0, -1) : pattern;
  const anchored = glob.includes("/");
  const regExp = globToRegExp(glob.replace(/^\//, ""), ignoreCase);
  return (path, isFolder) =>
    (isFolder || !foldersOnly) &&
    regExp.test(path.slice(anchored ? folder.length : path.lastIndexOf("/") + 1));
}
