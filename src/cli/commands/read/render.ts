import { buffer } from "node:stream/consumers";
import { InvalidError, type Problem, UsageError } from "../../../base/errors.js";
import type { Input, Message, Prompt } from "../../../core/prompt/types.js";
import { type Compiled, compile } from "../../../core/template/compile.js";
import { chatRequest } from "../../../core/template/request.js";
import { type Values, valueFromText } from "../../../core/template/values.js";
import type { AdapterName } from "../../../formats/providers/names.js";
import { isPath, readUserFile } from "../../../operations/read/files.js";
import { promptOf } from "../../../operations/read/resolve.js";
import type { Session } from "../../terminal/session.js";
import { type ResolveFlags, resolveArgument } from "./get.js";

interface Flags extends ResolveFlags {
  var?: string[];
  vars?: string;
  text?: boolean;
  for?: AdapterName;
  keepPrefix?: boolean;
  strict?: boolean;
}

export async function run(session: Session, [reference]: string[], flags: Flags): Promise<void> {
  if (flags.for && flags.text)
    throw new UsageError("--for prints a request, and --text only the messages", {
      hint: "give one of the two",
    });
  const prompt = await promptFor(session, reference, flags);
  const fromFile = flags.vars === undefined ? {} : await readValues(session, flags.vars, prompt);
  const inputs = new Map(prompt.inputs.map((input) => [input.identifier, input]));
  const fromFlags = Object.fromEntries((flags.var ?? []).map((pair) => readPair(inputs, pair)));
  const compiled = compile(prompt, { ...fromFile, ...fromFlags });
  const { request, warnings } = await requestFor(prompt, compiled, flags);

  if (flags.strict && warnings.length > 0) throw new InvalidError(warnings);
  for (const problem of warnings) session.warn(problem);
  if (!flags.text || session.json) return session.printJson(request);
  const text = compiled.messages.map(textOf).filter(Boolean).join("\n\n");
  session.printContent(text.endsWith("\n") ? text : `${text}\n`);
}

async function requestFor(
  prompt: Prompt,
  compiled: Compiled,
  flags: Flags,
): Promise<{ request: object; warnings: Problem[] }> {
  if (!flags.for) return { request: chatRequest(compiled), warnings: compiled.warnings };
  const { adapt } = await import("../../../formats/providers/adapters.js");
  return adapt(flags.for, prompt, compiled, { keepPrefix: flags.keepPrefix });
}

async function promptFor(session: Session, reference: string | undefined, flags: Flags): Promise<Prompt> {
  if (reference === undefined || !isPath(reference, session.cwd))
    return promptOf(await resolveArgument(session, reference, flags));
  const { readTypedPath, validPrompt } = await import("../../../operations/read/prompt-file.js");
  return validPrompt(await readTypedPath(reference, session.cwd, () => session.repo({ fetch: false })));
}

async function readValues(session: Session, path: string, { inputs }: Prompt): Promise<Values> {
  const { parseValuesFile } = await import("../../../core/parse/values-file.js");
  return path === "-"
    ? parseValuesFile(await buffer(process.stdin), "standard input", inputs)
    : parseValuesFile(readUserFile(path, session.cwd), path, inputs);
}

function readPair(inputs: Map<string, Input>, pair: string): [string, unknown] {
  const equals = pair.indexOf("=");
  if (equals < 1)
    throw new UsageError(`--var takes NAME=VALUE, not ${JSON.stringify(pair)}`, {
      hint: "such as --var name=Ada",
    });
  const name = pair.slice(0, equals);
  return [name, valueFromText(inputs.get(name), pair.slice(equals + 1))];
}

function textOf({ content }: Message): string {
  if (!Array.isArray(content)) return content ?? "";
  return content.flatMap(({ text }) => (typeof text === "string" ? [text] : [])).join("\n");
}
