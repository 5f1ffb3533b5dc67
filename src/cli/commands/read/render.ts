import { InvalidError, type Problem, UsageError } from "../../../base/errors.js";
import type { Message, Prompt } from "../../../core/prompt/types.js";
import { type Compiled, compile } from "../../../core/template/compile.js";
import { chatRequest } from "../../../core/template/request.js";
import type { AdapterName } from "../../../formats/providers/names.js";
import { warnOfUnversionedEdits } from "../../../operations/prompts/unversioned-edit.js";
import { isPath } from "../../../operations/read/files.js";
import { promptOf } from "../../../operations/read/resolve.js";
import type { Session } from "../../terminal/session.js";
import { namingValueFlags, type ValueFlags, valuesFrom } from "../../terminal/values.js";
import { type ResolveFlags, resolveArgument } from "./get.js";

interface Flags extends ResolveFlags, ValueFlags {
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
  const values = await valuesFrom(session, flags, prompt);
  const compiled = await namingValueFlags(async () => compile(prompt, values));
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
  if (reference !== undefined && isPath(reference, session.cwd))
    return (await import("../../terminal/typed-file.js")).promptAt(session, reference, { fetch: false });
  const resolved = await resolveArgument(session, reference, flags);
  const { store, name, source } = resolved;
  if (!flags.working && source === undefined && (reference ?? name) === name)
    await warnOfUnversionedEdits(store, [name]);
  return promptOf(resolved);
}

function textOf({ content }: Message): string {
  if (!Array.isArray(content)) return content ?? "";
  return content.flatMap(({ text }) => (typeof text === "string" ? [text] : [])).join("\n");
}
