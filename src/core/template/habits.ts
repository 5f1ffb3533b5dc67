import { ownValue, shortened } from "../../base/json.js";
import { LIMITS } from "../../base/limits.js";
import { linesOf } from "./grammar.js";
import { TAGS } from "./language.js";
import { KEEP_AS_TEXT, type Remark, type TextToken, type Token } from "./scan.js";
import { EACH, type Use } from "./uses.js";

/** What authors type from their habits in Jinja and Handlebars, and how Liquid spells it. */

/** Jinja's filters and Python's methods. */
const FILTER_SPELLINGS: Record<string, string> = {
  length: "size",
  len: "size",
  count: "size",
  upper: "upcase",
  lower: "downcase",
  title: "capitalize",
  trim: "strip",
  tojson: "json",
  pprint: "json: 2",
  int: "to_integer",
  float: "plus: 0",
  string: 'append: ""',
  unique: "uniq",
  random: "sample",
  min: "sort | first",
  max: "sort | last",
  wordcount: "number_of_words",
  striptags: "strip_html",
  urlencode: "url_encode",
  e: "escape",
  d: 'default: "text"',
  selectattr: 'where: "field", value',
  rejectattr: 'reject: "field", value',
  groupby: 'group_by: "field"',
  strftime: 'date: "%Y-%m-%d"',
  indent: 'replace: "\\n", "\\n  "',
};

