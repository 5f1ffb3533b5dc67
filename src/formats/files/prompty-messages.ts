import { InvalidError } from "../../base/errors.js";
import type { Json, JsonObject } from "../../base/json.js";
import { withoutAbsent } from "../../base/json.js";
import { scan } from "../../core/template/scan.js";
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
/** `{% set tone = "kind" %}`, or the start of a `set` of another form */
const SET = /\{%[-+]?\s*set (\w+)(?:\s*=(.*?)-?%\})?/gs;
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
  let followsLoop = false;
  for (const cut of [...cuts.sort((a, b) => a.index - b.index), undefined]) {
    if (cut && cut.index < from) continue;
    const stretch = { text: body.slice(from, cut?.index), line: line + linesIn(body.slice(0, from)) };
    try {
      const content = contentOf(stretch, earlier, options);
      if (content !== undefined) messages.push({ ...speaker, content });
      if (content !== undefined && followsLoop)
        options.texts.warn(
          "the text after the loop over earlier turns is a message of its own",
          "give it a role",
        );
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
    followsLoop = cut.groups !== undefined && cut[0].includes("\n");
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

/** Whether a block is still open at the end of a text. */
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
  const repeated = settingsFor({ text, line: start }, earlier);
  earlier.push(text);
  const liquid = texts.translate(TRANSLATORS[language], repeated + trimmed, start - linesIn(repeated));
  const { tokens } = scan(liquid);
  const writes = tokens.some((token) =>
    token.kind === "text" ? token.text.trim() : token.kind !== "tag" || token.name === "echo",
  );
  if (!writes && !liquid.includes("{% include")) return undefined;
  // What a block at either end leaves of white space is known only once it is rendered.
  if (!/^\{(?:[%#]|\{[#^!])|(?:[%#]\}|\{\{\/[^{}]*\}\})$/.test(trimmed) || options.hasImages) return liquid;
  const strip = isFirstVersion ? "strip" : 'strip: "\\n"';
  const opening = /^\s/.test(liquid) ? "%}" : "-%}\n";
  return `{% capture whole_message ${opening}${liquid}{% endcapture -%}\n{{ whole_message | ${strip} }}`;
}

/** Each message is a template of its own here, so it repeats what the earlier ones have set for it. */
function settingsFor({ text, line }: Stretch, earlier: readonly string[]): string {
  const all = earlier.join("\n");
  const sets = [...all.matchAll(SET)];
  const read = new Set(
    text
      .match(/\{[{%].*?[}%]\}/gs)
      ?.join(" ")
      .match(/\w+/g),
  );
  const needed = sets.toReversed().filter(({ 1: name = "", 2: value, index }) => {
    if (!read.has(name)) return false;
    if (value === undefined || isOpen(all.slice(0, index)))
      throw untranslatable(name, "a block of an earlier message sets it", { line }, "set it in this one");
    for (const word of value.match(/\w+/g) ?? []) read.add(word);
    return true;
  });
  return needed.reduceRight((tags, [, name, value]) => `${tags}{% set ${name} =${value}%}`, "");
}
