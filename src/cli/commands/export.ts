import { InvalidError, UsageError } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { type Destination, type Exported, exportPrompt } from "../../operations/export/export.js";
import type { Session } from "../terminal/session.js";
import { type ResolveFlags, resolveSaved } from "./read/get.js";

interface Flags extends ResolveFlags {
  to?: Destination;
  all?: boolean;
  strict?: boolean;
}

export async function run(session: Session, [reference]: string[], flags: Flags): Promise<void> {
  if (!flags.to)
    throw new UsageError("export needs --to", { hint: "add --to langwatch, helicone, langfuse or github" });
  const { text, ...result } = await exportPrompt(
    await resolveSaved(session, reference, flags),
    flags.to,
    flags,
  );
  const [wrong, lost] = [grouped(result.untranslatable, flags), grouped(result.lost, flags)];
  if (flags.strict && wrong.length + lost.length > 0) throw new InvalidError([...wrong, ...lost]);
  if (session.json) return session.printJson(result);

  session.printContent(text);
  for (const { message } of lost) session.remark({ level: "note", message });
  for (const [index, { message, hint }] of wrong.entries())
    session.remark({ level: "warning", message, hint: hint === wrong[index + 1]?.hint ? undefined : hint });
}

/** Each thing once, with the versions that it holds for. */
function grouped(problems: Exported["lost"], { all }: Flags): { message: string; hint?: string }[] {
  const distinct = new Map(problems.map((problem) => [problem.message, problem]));
  return [...distinct.values()].map(({ message, hint }) => {
    const versions = problems.filter((other) => other.message === message).map(({ version }) => version);
    return { message: all ? `${message} (in ${listOf(versions, 3)})` : message, hint };
  });
}
