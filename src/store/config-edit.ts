import { join } from "node:path";
import { parseDocument } from "yaml";
import { decodeText } from "../prompt/decode.js";
import { CONFIG_FILE } from "./config.js";
import { readIfExists } from "./local-files.js";
import type { Repo } from "./repo.js";

export interface Setting {
  path: readonly string[];
  value: string | readonly string[];
}

/** The config's text with these settings made, and its comments and line ends kept. */
export function configWith(repo: Repo, settings: readonly Setting[]): string {
  const bytes = readIfExists(join(repo.root, CONFIG_FILE));
  const text = bytes ? decodeText(bytes, CONFIG_FILE) : "";
  const document = parseDocument(text);
  for (const { path, value } of settings) {
    // A key with nothing under it holds null, which cannot take entries.
    if (path.length > 1 && !document.getIn(path.slice(0, -1)))
      document.setIn(path.slice(0, -1), document.createNode({}));
    document.setIn(path, value);
  }
  const edited = document.toString({ lineWidth: 0 });
  return text.includes("\r\n") ? edited.replace(/\r?\n/g, "\r\n") : edited;
}
