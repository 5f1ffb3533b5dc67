import { InvalidError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { withoutAbsent } from "../../base/json.js";
import { scan } from "../../core/template/scan.js";
import { readTemplate } from "../../core/template/template.js";
import { untranslatable } from "../translate/translated.js";
import type { Parts } from "./front-matter.js";
import { TRANSLATORS } from "./languages.js";
import type { Language } from "./names.js";
import { linesIn, type Texts } from "./texts.js";

interface Options {
  language: Language;
  texts: Texts;
  /** The inputs that hold messages. */
  threads: readonly string[];
  /** A captured text cannot hold one. */
  hasImages: boolean;
  /** It trimmed all white space from a message, and took Markdown's images for pictures. */
  isFirstVersion: boolean;
}

interface Stretch {
  text: string;
  line: number;
}

/** `user:`, `# System:`, `user[name="Ada"]:` */
const ROLE = /^[ \t]*#?[ \t]*(system|developer|user|assistant|function)(\[[^\]\n]*\])?[ \t]*:[ \t]*$/gim;
/** `{{ turn.role }}:` */
const COMPUTED_ROLE = /^[ \t]*#?[ \t]*\{\{[^{}\n]*\brole\b[^{}\n]*\}\}[ \t]*:[ \t]*$/m;
/** The usual loops over earlier turns, in Jinja and in Mustache. */
const TURNS = [
  /\{%-?\s*for (?<item>\w+) in (?<name>\w+)\s*-?%\}\s*#? ?\{\{\s*\k<item>(?:\.role|\[.role.\])\s*\}\}:[ \t]*\n\s*\{\{\s*\k<item>(?:\.content|\[.content.\])\s*\}\}\s*\{%-?\s*endfor\s*-?%\}/g,
  /\{\{#\s*(?<name>\w+)\s*\}\}\s*\{\{\s*role\s*\}\}:[ \t]*\n\s*\{\{\s*content\s*\}\}\s*\{\{\/\s*\k<name>\s*\}\}/g,
];
/** `![a photo]({{ url }})` */
const IMAGE = /!\[[^\]\n]*\]\((\{\{[^{}\n]*\}\}|[^\s)]*)[^)\n]*\)/g;
const FIXED_MESSAGES = "a prompt's messages cannot depend on a value, a condition or a loop";
const USE_A_THREAD =
  "pass earlier turns as messages: loop over them with {{turn.role}}: and {{turn.content}}";

/** Prompty finds roles in the rendered text. Here they are fixed, so no value can start a message. */
export function promptyMessages({ body, line }: Parts, options: Options): JsonObject[] {
  const threads = options.threads.map(
    (name) => new RegExp(`\\{\\{\\s*(?<name>${name.replace(/\W/g, "\\$&")})\\s*\\}\\}`, "g"),
  );
  const cuts = [ROLE, ...TURNS, ...threads].flatMap((pattern) => [...body.matchAll(pattern)]);
  const messages: JsonObject[] = [];
  const earlier: string[] = [];
  let speaker: JsonObject = { role: "system" };
  let from = 0;
  for (const cut of [...cuts.sort((a, b) => a.index - b.index), undefined]) {
    if (cut && cut.index < from) continue;
    const stretch = { text: body.slice(from, cut?.index), line: line + linesIn(body.slice(0, from)) };
    try {
      const content = contentOf(stretch, earlier, options);
      if (content !== undefined) messages.push({ ...speaker, content });
    } catch (error) {
      if (!cut || !(error instanceof InvalidError) || !isOpen(stretch.text)) throw error;
      throw untranslatable(
        cut[0].trim(),
        FIXED_MESSAGES,
        { line: stretch.line + linesIn(stretch.text) },
        USE_A_THREAD,
      );
    }
    if (!cut) break;
    from = cut.index + cut[0].length;
    const [, role = "", attributes = ""] = cut;
    if (cut.groups?.name) {
      messages.push({ placeholder: cut.groups.name });
      options.texts.overrule({ identifier: cut.groups.name, type: "chat_messages", optional: true });
    } else {
      speaker = withoutAbsent({
        role: role.toLowerCase(),
        name: /\bname\s*=\s*"?([^",\]]+)/.exec(attributes)?.[1],
      });
    }
  }
  return messages;
}

/** Only chooses between two errors, so a count is enough. */
function isOpen(text: string): boolean {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return count(/\{%[-+]?\s*(?:if|for)\b|\{\{[#^]/g) > count(/\{%[-+]?\s*end(?:if|for)|\{\{\//g);
}

function contentOf(stretch: Stretch, earlier: string[], options: Options): Json | undefined {
  const { text, line } = stretch;
  const computed = COMPUTED_ROLE.exec(text);
  if (computed) {
    const place = { line: line + linesIn(text.slice(0, computed.index)) };
    throw untranslatable(computed[0].trim(), FIXED_MESSAGES, place, USE_A_THREAD);
  }
  const pieces = options.isFirstVersion ? text.split(IMAGE) : [text];
  let at = line;
  const parts = pieces.flatMap((piece, index): JsonObject[] => {
    const start = at;
    at += linesIn(piece);
    const liquid = textOf({ text: piece, line: start }, earlier, options);
    if (index % 2 === 0) return liquid === undefined ? [] : [{ type: "text", text: liquid }];
    if (/^(?:\{\{|https?:|data:)/.test(piece))
      return [{ type: "image_url", image_url: { url: liquid ?? "" } }];
    throw untranslatable(`the image ${piece}`, "a prompt reads no file", { line: start }, "give its URL");
  });
  return pieces.length > 1 ? parts : parts[0]?.text;
}

function textOf({ text, line }: Stretch, earlier: string[], options: Options): string | undefined {
  const { texts, language, isFirstVersion } = options;
  const trimmed = isFirstVersion ? text.trim() : text.replace(/^\n+/, "").replace(/(?<!\n)\n+$/, "");
  if (trimmed.trim() === "") return undefined;
  const start = line + linesIn(text.slice(0, text.indexOf(trimmed)));
  const liquid = texts.translate(TRANSLATORS[language], trimmed, start);
  refuseSharedNames(liquid, earlier, start);
  earlier.push(liquid);
  const { tokens } = scan(liquid);
  const writes = tokens.some((token) =>
    token.kind === "text" ? token.text.trim() : token.kind !== "tag" || token.name === "echo",
  );
  if (!writes && !liquid.includes("{% include")) return undefined;
  // What a block at either end leaves of white space is known only once it is rendered.
  if (!/^\{(?:%|\{[#^])|(?:%\}|\{\{\/[^{}]*\}\})$/.test(trimmed) || options.hasImages) return liquid;
  const strip = isFirstVersion ? "strip" : 'strip: "\\n"';
  const opening = /^\s/.test(liquid) ? "%}" : "-%}\n";
  return `{% capture whole_message ${opening}${liquid}{% endcapture -%}\n{{ whole_message | ${strip} }}`;
}

/** Each message is a template of its own here, and cannot see what an earlier one has set. */
function refuseSharedNames(liquid: string, earlier: readonly string[], line: number): void {
  const read = new Set(readTemplate(liquid, "liquid").uses.map(({ name }) => name));
  const tags = earlier.flatMap((text) => scan(text).tokens.filter((token) => token.kind === "tag"));
  const set = tags
    .filter(({ name }) => name === "assign" || name === "capture")
    .map(({ rest }) => rest.split(/[ =]/)[0]);
  const shared = set.find((name) => read.has(name ?? ""));
  if (shared === undefined) return;
  throw untranslatable(shared, "it is set in an earlier message", { line }, "set it again in this one");
}
