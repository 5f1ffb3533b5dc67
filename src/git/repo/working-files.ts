import { lstatSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import type { IndexEntry, ObjectReader } from "../model/types.js";
import type { Config } from "./config-file.js";
import { ifPresent } from "./files.js";

/** A path's attributes: set, unset, or with a value. */
export type Attributes = ReadonlyMap<string, string | boolean>;

/** How an engine learns what git would do to files on their way in. */
export interface Conversion {
  config: Config;
  attributes(paths: readonly string[]): Promise<(path: string) => Attributes | undefined>;
  objects: Pick<ObjectReader, "readObject">;
  staged(paths: readonly string[]): Promise<Map<string, IndexEntry>>;
  /** `feature` names what the first of the paths needs. */
  filter(paths: readonly string[], feature: string): Promise<Map<string, Buffer>>;
}

function filterFor(attributes: Attributes | undefined, config: Config): string | undefined {
  const driver = attributes?.get("filter");
  const defined = (key: string): boolean | undefined => config.flag(`filter.${driver}.${key}`);
  if (typeof driver === "string" && ["clean", "process", "required"].some(defined)) {
    return `the ${driver} filter`;
  }
  const attribute = ["ident", "working-tree-encoding"].find((name) => attributes?.get(name));
  return attribute && `the ${attribute} attribute`;
}

/** When CRLF becomes LF, by gitattributes(5). */
function lineEndRule(attributes: Attributes | undefined, config: Config): "always" | "auto" | "never" {
  for (const name of ["text", "crlf"]) {
    const value = attributes?.get(name);
    if (value === true || value === "input") return "always";
    if (value === false) return "never";
    if (value === "auto") return "auto";
  }
  const eol = attributes?.get("eol");
  if (eol === "lf" || eol === "crlf") return "always";
  return config.flag("core.autocrlf") ? "auto" : "never";
}

/** Git's guess: text has no NUL, no lone CR, and under one control character to 128 others. */
function isTextWithCrlf(data: Buffer | undefined): boolean {
  if (!data?.includes("\r\n")) return false;
  let printable = 0;
  let control = data.at(-1) === 0x1a ? -1 : 0;
  for (let at = 0; at < data.length; at++) {
    const byte = data[at] ?? 0;
    if (byte === 0 || (byte === 0x0d && data[at + 1] !== 0x0a)) return false;
    if (byte === 0x0d || byte === 0x0a) continue;
    if (byte === 0x7f || (byte < 0x20 && ![0x08, 0x09, 0x0c, 0x1b].includes(byte))) control++;
    else printable++;
  }
  return printable >> 7 >= control;
}

function withLineFeeds(data: Buffer): Buffer {
  return Buffer.from(data.toString("latin1").replaceAll("\r\n", "\n"), "latin1");
}

/** A symbolic link is stored as the path that it holds. */
export async function readWorkingFiles(
  root: string,
  paths: readonly string[],
  conversion: Conversion,
): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  const filtered = new Map<string, string>();
  const guessed = new Map<string, Buffer>();
  const attributesOf = await conversion.attributes(paths);
  for (const path of paths) {
    const file = join(root, path);
    const stats = ifPresent(() => lstatSync(file, { throwIfNoEntry: false }));
    if (stats?.isSymbolicLink()) files.set(path, readlinkSync(file, "buffer"));
    const data = stats?.isFile() && ifPresent(() => readFileSync(file));
    if (!data) continue;
    const attributes = attributesOf(path);
    const filter = filterFor(attributes, conversion.config);
    const rule = data.includes("\r\n") ? lineEndRule(attributes, conversion.config) : "never";
    files.set(path, rule === "always" ? withLineFeeds(data) : data);
    if (filter) filtered.set(path, `${filter} on ${path}`);
    else if (rule === "auto" && isTextWithCrlf(data)) guessed.set(path, data);
  }
  if (guessed.size > 0) {
    // A guess never changes the line ends of a file that was committed with CRLF.
    const indexed = await conversion.staged([...guessed.keys()]);
    for (const [path, data] of guessed) {
      const blob = await conversion.objects.readObject(indexed.get(path)?.oid ?? "");
      if (!isTextWithCrlf(blob?.data)) files.set(path, withLineFeeds(data));
    }
  }
  const [feature] = filtered.values();
  if (feature) {
    for (const [path, data] of await conversion.filter([...filtered.keys()], feature)) files.set(path, data);
  }
  return files;
}
