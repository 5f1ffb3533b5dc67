import {
  chain,
  choice,
  constant,
  constantOf,
  FLOAT,
  isNumeric,
  LIST,
  NUMBER,
  TEXT,
  type Traits,
  type Value,
} from "../liquid/values.js";
import { refuse } from "../syntax/refusal.js";
import { collect } from "./access.js";
import { type Context, literal, type Operation, operation } from "./context.js";
import { compare, isNumber, isText } from "./logic.js";
import { HALFWAY } from "./number-formats.js";
import { joined, wholePart } from "./texts.js";

const FILTER_BY_OPERATOR: Record<string, string> = {
  "+": "plus",
  "-": "minus",
  "*": "times",
  "/": "divided_by",
  "//": "divided_by",
  "%": "modulo",
};

/** Longer than this, a repeated text is easier to read as a loop. */
const LONGEST_RULE = 200;

export function calculate(context: Context, left: Value, operator: string, right: Value): Value {
  const isEither = (kind: string): boolean => left.kind === kind || right.kind === kind;
  if (operator === "+" && !isNumeric(left) && !isNumeric(right)) {
    if (isEither("text")) return joined(context, [left, right]);
    return isEither("list") ? concatenated(context, left, right) : sumOfUnknowns(context, left, right);
  }
  if (operator === "*" && isEither("text"))
    return left.kind === "text" ? repeated(context, left, right) : repeated(context, right, left);
  if (isEither("text") || isEither("list")) refuse(`Liquid has no ${operator} for texts and lists`);

  for (const operand of [left, right]) context.facts.see(operand, "number");
  const isCount = /^[+*%]$|^\/\/$/.test(operator) && left.isCount === true && right.isCount === true;
  const traits: Traits = operator === "/" || isEither("float") ? FLOAT : { ...NUMBER, isCount };
  const filter = FILTER_BY_OPERATOR[operator] ?? refuse(`Liquid has no ${operator}`);
  const result = context.out.filter(left, traits, filter, right);
  return operator === "//" ? context.out.filter(result, traits, "floor") : result;
}

function concatenated({ out, facts }: Context, left: Value, right: Value): Value {
  for (const operand of [left, right]) facts.see(operand, "list");
  const items = right.form === "chain" ? right.items : undefined;
  return (
    items?.reduce<Value>((list, item) => out.filter(list, LIST, "push", item), left) ??
    out.filter(left, LIST, "concat", right)
  );
}

/** What `+` does depends on the values, so the template has to look at them. */
function sumOfUnknowns(context: Context, first: Value, second: Value): Value {
  const { out } = context;
  const [left, right] = [out.atom(first), out.atom(second)];
  const ofOthers = choice(
    isText(context, left),
    out.filter(left, TEXT, "append", right),
    out.filter(left, LIST, "concat", right),
  );
  return choice(isNumber(context, left), out.filter(left, NUMBER, "plus", right), ofOthers);
}

function repeated({ out, facts }: Context, text: Value, times: Value): Value {
  const [known, count] = [constantOf(text), constantOf(times)];
  if (typeof known === "string" && typeof count === "number" && count <= LONGEST_RULE)
    return constant(known.repeat(Math.max(count, 0)));
  facts.see(times, "number");
  const head = `${out.names.borrow("turn")} in (1..${out.atom(times).head})`;
  return out.captured("repeated", () => out.ownLoop(head, () => out.print(text)));
}

/** Python leaves out the end of a range, and Liquid does not. */
export function range(context: Context, bounds: Value[]): Value {
  const { out, facts } = context;
  const [start, stop] = bounds.length === 1 ? [constant(0), ...bounds] : bounds;
  const step = literal(bounds[2], 1);
  if (!start || !stop || step < 1) refuse("a range in Liquid only counts up");
  for (const bound of bounds) facts.see(bound, "number");
  const known = constantOf(stop);
  const isOneMore = stop.form === "chain" && stop.filters.at(-1) === "plus: 1";
  const before = isOneMore
    ? { ...stop, filters: stop.filters.slice(0, -1) }
    : out.filter(stop, NUMBER, "minus", 1);
  const last = typeof known === "number" ? constant(known - 1) : before;
  const first = out.atom(start);
  const all = chain(`(${first.head}..${out.atom(last, "last").head})`, LIST);
  if (step === 1) return all;
  return collect(context, all, "number", (item) => {
    const rest = out.filter(out.filter(item, NUMBER, "minus", first), NUMBER, "modulo", step);
    return { item, condition: compare(context, rest, "==", constant(0)) };
  });
}

export const NUMBER_FILTERS: Record<string, Operation> = {
  abs: operation("", ({ out, facts }, value) => {
    facts.see(value, "number");
    return out.filter(value, value.kind === "float" ? FLOAT : NUMBER, "abs");
  }),
  float: operation("", ({ out }, value) => out.filter(value, FLOAT, "plus", 0)),
  int: operation("default", (context, value, fallback) =>
    literal(fallback, 0) === 0 ? wholePart(context, value) : refuse("Liquid takes what is no number for 0"),
  ),
  round: operation("precision method", ({ out, facts, warn }, value, precision, method) => {
    facts.see(value, "number");
    const [digits, way] = [literal(precision, 0), literal(method, "common")];
    if (way !== "common")
      return digits === 0 && /^(?:ceil|floor)$/.test(way)
        ? out.filter(value, FLOAT, way)
        : refuse("Liquid rounds up and down to whole numbers only");
    const point = value.kind === "float" ? "" : ", and a whole result has no .0";
    warn(HALFWAY + point);
    return out.filter(
      value,
      value.kind === "float" ? FLOAT : NUMBER,
      "round",
      ...(digits === 0 ? [] : [digits]),
    );
  }),
};
