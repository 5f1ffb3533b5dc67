import { UsageError } from "../../errors.js";
import { describe, describeWithPrompt, fileOf, type Resolved, resolve } from "../../operations/resolve.js";
import { isTerminal, STDOUT } from "../output.js";
import type { Session } from "../session.js";

export interface ResolveFlags {
  key?: string;
  at?: string;
}

export async function resolveArgument(
  session: Session,
  reference: string | undefined,
  { key, at }: ResolveFlags,
): Promise<Resolved> {
  const options = { key, at: at === undefined ? undefined : parseTime(at), picked: session.picked };
  return resolve(await session.store(), reference ?? ":latest", options);
}

export async function get(session: Session, [reference]: string[], flags: ResolveFlags): Promise<void> {
  const resolved = await resolveArgument(session, reference, flags);
  if (session.json) return session.printJson(await describeWithPrompt(resolved));
  const file = await fileOf(resolved);
  if (!isTerminal(STDOUT)) return session.printContent(file);
  const { decodeText } = await import("../../prompt/decode.js");
  session.remark({ level: "note", message: `${resolved.name} ${resolved.version.version}` });
  session.printContent(decodeText(file, resolved.name));
}

export async function printVersion(
  session: Session,
  [reference]: string[],
  flags: ResolveFlags,
): Promise<void> {
  const resolved = await resolveArgument(session, reference, flags);
  if (session.json) session.printJson(await describe(resolved));
  else session.printContent(`${resolved.version.version}\n`);
}

/** ISO 8601 only, since `01/02/2026` is two different days. With no zone it is local time, as in `log`. */
function parseTime(text: string): Date {
  const [, day, clock = "00:00", zone = ""] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/.exec(text) ?? [];
  const time = new Date(`${day}T${clock}${zone}`);
  if (day && !Number.isNaN(time.getTime())) return time;
  throw new UsageError(`${JSON.stringify(text)} is not a time`, {
    hint: "write it as 2026-03-01, 2026-03-01T14:00 or 2026-03-01T14:00:00Z",
  });
}
