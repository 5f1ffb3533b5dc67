import { InvalidError } from "../../base/errors.js";
import type { Json } from "../../base/json.js";

export function parseJsonFile(text: string): Json {
  try {
    return JSON.parse(text);
  } catch {
    const cause = faultIn(text)
      .replace(/ is not valid JSON$| (?:in JSON )?at position .*/, "")
      .replace(/\s+/g, " ");
    const hint = "mend it, or give --from text if it is a prompt's text";
    throw new InvalidError([{ line: lineAtFault(text), message: `not valid JSON: ${cause}`, hint }]);
  }
}

/** V8 gives no position for an unexpected token, so this looks for the fewest lines that hold one. */
function lineAtFault(text: string): number {
  const position = /at position (\d+)/.exec(faultIn(text))?.[1];
  if (position !== undefined) return text.slice(0, Number(position)).split("\n").length;
  const lines = text.trimEnd().split("\n");
  let [fine, faulty] = [0, lines.length];
  while (faulty - fine > 1) {
    const middle = (fine + faulty) >> 1;
    if (faultIn(lines.slice(0, middle).join("\n")).startsWith("Unexpected token")) faulty = middle;
    else fine = middle;
  }
  return faulty;
}

function faultIn(text: string): string {
  try {
    JSON.parse(text);
    return "";
  } catch (error) {
    return String(Object(error).message);
  }
}
