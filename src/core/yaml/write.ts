import { type Document, parseDocument, visit } from "yaml";
import { InvalidError } from "../../base/errors.js";
import type { Json } from "../../base/json.js";
import { equal, Patcher, spliced } from "./patcher.js";
import { writeYaml } from "./print.js";
import { readYaml, withLineFeeds, YAML_OPTIONS } from "./read.js";

export { writeYaml };

/**
 * Makes a file hold `target` by replacing only the text of values that differ. Printing the parsed document
 * again would keep its comments, but not its folding, spacing or indentation.
 */
export function rewriteYaml(original: string, target: Json): string {
  const mark = original.startsWith("\ufeff") ? "\ufeff" : "";
  const text = withLineFeeds(original.slice(mark.length));
  const rewritten =
    patched(text, target) ??
    (isJson(text)
      ? `${JSON.stringify(target, null, /^[ \t]+(?=")/m.exec(text)?.[0])}\n`
      : (patched(withoutAliases(text), target) ?? writeYaml(target)));
  return mark + rewritten.replaceAll("\n", /\r\n?|\n/.exec(original)?.[0] ?? "\n");
}

function isJson(text: string): boolean {
  return /^(?:\s|#.*\n)*(?:\[\s*)?\{(?:\s|#.*\n)*"/.test(text);
}

/** The result is read back, so a layout that splicing gets wrong never changes the meaning. */
function patched(original: string, target: Json): string | undefined {
  let text = original;
  try {
    // An edit to an anchored value also changes its aliases, which a second pass puts right.
    for (let pass = 0; pass < 3; pass++) {
      const { value } = readYaml(text, "");
      if (equal(value, target)) return text;
      const { contents } = parseDocument(text, YAML_OPTIONS);
      const splices = new Patcher(text, isJson(text)).within(contents, value, target, "");
      if (splices === undefined) return undefined;
      text = spliced(text, splices);
    }
  } catch (error) {
    if (!(error instanceof InvalidError)) throw error;
  }
  return undefined;
}

function withoutAliases(text: string): string {
  const document: Document = parseDocument(text, YAML_OPTIONS);
  if (document.errors.length > 0) return text;
  visit(document, {
    Alias: (_, alias) => document.createNode(alias.resolve(document)?.toJS(document, { maxAliasCount: -1 })),
  });
  return document.toString({ lineWidth: 0 });
}