/** The first that matches a tag or variable applies. Quoted texts are emptied beforehand. */
const SPELLINGS: [habit: RegExp, spelling: string | ((...found: string[]) => string | undefined)][] = [
  [/[‘’“”]/, "use straight quotes"],
  [/^\{%\+|\+%\}$/, "leave out the +: white space is kept unless {%- or -%} trims it"],
  [/^\{%-?\s*(?:set|with)\b/, "write {% assign name = value %}, or {% capture name %}…{% endcapture %}"],
  [/^\{%-?\s*(?:else\s+if|elseif)\b/, "write {% elsif condition %}"],
  [
    /^\{%-?\s*(?:macro|call|filter)\b/,
    "put the text in {% capture name %}…{% endcapture %}, and write {{ name }}",
  ],
  [/^\{\{~?\s*!/, "write a comment as {% # note %}"],
  [/^\{\{~?\s*[#/]each\b/, "write {% for item in items %}…{% endfor %}"],
  [/^\{\{~?\s*[#/]with\b/, "write {% assign name = value %}"],
  [/^\{\{~?\s*(?:\^|[#/]unless\b)/, "write {% unless name %}…{% endunless %}"],
  [
    /^\{\{~?\s*(?:[#/]|else )/,
    "write {% if name %}…{% elsif other %}…{% endif %}, or {% for item in items %}…{% endfor %}",
  ],
  [/^\{\{~?\s*@/, "write forloop.index0, forloop.first or forloop.last"],
  [/^\{\{~|~\}\}$/, "trim white space with {{- and -}}"],
  [/^\{\{\s*(?:[$&.]|\.\.\/)\s*(\w+)\s*\}\}/, (name) => `write {{ ${name} }}`],
  [
    /^\{%-?\s*for\b.*\sif\s/s,
    'put {% if %} inside the loop, or first {% assign some = items | where: "field" %}',
  ],
  [
    /\[[^\]]*:[^\]]*\]/,
    "slice with a filter, as in {% assign last_two = items | slice: -2, 2 %} (which needs two items), or loop with limit:, offset: and reversed",
  ],
  [/\benumerate\s*\(/, "loop over the list itself, and write forloop.index0"],
  [
    /^\{%-?\s*for\s+\w+\s*,|\.(?:items|keys|values)\s*\(/,
    "declare the input as a dict and write {% for pair in map %}, with pair[0] and pair[1]",
  ],
  [/\brange\s*\(/, "write a range as (1..n), which includes both ends"],
  [
    /^\{%-?\s*for\b[^|]*\|/,
    "filter the list first: {% assign sorted = items | sort %}{% for item in sorted %}",
  ],
  [/\sis\s/, "write {% if name %}, name == nil or name == blank"],
  [
    /^\{%-?\s*(?:if|elif|elsif|unless)\b.*\sin\s/s,
    "write list contains item, and {% unless %} for the opposite",
  ],
  [/^\{%-?\s*(?:if|elif|elsif|unless)\b.*\|\s*(?:length|count|size)\b/s, "write items.size > 0"],
  [/&&|\|\||!(?!=)|===/, "write and, or, not and =="],
  [/^.+\sif\s/s, "write {% if condition %}one{% else %}other{% endif %}"],
  [/\|\s*(?:safe|list)\b/, "leave that filter out: values are never escaped, and filters give lists"],
  [
    /\|\s*(\w+)\s*(?=[(|:}%-])/g,
    (name) => ownValue(FILTER_SPELLINGS, name) && `write | ${FILTER_SPELLINGS[name]}`,
  ],
  [
    /\b(\w+)\s*\((?!.*\.\.)/g,
    (name) => ownValue(FILTER_SPELLINGS, name) && `write value | ${FILTER_SPELLINGS[name]}`,
  ],
  [/\.get\s*\(/, 'write map.field | default: "text"'],
  [/[|.]\s*(\w+)\s*\(\s*\)/, (name) => `write value | ${name}`],
  [/[|.]\s*(\w+)\s*\(/, (name) => `write value | ${name}: argument, with no brackets or names of arguments`],
  [/^\{\{.*\sor\s/s, 'write {{ name | default: "text" }}'],
  [/~/, 'join texts with | append: "text"'],
  [
    /[\w\]]\s*[+*/]\s*[\w("]|\s[-%]\s+\w/,
    "calculate with filters: | plus: 1, minus, times, divided_by and modulo; join texts with | append",
  ],
  [/[\s=]\[/, 'make a list with {% assign items = "a,b" | split: "," %}'],
  [/^\{%.*\s\((?!.*\.\.)/s, "Liquid has no brackets: nest one {% if %} in another"],
  [/^\{\{[^|]*\w\.(\d+)/, (index) => `write an index as [${index}]`],
];

const withoutQuoted = (source: string): string => source.replace(/(["'])(?:(?!\1)[^\\]|\\.)*\1/gs, '""');

/** The tag or variable that starts at `offset`. */
function sourceAt(text: string, offset: number): string {
  const near = text.slice(offset, offset + LIMITS.expression);
  const end = near.indexOf(near[1] === "%" ? "%}" : "}}");
  return end < 0 ? "" : near.slice(0, end + 2);
}

function spellingOf(source: string): string | undefined {
  const bare = withoutQuoted(source);
  for (const [habit, spelling] of SPELLINGS) {
    for (const [, ...found] of habit.global
      ? bare.matchAll(habit)
      : [habit.exec(bare)].filter((one) => one !== null)) {
      const advice = typeof spelling === "string" ? spelling : spelling(...found);
      if (advice) return advice;
    }
  }
  return undefined;
}

/** The remark, with Liquid's spelling of what it is about, where that is a known habit. */
export function withSpelling(remark: Remark, text: string): Remark {
  if (/never closed|cannot include|comes after|never sent/.test(remark.message)) return remark;
  const spelling = spellingOf(sourceAt(text, remark.offset));
  return spelling ? { ...remark, hint: `${spelling}; ${KEEP_AS_TEXT}` } : remark;
}

/** Warnings of what is valid, but does not do what its author is likely to mean. */
export function habitsIn(text: string, tokens: Token[], uses: Use[]): Remark[] {
  const code = tokens.filter((token) => token.kind !== "text");
  return [...habitsInText(text), ...habitsInCode(code, uses)].sort((a, b) => a.offset - b.offset);
}

type Code = Exclude<Token, TextToken>;

/** What is sent although it looks like part of a template. */
const IN_TEXT: { habit: RegExp; message: string; hint(source: string): string }[] = [
  {
    habit: /(?<!\{)\{#(?:(?!\{#).){0,2000}?#\}/gs,
    message: "is not a comment in Liquid, and reaches the model",
    hint: () => "write {% # note %}, or {% comment %}…{% endcomment %}",
  },
  {
    habit: /\{\{\{\s*[\w.]+\s*\}\}\}/g,
    message: "puts braces around the value",
    hint: (source) =>
      `write ${source.slice(1, -1)}: values are never escaped; to keep the braces, write { ${source.slice(1, -1)} }`,
  },
  {
    habit: /\{\{ *[A-Za-z_][\w.]* *\}(?! *\})/g,
    message: "lacks a closing brace, and is not filled in",
    hint: (source) => `write ${source}}`,
  },
  {
    habit:
      /\{\{-?\s*(?:(?:"[^"{}\n]*"|'[^'{}\n]*'|-?\d[\d.]*)\s*(?:[|~+*/]|if\s|-\s)|(?:"[^"\n]*"|'[^'\n]*')(?=\s*-?\}\})|-?\(\s*\w)[^{}]{0,500}\}\}/g,
    message: "does not start with a variable, and is not filled in",
    hint: (source) =>
      spellingOf(source) ?? `write {% echo ${source.replace(/^\{\{-?|-?\}\}$/g, "").trim()} %}`,
  },
];

function habitsInText(text: string): Remark[] {
  if (!text.includes("{")) return [];
  const open = blanked(text);
  return IN_TEXT.flatMap(({ habit, message, hint }) =>
    [...open.matchAll(habit)].map(({ 0: source, index: offset }) => ({
      offset,
      message: `${shortened(source.replace(/\s+/g, " "), 60)} ${message}`,
      hint: `${hint(source)}; wrap sample code in {% raw %} and {% endraw %}`,
    })),
  );
}

/** The text at the same length, with spaces for its tags, raw blocks and comments. */
function blanked(text: string): string {
  const tags = /\{%-?\s*(raw|comment)\b.*?(?:\{%-?\s*end\1\s*-?%\}|$)|\{%.*?(?:%\}|$)/gs;
  return text.replace(tags, (tag) => " ".repeat(tag.length));
}

const LOOP_FIELDS: Record<string, string> = { revindex: "rindex", revindex0: "rindex0" };
const FORLOOP = /^(?:r?index0?|first|last|length|name|parentloop)$/;
const CONSTANTS: Record<string, string> = { True: "true", False: "false", None: "nil", none: "nil" };

function habitsInCode(code: Code[], uses: Use[]): Remark[] {
  const inputs = new Set(uses.map(({ name }) => name));
  // A map with other fields may well have one called `length`.
  const hasFields = new Set(
    uses.filter(({ steps }) => /^(?!length$)[^[]/.test(steps.at(-1) ?? "[")).map(parentOf),
  );
  const asksLength = uses.some((use) => use.steps.at(-1) === "length" && !hasFields.has(parentOf(use)));
  const lists = new Set(
    uses.flatMap(({ name, steps, isGuess }) =>
      !isGuess && steps.includes(EACH) ? [name, ...steps.slice(0, steps.indexOf(EACH))].join(".") : [],
    ),
  );
  let loops = 0;
  return code
    .flatMap((token): Code[] => (token.kind === "tag" ? linesOf(token) : [token]))
    .flatMap((token) => {
      const source = withoutQuoted(codeOf(token));
      const isTag = token.kind === "tag";
      const found = [...source.matchAll(/(?<![\w.-])([A-Za-z_][\w-]*)(?:\.(\w+))?/g)].map(
        ([, name = "", field]) =>
          misreadName(name, field, { isInput: inputs.has(name), isTag, isInLoop: loops > 0 }),
      );
      if (asksLength && /\.length\b(?!\.)/.test(source.replaceAll("loop.length", ""))) {
        found.push({
          message: ".length is read as a field that callers must give",
          hint: "for the length of a list or text, write .size",
        });
      }
      if (isTag && /(?:^|[\s=])\[\s*["'](?!(?:empty|blank|nil|null)\b)\w+["']\s*\]/.test(token.rest)) {
        found.push({
          message: "Liquid reads a quoted name in brackets as a variable, not as a list",
          hint: 'make a list with {% assign items = "a,b" | split: "," %}',
        });
      }
      if (isTag && /\sand\s.*\sor\s/s.test(source)) {
        found.push({
          message: "Liquid reads `a and b or c` as `a and (b or c)`",
          hint: "for `(a and b) or c` write `c or a and b`; otherwise nest one {% if %} in another",
        });
      }
      if (isTag && /^(?:if|elsif|unless)$/.test(token.name)) found.push(...listsAsConditions(source, lists));
      if (isTag && ownValue(TAGS, token.name.replace(/^end/, ""))?.options)
        loops += token.name.startsWith("end") ? -1 : 1;
      return found.flatMap((remark) => (remark ? { ...remark, offset: token.offset } : []));
    });
}

/** Jinja takes an empty list for false. A condition that also asks something else of the list is meant as it is. */
function listsAsConditions(condition: string, lists: ReadonlySet<string>): Omit<Remark, "offset">[] {
  const terms = condition.trim().split(/\s+(?:and|or)\s+/);
  return terms.flatMap((term) => {
    const name = term.replace(/^not\s+/, "");
    if (!lists.has(name) || terms.some((other) => other !== term && other.includes(name))) return [];
    return {
      message: `${name} counts as true even when it is an empty list`,
      hint: `write ${name} ${name === term ? "!=" : "=="} blank in place of ${term}, or compare it with nil if only its absence matters`,
    };
  });
}

function parentOf({ name, steps }: Use): string {
  return [name, ...steps.slice(0, -1)].join(".");
}

function codeOf(token: Code): string {
  if (token.kind === "variable") return [token.name, ...token.fields].join(".");
  return token.kind === "tag" ? token.rest : token.name + token.rest;
}

function misreadName(
  name: string,
  field: string | undefined,
  { isInput, isTag, isInLoop }: { isInput: boolean; isTag: boolean; isInLoop: boolean },
): Omit<Remark, "offset"> | undefined {
  const asInput = (hint: string) => ({ message: `${name} is read as an input that callers give`, hint });
  if (name === "forloop" && isInLoop && field && !FORLOOP.test(field)) {
    return {
      message: `forloop has no ${field}`,
      hint: "it has index, index0, rindex, rindex0, first, last and length",
    };
  }
  if (!isInput) return undefined;
  if (name === "loop" && isInLoop) {
    const known = ownValue(LOOP_FIELDS, field ?? "") ?? (FORLOOP.test(field ?? "") ? field : "index");
    return asInput(`write forloop.${known}`);
  }
  if (name === "forloop" && !isInLoop) return asInput("it counts only between {% for %} and {% endfor %}");
  if (name === "this") return asInput("name the item: {% for item in items %}{{ item }}{% endfor %}");
  if (/^(?:else|endif|endfor)$/.test(name) && !isTag) return asInput(`write {% ${name} %}`);
  if (isTag && Object.hasOwn(CONSTANTS, name)) return asInput(`write ${CONSTANTS[name]}`);
  return isInLoop && /^[a-z]-\d+$/.test(name) ? asInput("to subtract, write | minus: 1") : undefined;
}
