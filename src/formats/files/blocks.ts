import { parse, parseDocument, visit } from "yaml";

/** The same YAML with each text of several lines as a block, also one that starts or ends with blank lines. */
export function withBlocks(yaml: string): string {
  const document = parseDocument(yaml);
  let isChanged = false;
  visit(document, {
    Scalar(_, node) {
      if (node.type !== "QUOTE_DOUBLE" || typeof node.value !== "string") return;
      if (!/\S/.test(node.value) || !node.value.includes("\n") || /[\u2028\u2029\ufeff]/.test(node.value))
        return;
      node.type = "BLOCK_LITERAL";
      isChanged = true;
    },
  });
  if (!isChanged) return yaml;
  const blocks = document.toString({ lineWidth: 0, doubleQuotedMinMultiLineLength: Infinity });
  const data = JSON.stringify(document.toJS());
  const isSame = (text: string): boolean => JSON.stringify(parse(text, { logLevel: "silent" })) === data;
  return [blocks.replace(/(?<=: \|[-+\d]*\n) +$/gm, ""), blocks].find(isSame) ?? yaml;
}
