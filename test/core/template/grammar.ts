import { FILTERS } from "../../../src/core/template/language.js";

/** Random prompts that use every tag and filter, over inputs of a known shape. */

export function seeded(seed: number): () => number {
  let state = Math.imul(seed, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    return (Math.imul(mixed ^ (mixed >>> 13), 0x85ebca6b) >>> 0) / 2 ** 32;
  };
}

const person = (mark: string) => ({ name: `${mark}.name`, mail: `${mark}.mail` });
const doc = (mark: string, rank: number) => ({
  title: `${mark}.title`,
  name: `${mark}.name`,
  rank,
  author: person(`${mark}.author`),
});
const docs = (mark: string) => [2, 3, 1].map((rank, at) => doc(`${mark}${at}`, rank));

/** All that a caller could give, with a marker in each leaf. */
export const WORLD = {
  docs: docs("docs"),
  more: docs("more"),
  best: doc("best", 9),
  user: { ...person("user"), saved: docs("saved") },
  note: "note",
  key: "title",
  on: true,
  off: false,
};

const named = (...roles: string[]) => [...FILTERS].filter(([, { role }]) => roles.includes(role));

/** Writes one template. Each choice is the next number on the tape, so a changed number is an edit. */
export function templateFrom(tape: number[], word = "Say"): string {
  let at = 0;
  const pick = <T>(...options: T[]): T => options[Math.floor(tape[at++ % tape.length] * options.length)];
  const one = (...options: (() => string)[]): string => pick(...options)();
  /** The names that hold an item here. */
  let items: string[] = [];
  let serial = 0;

  const field = () => pick("title", "name", "author.name", "author.mail");
  const keyed = (filter: string) =>
    filter.endsWith("_exp")
      ? `${filter}: "x", "x.${field()} ${pick("!= note", "contains '1'", "!= nil")}"`
      : `${filter}: "${field()}"`;
  const inputList = () => pick("docs", "docs", "more", "user.saved");
  const list = () =>
    inputList() +
    one(
      () => "",
      () => ` | ${keyed(pick(...named("select"))[0])}`,
      () => ` | ${pick("sort", "sort_natural")}: "${pick("rank", "title")}"`,
      () => ` | ${pick("reverse", "uniq", "pop", "shift", "compact", "raw", "sample: 2", "slice: 1, 2")}`,
      () => ` | ${pick("concat: more", "push: best", "unshift: best", "default: more")}`,
    );
  const item = () =>
    one(
      () => pick("best", ...items, ...items, ...items),
      () => pick("best", ...items, ...items, ...items),
      () => inputList() + pick("[0]", "[1]", "[-1]", ".first", ".last"),
    );
  const filtered = () => {
    const [name, { role, fewestArguments }] = pick(...named("text", "json", "measure"));
    if (name === "base64_decode") return " | base64_encode | base64_decode";
    const args = Array.from({ length: fewestArguments }, () => (role === "text" ? pick('"e"', "note") : "2"));
    return ` | ${name}${args.length > 0 ? `: ${args.join(", ")}` : ""}`;
  };
  const path = () =>
    one(
      () => `${item()}.${field()}`,
      () => `${item()}.${field()}`,
      () => `${item()}[${pick('"title"', '"name"', "key")}]`,
      () => pick("note", "user.name", "user.mail", `${inputList()}.size`),
    );
  const leaf = () =>
    one(
      path,
      path,
      () => path() + filtered(),
      () => `${path()} | default: ${pick('"none"', "note", "best.name")}`,
      () =>
        `${list()} | map: ${pick(`"${field()}"`, "key")} | ${pick("join", "array_to_sentence_string", "first", "last", "json")}`,
      () => `${list()} | ${pick('sum: "rank"', "size", keyed(pick(...named("ask"))[0]))}`,
    );
  const test = () =>
    one(
      () => pick("on", "off", "not on", "on or off"),
      () => `${path()}${pick("", " != blank", " contains '0'")}`,
    );
  const withItem = (name: string, write: () => string) => {
    const outer = items;
    items = [...items, name];
    const text = write();
    items = outer;
    return text;
  };
  const itemValue = () =>
    one(
      item,
      () => `${list()} | ${pick("first", "last", "sample")}`,
      () => `${list()} | ${keyed(pick(...named("find"))[0])}`,
    );

  const piece = (depth: number): string => {
    const name = `v${serial++}`;
    const body = () => piece(depth + 1);
    const reads = () => `{{ ${name}.${field()} }}`;
    const write = () => `${word} {{ ${leaf()} }}`;
    if (depth > 1) return write();
    return one(
      write,
      write,
      () => `{% ${pick("echo", "cycle", "liquid echo")} ${path()} %}`,
      () => `{% if ${test()} %}${body()}{% elsif ${test()} %}${word}{% else %}${body()}{% endif %}`,
      () => `{% unless ${test()} %}${body()}{% endunless %}`,
      () => `{% case ${path()} %}{% when "note", best.title %}${word}{% else %}${body()}{% endcase %}`,
      () => {
        const tag = pick("for", "for", "tablerow");
        const options = pick("", " limit: 2", " offset: 1", tag === "for" ? " offset: continue" : " cols: 2");
        const ending = pick("", "{% break %}", "{% continue %}");
        return `{% ${tag} ${name} in ${inputList()}${options} %}${withItem(name, body)}${ending}{% end${tag} %}`;
      },
      () => `{% assign ${name}s = ${list()} %}{% for ${name} in ${name}s %}${reads()}{% endfor %}`,
      () => `{% assign ${name} = ${itemValue()} %}${reads()}${withItem(name, body)}`,
      () =>
        `{% assign ${name} = best %}{% if ${test()} %}{% assign ${name} = ${itemValue()} %}{% endif %}${reads()}`,
      () =>
        `{% for d in ${inputList()} %}${reads()}{% assign ${name} = d %}${pick("", `{% continue %}{% assign ${name} = best %}`)}{% endfor %}`,
      () => `{% capture ${name} %}${word}${body()}{% endcapture %}{{ ${name}${filtered()} }}`,
      () =>
        `{% capture ${name} %}${pick("title", "name", "{{ key }}")}{% endcapture %}{{ ${item()}[${name}] }}`,
      () =>
        `{% assign ${name} = "${pick("title", "name", "title,name")}" | split: "," %}{% for k in ${name} %}{{ ${item()}[k] }}{% endfor %}`,
      () =>
        `{% assign ${name}s = ${inputList()} | ${keyed(pick(...named("group"))[0])} %}{% for g in ${name}s %}{{ g.name }}{% for ${name} in g.items %}${reads()}{% endfor %}{% endfor %}`,
      () =>
        `{% ${pick("increment", "decrement")} ${name} %}{{ ${name} }}{% raw %}{{ ${word} }}{% endraw %}{% # ${word} %}`,
    );
  };
  return `${piece(0)} ${pick(true, false) ? piece(0) : ""} ${word}`;
}
