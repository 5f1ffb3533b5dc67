import fc from "fast-check";
import type { JsonObject } from "../../../src/base/json.js";
import type { Job } from "./engines.js";

/**
 * A grammar of Jinja, in which `<name>` stands for one of that name's forms. The first list of a name has the
 * forms that end the recursion.
 */
const GRAMMAR: Record<string, [leaves: string[], others: string[]]> = {
  word: [["'a'", "'B c'", "''", "' '", "', '", '"it\'s"', "'\\n'", "'}}'", "'{% x %}'", "'é\"'"], []],
  small: [["0", "1", "2", "3"], []],
  bound: [["<small>", "-1", "-2", "n"], []],
  text: [
    ["s", "t", "item", "mine", "user.name", "user['city']", "doc.title", "<word>"],
    [
      ...["upper", "lower", "trim", "capitalize", "title", "string", "e | length | string"].map(
        (name) => `(<text>) | ${name}`,
      ),
      ...["strip()", "lstrip('a')", "upper()", "title()", "replace('a', 'bb')"].map(
        (call) => `(<text>).${call}`,
      ),
      "(<text>) | replace('a', <word>)",
      "(<text>) | default(<text>)",
      "(<text>) | default(<text>, true)",
      "(<text>) | indent(2)",
      "(<text>) | indent(width=1, first=true, blank=true)",
      "(<text>) | truncate(6, leeway=1)",
      "(<text>) | truncate(5, true, '…', 0)",
      "(<text>) ~ (<text>)",
      "(<text>) ~ (<number>) ~ (<bool>)",
      "(<text>) + (<text>)",
      "(<text>) or (<text>)",
      "(<text>) and (<text>)",
      "(<text>) if <condition> else (<text>)",
      "(<text>) if <condition>",
      "(<text>)[:<bound>]",
      "(<text>)[<bound>:]",
      "(<text>)[<bound>:<bound>]",
      "(<texts>) | join(<word>)",
      "<word>.join(<texts>)",
      "(<texts>) | first",
      "(<texts>) | last",
      "(<texts>) | max",
      "(<texts>) | min",
      "(<texts>)[<bound>]",
      "(<docs>)[0].title",
      "(<docs>) | join('/', attribute='title')",
      "user.get('name', <word>)",
      "user.get(s) ~ ''",
      "'-' * (<number>)",
      "'%s: %d' % (s, n)",
      "{'a': <word>, 'b': t}[<text>]",
      "{'a': 'x', '': 'y'}.get(<text>, <word>)",
      "s or t or <word>",
      "'{}{{}}'.format(<text>)",
    ],
  ],
  number: [
    ["n", "<small>", "doc.rank"],
    [
      ...["+", "-", "*"].map((sign) => `(<number>) ${sign} (<number>)`),
      "(<number>) // 2",
      "(<number>) % 3",
      "-(<number>)",
      "(<number>) | abs",
      "((<number>) / 2) | int",
      "(<text>) | length",
      "(<texts>) | length",
      "user | length",
      "(<docs>) | sum(attribute='rank')",
      "numbers | sort | first",
      "numbers | max",
      "n | default(7)",
      "n or 5",
    ],
  ],
  texts: [
    ["tags", "doc.tags", "['a', 'B']", "[]"],
    [
      "[<text>, <word>]",
      "(<texts>)[<bound>:]",
      "(<texts>)[:<bound>]",
      "(<texts>)[<bound>:<bound>]",
      "(<texts>)[::-1]",
      "(<texts>) + [<word>]",
      "(<texts>) | sort",
      "(<texts>) | sort(reverse=true)",
      "(<texts>) | default([])",
      ...["reverse", "unique", "select", "reject('eq', 'a')", "map('upper')"].map(
        (name) => `(<texts>) | ${name} | list`,
      ),
      "(<docs>) | map(attribute='title') | list",
      "(<docs>) | map(attribute='title', default='?') | list",
      ...["", "','", "' '", "'aa'"].map((separator) => `(<text>).split(${separator})`),
      "(<text>).splitlines()",
      "user.keys() | list",
      "user.values() | list",
    ],
  ],
  docs: [
    ["docs"],
    [
      "(<docs>)[<bound>:]",
      "(<docs>) | selectattr('open') | list",
      "(<docs>) | rejectattr('title', 'equalto', s) | list",
      "(<docs>) | selectattr('title', 'defined') | list",
      "(<docs>) | sort(attribute='rank', reverse=true)",
    ],
  ],
  bool: [
    [
      "any is defined",
      "doc.open is not defined",
      "any is string",
      "any is mapping",
      "any is number",
      "any is iterable",
      "s in any",
      "'a' in any",
    ],
    [
      "not (<condition>)",
      "(<text>) == (<text>)",
      "(<text>) != <word>",
      "(<text>) in (<texts>)",
      "(<text>) not in ['a', 'b']",
      "<word> in (<text>)",
      "s in user",
      "any == {}",
      "(<text>) not in {'a': 1, 'b': 2}",
      "(<text>).startswith(<word>)",
      "(<text>).endswith(('a', 'c'))",
      ...["<", "<=", ">", ">=", "==", "!="].map((sign) => `(<number>) ${sign} (<number>)`),
      ...["> 0", "== 0", "< 2", ">= 1", "!= 1"].map((rest) => `(<texts>) | length ${rest}`),
      "0 < n <= 2",
      "(<number>) is even",
      "(<number>) is not divisibleby 3",
    ],
  ],
  condition: [
    ["any", "s", "n", "tags", "user", "doc.open", "mine", "any is defined and any"],
    [
      "<bool>",
      "(<text>)",
      "<number>",
      "<texts>",
      "not <condition>",
      "<condition> and <condition>",
      "<condition> or <condition>",
      "(<condition> or <condition>) and <condition>",
    ],
  ],
  open: [["{%", "{%", "{%-"], []],
  close: [["%}", "%}", "-%}"], []],
  node: [
    [
      "a",
      " ",
      "\n",
      "\n  b \n",
      "{ ",
      "}",
      "{{ s }}",
      "{{- item -}}",
      "{{ mine }}",
      "{#- note #}",
      "{% raw %} {{ x }} {%- endraw %}",
    ],
    [
      "{{ <text> }}",
      "{{- <text> }}",
      "{{ <text> -}}",
      "{{ <number> }}",
      "{{ (<number>) / 4 }}",
      "{{ <bool> }}",
      "<open> if <condition> <close><body><open> endif <close>",
      "<open> if <condition> <close><body><open> elif <condition> <close><body><open> else <close><body>{% endif %}",
      "<open> for item in <texts> <close><turn><open> endfor <close>",
      "<open> for item in (<texts>) if <condition> <close><turn>{% endfor %}",
      "<open> for doc in <docs> <close><turn>{% endfor %}",
      "{% for doc in <docs> %}<body>{{ loop.index }}<open> else <close><body>{% endfor %}",
      "{% for item, mine in user.items() if <condition> %}<turn>{% endfor %}",
      "{% for item, t in user | dictsort %}<turn>{% endfor %}",
      "{% for item in user %}{{ user[item] }}<turn>{% endfor %}",
      "{% for n in range(<small>, <number>) %}{{ n }}<turn>{% endfor %}",
      "{% for n in range(<small>, n, 2) %}{{ n }}{% endfor %}",
      "{% for item, t in {'a': s, 'b': <text>}.items() %}<turn>{% endfor %}",
      "{% for item in <texts> %}{{ loop.previtem }}|{{ loop.nextitem }}{% endfor %}",
      "<open> set mine = <text> <close>",
      "<open> set s = <text> <close>",
      "<open> set n = <number> <close>",
      "<open> set t <close><body><open> endset <close>",
      "{% set item | upper %}<body>{% endset %}",
      "{% with s = <text>, mine = s %}<body>{% endwith %}",
      "{% filter trim %}<body>{% endfilter %}",
      "{% set ns.count = ns.count + (<number>) %}",
      "{% set ns.last = <text> %}",
      "{% do found.append(<word>) %}",
      "{{ line(<text>) }}",
      "{{ line(<text>, mine=<text>) | upper }}",
      "<open> include 'part.j2' <close>",
    ],
  ],
  body: [["<node>", "<node><node>", "<node><node><node>"], []],
  turn: [["<body>", "<body><counter>", "<counter><body>"], []],
  counter: [
    [
      "{{ loop.index }}/{{ loop.length }}",
      "{{ loop.revindex0 }}{{ loop.first }}",
      "{% if not loop.last %}, {% endif %}",
      "{{ loop.cycle('x', 'y') }}",
      "{{ '*' * loop.index }}",
      "{% if loop.index0 is odd %}{% continue %}{% endif %}",
    ],
    [],
  ],
};

