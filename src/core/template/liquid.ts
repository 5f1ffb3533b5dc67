import { Context, Liquid, LiquidError, type Template, toValue, toValueSync, Value } from "liquidjs";
import { InvalidError } from "../../base/errors.js";
import { ownValue, sketch } from "../../base/json.js";
import { figure, LIMITS } from "../../base/limits.js";
import { pipeline } from "./braces.js";
import { promptFilters } from "./filters.js";
import { TAGS } from "./language.js";
import { Image, type Output, textOf } from "./output.js";
import { KEEP_AS_TEXT, type Remark, type TagToken, type Token } from "./scan.js";

/** Names that Liquid would read as its own words. */
const KEYWORDS = new Set(["true", "false", "nil", "null", "empty", "blank", "and", "or", "not", "contains"]);

const CONDITIONS = new Set(["if", "elsif", "unless"]);

let shared: Liquid | undefined;

/** Made on first use, since most prompts never need it. */
function engine(): Liquid {
  if (shared) return shared;
  shared = new Liquid({
    strictFilters: true,
    ownPropertyOnly: true,
    // A prompt renders the same on every machine.
    locale: "en-US",
    timezoneOffset: 0,
    memoryLimit: LIMITS.liquidOutput,
    outputEscape: written as (value: unknown) => string,
  });
  // These read files. The scanner refuses them, but does not look inside {% liquid %}.
  for (const tag of ["include", "render", "layout", "block"]) delete shared.tags[tag];
  for (const [name, filter] of Object.entries(promptFilters())) shared.registerFilter(name, filter);
  return shared;
}

/** Counts what `{{ }}` writes, since a `capture` in a loop can double its text on every turn. */
function written(this: { context: Context }, value: unknown): string | Image {
  if (value instanceof Image) return value;
  const text = textOf(toValue(value));
  if (this.context.getRegister("capturing")) this.context.memoryLimit.use(text.length);
  return text;
}

/** One token in plain Liquid, which any Liquid engine reads as we do. */
export function asLiquid(token: Token): string {
  if (token.kind === "text") {
    if (!/\{(?:[{%]|$)/.test(token.text)) return token.text;
    return `{% raw %}${token.text.replaceAll("endraw", "end{% endraw %}{% raw %}raw")}{% endraw %}`;
  }
  if (token.kind === "tag") return `{% ${`${token.name} ${token.rest}`.trim()} %}`;
  const name = KEYWORDS.has(token.name) ? `["${token.name}"]` : token.name;
  return `{{ ${token.kind === "variable" ? [name, ...token.fields].join(".") : name + token.rest} }}`;
}

export function parseLiquid(tokens: Token[]): Template[] | Remark {
  if (tokens.filter((token) => token.kind !== "text").length > LIMITS.liquidTokens) {
    const message = `this text has more than ${figure(LIMITS.liquidTokens)} variables and tags`;
    return { offset: 0, message, hint: "use a loop, or set `templateFormat: plain`" };
  }
  const fault = faultInTags(tokens.filter((token) => token.kind === "tag"));
  if (fault) return fault;
  const pieces = tokens.map(asLiquid);
  try {
    return engine().parse(pieces.join(""));
  } catch (error) {
    let before = error instanceof LiquidError ? error.token.begin : 0;
    const token = tokens.find((_, index) => {
      before -= pieces[index]?.length ?? 0;
      return before < 0;
    });
    const offset = token && token.kind !== "text" ? token.offset : 0;
    return { offset, message: `not valid Liquid: ${causeOf(error)}`, hint: KEEP_AS_TEXT };
  }
}

/** The expression that a filter such as `where_exp` takes as text, if it is one. */
export function parseExpression(text: string): Value | undefined {
  try {
    return new Value(text, engine());
  } catch {
    return undefined;
  }
}

/** Liquid blames a missing `endif` on the wrong tag, and has no limit on nesting. */
function faultInTags(tags: TagToken[]): Remark | undefined {
  const open: TagToken[] = [];
  const unclosed = ({ name, offset }: TagToken): Remark => {
    return {
      offset,
      message: `{% ${name} %} is never closed`,
      hint: `add {% end${name} %}; ${KEEP_AS_TEXT}`,
    };
  };
  for (const tag of tags) {
    const { name, offset } = tag;
    const fault = (message: string): Remark => ({ offset, message, hint: KEEP_AS_TEXT });
    if (CONDITIONS.has(name) && !isCondition(tag.rest)) {
      const hint = "a condition joins values with ==, !=, <, >, contains, and, or and not";
      return { offset, message: `Liquid cannot read the condition ${sketch(tag.rest)}`, hint };
    }
    const closes = name.startsWith("end") && ownValue(TAGS, name.slice(3))?.isBlock;
    const parents = closes ? [name.slice(3)] : ownValue(TAGS, name)?.within;
    const innermost = open.at(-1);
    if (parents) {
      if (!innermost || !open.some((block) => parents.includes(block.name))) {
        return fault(`{% ${name} %} has no {% ${parents[0]} %} before it`);
      }
      if (!parents.includes(innermost.name)) return unclosed(innermost);
      if (closes) open.pop();
    } else if (!ownValue(TAGS, name)) {
      return fault(`unknown tag {% ${name} %}`);
    } else if (TAGS[name]?.isBlock && open.push(tag) > LIMITS.nesting) {
      return fault(`tags are nested more than ${LIMITS.nesting} levels deep`);
    }
  }
  const last = open.at(-1);
  return last && unclosed(last);
}

/** Liquid would take Jinja's `x is defined` for three variables, and test only the first. */
function isCondition(text: string): boolean {
  const [test = "", ...filters] = pipeline(text);
  const operands = test
    .replace(/\[[^[\]]*\]/g, "")
    .split(/(?<!\S)(?:and|or|not|contains)(?!\S)|[=!<>]=|[<>]/);
  return test !== "" && operands.every((operand) => !/[ =&!]/.test(operand.trim())) && !filters.includes("");
}

export function renderLiquid(
  templates: Template[],
  values: object,
  output: Output,
  { captures, counts }: { captures: boolean; counts: boolean },
): void {
  const liquid = engine();
  const options = { sync: true, renderLimit: output.budget.millisecondsLeft() };
  // {% increment %} writes to the values.
  const context = new Context(counts ? { ...values } : values, liquid.options, options, { liquid });
  context.setRegister("capturing", captures);
  try {
    toValueSync(liquid.renderer.renderTemplates(templates, context, output));
  } catch (error) {
    const cause = error instanceof LiquidError ? error.originalError : error;
    if (cause instanceof InvalidError) throw cause;
    const message = /limit exceeded/.test(causeOf(error))
      ? `the template went past its limits: ${figure(LIMITS.liquidOutput)} characters or items, and ${LIMITS.liquidMilliseconds / 1000} seconds`
      : `the template failed: ${causeOf(error)}`;
    throw new InvalidError([{ message, hint: "check its loops and filters, and the values they are given" }]);
  }
}

/** Liquid's own line numbers count within a message, not within the file. */
function causeOf(error: unknown): string {
  return String(error instanceof Error ? error.message : error).replace(/, line:\d+, col:\d+$/, "");
}
