import { Drop, type FilterImplOptions, filters } from "liquidjs";
import { ownValue } from "../../base/json.js";
import { LIMITS } from "../../base/limits.js";
import { FILTERS, type FilterRole } from "./language.js";
import { checkWritable, textOf } from "./output.js";

type Handler = (this: unknown, value: unknown, ...args: unknown[]) => unknown;

/** Lists that a filter made, as opposed to those that a caller gave. */
const made = new WeakSet<object>();

const MENDS: Record<string, (filter: Handler) => Handler> = {
  date: inOneLocale,
  slice: withAnyLength,
  url_encode: withWholeCharacters,
  cgi_escape: withWholeCharacters,
  uri_escape: withWholeCharacters,
};

/** Liquid's filters, changed so that they see data as the JSON that `{{ }}` would write. */
export function promptFilters(): Record<string, FilterImplOptions> {
  const entries = [...FILTERS].map(([name, { role }]) => {
    const filter = filters[name] as Handler | { handler: Handler };
    const handler = typeof filter === "function" ? filter : filter.handler;
    return [name, withPlainNumbers(adapted(ownValue(MENDS, name)?.(handler) ?? handler, role))];
  });
  return Object.fromEntries(entries);
}

const AS_IN_THE_US: Record<string, string> = {
  "%c": "%-m/%-d/%Y, %-l:%M:%S %p",
  "%x": "%-m/%-d/%Y",
  "%X": "%-l:%M:%S %p",
};

/** liquidjs writes these codes in the machine's language, whatever its own locale is. */
function inOneLocale(date: Handler): Handler {
  return function (value, format, ...rest) {
    const spelled =
      typeof format === "string" ? format.replace(/%./g, (code) => AS_IN_THE_US[code] ?? code) : format;
    return date.call(this, value, spelled, ...rest);
  };
}

/** liquidjs counts the length that is asked for against its limit, however little there is to take. */
function withAnyLength(slice: Handler): Handler {
  return function (value, start, length) {
    return slice.call(
      this,
      value,
      start,
      Number(length) > LIMITS.liquidOutput ? Object(value).length : length,
    );
  };
}

/** A text that was cut within an emoji has no encoding. As in a browser, the half becomes U+FFFD. */
function withWholeCharacters(encode: Handler): Handler {
  return function (value) {
    return encode.call(this, typeof value === "string" ? value.replace(/\p{Cs}/gu, "\ufffd") : value);
  };
}

/** Databases give counts and ids as BigInts, which `{{ }}` writes and most filters would fail on. */
function withPlainNumbers(filter: Handler): Handler {
  const plain = (one: unknown): unknown =>
    typeof one === "bigint" && Number.isSafeInteger(Number(one)) ? Number(one) : one;
  return function (value, ...args) {
    return filter.call(this, plain(value), ...args.map(plain));
  };
}

function adapted(filter: Handler, role: FilterRole): Handler {
  switch (role) {
    case "text":
      return function (value, ...args) {
        if (typeof value === "string" && args.length === 0) return filter.call(this, value);
        return marked(filter.call(this, asText(value), ...args.map(asText)));
      };
    case "join":
      return function (value, ...args) {
        const items = Array.isArray(value) ? value.map(asText) : asText(value);
        return filter.call(this, items, ...args.map(asText));
      };
    case "slice":
    case "sample":
      return function (value, ...args) {
        return marked(filter.call(this, Array.isArray(value) ? value : asText(value), ...args));
      };
    case "json":
      return function (value, ...args) {
        const json = filter.call(this, value, ...args);
        checkWritable(value, String(json));
        return json;
      };
    case "map":
    case "order":
    case "select":
    case "compact":
    case "concat":
    case "add":
      return function* (value, ...args) {
        return marked(yield filter.call(this, value, ...args));
      };
    default:
      return filter;
  }
}

function marked(result: unknown): unknown {
  if (Array.isArray(result)) made.add(result);
  return result;
}

/**
 * Data as JSON, where Liquid would write `[object Object]` or run the items together. Texts that a filter has
 * listed stay as they are, since `where: "id", 7 | map: "name" | upcase` relies on that.
 */
function asText(value: unknown): unknown {
  if (Array.isArray(value)) return made.has(value) && !value.some(isData) ? value : textOf(value);
  return isData(value) ? textOf(value) : value;
}

/** Not an object with a text of its own, such as a URL or an image. */
function isData(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof Drop) return false;
  if (Array.isArray(value) || value instanceof Date) return true;
  return typeof value.toString !== "function" || /^\[object \w+\]$/.test(value.toString());
}
