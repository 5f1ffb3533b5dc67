import { buffer } from "node:stream/consumers";
import { InvalidError, UsageError } from "../../../base/errors.js";
import type { Message, Prompt } from "../../../core/prompt/types.js";
import { compile } from "../../../core/template/compile.js";
import { chatRequest } from "../../../core/template/request.js";
import { type Values, valueFromText } from "../../../core/template/values.js";
import { type Chat, chatOf } from "../../../formats/providers/chat.js";
import { isPath, readUserFile } from "../../../operations/read/files.js";
import { promptOf } from "../../../operations/read/resolve.js";
import type { Session } from "../../terminal/session.js";
import { type ResolveFlags, resolveArgument } from "./get.js";

interface Flags extends ResolveFlags {
  var?: string[];
  vars?: string;
  text?: boolean;
  for?: keyof typeof ADAPTERS;
  strict?: boolean;
}

const ADAPTERS = {
  openai: async (chat: Chat) => (await import("../../../formats/providers/openai.js")).toOpenAI(chat),
  anthropic: async (chat: Chat) =>
    (await import("../../../formats/providers/anthropic.js")).toAnthropic(chat),
  "ai-sdk": async (chat: Chat) =>
    (await import("../../../formats/providers/ai-sdk.js")).toAISDK(chat, String),
};

export async function run(session: Session, [reference]: string[], flags: Flags): Promise<void> {
  if (flags.for && flags.text)
    throw new UsageError("--for prints a request, and --text only the messages", {
      hint: "give one of the two",
    });
  const prompt = await promptFor(session, reference, flags);
  const fromFile = flags.vars === undefined ? {} : await readValues(session, flags.vars, prompt);
  const fromFlags = Object.fromEntries((flags.var ?? []).map((pair) => readPair(prompt, pair)));
  const compiled = compile(prompt, { ...fromFile, ...fromFlags });

  if (flags.strict && compiled.warnings.length > 0) throw new InvalidError(compiled.warnings);
  for (const problem of compiled.warnings) session.warn(problem);
  if (flags.for) return session.printJson(await ADAPTERS[flags.for](chatOf<string>(prompt, compiled)));
  if (!flags.text || session.json) return session.printJson(chatRequest(compiled));
  const text = compiled.messages.map(textOf).filter(Boolean).join("\n\n");
  session.printContent(text.endsWith("\n") ? text : `${text}\n`);
}

async function promptFor(session: Session, reference: string | undefined, flags: Flags): Promise<Prompt> {
  if (reference === undefined || !isPath(reference, session.cwd))
    return promptOf(await resolveArgument(session, reference, flags));
  const { parsePrompt } = await import("../../../core/parse/parse.js");
  return parsePrompt(readUserFile(reference, session.cwd), reference).prompt;
}

async function readValues(session: Session, path: string, { inputs }: Prompt): Promise<Values> {
  const { parseValuesFile } = await import("../../../core/parse/values-file.js");
  return path === "-"
    ? parseValuesFile(await buffer(process.stdin), "standard input", inputs)
    : parseValuesFile(readUserFile(path, session.cwd), path, inputs);
}

function readPair({ inputs }: Prompt, pair: string): [string, unknown] {
  const equals = pair.indexOf("=");
  if (equals < 1)
    throw new UsageError(`--var takes NAME=VALUE, not ${JSON.stringify(pair)}`, {
      hint: "such as --var name=Ada",
    });
  const name = pair.slice(0, equals);
  return [
    name,
    valueFromText(
      inputs.find(({ identifier }) => identifier === name),
      pair.slice(equals + 1),
    ),
  ];
}

function textOf({ content }: Message): string {
  if (!Array.isArray(content)) return content ?? "";
  return content.flatMap(({ text }) => (typeof text === "string" ? [text] : [])).join("\n");
}