const PRELUDE = "{% set ns = namespace(count=0, last='') %}{% set found = [] %}";
/** A name that is set below a block that reads it is refused, unless it has been read outside any block. */
const NAMES = ["s", "t", "n", "item", "mine"];
const CODA = "{{ ns.count }}{{ ns.last }}{{ found | join }}{{ s }}{{ mine }}";

function expanded(form: string, depth: number, pick: (count: number) => number, banned: RegExp): string {
  return form.replace(/<([a-z]+)>/g, (_, name: string) => {
    const [leaves = [], others = []] = GRAMMAR[name] ?? [];
    const goesOn = depth > 0 && others.length > 0 && pick(4) > 0;
    const forms = (goesOn ? others : leaves).filter((one) => !banned.test(one));
    return expanded(forms[pick(forms.length)] ?? "", goesOn ? depth - 1 : depth, pick, banned);
  });
}

const text = fc.constantFrom(
  "",
  " ",
  "a",
  "b",
  "A",
  "name",
  "0",
  "aaa,b,",
  " one two-three  4th ",
  "x\n\n\ny\n",
  "<é&'>",
);
const texts = fc.array(text, { maxLength: 4 });
const number = fc.integer({ min: -2, max: 11 });
const any = fc.oneof(text, texts, fc.constantFrom<unknown>(0, 2, true, false, {}, { a: 1 }, [], ""));

