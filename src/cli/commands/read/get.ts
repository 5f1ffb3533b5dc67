import { parseTime } from "../../../base/time.js";
import {
  describe,
  describeWithPrompt,
  fileOf,
  type Resolved,
  resolve,
} from "../../../operations/read/resolve.js";
import { isTerminal, STDOUT } from "../../terminal/output.js";
import type { Session } from "../../terminal/session.js";
import { workingVersions } from "../../terminal/working.js";

export interface ResolveFlags {
  key?: string;
  at?: string;
  working?: boolean;
}

export async function resolveArgument(
  session: Session,
  reference: string | undefined,
  flags: ResolveFlags,
): Promise<Resolved> {
  const working = await workingVersions(session, flags.working, flags.at === undefined ? undefined : "--at");
  if (!working) return resolveSaved(session, reference, flags);
  return working.resolve(reference ?? ":latest", { key: flags.key, picked: session.picked });
}

export async function resolveSaved(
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
  const { decodeText } = await import("../../../base/encoding.js");
  session.remark({
    level: "note",
    message: `${resolved.name} ${resolved.version.version}${resolved.isWorking ? ", not saved" : ""}`,
  });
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
