import { readdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { decodeText, toLineFeeds } from "../../base/encoding.js";
import { InvalidError, NotFoundError, type Problem } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isObject } from "../../base/json.js";
import { byText, count, listOf } from "../../base/text.js";
import { parsePrompt } from "../../core/parse/parse.js";
import { type Vendor, vendorOf } from "../../formats/dumps.js";
import { fromRequest, fromText } from "../../formats/plain-text.js";
import type { Repo } from "../../store/repo/repo.js";
import { readUserFile } from "../read/files.js";
import { type Content, contentFrom, type DumpOptions, promptsInDump } from "./convert.js";
import type { IncomingPrompt } from "./incoming.js";
import { parseJsonFile } from "./json-file.js";

export type Format = Vendor | "openai" | "text";

/** What is taken from a folder. A file that is named is read whatever it is called. */
const TAKEN = /\.(?:txt|md|markdown|json|prompt\.ya?ml|prompty?|handlebars|hbs|mustache|liquid|j2|jinja2?)$/i;
const ENDING = /(?:\.(?:sk)?prompt)?\.[^./]+$/i;

interface Found {
  /** As the user would type it. */
  path: string;
  name: string;
}

export interface FileOptions extends Pick<DumpOptions, "keepIds"> {
  cwd: string;
  from?: Format;
}

/** Reads every file before anything is imported, and reports all that are at fault together. */
export function readPaths(repo: Repo, paths: readonly string[], options: FileOptions): IncomingPrompt[] {
  const incoming: IncomingPrompt[] = [];
  const dumps = new Map<Vendor, JsonObject[]>();
  const problems: Problem[] = [];
  for (const file of paths.flatMap((path) => filesAt(repo, path, options.cwd))) {
    try {
      const read = readFile(file, options);
      if ("revisions" in read) incoming.push(read);
      else dumps.set(read.vendor, [...(dumps.get(read.vendor) ?? []), ...read.items]);
    } catch (error) {
      if (!(error instanceof InvalidError)) throw error;
      problems.push(...error.problems.map((problem) => ({ ...problem, file: file.path })));
    }
  }
  if (problems.length > 0) throw new InvalidError(problems);
  return [
    ...incoming,
    ...[...dumps].flatMap(([vendor, items]) => promptsInDump(vendor, { items, skipped: [] }, options)),
  ];
}

function filesAt(repo: Repo, path: string, cwd: string): Found[] {
  const named = (name: string): string => name.replace(ENDING, "") || name;
  if (!statSync(resolve(cwd, path), { throwIfNoEntry: false })?.isDirectory())
    return [{ path, name: named(basename(path)) }];
  const below = (folder: string): string[] =>
    readdirSync(resolve(cwd, path, folder), { withFileTypes: true })
      .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
      .flatMap((entry) => (entry.isDirectory() ? below(`${folder}${entry.name}/`) : folder + entry.name));
  const all = below("").sort(byText);
  const isTaken = (file: string): boolean => TAKEN.test(file) && !/(?:^|\/)readme\.\w+$/i.test(file);
  const [taken, others] = [all.filter(isTaken), all.filter((file) => !isTaken(file))];
  const hint = "name a file to import it, whatever it is called";
  if (taken.length === 0)
    throw new NotFoundError(`${path} holds no .txt, .md, .json or .prompt.yaml file`, { hint });
  if (others.length > 0)
    repo.note(`left out ${count(others.length, "file")} in ${path}: ${listOf(others)}`, hint);
  return taken.map((file) => ({ path: join(path, file), name: named(file) }));
}

function readFile(
  { path, name }: Found,
  { cwd, from }: FileOptions,
): IncomingPrompt | { vendor: Vendor; items: JsonObject[] } {
  const bytes = readUserFile(path, cwd);
  const single = (content: Content): IncomingPrompt => {
    const revision = { label: "", message: `Import ${basename(path)}`, tags: [], ...content };
    return { name, from: path, revisions: [revision], skipped: [] };
  };
  // Git would store other line ends differently from one machine to the next.
  const text = toLineFeeds(decodeText(bytes, path));
  if (text.trim() === "") refuse("the file is empty", "write the prompt in it, or leave it out");
  if (text.includes("\0")) refuse("the file is not text", "leave it out");
  if (/\.ya?ml$/i.test(path) && from !== "text")
    return single({ file: Buffer.from(text), ...parsePrompt(text, path) });
  if (from ? from === "text" : !/\.json$/i.test(path)) return single(contentFrom(fromText(text), path));

  const items = itemsIn(parseJsonFile(text));
  const [first = {}, second] = items;
  const vendor =
    from ?? items.map(vendorOf).find(Boolean) ?? (/\{\{\s*hc\s*:/.test(text) ? "helicone" : "openai");
  if (vendor !== "openai" && vendor !== "text")
    return { vendor, items: items.map((item) => withName(item, vendor, name)) };
  if (second || !("messages" in first)) {
    const hint = "name its vendor with --from, or give --from text if the JSON itself is the prompt";
    refuse("this is neither a vendor's prompt nor one chat-completions request with `messages`", hint);
  }
  return single(contentFrom(fromRequest(first), path));
}

/** What does not say whose version it is goes by the file's name. */
function withName(item: JsonObject, vendor: Vendor, name: string): JsonObject {
  if (item.name || item.handle || item.prompt_id) return item;
  return vendor === "helicone" && !item.promptBody ? { name, promptBody: item } : { ...item, name };
}

/** One item, a list, or either of them under `data`, as the APIs answer. */
function itemsIn(json: Json): JsonObject[] {
  const items = [childOf(json, "data") ?? childOf(json, "prompts") ?? json].flat();
  if (items.length > 0 && items.every(isObject)) return items;
  return refuse("this JSON holds no prompts", "it should be one prompt, or a list of them");
}

function refuse(message: string, hint: string): never {
  throw new InvalidError([{ message, hint }]);
}
