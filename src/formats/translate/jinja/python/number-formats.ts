// Python's formats for numbers. Liquid has no filter for them, so the digits are put together by hand.

import { allOf, compared } from "../liquid/conditions.js";
import { type Chain, chain, choice, constant, NUMBER, TEXT, type Value } from "../liquid/values.js";
import type { Context } from "./context.js";

/** `03d`; or `,`, `,d`, `.2f`, `,.2f` and `.0%`. With more digits, a float's own error would show. */
const FORMAT = /^(?:0(?<width>[1-9]\d?)d|(?<comma>,)?(?:d|(?:\.(?<digits>[0-6]))?(?<point>[f%]))?)$/;

export const HALFWAY = "a value halfway is rounded away from zero, where Python may round it the other way";

/** What `format(value, spec)` gives, or nothing where the format is another one. */
export function formattedNumber(context: Context, value: Value, spec: string): Value | undefined {
  const format = spec === "" ? undefined : FORMAT.exec(spec)?.groups;
  if (!format) return undefined;
  const { out, facts } = context;
  const { width, comma, digits = "6", point } = format;
  facts.see(value, "number");
  const number = { ...out.atom(value), ...NUMBER };
  if (spec === "d") return number;

  const size = number.isCount ? number : out.filter(number, NUMBER, "abs");
  const sign = choice(!number.isCount && compared(number.head, "<", "0"), constant("-"), constant(""));
  if (width) return texts(sign, zerosBefore(context, number, Number(width)), size);
  const [whole, ...rest] = point ? rounded(context, size, Number(digits), point) : unrounded(context, size);
  return texts(sign, comma ? grouped(context, whole) : whole, ...rest);
}

function texts(...parts: Value[]): Value {
  return { ...TEXT, form: "texts", texts: parts };
}

/** The width counts the sign too. */
function zerosBefore({ out }: Context, number: Chain, width: number): Value {
  const length = out.atom(out.filter(out.filter(number, TEXT, "append", ""), NUMBER, "size"), "length");
  return out.filter(constant("0".repeat(width)), TEXT, "slice", length, width);
}

/** The whole part, and what follows it. */
function rounded({ out, warn }: Context, size: Chain, digits: number, point: string): [Value, ...Value[]] {
  warn(HALFWAY);
  const [unit, isShare] = [10 ** digits, point === "%"];
  const factor = isShare ? unit * 100 : unit;
  const steps = out.filter(factor === 1 ? size : out.filter(size, NUMBER, "times", factor), NUMBER, "round");
  const end = constant(isShare ? "%" : "");
  if (digits === 0) return [steps, end];
  const scaled = out.atom(steps, "scaled");
  // With the unit added, the fraction keeps its leading zeros.
  const fraction = [`modulo: ${unit}`, `plus: ${unit}`, 'replace_first: "1", "."'];
  return [
    chain(scaled.head, NUMBER, `divided_by: ${unit}`, "floor"),
    chain(scaled.head, TEXT, ...fraction),
    end,
  ];
}

function unrounded({ out }: Context, size: Chain): [Value, Value] {
  const whole = out.atom(out.filter(size, NUMBER, "floor"), "whole");
  return [whole, out.filter(size, TEXT, "remove_first", whole)];
}

function grouped({ out }: Context, whole: Value): Value {
  const digits = out.atom(out.filter(whole, TEXT, "split", ""), "digits");
  const digit = chain(out.names.borrow("digit"), TEXT);
  return out.captured("grouped", () =>
    out.block("for", `${digit.head} in ${digits.head}`, () => {
      const place = out.variable(chain("forloop.rindex", NUMBER, "modulo: 3"), "place");
      const startsGroup = allOf(compared(place.head, "==", "0"), compared("forloop.index0", ">", "0"));
      out.when(startsGroup, () => out.print(constant(",")));
      out.print(digit);
    }),
  );
}
