import { decodeText } from "../../base/encoding.js";
import { type Json, type Path, valueAt } from "../../base/json.js";
import { readYaml, withLineFeeds } from "../yaml/read.js";
import { filled, type Slot } from "../yaml/slot.js";
import { rewriteYaml } from "../yaml/write.js";

export interface TextAt {
  text: string;
  path: Path;
  slot?: Slot;
}

/** A copy of a file's data with other texts at these paths. */
export function withTexts(file: Json, texts: readonly TextAt[]): Json {
  const copy = texts.length > 0 ? structuredClone(file) : file;
  for (const { text, path } of texts)
    Reflect.set(Object(valueAt(copy, path.slice(0, -1))), path.at(-1) ?? "", text);
  return copy;
}

/** The same for the file itself, whose comments and layout stay. */
export function fileWithTexts(file: Uint8Array, texts: readonly TextAt[]): string {
  const text = decodeText(file, "");
  return filled(withLineFeeds(text), texts) ?? rewriteYaml(text, withTexts(readYaml(text, "").value, texts));
}
