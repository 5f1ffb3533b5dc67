import { Document, isCollection, visit } from "yaml";
import type { Json } from "../../base/json.js";

/** YAML as a person would write it: long lines unfolded, and text of several lines in a block. */
export function writeYaml(value: Json, flow = false): string {
  // Quoting as YAML 1.1 would need it keeps `no` a word for other tools too.
  const document = new Document(value, { aliasDuplicateObjects: false, compat: "yaml-1.1" });
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value !== "string") return;
      const misread = /^<<$|^[ \t\n]*$|^\n*[ \t]|\n\n$|[\u2028\u2029\ufeff]/.test(node.value);
      if (misread || (flow && node.value.includes("\n"))) node.type = "QUOTE_DOUBLE";
    },
  });
  if (flow && isCollection(document.contents)) document.contents.flow = true;
  return document.toString({ lineWidth: 0, blockQuote: "literal", doubleQuotedMinMultiLineLength: Infinity });
}

/** A value as it stands within brackets or braces. */
export function flowItem(value: Json): string {
  return writeYaml([value], true).trim().slice(1, -1).trim();
}

export function indented(lines: string, column: number): string {
  return lines.replace(/(?<=^|\n)(?=[^\n])/g, " ".repeat(column));
}
