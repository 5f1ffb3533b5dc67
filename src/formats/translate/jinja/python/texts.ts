import { anyOf, type Condition, compared } from "../liquid/conditions.js";
import {
  type Chain,
  chain,
  choice,
  constant,
  constantOf,
  isNumeric,
  LIST,
  MISSING,
  NUMBER,
  quoted,
  TEXT,
  test,
  type Value,
  wordFor,
} from "../liquid/values.js";
import type { Argument } from "../liquid/writer.js";
import { refuse } from "../syntax/refusal.js";
import { type Context, literal, needed, type Operation, operation } from "./context.js";
import { compare, lengthOf } from "./logic.js";
import { formattedNumber } from "./number-formats.js";

/** Stands for a separator while a text is split, as Liquid's `split` drops empty ends and runs of spaces. */
const SEPARATOR = "\u001f";

type Step = [filter: string, ...args: Argument[]];

/** The value as a part of a text. */
export function shown(context: Context, value: Value): Value {
  const hasFlagForDefault = value.form === "choice" && typeof constantOf(value.no) === "boolean";
  if (hasFlagForDefault) context.facts.suspectFlag(value);
  context.facts.seeWritten(value);
  if (!isWrittenAlike(context, value)) context.assumeKind();
  return context.out.text(value);
}

/** Whether each value that this may be comes out as Python's `str` gives it. */
function isWrittenAlike(context: Context, value: Value): boolean {
  if (value.form === "choice") return isWrittenAlike(context, value.yes) && isWrittenAlike(context, value.no);
  if (value === MISSING || constantOf(value) !== undefined) return true;
  return /^(?:text|bool|float)$/.test(value.kind) || value.isCount === true || context.facts.isWhole(value);
}

export function joined(context: Context, values: Value[]): Value {
  const texts = values.flatMap((value) => (value.form === "texts" ? value.texts : shown(context, value)));
  const known = texts.map(constantOf);
  return known.every((text) => typeof text === "string")
    ? constant(known.join(""))
    : { ...TEXT, form: "texts", texts };
}

function through(context: Context, value: Value, ...steps: Step[]): Value {
  return steps.reduce(
    (text, [name, ...args]) => context.out.filter(text, TEXT, name, ...args),
    shown(context, value),
  );
}

const plain = (filter: string): Operation =>
  operation("", (context, value) => through(context, value, [filter]));

const stripping = (filter: string): Operation =>
  operation("chars", (context, value, chars) => through(context, value, chars ? [filter, chars] : [filter]));

const replace = operation("old new count", (context, value, old, replacement, count) => {
  if (constantOf(old) === "" || (count && constantOf(count) !== 1))
    refuse("Liquid replaces a text once, or everywhere");
  return through(context, value, [
    count ? "replace_first" : "replace",
    shown(context, needed(old)),
    shown(context, needed(replacement)),
  ]);
});

function split(context: Context, value: Value, separator: Value | undefined): Value {
  const { out } = context;
  if (!separator || constantOf(separator) === null) return out.filter(value, LIST, "split", " ");
  const known = constantOf(separator);
  const isSimple = typeof known === "string" && /^[^ .]$/.test(known);
  const mark = isSimple ? known : SEPARATOR;
  const marked = isSimple ? value : through(context, value, ["replace", separator, mark]);
  return { ...through(context, marked, ["append", `${mark}.`], ["split", mark], ["pop"]), ...LIST };
}

/** Liquid's `capitalize` knows only the first word, so this goes letter by letter. */
function titled(startsWord: (context: Context, previous: Chain) => Condition): Operation {
  return operation("", (context, value) => {
    const { out } = context;
    const letters = out.atom(through(context, value, ["downcase"], ["split", ""]), "letters");
    const previous = out.variable(constant(" "), "previous");
    const letter = chain(out.names.borrow("letter"), TEXT);
    return out.captured(`${wordFor(value)}_title`, () =>
      out.ownLoop(`${letter.head} in ${letters.head}`, () => {
        out.print(choice(startsWord(context, previous), out.filter(letter, TEXT, "upcase"), letter));
        out.assign(previous.head, letter);
      }),
    );
  });
}

const indent = operation("width first blank", (context, value, width, first, blank) => {
  const margin = typeof constantOf(width) === "string" ? literal(width, "") : " ".repeat(literal(width, 4));
  const indented: Step = ["replace", "\n", `\n${margin}`];
  // Twice, since two empty lines in a row share a line break.
  const emptied: Step = ["replace", `\n${margin}\n`, "\n\n"];
  const steps: Step[] = literal(blank, false)
    ? [indented]
    : [["append", "\n"], indented, emptied, emptied, ["remove_last", `\n${margin}`]];
  if (literal(first, false)) steps.push(["prepend", margin]);
  return through(context, value, ...steps);
});

