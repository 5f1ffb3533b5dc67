/** The tags and filters that a prompt may use. The scan, the checks and the renderer all go by these tables. */

/** What follows a tag's name. */
export type TagArguments =
  "nothing" | "name" | "expression" | "assignment" | "loop" | "choices" | "cycle" | "lines";

export interface TagRule {
  takes: TagArguments;
  /** It lasts until its `end` tag. */
  isBlock?: true;
  /** The blocks that it divides. */
  within?: string[];
  /** What a loop takes after its list. All but `reversed` have a value. */
  options?: string[];
}

/** `raw`, `comment` and `#` are gone by the time that Liquid sees a text. */
export const TAGS: Record<string, TagRule> = {
  if: { takes: "expression", isBlock: true },
  unless: { takes: "expression", isBlock: true },
  elsif: { takes: "expression", within: ["if", "unless"] },
  else: { takes: "nothing", within: ["if", "unless", "case", "for"] },
  case: { takes: "expression", isBlock: true },
  when: { takes: "choices", within: ["case"] },
  for: { takes: "loop", isBlock: true, options: ["limit", "offset", "reversed"] },
  tablerow: { takes: "loop", isBlock: true, options: ["limit", "offset", "cols"] },
  break: { takes: "nothing" },
  continue: { takes: "nothing" },
  assign: { takes: "assignment" },
  capture: { takes: "name", isBlock: true },
  increment: { takes: "name" },
  decrement: { takes: "name" },
  cycle: { takes: "cycle" },
  echo: { takes: "expression" },
  liquid: { takes: "lines" },
};

/** What a filter does with its value. A key is its first argument, which names a field of each item. */
export type FilterRole =
  /** Reads the value and its arguments as text. */
  | "text"
  /** Writes the value as JSON. */
  | "json"
  /** Makes a number or a date of it. */
  | "measure"
  /** Writes each item as text. */
  | "join"
  /** Gives the key of each item, or their sum. */
  | "map"
  | "sum"
  /** Give the same items in another order, some of them, one of them, a fact about them, or groups of them. */
  | "order"
  | "select"
  | "find"
  | "ask"
  | "group"
  /** Drops the items that are absent. */
  | "compact"
  /** Adds the items of its argument, or the argument itself. */
  | "concat"
  | "add"
  /** Take from a list or from a text. */
  | "slice"
  | "sample"
  | "first"
  | "last"
  | "default"
  | "same";

export interface FilterRule {
  role: FilterRole;
  fewestArguments: number;
  mostArguments: number;
}

const FILTER_ROWS: [role: FilterRole, fewest: number, most: number, names: string][] = [
  ["text", 0, 0, "upcase downcase capitalize squish normalize_whitespace strip_newlines newline_to_br"],
  ["text", 0, 0, "escape escape_once xml_escape strip_html url_encode url_decode cgi_escape uri_escape"],
  ["text", 0, 0, "base64_encode base64_decode sha256"],
  ["text", 0, 1, "strip lstrip rstrip number_of_words"],
  ["text", 0, 2, "truncate truncatewords slugify"],
  ["text", 1, 1, "append prepend remove remove_first remove_last split hmac_sha256"],
  ["text", 1, 2, "replace replace_first replace_last"],
  ["json", 0, 1, "json jsonify inspect"],
  ["measure", 0, 0, "size abs ceil floor to_integer date_to_xmlschema date_to_rfc822"],
  ["measure", 0, 1, "round"],
  ["measure", 0, 2, "date date_to_string date_to_long_string"],
  ["measure", 1, 1, "plus minus times modulo at_least at_most"],
  ["measure", 1, 2, "divided_by"],
  ["join", 0, 1, "join array_to_sentence_string"],
  ["map", 1, 1, "map"],
  ["sum", 0, 1, "sum"],
  ["order", 0, 0, "reverse uniq pop shift"],
  ["order", 0, 1, "sort sort_natural"],
  ["select", 1, 2, "where reject"],
  ["select", 2, 2, "where_exp reject_exp"],
  ["find", 1, 2, "find"],
  ["find", 2, 2, "find_exp"],
  ["ask", 1, 2, "has find_index"],
  ["ask", 2, 2, "has_exp find_index_exp"],
  ["group", 1, 1, "group_by"],
  ["group", 2, 2, "group_by_exp"],
  ["compact", 0, 0, "compact"],
  ["concat", 1, 1, "concat"],
  ["add", 1, 1, "push unshift"],
  ["slice", 1, 2, "slice"],
  ["sample", 0, 1, "sample"],
  ["first", 0, 0, "first"],
  ["last", 0, 0, "last"],
  ["default", 1, 2, "default"],
  ["same", 0, 0, "raw"],
];

export const FILTERS: ReadonlyMap<string, FilterRule> = new Map(
  FILTER_ROWS.flatMap(([role, fewestArguments, mostArguments, names]) =>
    names.split(" ").map((name) => [name, { role, fewestArguments, mostArguments }] as const),
  ),
);

/** What an operand must be, for the filters that fail on all else. Operand 0 is the value, and the arguments follow. */
export function demandOf(filter: string): { operand: number; wanted: string } | undefined {
  if (filter === "base64_decode") return { operand: 0, wanted: "base64" };
  if (filter === "url_decode") return { operand: 0, wanted: "URL-encoded UTF-8" };
  if (filter === "date") return { operand: 2, wanted: "a time zone" };
  if (takesExpression(filter)) return { operand: 2, wanted: "a Liquid expression" };
  const takesPath = ["select", "find", "ask", "group"].includes(FILTERS.get(filter)?.role ?? "");
  return takesPath ? { operand: 1, wanted: "a field's name" } : undefined;
}

/** In place of a key, these take a name for the item and an expression in quotes. */
export function takesExpression(filter: string): boolean {
  return filter.endsWith("_exp");
}