/** Each field is missing now and then. */
function some(fields: Record<string, fc.Arbitrary<unknown>>): fc.Arbitrary<JsonObject> {
  const optional = Object.entries(fields).map(([name, field]) => [
    name,
    fc.option(field, { nil: undefined, freq: 6 }),
  ]);
  return fc.record(Object.fromEntries(optional)).map((record) => JSON.parse(JSON.stringify(record)));
}

const doc = some({ title: text, rank: number, open: any, tags: texts });

export const values = some({
  ...{ s: text, t: text, item: text, mine: text, n: number, any, doc, tags: texts },
  numbers: fc.array(number, { maxLength: 4 }),
  docs: fc.array(doc, { maxLength: 3 }),
  user: fc.oneof(some({ name: text, city: text, a: text }), fc.constant({})),
});

export const jinjaJobs: fc.Arbitrary<Job> = fc
  .tuple(fc.infiniteStream(fc.noBias(fc.nat())), fc.array(values, { minLength: 12, maxLength: 12 }))
  .map(([numbers, values]) => {
    const pick = (count: number): number => numbers.next().value % count;
    const part = (depth: number, banned: RegExp): string => expanded("<body>", depth, pick, banned);
    const body = part(1 + pick(3), /^$/);
    const macro = body.includes("line(")
      ? `{% macro line(item, mine='m') %}${part(2, /line\(|include/)}{{ item }}{% endmacro %}`
      : "";
    const files = body.includes("include")
      ? { "part.j2": NAMES.map((name) => `{{ ${name} }}`).join("") + part(2, /line\(|include|ns\.|found/) }
      : {};
    const read = NAMES.filter((name) => (macro + body).includes(`set ${name} `))
      .map((name) => `{{ ${name} }}`)
      .join("");
    return { language: "jinja", source: read + PRELUDE + macro + body + CODA, files, values };
  });

const FORMAT_PIECES = [
  "{s}",
  "{t!s}",
  "{n}",
  "{user[name]}",
  "{tags[0]}",
  "{docs[1][title]}",
  "{{",
  "}}",
  "%",
  "#",
  " ",
  "\n",
  "s",
  "-",
];

export const formatJobs: fc.Arbitrary<Job> = fc.record({
  language: fc.constant("format"),
  source: fc
    .array(fc.constantFrom(...FORMAT_PIECES), { maxLength: 10 })
    .map((pieces) => `A${pieces.join("")}`),
  values: fc.array(values, { minLength: 4, maxLength: 4 }),
});
