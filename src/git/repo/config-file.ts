import { StorageError } from "../../base/errors.js";

export interface Setting {
  key: string;
  value: string;
}

// `[core]`, `[remote "origin"]`
const SECTION = /\[([\w.-]+)(?:[ \t]+"((?:\\.|[^"\\\n])*)")?\]/y;
// `bare`, `url = "a b" # why`; a backslash continues a value on the next line.
const ASSIGNMENT =
  /([a-z][a-z\d-]*)[ \t\r]*(?:=((?:\\\r?\n|\\.|"(?:\\\r?\n|\\.|[^"\\\n])*"|[^"\\\n#;])*))?(?:[#;][^\n]*)?(?:\n|$)/iy;
const FILLER = /\s+|[#;][^\n]*/y;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", b: "\b" };

/** Section and name are case-blind, while a subsection between them is not. */
export function canonicalKey(key: string): string {
  const [first, last] = [key.indexOf(".") + 1, key.lastIndexOf(".") + 1];
  return key.slice(0, first).toLowerCase() + key.slice(first, last) + key.slice(last).toLowerCase();
}

function unquote(raw: string): string {
  if (/^ ?[^\s"\\]*$/.test(raw)) return raw.trimStart();
  let value = "";
  let spaces = "";
  let quoted = false;
  for (const [token] of raw.matchAll(/\\\r?\n|\\?./gs)) {
    if (!quoted && /^[ \t\r]$/.test(token)) {
      if (value) spaces += " ";
      continue;
    }
    value += spaces;
    spaces = "";
    if (token === '"') quoted = !quoted;
    else if (!token.startsWith("\\")) value += token;
    else if (!token.endsWith("\n")) value += ESCAPES[token.slice(1)] ?? token.slice(1);
  }
  return value;
}

/** `end` is the offset just past a setting's line. A name with no value reads as `true`. */
export function parseConfig(text: string, file: string): (Setting & { end: number })[] {
  const settings = [];
  let section = "";
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  while (at < text.length) {
    if (take(FILLER)) continue;
    const header = take(SECTION);
    if (header) {
      const subsection = header[2] === undefined ? "" : `.${header[2].replace(/\\(.)/g, "$1")}`;
      section = `${header[1]?.toLowerCase()}${subsection}`;
      continue;
    }
    const [, name, raw] = take(ASSIGNMENT) ?? [];
    if (!name) {
      throw new StorageError(
        `${file}:${text.slice(0, at).split("\n").length}: this is not valid git config`,
        {
          hint: "mend or remove that line",
        },
      );
    }
    const value = raw === undefined ? "true" : unquote(raw);
    settings.push({ key: `${section}.${name.toLowerCase()}`, value, end: at });
  }
  return settings;
}

function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
}

/** The text with one more value, placed last in its section. */
export function withSetting(text: string, file: string, { key, value }: Setting): string {
  const [, section, subsection, name] = /^([a-z\d-]+)\.(?:(.*)\.)?([a-z][a-z\d-]*)$/i.exec(key) ?? [];
  if (!name) throw new StorageError(`${JSON.stringify(key)} cannot be a key in git's config`);
  const sectionOf = (full: string): string => full.slice(0, full.lastIndexOf("."));
  const whole = text === "" || text.endsWith("\n") ? text : `${text}\n`;
  const line = `\t${name} = ${/[\s"\\#;]/.test(value) ? quote(value) : value}\n`;
  const wanted = sectionOf(canonicalKey(key));
  const last = parseConfig(whole, file).findLast((setting) => sectionOf(setting.key) === wanted);
  if (last) return whole.slice(0, last.end) + line + whole.slice(last.end);
  return `${whole}[${section}${subsection === undefined ? "" : ` ${quote(subsection)}`}]\n${line}`;
}

export class Config {
  constructor(readonly settings: readonly Setting[]) {}

  all(key: string): string[] {
    const wanted = canonicalKey(key);
    return this.settings.filter((setting) => setting.key === wanted).map((setting) => setting.value);
  }

  /** For a list, which an empty value starts anew. */
  list(key: string): string[] {
    const values = this.all(key);
    return values.slice(values.lastIndexOf("") + 1);
  }

  get(key: string): string | undefined {
    return this.all(key).at(-1);
  }

  with(key: string, value: string): Config {
    return new Config([...this.settings, { key: canonicalKey(key), value }]);
  }

  flag(key: string): boolean | undefined {
    const value = this.get(key);
    return value === undefined ? undefined : isTrue(value);
  }
}

export function isTrue(value: string | undefined): boolean {
  return !/^(?:false|no|off|0|)$/i.test(value ?? "");
}