const truncate = operation(
  "length killwords end leeway",
  (context, value, length, killwords, end, leeway) => {
    const { out } = context;
    const [most, ending] = [literal(length, 255), literal(end, "...")];
    const text: Chain = { ...out.atom(shown(context, value)), kind: "text" };
    const isLong = compare(context, lengthOf(context, text), ">", constant(most + literal(leeway, 5)));
    let kept = through(context, text, ["slice", 0, most - [...ending].length]);
    if (!literal(killwords, false)) {
      const start = out.atom(kept, `${wordFor(value)}_start`);
      const words = through(
        context,
        { ...split(context, start, constant(" ")), ...TEXT },
        ["pop"],
        ["join", " "],
      );
      kept = choice(compared(start.head, "contains", '" "'), words, start);
    }
    return choice(isLong, joined(context, [kept, constant(ending)]), text);
  },
);

/** `startswith` and `endswith`, which also take several texts. */
function ending(side: "start" | "end"): Operation {
  return operation("affix", (context, value, affix) => {
    const { out } = context;
    const text = out.atom(value);
    const matches = ((affix?.form === "chain" && affix.items) || [needed(affix)]).map((one) => {
      const known = constantOf(one);
      const size =
        typeof known === "string"
          ? constant([...known].length)
          : out.atom(lengthOf(context, { ...one, ...TEXT }));
      const from =
        side === "start"
          ? 0
          : typeof size.constant === "number"
            ? -size.constant
            : out.filter(size, TEXT, "times", -1);
      const part = out.atom(out.filter(text, TEXT, "slice", from, size), `${wordFor(value)}_${side}`);
      return compared(part.head, "==", out.atom(one).head);
    });
    return test(anyOf(...matches));
  });
}

/** Fills the plain fields of a format. `pieces` alternates texts and fields, as `split` gives them. */
function filled(context: Context, pieces: string[], field: (written: string) => Value | undefined): Value {
  const values = pieces.map((piece, at) => (at % 2 === 0 ? constant(piece) : field(piece)));
  return joined(
    context,
    values.map((value, at) => value ?? refuse(`Liquid cannot fill in ${pieces[at]}`)),
  );
}

function converted(context: Context, value: Value | undefined, field: string): Value | undefined {
  if (!value || field === "%s") return value;
  if (/^%[di]$/.test(field)) return wholePart(context, value);
  if (!/^%(?:0\d+d|(?:\.\d)?f)$/.test(field)) return undefined;
  return formattedNumber(context, field.endsWith("d") ? wholePart(context, value) : value, field.slice(1));
}

/** `{}` or `{:.2f}` */
function braced(context: Context, value: Value | undefined, field: string): Value | undefined {
  if (!value || field === "{}") return value;
  return field.startsWith("{:") ? formattedNumber(context, value, field.slice(2, -1)) : undefined;
}

/** Python's `int`, which rounds towards zero. */
export function wholePart({ out }: Context, value: Value): Value {
  if (value.isCount) return value;
  const number = out.atom(isNumeric(value) ? value : out.filter(value, NUMBER, "plus", 0));
  return choice(
    compared(number.head, "<", "0"),
    out.filter(number, NUMBER, "ceil"),
    out.filter(number, NUMBER, "floor"),
  );
}

export const percentFormat = operation("*", (context, format, ...values) => {
  const pieces = literal(format, "").split(/(%[^a-zA-Z%]*.?)/s);
  return filled(context, pieces, (field) =>
    field === "%%" ? constant("%") : converted(context, values.shift(), field),
  );
});

export const TEXT_FILTERS: Record<string, Operation> = {
  upper: plain("upcase"),
  lower: plain("downcase"),
  capitalize: plain("capitalize"),
  escape: plain("escape"),
  e: plain("escape"),
  trim: stripping("strip"),
  string: operation("", (context, value) => joined(context, [value])),
  safe: operation("", (context, value) => (value.kind === "text" ? value : joined(context, [value]))),
  title: titled((_, previous) => compared(quoted(" \t\n\r-({[<"), "contains", previous.head)),
  format: percentFormat,
  replace,
  indent,
  truncate,
  tojson: operation("indent", ({ out, warn }, value, spaces) => {
    warn(
      "the JSON holds the same data, but Jinja spaces it otherwise, sorts its keys and escapes more characters",
    );
    return out.filter(value, TEXT, "json", ...(spaces ? [spaces] : []));
  }),
};

export const TEXT_METHODS: Record<string, Operation> = {
  upper: plain("upcase"),
  lower: plain("downcase"),
  capitalize: plain("capitalize"),
  strip: stripping("strip"),
  lstrip: stripping("lstrip"),
  rstrip: stripping("rstrip"),
  title: titled(({ out }, previous) =>
    compared(previous.head, "==", out.atom(out.filter(previous, TEXT, "upcase"), "capital").head),
  ),
  split: operation("sep", split),
  splitlines: operation("", (context, value) => {
    const { out } = context;
    const lines = out.path(
      split(context, through(context, value, ["replace", "\r\n", "\n"]), constant("\n")),
    );
    return choice(compared(`${lines.head}.last`, "==", '""'), out.filter(lines, LIST, "pop"), lines);
  }),
  startswith: ending("start"),
  endswith: ending("end"),
  replace,
  format: operation("*", (context, format, ...values) =>
    filled(context, literal(format, "").split(/(\{\{|\}\}|\{[^{}]*\}|[{}])/), (field) =>
      /^(?:\{\{|\}\})$/.test(field) ? constant(field.slice(1)) : braced(context, values.shift(), field),
    ),
  ),
};
