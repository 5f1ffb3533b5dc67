import { basename, extname } from "node:path";
import { decodeText, toLineFeeds } from "../../base/encoding.js";
import type { Json, JsonObject } from "../../base/json.js";
import { childOf, isObject } from "../../base/json.js";
import { readYaml } from "../../core/yaml/read.js";
import { VENDOR_NAMES, type Vendor, vendorOf } from "../../formats/dumps.js";
import { fromChatRequest, fromData, mendedPromptFile } from "../../formats/files/data-file.js";
import { formatOfPromptFile, fromDotprompt } from "../../formats/files/dotprompt.js";
import { languageCalled } from "../../formats/files/languages.js";
import { type FileFormat, LANGUAGES } from "../../formats/files/names.js";
import { fromPrompty } from "../../formats/files/prompty.js";
import { fromTextFile } from "../../formats/files/text-file.js";
import { type FromFile, refuse, type Source } from "../../formats/files/texts.js";
import { fromText } from "../../formats/plain-text.js";
import type { Repo } from "../../store/repo/repo.js";
import { readUserFile } from "../read/files.js";
import { type Content, contentFrom } from "./convert.js";
import { ownFileContent } from "./fragments.js";
import type { IncomingPrompt } from "./incoming.js";
import { parseJsonFile } from "./json-file.js";

export type Format = Vendor | FileFormat;

export interface Found {
  /** As the user would type it. */
  path: string;
  name: string;
  /** The folder that was named, or else the file's own. Its partials lie within it. */
  root: string;
}

interface Reading extends Pick<Source, "include"> {
  repo: Repo;
  cwd: string;
  from?: Format;
}

/** A prompt, or versions in a vendor's shape, which may continue those of another file. */
export type Read = IncomingPrompt | { vendor: Vendor; items: JsonObject[] };

const ENDING = /(?:\.(?:sk)?prompt|\.(?:md|txt)(?=\.(?:j2|jinja2?|hbs|handlebars|mustache)$))?\.[^./]+$/i;
const DATA_FORMATS = /^(?:openai|anthropic|langchain)$/;

export function nameOfFile(path: string): string {
  return path.replace(ENDING, "") || path;
}

export function isVendor(format: Format | undefined): format is Vendor {
  return format !== undefined && Object.hasOwn(VENDOR_NAMES, format);
}

/** Git would store other line ends differently from one machine to the next. */
export function textOfFile(path: string, cwd: string): string {
  return toLineFeeds(decodeText(readUserFile(path, cwd), path));
}

/** Decides what a file is, by `--from`, its ending and its content, and reads it as that. */
export function readFile({ path, name }: Found, { repo, cwd, from, include }: Reading): Read {
  const text = textOfFile(path, cwd);
  if (text.trim() === "") refuse("the file is empty", "write the prompt in it, or leave it out");
  if (text.includes("\0")) refuse("the file is not text", "leave it out");
  const source = { text, path, include };
  const single = (content: Content): IncomingPrompt => {
    const revision = { label: "", message: `Import ${basename(path)}`, tags: [], ...content };
    return { name, from: path, revisions: [revision], skipped: [] };
  };
  const format = isVendor(from) ? undefined : from;
  const mayBeData = !/^(?:text|dotprompt|prompty|markdown)$/.test(format ?? "");
  if (mayBeData && /\.ya?ml$/i.test(path)) {
    const { value } = readYaml(text, path);
    const changed = fromData(value, source, format) ?? mendedPromptFile(value, source, format);
    return single(changed ? contentFrom(changed, path) : ownFileContent(repo, text, path, cwd));
  }
  if (!mayBeData || !(isVendor(from) || DATA_FORMATS.test(format ?? "") || /\.json$/i.test(path)))
    return single(contentFrom(readText(source, format), path));

  const json = parseJsonFile(text);
  const isHelicones = !from && /\{\{\s*hc\s*:/.test(text);
  const known =
    isVendor(from) || (isHelicones && isObject(json)) ? undefined : fromData(json, source, format);
  if (known) return single(contentFrom(known, path));
  const items = itemsIn(json);
  const vendor = from ?? items.map(vendorOf).find(Boolean) ?? (isHelicones ? "helicone" : undefined);
  if (isVendor(vendor)) return { vendor, items: items.map((item) => withName(item, vendor, name)) };
  const [first = {}, second] = items;
  if (second || !("messages" in first)) {
    const hint = "name its format with --from, or give --from text if the JSON itself is the prompt";
    refuse("this is neither a vendor's prompt, nor LangChain's, nor a request or a list of messages", hint);
  }
  return single(contentFrom(fromChatRequest(first, source, format), path));
}

function readText(source: Source, from: FileFormat | undefined): FromFile {
  const ending = extname(source.path).slice(1).toLowerCase();
  const format =
    from ??
    (ending === "prompt"
      ? formatOfPromptFile(source.text)
      : ending === "prompty"
        ? ending
        : languageCalled(ending));
  if (format === "text") return fromText(source.text);
  if (format === "dotprompt") return fromDotprompt(source);
  if (format === "prompty") return fromPrompty(source);
  const hasSettings = format === "markdown" || /\.prompt\.md$/i.test(source.path);
  return fromTextFile(
    source,
    LANGUAGES.find((language) => language === format),
    { hasSettings },
  );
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
