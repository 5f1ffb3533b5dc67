import type { Json } from "../../../base/json.js";
import { shellWord } from "../../../base/text.js";
import type { Input } from "../../../core/prompt/types.js";
import { sampleOf, sampleText } from "../../state/samples.js";

export const LANGUAGES = ["TypeScript", "Python", "Shell", "curl"] as const;
export type Language = (typeof LANGUAGES)[number];

export interface Usage {
  reference: string;
  inputs: readonly Input[];
  /** The tag has a canary, which only callers with a key can get. */
  isSplit: boolean;
  origin: string;
  hasTokens: boolean;
}

const KEY = "user-42";

const WRITERS: Record<Language, (usage: Usage) => string> = {
  TypeScript({ reference, inputs, isSplit }) {
    const values = inputs.map(
      (input) => `\n  ${propertyName(input.identifier)}: ${JSON.stringify(sampleOf(input))},`,
    );
    return [
      'import { openPrompts } from "git-prompts";',
      "",
      "const prompts = await openPrompts();",
      `const prompt = await prompts.get(${JSON.stringify(reference)}${isSplit ? `, {\n  key: "${KEY}",\n}` : ""});`,
      `const { messages } = prompt.compile({${values.join("")}${values.length > 0 ? "\n" : ""}});`,
    ].join("\n");
  },
  Python({ reference, inputs, isSplit }) {
    const values = inputs.map(
      (input) => `\n    ${inPython(input.identifier)}: ${inPython(sampleOf(input))},`,
    );
    return [
      "from git_prompts import open_prompts",
      "",
      "prompts = open_prompts()",
      `prompt = prompts.get(${inPython(reference)}${isSplit ? `, key="${KEY}"` : ""})`,
      `messages = prompt.compile({${values.join("")}${values.length > 0 ? "\n" : ""}}).messages`,
    ].join("\n");
  },
  Shell: ({ reference, inputs, isSplit }) =>
    continued([
      `prompts render ${shellWord(reference)}${isSplit ? ` --key ${KEY}` : ""}`,
      ...inputs.map((input) => `--var ${shellWord(`${input.identifier}=${sampleText(input)}`)}`),
    ]),
  curl({ reference, isSplit, origin, hasTokens }) {
    const path = encodeURIComponent(reference).replace("%3A", ":");
    return continued([
      `curl ${shellWord(`${origin}/api/v1/prompts/${path}${isSplit ? `?key=${KEY}` : ""}`)}`,
      ...(hasTokens ? ['-H "Authorization: Bearer $PROMPTS_TOKEN"'] : []),
    ]);
  },
};

export function snippetIn(language: Language, usage: Usage): string {
  return WRITERS[language](usage);
}

function propertyName(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name);
}

function inPython(value: Json): string {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (Array.isArray(value)) return `[${value.map(inPython).join(", ")}]`;
  if (typeof value !== "object") return JSON.stringify(value);
  const entries = Object.entries(value).map(([key, item]) => `${inPython(key)}: ${inPython(item)}`);
  return `{${entries.join(", ")}}`;
}

function continued(lines: readonly string[]): string {
  return lines.join(" \\\n  ");
}
